"""The ids of Matrix's components."""

from enum import auto

from hydrodash.web.ids import Ids


class MatrixId(Ids):
    CANCEL = auto()
    CANCEL_SLOT = auto()
    CELLS = auto()
    CUMULATIVE = auto()
    CURVES = auto()
    CURVES_CARD = auto()
    DOWNLOADS = auto()
    FAMILY = auto()
    FILL = auto()
    KEY = auto()
    LINKS = auto()
    LOSS = auto()
    MAP = auto()
    MEASURE = auto()
    MODEL = auto()
    PICTURE = auto()
    PNG = auto()
    SEEN = auto()
    SHOW = auto()
    STATE = auto()
    SYSTEMS = auto()
    STATION = auto()
    STRUCTURE = auto()
    SVG = auto()
    TABLE = auto()
    TAKE = auto()
    UPDATE = auto()
    WHY = auto()

"""The ids of Storms's components."""

from enum import auto

from hydrodash.web.ids import Ids


class StormsId(Ids):
    ANSWER = auto()
    ASK = auto()
    BASE = auto()
    CALIBRATE = auto()
    DEPTH = auto()
    DERIVED = auto()
    FILE = auto()
    FILE_METHOD = auto()
    FILE_RAIN = auto()
    FORECAST = auto()
    GAP = auto()
    GROUND = auto()
    INPUT = auto()
    LIST = auto()
    METHOD = auto()
    OPENED = auto()
    OUTPUT = auto()
    OVERLAY = auto()
    PAST = auto()
    PAST_FIELDS = auto()
    RAIN = auto()
    RECORD = auto()
    SCALE = auto()
    SOURCE = auto()
    SUMMARY = auto()
    TAB = auto()
    TAIL = auto()
    TYPED_FIELDS = auto()
    UPLOAD = auto()
    VALUES = auto()
    WARNING = auto()
    WARNINGS_SEEN = auto()
    WET = auto()
    WHOLE = auto()

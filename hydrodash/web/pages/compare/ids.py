"""The ids of Compare's components."""

from enum import auto

from hydrodash.web.ids import Ids


class CompareId(Ids):
    BAND = auto()
    CANCEL = auto()
    CONVERGENCE = auto()
    CUMULATIVE = auto()
    DRAW = auto()
    FACTORS = auto()
    FIGURES = auto()
    FINDING = auto()
    HYDROGRAPHS = auto()
    HYDROGRAPHS_TITLE = auto()
    INPUT = auto()
    LABELS = auto()
    LOG = auto()
    OPTION = auto()
    OUTPUT = auto()
    RANKING = auto()
    REGION = auto()
    REGION_RUN = auto()
    REGION_X = auto()
    REGION_Y = auto()
    RESPONSES = auto()
    RESULTS = auto()
    ROUNDS = auto()
    SEARCHES = auto()
    SPREAD = auto()
    START = auto()
    STATUS = auto()
    TIME_POINTS = auto()
    WAVES = auto()
    WEIGHTED = auto()
    WEIGHTS = auto()
    SEED_PARAMETERS = auto()
    SEED_SCORES = auto()

"""The ids of the components of Outlook."""

from enum import auto

from hydrodash.web.ids import Ids


class OutlookId(Ids):
    BODY = auto()
    CALIBRATE = auto()
    DAYS = auto()
    DRIFT = auto()
    FAN = auto()
    FETCH = auto()
    FILLED = auto()
    FORECAST = auto()
    FORECAST_NOTE = auto()
    FORGET = auto()
    INPUT = auto()
    LOG = auto()
    NOTICES = auto()
    OUTPUT = auto()
    RAIN = auto()
    RECORD = auto()
    SAVE = auto()
    SEEN = auto()
    SENTENCE = auto()
    SOURCE = auto()
    START = auto()
    STATE = auto()
    TAB = auto()
    THRESHOLD = auto()
    TRACK_RECORD = auto()
    UPLOAD = auto()

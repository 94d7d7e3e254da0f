"""The ids of the components of Runs."""

from enum import auto

from hydrodash.web.ids import Ids


class RunsId(Ids):
    AGAIN = auto()
    CANCEL = auto()
    CANCEL_ALL = auto()
    DELETE = auto()
    DIALOG = auto()
    EDIT = auto()
    NAME = auto()
    NOTE = auto()
    SAVE = auto()
    SEEN = auto()
    FROM = auto()
    HISTORY = auto()
    KIND = auto()
    NEWER = auto()
    OLDER = auto()
    QUEUE = auto()
    RANGE = auto()
    STATUS = auto()
    TO = auto()
    USER = auto()
    ZONE = auto()

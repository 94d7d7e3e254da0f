"""How much a project may hold. The limits of one file are in reading/limits.py."""

from hydrodash.messages import InputError

MAX_STATIONS = 2_000
MAX_TEXT_LENGTH = 200  # of a station's code or name, or a layer's name
MAX_FILES = 2_000  # in one import
MAX_LAYERS = 50
MAX_LAYER_POINTS = 5_000_000
MAX_DRAWN_POINTS = 150_000  # a layer with more is thinned, as every visitor's browser draws it


def check_station_count(count: int) -> None:
    if count > MAX_STATIONS:
        raise InputError(
            "That makes {count:,} stations; the limit is {limit:,} a project.",
            count=count,
            limit=MAX_STATIONS,
        )


def check_text_length(text: str) -> None:
    if len(text) > MAX_TEXT_LENGTH:
        raise InputError(
            "“{text}…” is longer than the limit of {limit} characters.", text=text[:30], limit=MAX_TEXT_LENGTH
        )

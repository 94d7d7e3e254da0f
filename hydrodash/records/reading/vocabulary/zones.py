"""Time zones are recognised in headings and titles."""

import datetime as dt
import re
from zoneinfo import ZoneInfo

NO_ZONE_NAME = "none"  # the answer that leaves times as they are written
ZONE_HOURS = {"UTC": 0, "GMT": 0, "AST": -4, "EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6}
ZONE_HOURS |= {"PST": -8, "PDT": -7, "AKST": -9, "AKDT": -8, "HST": -10, "CET": 1, "CEST": 2, "MEZ": 1}
ZONE_HOURS |= {"MESZ": 2, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13, "BRT": -3}

_OFFSET = re.compile(
    r"(?<![A-Za-z])(?:UTC|GMT|TU)(?![A-Za-z])(?: ?([-+−]) ?(\d\d?)(?::?([03]0|45))?(?!\d))?|^utc$"
)
_REGION = re.compile(r"\b(?:Africa|America|Asia|Atlantic|Australia|Europe|Indian|Pacific)/[A-Za-z_/-]{3,30}")
# Other abbreviations, such as CST and EST, name several zones or are words.
_ABBREVIATION = re.compile(r"\b(CET|MEZ|AEST|NZST|BRT)\b(?!/)")


def offset_name(seconds: int) -> str:
    """Spell an offset from UTC as `UTC` or `UTC-06:00`."""
    return str(dt.timezone(dt.timedelta(seconds=seconds))) if abs(seconds) <= 14 * 3600 else ""


def zone_in(text: str) -> str:
    """Find the zone that a text such as `Date Time, GMT-06:00` names. It is empty if there is none."""
    if (region := _REGION.search(text)) and zone_named(region[0]):
        return region[0]
    if offset := _OFFSET.search(re.sub(r"(?i)(?<![a-z])(utc|gmt)", lambda word: word[0].upper(), text)):
        seconds = 3600 * int(offset[2] or 0) + 60 * int(offset[3] or 0)
        return offset_name(seconds if offset[1] == "+" else -seconds)
    short = _ABBREVIATION.search(text)
    return offset_name(3600 * ZONE_HOURS[short[1]]) if short else ""


def zone_named(name: str) -> dt.tzinfo | None:
    """Look up `UTC`, an offset such as `UTC-06:00` or `-06:00`, or a region such as `Europe/Madrid`."""
    if offset := re.fullmatch(r"(?:UTC|GMT)|(?:UTC|GMT)?([-+])(0?\d|1[0-4])(?::?([0-5]\d))?", name):
        delta = dt.timedelta(hours=int(offset[2] or 0), minutes=int(offset[3] or 0))
        return dt.timezone(-delta if offset[1] == "-" else delta)
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        return None

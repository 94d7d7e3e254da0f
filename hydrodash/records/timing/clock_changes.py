"""Stamps without a zone that follow a clock with summer time.

Such a clock repeats an hour each autumn. A series keeps its stamps as they were written, and marks the
second pass of that hour by one added second, so that no zone is guessed and every stamp is unique.
"""

from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from hydrodash.core.arrays import Mask
from hydrodash.records.steps import Seconds, utc_seconds

HOUR_S = 3600
# One zone for each set of dates and hours at which clocks change. Its offset from UTC is never used.
_RULES = (
    "Europe/Berlin", "Europe/London", "Europe/Helsinki", "America/New_York", "America/Mexico_City",
    "America/Santiago", "America/Sao_Paulo", "America/Asuncion", "America/Montevideo", "America/Havana",
    "Australia/Sydney", "Pacific/Auckland", "Atlantic/Azores", "Europe/Moscow", "Asia/Jerusalem",
    "Asia/Beirut", "Asia/Tehran", "Africa/Cairo", "Africa/Casablanca",
)  # fmt: skip


def mark_repeated_hour(seconds: Seconds) -> Seconds:
    """Mark the second pass of each autumn hour in these stamps, which are in the order of their rows."""
    if len(seconds) > 1 and seconds[0] > seconds[-1]:
        return mark_repeated_hour(seconds[::-1])[::-1]
    order = np.argsort(seconds, kind="stable")
    stamps = seconds[order]
    again = np.flatnonzero(np.diff(stamps) == 0) + 1
    # Rows that were pasted twice repeat the hours around the change too.
    repeats = stamps[again]
    alone = ~np.isin(repeats - HOUR_S, repeats) & ~np.isin(repeats + HOUR_S, repeats)
    among_hours = np.isin(repeats - HOUR_S, stamps) | np.isin(repeats + HOUR_S, stamps)
    again = again[alone & among_hours]
    if not len(again):
        return seconds
    changed = max((_is_repeated(stamps[again], zone) for zone in _RULES), key=np.count_nonzero)
    marked = seconds.copy()
    marked[order[again[changed]]] += 1
    return marked


def summer_time_rule(seconds: Seconds) -> str | None:
    """Find a zone whose clocks change as these sorted stamps show, or None if they mark no repeated hour."""
    second_pass = _second_pass(seconds)
    if not second_pass.any() or second_pass.mean() > 0.25:
        return None
    fitting = [zone for zone in _RULES if _is_repeated(seconds[second_pass], zone).all()]
    return min(fitting, key=lambda zone: _in_zone(seconds, zone).isna().sum(), default=None)


def standard_time(seconds: Seconds, rule: str) -> Seconds | None:
    """Take summer time out of sorted stamps. Return None if they ran straight through the clock changes."""
    zoned, second_pass = _in_zone(seconds, rule), _second_pass(seconds)
    if zoned.hasnans:  # A stamp falls in the hour that the clocks skip in spring.
        return None
    start = zoned[0].to_pydatetime().astimezone(ZoneInfo(rule))
    offset, summer = start.utcoffset(), start.dst()
    assert offset is not None and summer is not None
    standard = utc_seconds(zoned) + int((offset - summer).total_seconds()) - second_pass
    skips_spring = (np.diff(seconds - second_pass - standard) > 0).any()
    if not (second_pass.any() or skips_spring) and _is_repeated(seconds, rule).any():
        return None
    return standard


def _second_pass(seconds: Seconds) -> Mask:
    return (np.diff(seconds, prepend=seconds[:1]) == 1) & (seconds % 60 == 1)


def _index(seconds: Seconds) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(seconds.astype("datetime64[s]"))


def _in_zone(seconds: Seconds, zone: str) -> pd.DatetimeIndex:
    return _index(seconds).tz_localize(zone, ambiguous=~_second_pass(seconds), nonexistent="NaT")


def _is_repeated(seconds: Seconds, zone: str) -> Mask:
    return _index(seconds).tz_localize(zone, ambiguous="NaT", nonexistent="shift_forward").isna()

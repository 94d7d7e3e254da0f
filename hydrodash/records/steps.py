"""The time step of a series, found from its stamps even when rows are missing."""

import datetime as dt
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hydrodash.messages import Message, _

Seconds = NDArray[np.int64]  # since 1970

DAY_S = 86_400
MONTH_DAYS = 365.25 / 12
_TICKS_PER_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}


@dataclass(frozen=True)
class Step:
    """A fixed length of time, or a number of calendar months."""

    seconds: int = 0
    months: int = 0

    @property
    def days(self) -> float:
        return self.months * MONTH_DAYS + self.seconds / DAY_S

    @property
    def iso(self) -> str:
        """The step as an ISO 8601 duration: PT5M, PT1H, P1D, P1M."""
        count, unit = self._count()
        forms = {"month": "P{}M", "day": "P{}D", "hour": "PT{}H", "minute": "PT{}M", "second": "PT{}S"}
        return forms[unit].format(count)

    @property
    def label(self) -> Message:
        """The step as people read it: "5 min", "1 day"."""
        count, unit = self._count()
        if unit == "month":
            return Message("1 month") if count == 1 else Message("{count} months", count=count)
        if unit == "day":
            return Message("1 day") if count == 1 else Message("{count} days", count=count)
        if unit == "hour":
            return Message("1 hour") if count == 1 else Message("{count} hours", count=count)
        return Message("{count} min", count=count) if unit == "minute" else Message("{count} s", count=count)

    def _count(self) -> tuple[int, str]:
        if self.months:
            return self.months, "month"
        for length, unit in ((DAY_S, "day"), (3600, "hour"), (60, "minute")):
            if self.seconds % length == 0:
                return self.seconds // length, unit
        return self.seconds, "second"


FIVE_MINUTES = Step(300)
HOUR = Step(3600)
DAY = Step(DAY_S)
MONTH = Step(months=1)


def step_of(record: pd.Series | pd.DatetimeIndex) -> Step | None:
    """Return the step of a series or of sorted stamps, or None if they are irregular or under two."""
    index = record.index[record.notna().to_numpy()] if isinstance(record, pd.Series) else record
    step = step_of_seconds(clock_seconds(index))
    if index.tz is not None and (step is None or step.days < 1):
        return step_of_seconds(utc_seconds(index))  # short steps run evenly through a clock change
    return step


def describe_step(step: Step | None) -> str:
    return str(step.label) if step else _("irregular")


def utc_seconds(index: pd.DatetimeIndex) -> Seconds:
    return index.asi8 // _TICKS_PER_SECOND[index.unit]


def clock_seconds(index: pd.DatetimeIndex) -> Seconds:
    """Return stamps in seconds, as the local clock shows them."""
    return utc_seconds(index if index.tz is None else index.tz_localize(None))


def moment_at(second: int | np.integer) -> dt.datetime:
    return dt.datetime(1970, 1, 1) + dt.timedelta(seconds=int(second))


def count_and_span(seconds: Seconds) -> dict[str, object]:
    """Return the fields {count}, {first} and {last} of a message about these sorted stamps."""
    return {"count": len(seconds), "first": moment_at(seconds[0]), "last": moment_at(seconds[-1])}


def month_numbers(seconds: Seconds) -> Seconds:
    return seconds.astype("datetime64[s]").astype("datetime64[M]").astype(np.int64)


def step_of_seconds(seconds: Seconds) -> Step | None:
    spacing = np.diff(seconds)
    if (
        len(spacing)
        and 0 < spacing[0] <= DAY_S
        and 2 * np.count_nonzero(spacing == spacing[0]) > len(spacing)
    ):
        first = int(spacing[0])
        if first % 60 == 0 and (first == DAY_S or not (spacing % first).any()):
            return Step(first)
    spacing = spacing[spacing > 0]
    if not len(spacing):
        return None
    typical = np.median(spacing)
    if typical >= 27 * DAY_S:
        months = np.diff(month_numbers(seconds))
        if months.all() and (count := _common_spacing(months, 0.2)):
            return Step(months=count)
    if typical >= 0.8 * DAY_S:  # observers read their gauges at about the same hour
        days = np.diff(seconds // DAY_S)
        if days.any() and (count := _common_spacing(days[days > 0], 0.2)):
            return Step(count * DAY_S)
        return None
    if typical >= 290:  # loggers' clocks drift by seconds
        spacing = np.maximum((spacing + 30) // 60, 1) * 60
    # Tips of a bucket stamped to the minute are all multiples of a minute, but seldom a minute apart.
    length = _common_spacing(spacing, 0.8 if spacing.min() < 300 else 0.3)
    return Step(length) if length else None


def _common_spacing(spacing: Seconds, least_share: float) -> int | None:
    """Return the shortest spacing that is common, and of which nearly all others are multiples."""
    lengths, counts = np.unique(spacing, return_counts=True)
    for length in lengths[counts >= least_share * len(spacing)]:
        if counts[lengths % length == 0].sum() >= 0.9 * len(spacing):
            return int(length)
    return None

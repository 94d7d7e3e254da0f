"""A series as plain arrays, with its step and the hour at which its days start."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from hydrodash.core.arrays import Floats, Mask
from hydrodash.records.steps import DAY_S, Seconds, Step, clock_seconds, step_of_seconds, utc_seconds

HALF_DAY_S = DAY_S // 2
_OBSERVER_SPREAD_S = 3 * 3600  # An observer reads a gauge within this much of the usual hour.
_END_OF_DAY_S = DAY_S - 600  # A stamp such as 23:59 only names its date.


@dataclass(frozen=True)
class Readings:
    """The values of a series that are not missing. A zoned series is on its zone's standard time."""

    seconds: Seconds
    values: Floats
    utc_offset_s: int | None  # None stands for a series without a zone.

    @classmethod
    def of(cls, series: pd.Series) -> Self:
        values = series.to_numpy(dtype=float)
        given = ~np.isnan(values)
        seconds, offset = utc_seconds(series.index), None
        if series.index.tz is not None and given.any():
            offset = int((clock_seconds(series.index) - seconds)[given].min())
        return cls(seconds[given] + (offset or 0), values[given], offset)

    def without(self, dropped: Mask) -> Self:
        if not dropped.any():
            return self
        return replace(self, seconds=self.seconds[~dropped], values=self.values[~dropped])

    @cached_property
    def spacing_days(self) -> float:
        """The median time between stamps."""
        spacing = np.diff(self.seconds)
        if not spacing.size:
            return 1.0
        is_steady = 2 * np.count_nonzero(spacing == spacing[0]) > spacing.size
        return float(spacing[0] if is_steady else np.median(spacing)) / DAY_S

    @property
    def is_daily(self) -> bool:
        """Whether the values are a day apart, or more."""
        return self.spacing_days >= 0.8

    @cached_property
    def step(self) -> Step | None:
        return step_of_seconds(self.starts)

    @cached_property
    def _clock_s(self) -> Seconds:
        return self.seconds - self.seconds // DAY_S * DAY_S  # NumPy's remainder is several times slower.

    @cached_property
    def day_start_s(self) -> int | None:
        """When a daily value's day starts, from the midnight of its date. None if the hours are scattered.

        A zoned stamp after noon starts the next date, as when local midnight is written in UTC.
        """
        hours = self._clock_s
        if not hours.any() or (hours >= _END_OF_DAY_S).all():
            return 0
        usual = int(np.bincount(hours // 60).argmax()) * 60
        apart = (hours - usual + HALF_DAY_S) % DAY_S - HALF_DAY_S
        if np.mean(np.abs(apart) <= _OBSERVER_SPREAD_S) < 0.9:
            return None
        if np.mean(hours == 0) > 0.1:  # Summer time moves the others.
            return 0
        start = round((usual + float(np.median(apart))) / 900) * 900 % DAY_S
        return start - DAY_S if self.utc_offset_s is not None and start > HALF_DAY_S else start

    @cached_property
    def starts(self) -> Seconds:
        """The stamps, with each daily value at the midnight of its date."""
        if not self.is_daily or not self._clock_s.any():
            return self.seconds
        if self.day_start_s is None or (self._clock_s >= _END_OF_DAY_S).all():
            return self.seconds // DAY_S * DAY_S
        return (self.seconds - self.day_start_s + HALF_DAY_S) // DAY_S * DAY_S

    @property
    def at_month_edges(self) -> bool:
        """Whether every date is the first of its month, or every date the last, as for monthly means."""
        days = self.starts.astype("datetime64[s]").astype("datetime64[D]")
        return any((day == day.astype("datetime64[M]")).all() for day in (days, days + 1))

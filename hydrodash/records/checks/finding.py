"""What a check is given, and what it returns."""

import datetime as dt
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from hydrodash.core.arrays import Floats, Mask
from hydrodash.messages import N_, Notice, _
from hydrodash.records.grid import Grid, Track
from hydrodash.records.project import Station
from hydrodash.records.steps import DAY, Seconds, clock_seconds, step_of, utc_seconds
from hydrodash.records.units import is_total, unit_of

Period = tuple[dt.datetime, dt.datetime]  # the starts of the first and last steps

_TITLES = {
    "gaps": N_("Gaps"),
    "impossible_values": N_("Impossible values"),
    "wrong_unit": N_("Wrong unit"),
    "stray_dates": N_("Stray dates"),
    "pet_sign": N_("Reversed sign"),
    "unit_change": N_("Change of unit"),
    "flat": N_("Flat stretch"),
    "long_dry": N_("Long dry stretch"),
    "straight_line": N_("Straight line"),
    "repeated": N_("Repeated values"),
    "accumulated": N_("Accumulated rain"),
    "unread_sundays": N_("Unread Sundays"),
    "double_mass": N_("Break in the record"),
    "runoff_ratio": N_("Water balance"),
    "runoff_ratio_year": N_("Odd year"),
    "early_flow": N_("Flow before rain"),
}


@dataclass(frozen=True)
class Finding:
    notice: Notice
    periods: tuple[Period, ...] = ()  # where the values are in doubt, or missing

    @property
    def code(self) -> str:
        return self.notice.code

    @property
    def title(self) -> str:
        return _(_TITLES[self.code])


@dataclass(frozen=True)
class StationRecord:
    """A station's stored values, uncorrected, on their own step. An irregular series is taken by day."""

    station: Station
    track: Track
    regular: bool

    @classmethod
    def of(cls, station: Station, series: pd.Series | None) -> "StationRecord | None":
        if series is None or not (valid := np.isfinite(series.to_numpy())).any():
            return None
        series = series if valid.all() else series[valid]
        step = step_of(series.index)
        seconds = clock_seconds(series.index)
        if step and step.days < 1:  # no clock change
            seconds = utc_seconds(series.index) + (seconds - utc_seconds(series.index)).min()
        grid = Grid.through(step or DAY, seconds)
        total = is_total(station.kind, unit_of(station))
        return cls(station, Track.gather(grid, seconds, series.to_numpy(), total), step is not None)

    @property
    def values(self) -> Floats:
        return self.track.values

    @property
    def step_days(self) -> float:
        return self.track.grid.step.days

    @cached_property
    def unbroken(self) -> Mask:
        """Whether the next step has a value too, for each value but the last."""
        return np.diff(self.track.numbers) == 1

    def periods(self, firsts: Seconds, lasts: Seconds) -> tuple[Period, ...]:
        """Turn positions in `values` into periods of time."""
        return periods_on(self.track.grid, self.track.numbers[firsts], self.track.numbers[lasts])


def periods_on(grid: Grid, firsts: Seconds, lasts: Seconds) -> tuple[Period, ...]:
    starts, ends = (grid.start(numbers).astype("datetime64[s]").tolist() for numbers in (firsts, lasts))
    return tuple(zip(starts, ends, strict=True))


def runs_of(mask: Mask, shortest: float = 1) -> tuple[Seconds, Seconds]:
    """Return the first and last positions of each run of True."""
    padded = np.zeros(len(mask) + 2, bool)
    padded[1:-1] = mask
    edges = np.flatnonzero(padded[1:] != padded[:-1])
    firsts, ends = edges[::2], edges[1::2]
    long = ends - firsts >= shortest
    return firsts[long], ends[long] - 1


def longest(periods: tuple[Period, ...]) -> dict[str, dt.datetime]:
    """Return the fields {first} and {last} of a message."""
    first, last = max(periods, key=lambda period: period[1] - period[0])
    return {"first": first, "last": last}

"""Evenly spaced steps, and moving values from one such grid to another."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hydrodash.core.arrays import Floats
from hydrodash.records.steps import DAY_S, Seconds, Step, month_numbers

LEAST_COVER = 0.9  # of a step, for it to have a value
_CLOCK_DRIFT_S = 30


@dataclass(frozen=True)
class Grid:
    """Numbered steps. A stamp belongs to the step that it starts or falls in."""

    step: Step
    phase: int = 0  # where step 0 starts: seconds since 1970, or months for a step of months

    @classmethod
    def through(cls, step: Step, seconds: Seconds) -> "Grid":
        """Return the grid that these stamps lie on. Days start at midnight, and months on the first."""
        if step.months:
            return cls(step, int(month_numbers(seconds[:1])[0]) % step.months)
        if step.seconds >= DAY_S:
            return cls(step, int(seconds[0]) // DAY_S * DAY_S % step.seconds)
        sample = seconds[:: max(1, len(seconds) // 200)]
        if step.seconds >= 60:
            sample = (sample + _CLOCK_DRIFT_S) // 60 * 60
        phases, counts = np.unique(sample % step.seconds, return_counts=True)
        return cls(step, int(phases[counts.argmax()]))

    def number(self, seconds: Seconds) -> Seconds:
        if self.step.months:
            return (month_numbers(seconds) - self.phase) // self.step.months
        early = _CLOCK_DRIFT_S if 60 <= self.step.seconds < DAY_S else 0
        return (seconds + (early - self.phase)) // self.step.seconds

    def start(self, numbers: Seconds) -> Seconds:
        if self.step.months:
            months = (numbers * self.step.months + self.phase).astype("datetime64[M]")
            return months.astype("datetime64[s]").astype(np.int64)
        return numbers * self.step.seconds + self.phase

    def length_days(self, numbers: Seconds) -> Floats:
        return (self.start(numbers + 1) - self.start(numbers)) / DAY_S

    def index(self, numbers: Seconds) -> pd.DatetimeIndex:
        return pd.DatetimeIndex((self.start(numbers) * 10**6).view("datetime64[us]"))


@dataclass(frozen=True)
class Track:
    """The valid values of a record, at most one to a step."""

    grid: Grid
    numbers: Seconds
    values: Floats
    total: bool  # values add up over time; else they are averaged

    @classmethod
    def gather(cls, grid: Grid, seconds: Seconds, values: Floats, total: bool) -> "Track":
        numbers = grid.number(seconds)
        if (numbers[1:] <= numbers[:-1]).any():
            numbers, slot, counts = np.unique(numbers, return_inverse=True, return_counts=True)
            values = np.bincount(slot, values) / (1 if total else counts)
        return cls(grid, numbers, values, total)

    def extent(self, grid: Grid) -> tuple[int, int]:
        """Return the first and last steps of `grid` that this touches."""
        start, end = self.grid.start(np.array([self.numbers[0], self.numbers[-1] + 1]))
        first, last = grid.number(np.array([start, max(start, end - _CLOCK_DRIFT_S - 1)]))
        return int(first), int(last)

    def on(self, grid: Grid, first: int, count: int) -> tuple[Floats, Floats]:
        """Return the values on `count` steps of `grid`, and the share of each step that the record covers.

        A step that is nearly covered takes the rest at the same mean rate. The others are NaN.
        """
        if grid == self.grid:
            result = np.full(count, np.nan)
            inside = slice(*np.searchsorted(self.numbers, [first, first + count]))
            result[self.numbers[inside] - first] = self.values[inside]
            return result, np.isfinite(result).astype(float)
        starts, ends = self.grid.start(self.numbers), self.grid.start(self.numbers + 1)
        edges = grid.start(np.arange(first, first + count + 1))
        return resample(starts, ends, self.values, self.total, edges)


def resample(
    starts: Seconds, ends: Seconds, values: Floats, total: bool, edges: Seconds
) -> tuple[Floats, Floats]:
    """Sum or average values that each span an interval onto the steps between `edges`, with their cover."""
    count = len(edges) - 1
    # Cut time at every edge of both grids, so that each piece lies in one step of each.
    cuts = np.sort(np.concatenate([edges, starts, ends]).clip(edges[0], edges[-1]), kind="stable")
    source = np.searchsorted(starts, cuts[:-1], side="right") - 1
    used = (source >= 0) & (cuts[:-1] < ends[source]) & (np.diff(cuts) > 0)
    source, length = source[used], np.diff(cuts)[used]
    target = np.searchsorted(edges, cuts[:-1][used], side="right") - 1
    step_length = np.diff(edges)
    cover = np.bincount(target, length, count) / step_length
    weight = length / ((ends - starts)[source] if total else step_length[target])
    amount = np.bincount(target, values[source] * weight, count)
    return np.divide(amount, cover, out=np.full(count, np.nan), where=cover >= LEAST_COVER - 1e-9), cover

"""How complete records are, and when."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hydrodash.core.arrays import Floats
from hydrodash.records.checks.finding import StationRecord
from hydrodash.records.grid import Grid
from hydrodash.records.steps import DAY, DAY_S, MONTH, Step


@dataclass(frozen=True)
class Extent:
    step: Step | None
    first: dt.datetime
    last: dt.datetime
    valid: int
    missing_share: float | None  # between first and last; None without a regular step


def extent_of(record: StationRecord) -> Extent:
    numbers = record.track.numbers
    ((first, last),) = record.periods(np.array([0]), np.array([-1]))
    if not record.regular:
        return Extent(None, first, last, len(numbers), None)
    return Extent(record.track.grid.step, first, last, len(numbers), 1 - len(numbers) / (np.ptp(numbers) + 1))


def availability(records: Sequence[StationRecord]) -> tuple[pd.DatetimeIndex, Floats]:
    """Return the edges of days, months or years, and for each record the share of each that has values."""
    firsts, lasts = zip(*(record.track.extent(Grid(DAY)) for record in records), strict=True)
    days = max(lasts) - min(firsts)
    grid = Grid(DAY if days < 1500 else MONTH if days < 45_000 else Step(months=12))
    first, last = grid.number(np.array([min(firsts), max(lasts)]) * DAY_S)
    shares = [record.track.on(grid, first, last - first + 1)[1] for record in records]
    return grid.index(np.arange(first, last + 2)), np.array(shares)


def for_drawing(record: StationRecord) -> tuple[np.ndarray, Floats]:
    """Put NaN into every gap of a record: at each missing step, or once a gap if that is too many."""
    track = record.track
    first, count = int(track.numbers[0]), int(np.ptp(track.numbers)) + 1
    if count <= 10 * len(track.numbers) + 100_000:
        numbers, values = np.arange(first, first + count), track.on(track.grid, first, count)[0]
    else:
        after = np.flatnonzero(~record.unbroken) + 1
        numbers = np.insert(track.numbers, after, track.numbers[after - 1] + 1)
        values = np.insert(track.values, after, np.nan)
    return track.grid.start(numbers).astype("datetime64[s]"), values

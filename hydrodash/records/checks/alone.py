"""Checks that need only the record itself."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from hydrodash.core.arrays import Floats
from hydrodash.messages import Notice, format_unit
from hydrodash.records.checks.finding import Finding, Record, longest, periods_on, runs_of
from hydrodash.records.grid import Grid
from hydrodash.records.steps import MONTH, month_numbers
from hydrodash.records.units import convert, mm_per_step, unit_of

# Days of one unchanging value that nature seldom gives. A PET series is often a table of constants.
FLAT_DAYS = {"rain": 5, "discharge": 30, "level": 30, "temperature": 10}
DRY_DAYS = 365
LINE_STEPS = 10
LINE_DAYS = 2
MISSING_CODES = (-9999, -999, -999.9, -99.9, 9999, 99999)


def gaps(record: Record) -> Iterator[Finding]:
    if not record.regular and record.station.kind == "rain":
        return  # a log of tips is silent while it is dry
    numbers = record.track.numbers
    breaks = np.flatnonzero(~record.unbroken)
    if len(breaks):
        periods = periods_on(record.track.grid, numbers[breaks] + 1, numbers[breaks + 1] - 1)
        span = int(numbers[-1] - numbers[0]) + 1
        notice = Notice(
            "gaps",
            "Missing values: {missing:,} ({share:.1%}). Gaps: {count:,}, the longest from {first} to {last}.",
            missing=span - len(numbers),
            share=1 - len(numbers) / span,
            count=len(periods),
            **longest(periods),
        )
        yield Finding(notice, periods)


def impossible_values(record: Record) -> Iterator[Finding]:
    station, values = record.station, record.values
    unit = unit_of(station)
    if station.kind == "temperature":
        celsius = convert(values, "temperature", unit, "degC")
        wrong = (celsius < -90) | (celsius > 60)
    elif station.kind == "level":
        wrong = np.isin(values, MISSING_CODES) & (np.abs(values) > 5 * np.median(np.abs(values)))
    else:
        depth_mm = values * (mm_per_step(unit, station.area_km2, record.step_days) or 0.0)
        if station.kind == "pet":
            wrong = (depth_mm < -1) | (depth_mm > 25 * max(record.step_days, 0.1))
        else:  # the envelope of the world's greatest rainfalls
            wrong = (values < 0) | (depth_mm > 422 * (24 * record.step_days) ** 0.475)
    if wrong.any():
        periods = record.periods(*runs_of(wrong))
        notice = Notice(
            "impossible",
            "Negative or impossible values: {count:,}. The first is {value} {unit}, on {first}.",
            count=int(wrong.sum()),
            value=float(values[wrong][0]),
            unit=format_unit(unit),
            first=periods[0][0],
        )
        yield Finding(notice, periods)


def flat_stretches(record: Record) -> Iterator[Finding]:
    kind, values = record.station.kind, record.values
    same = (np.diff(values) == 0) & record.unbroken
    if kind in FLAT_DAYS:
        least = 0.0
        if kind == "rain":  # drizzle repeats a gauge's smallest reading
            least = (
                1.0
                / (mm_per_step(unit_of(record.station), None, record.step_days) or 1.0)
                * min(1, record.step_days)
            )
        steps = max(FLAT_DAYS[kind] / record.step_days, 5)
        firsts, lasts = runs_of(same & (np.abs(values[1:]) > least), steps - 1)
        if periods := record.periods(firsts, lasts + 1):
            notice = Notice(
                "flat",
                "The value does not change from {first} to {last}: a stuck gauge, or a filled gap. "
                "Such stretches: {count:,}.",
                count=len(periods),
                **longest(periods),
            )
            yield Finding(notice, periods)
    if kind == "rain":
        firsts, lasts = runs_of(same & (values[1:] == 0), DRY_DAYS / record.step_days - 1)
        if periods := record.periods(firsts, lasts + 1):
            notice = Notice(
                "long_dry",
                "No rain from {first} to {last}. Zeros may stand for missing values.",
                **longest(periods),
            )
            yield Finding(notice, periods)


def straight_lines(record: Record) -> Iterator[Finding]:
    """Stretches that are straight to their last digit, over a range in which a recession would bend."""
    values = record.values
    if record.station.kind == "pet" or len(values) < LINE_STEPS:
        return
    digit = pd.Series(_last_digit(values)).rolling(5, center=True, min_periods=1).min().to_numpy()
    slope = np.diff(values)
    even = (np.abs(np.diff(slope)) <= 1.01 * digit[1:-1]) & (np.abs(slope[1:]) >= 1.5 * digit[1:-1])
    even &= record.unbroken[1:] & record.unbroken[:-1]
    firsts, lasts = runs_of(even, max(LINE_STEPS, LINE_DAYS / record.step_days) - 2)
    lasts += 2
    straight = [
        _is_line(values[a : b + 1], digit[a : b + 1].min()) for a, b in zip(firsts, lasts, strict=True)
    ]
    if any(straight):
        periods = record.periods(firsts[straight], lasts[straight])
        notice = Notice(
            "straight_line",
            "The record is a straight line from {first} to {last}: probably a gap filled by interpolation. "
            "Such stretches: {count:,}.",
            count=len(periods),
            **longest(periods),
        )
        yield Finding(notice, periods)


def _last_digit(values: Floats) -> Floats:
    """The size of each value's last decimal place, down to a millionth."""
    digit = np.full(len(values), 1e-6)
    for decimals in range(5, -1, -1):
        digit[np.abs(values - values.round(decimals)) < 1e-9] = 10.0**-decimals
    return digit


def _is_line(values: Floats, digit: float) -> bool:
    off_line = np.abs(values - np.linspace(values[0], values[-1], len(values))).max()
    recession_sag = (values[-1] - values[0]) ** 2 / (8 * np.abs(values).mean())  # of an exponential
    return bool(off_line <= 1.01 * digit and (recession_sag >= 4 * digit or np.ptp(values) >= 1000 * digit))


def repeated_periods(record: Record) -> Iterator[Finding]:
    """Calendar months (or years, in a monthly record) that repeat an earlier one value for value."""
    grid = Grid(MONTH)
    months = month_numbers(record.track.grid.start(record.track.numbers))
    size = 1 if record.step_days <= 1 else 12
    blocks, starts = np.unique(months // size, return_index=True)
    seen: dict[bytes, int] = {}
    copies = {}
    for block, values in zip(blocks.tolist(), np.split(record.values + 0.0, starts[1:]), strict=True):
        values = values[:28] if record.step_days == 1 else values  # so that leap years match
        if len(np.unique(values)) >= 6 and (original := seen.setdefault(values.tobytes(), block)) != block:
            copies[block] = original
    if copies:
        offset = min(copies)
        firsts, lasts = runs_of(np.isin(np.arange(offset, max(copies) + 1), list(copies)))
        spans = periods_on(grid, (firsts + offset) * size, (lasts + offset + 1) * size)
        periods = tuple((first, (last - pd.Timedelta(days=1))) for first, last in spans)
        at = int(np.argmax(lasts - firsts))
        notice = Notice(
            "repeated",
            "The values from {first} to {last} repeat earlier ones, starting with those of {original}. "
            "Copied months: {count:,}.",
            original=grid.index(np.array([copies[int(firsts[at]) + offset] * size]))[0],
            count=len(copies) * size,
            first=periods[at][0],
            last=periods[at][1],
        )
        yield Finding(notice, periods)


CHECKS: tuple[Callable[[Record], Iterator[Finding]], ...] = (
    gaps,
    impossible_values,
    flat_stretches,
    straight_lines,
    repeated_periods,
)

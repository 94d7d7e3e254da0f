"""Checks that need only the record itself."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from statistics import median

import numpy as np
import pandas as pd

from hydrodash.core.arrays import Floats
from hydrodash.messages import Notice
from hydrodash.records.checks.finding import Finding, StationRecord, longest, periods_on, runs_of
from hydrodash.records.grid import Grid
from hydrodash.records.project import OUTPUT_KINDS, Station
from hydrodash.records.screening import screen
from hydrodash.records.steps import DAY_S, MONTH, month_numbers
from hydrodash.records.timing.readings import Readings
from hydrodash.records.units import mm_per_step, unit_of

# Days of one unchanging value that nature seldom gives. A PET series is often a table of constants.
FLAT_DAYS = {"rain": 5, "discharge": 30, "level": 30, "temperature": 10}
DRY_DAYS = 365
LINE_STEPS = 10
LINE_DAYS = 2
LEAST_JUMP = 1.3  # In powers of ten. Cubic feet among cubic metres make 1.55.
JUMP_SLACK = 0.6  # How much, in powers of ten, the river itself may change across a jump.
JUMP_STEPS = 5


def gaps(record: StationRecord) -> Iterator[Finding]:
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


def screened_out(station: Station, series: pd.Series) -> Iterator[Finding]:
    """Return what `screen` takes out of the record before any use."""
    seconds = Readings.of(series).seconds
    moments = seconds.astype("datetime64[s]")
    for notice, removed in screen(station, series).faults:
        firsts, lasts = runs_of(np.isin(seconds, removed))
        yield Finding(notice, tuple(zip(moments[firsts].tolist(), moments[lasts].tolist(), strict=True)))


def unit_changes(record: StationRecord) -> Iterator[Finding]:
    """Return a stretch that lies on another scale than the rest, as when l/s are written among m³/s.

    A river can rise a hundredfold in a step, but it does not then stay level and fall back in another.
    """
    positive = np.flatnonzero(record.values > 0)
    if record.station.kind not in OUTPUT_KINDS or len(positive) < 10 * JUMP_STEPS:
        return
    logs = np.log10(record.values[positive])
    jumps = _jumps(logs)
    stretches: list[tuple[int, int, float]] = []
    for (first, size), (after, back) in pairwise(jumps):
        if abs(size + back) < JUMP_SLACK and (not stretches or first > stretches[-1][1] + 1):
            stretches.append((first, after - 1, size))
    if len(jumps) == 1:
        at, size = jumps[0]
        stretches.append((at, len(logs) - 1, size) if at > len(logs) / 2 else (0, at - 1, -size))
    stretches = [each for each in stretches if _lies_apart(logs, *each)]
    if stretches:
        firsts, lasts, sizes = map(np.array, zip(*stretches, strict=True))
        periods = record.periods(positive[firsts], positive[lasts])
        notice = Notice(
            "unit_change",
            "From {first} to {last} the values are about {factor} times those around them. The unit has "
            "probably changed. Such stretches: {count:,}.",
            factor=float(f"{10 ** sizes[np.argmax(lasts - firsts)]:.1g}"),
            count=len(periods),
            **longest(periods),
        )
        yield Finding(notice, periods)


def _jumps(logs: Floats) -> list[tuple[int, float]]:
    """Return the position after each jump between two steady levels, with its size in powers of ten."""
    jumps = []
    for at in np.flatnonzero(np.abs(np.diff(logs)) > LEAST_JUMP) + 1:
        before, after = logs[max(0, at - JUMP_STEPS) : at], logs[at : at + JUMP_STEPS]
        size = float(logs[at] - logs[at - 1])
        if abs(median(after.tolist()) - median(before.tolist()) - size) < JUMP_SLACK:
            jumps.append((int(at), size))
    return jumps


def _lies_apart(logs: Floats, first: int, last: int, size: float) -> bool:
    """Tell whether the stretch is outside the usual range as it stands, and inside it without its jump."""
    inside, rest = logs[first : last + 1], np.r_[logs[:first], logs[last + 1 :]]
    if min(len(inside), len(rest)) < JUMP_STEPS or np.ptp(inside) == 0:
        return False
    (low, high), middle = np.quantile(rest, [0.01, 0.99]), np.median(inside)
    return bool(not low <= middle <= high and low <= middle - size <= high)


def unread_sundays(record: StationRecord) -> Iterator[Finding]:
    if record.station.kind != "rain" or record.step_days != 1:
        return
    is_wet = record.values * (mm_per_step(unit_of(record.station), None, 1.0) or 1.0) >= 1
    weekdays = (record.track.grid.start(record.track.numbers[is_wet]) // DAY_S + 3) % 7  # 0 is Monday.
    wet_days = np.bincount(weekdays, minlength=7)
    usual = float(np.median(wet_days))
    if wet_days[6] < usual - 4 * usual**0.5:
        yield Finding(
            Notice(
                "unread_sundays",
                "Sundays have {sundays:,} rain days, against {usual:.0f} on other days of the week: "
                "their rain is probably entered on Monday.",
                sundays=int(wet_days[6]),
                usual=usual,
            )
        )


def flat_stretches(record: StationRecord) -> Iterator[Finding]:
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


def straight_lines(record: StationRecord) -> Iterator[Finding]:
    """Find stretches that are straight to their last digit, over a range in which a recession would bend."""
    values = record.values
    if record.station.kind == "pet" or len(values) < LINE_STEPS:
        return
    slope = np.diff(values)
    bend, least_steps = np.abs(np.diff(slope)), max(LINE_STEPS, LINE_DAYS / record.step_days) - 2
    if not runs_of(bend < np.abs(slope[1:]), least_steps)[0].size:
        return
    digit = _last_digit(values)
    for _ in range(2):  # A value may end in zeros, so it takes the finest digit within two steps.
        least = np.minimum(digit[1:], digit[:-1])
        digit = np.concatenate([least[:1], np.minimum(least[1:], least[:-1]), least[-1:]])
    even = (bend <= 1.01 * digit[1:-1]) & (np.abs(slope[1:]) >= 1.5 * digit[1:-1])
    even &= record.unbroken[1:] & record.unbroken[:-1]
    firsts, lasts = runs_of(even, least_steps)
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
    """Return the size of each value's last decimal place, down to a millionth."""
    digit, exact = np.full(len(values), 1e-6), np.arange(len(values))
    for decimals in range(5, -1, -1):
        still = np.flatnonzero(np.abs(values - values.round(decimals)) < 1e-9)
        exact, values = exact[still], values[still]
        digit[exact] = 10.0**-decimals
    return digit


def _is_line(values: Floats, digit: float) -> bool:
    off_line = np.abs(values - np.linspace(values[0], values[-1], len(values))).max()
    recession_sag = (values[-1] - values[0]) ** 2 / (8 * np.abs(values).mean())  # of an exponential
    return bool(off_line <= 1.01 * digit and (recession_sag >= 4 * digit or np.ptp(values) >= 1000 * digit))


def repeated_periods(record: StationRecord) -> Iterator[Finding]:
    """Find calendar months (or years, in a monthly record) that repeat an earlier one value for value."""
    grid = Grid(MONTH)
    seconds, size = record.track.grid.start(record.track.numbers), 1 if record.step_days <= 1 else 12
    first_block, last_block = month_numbers(seconds[[0, -1]]) // size
    blocks = np.arange(first_block, last_block + 2)
    edges = np.searchsorted(seconds, grid.start(blocks * size))
    blocks, starts, ends = blocks[:-1], edges[:-1], edges[1:]
    seen: dict[bytes, int] = {}
    copies = {}
    if record.step_days == 1:  # Leap years must match.
        ends = np.minimum(ends, starts + 28)
    values = record.values + 0.0
    packed, width = values.tobytes(), values.itemsize
    for block, start, end in zip(blocks.tolist(), starts.tolist(), ends.tolist(), strict=True):
        original = seen.setdefault(packed[start * width : end * width], block)
        if original != block and len(set(values[start:end].tolist())) >= 6:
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


# These find values that stay in use although they are in doubt, so a result warns of them.
DOUBTS: tuple[Callable[[StationRecord], Iterator[Finding]], ...] = (
    unit_changes,
    flat_stretches,
    straight_lines,
    repeated_periods,
    unread_sundays,
)

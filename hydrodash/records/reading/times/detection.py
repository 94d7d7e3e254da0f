"""Finding which columns of a table tell the time."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hydrodash.records.reading.cells.grid import Array, Grid
from hydrodash.records.reading.cells.shapes import Cell
from hydrodash.records.reading.times.dates import (
    FIRST_YEAR,
    LAST_YEAR,
    dates_from_digits,
)
from hydrodash.records.reading.times.time_columns import ALL, HEAD_ROWS, TimeColumns, dated_rows, months_in
from hydrodash.records.reading.vocabulary.words import TIME_ROLES, Role, fold, role_of

_LEADING_COLUMNS = 12  # where unnamed time columns are looked for


def find_time_columns(grid: Grid, known: frozenset[str]) -> TimeColumns | None:
    """Find the time in dates written as such, else in named columns, else in numbers that run as dates."""
    head = grid.take(slice(HEAD_ROWS))
    numeric = head.rows_with(Cell.NUMBER, Cell.DATE)
    named = _named_columns(head, known)
    best, best_count = None, 0
    for guessed, candidates in enumerate((_stated(head, named), _unnamed(head, numeric))):
        for time in candidates:
            time = _with_clock(head, time, named)
            rows = np.flatnonzero(dated_rows(head, time))
            if len(rows) < (0.6 if guessed else 0.2) * (numeric.sum() - 40 * (not guessed)):
                continue
            columns = [c for c in time.columns if c != time.zone]
            count = len(np.unique(np.column_stack([head.labels(rows, c) for c in columns]), axis=0))
            if count > 2 * best_count:
                best, best_count = time, count
        if best_count > 1:
            break
    return best


def _named_columns(head: Grid, known: frozenset[str]) -> dict[Role, list[int]]:
    """Return the time roles of the first row that names the most of them."""
    best: dict[Role, list[int]] = {}
    worded = np.flatnonzero((head.cells == Cell.TEXT).sum(axis=1) > 0)
    dateless = worded[~(head.cells[worded] == Cell.DATE).any(axis=1)]
    for row in dateless[:300]:
        named: dict[Role, list[int]] = {}
        roles: list[Role | None] = []
        labels = head.row(row)[:60]
        for column, label in enumerate(labels):
            role = None if label in known and column else role_of(label) if _is_heading(label) else None
            beside = {*roles[-1:], *map(role_of, labels[column + 1 : column + 2])}
            if fold(label) in ("mm", "min", "m") and Role.HOUR in roles[-1:] and len(named) > 1:
                role = Role.MINUTE
            elif fold(label) in ("mm", "m") and beside == {Role.YEAR, Role.DAY}:
                role = Role.MONTH
            roles.append(role)
            if role in TIME_ROLES or role is Role.ZONE:
                named.setdefault(role, []).append(column)
        if len(named.keys() - {Role.ZONE}) > len(best.keys() - {Role.ZONE}):
            best = named
    return best


def _is_heading(label: str) -> bool:
    return bool(label) and not label.endswith(":") and ": " not in label


def _stated(head: Grid, named: dict[Role, list[int]]) -> Iterator[TimeColumns]:
    first = {role: columns[0] for role, columns in named.items()}
    year, month, day = (first.get(role) for role in (Role.YEAR, Role.MONTH, Role.DAY))
    if year is None and (month is not None or day is not None):
        leading = range(max(month or 0, day or 0))
        year = next(
            (c for c in leading if (head.integers(ALL, c, FIRST_YEAR, LAST_YEAR) > 0).mean() > 0.6), None
        )
    whole, partial = ((head.cells == cell).sum(axis=0) for cell in (Cell.DATE, Cell.PART_DATE))
    headed = [c for role in (Role.DATE, Role.DAY, Role.HOUR, Role.MONTH) for c in named.get(role, [])]
    varied = [c for c in headed if whole[c] > whole.max() / 2 and len(np.unique(head.codes[:, c])) > 2]
    for column in varied or np.flatnonzero(whole)[:20].tolist():
        yield TimeColumns(date=column)
    if year is not None and month is not None and day is not None:
        yield TimeColumns(year=year, month=month, day=day)
    if year is not None and Role.DAY_OF_YEAR in first:
        yield TimeColumns(year=year, day_of_year=first[Role.DAY_OF_YEAR])
    for column in headed:
        numbers = head.numbers(ALL, column)
        if (numbers >= 100 * FIRST_YEAR).any():
            yield TimeColumns(date=column, form="digits")
        if ((numbers > LAST_YEAR) & (numbers < 110_000)).any():
            yield TimeColumns(date=column, form="serial")
    for column in np.flatnonzero(partial > whole)[:5].tolist():
        if column != year:
            yield TimeColumns(date=column, year=year, day=None if day == column else day)
    if day is None and (year is not None or month is not None):
        day = next(
            (c for c in named.get(Role.DATE, []) if (head.integers(ALL, c, 1, 31) > 0).sum() >= 28), None
        )
    if year is not None and month is None and day is not None and (head.numbers(ALL, day) > 31).any():
        yield TimeColumns(year=year, day_of_year=day)
    if month is not None or day is not None:
        yield TimeColumns(year=year, month=month, day=day)
    elif year is not None and (np.diff(head.numbers(ALL, year)) != 0).all():
        yield TimeColumns(year=year)


def _unnamed(head: Grid, numeric: Array) -> Iterator[TimeColumns]:
    rows = np.flatnonzero(numeric)
    width = min(head.width, _LEADING_COLUMNS)

    def mostly(fits: Array) -> bool:
        return len(fits) > 0 and fits.mean() >= 0.6

    def counts_up(numbers: Array, at_most: float = 1) -> bool:
        steps = np.abs(np.diff(numbers[numbers > 0]))
        return mostly((steps[steps > 0] <= at_most) & (len(steps) > 1))

    years = [c for c in range(width) if mostly(head.integers(rows, c, FIRST_YEAR, LAST_YEAR) > 0)]
    months = {c for c in range(width) if mostly(months_in(head, rows, c) > 0)}
    days = {c for c in range(width) if mostly(head.integers(rows, c, 1, 31) > 0)}
    for column in range(width):
        numbers = head.numbers(rows, column)
        dates = dates_from_digits(numbers).days()
        if mostly(~np.isnat(dates)) and (head.width > 1) and counts_up(dates.astype(float) + 1e6, 31):
            yield TimeColumns(date=column, form="digits")
    for year in years:
        if year + 1 in months:
            monthly = counts_up(months_in(head, rows, year + 1)) and mostly(
                np.diff(months_in(head, rows, year + 1)) != 0
            )
            if (
                year + 2 in days
                and year + 3 < head.width
                and not (monthly and np.ptp(head.numbers(rows[-9:], year + 2)))
            ):
                yield TimeColumns(year=year, month=year + 1, day=year + 2)
            elif monthly:
                yield TimeColumns(year=year, month=year + 1)
        if {year - 2, year - 1} <= days:
            yield TimeColumns(year=year, day=year - 2, month=year - 1, unordered=True)
        for month, day in ((year - 1, year - 2), (year - 2, year - 1)):
            if month in months - days and day in days:
                yield TimeColumns(year=year, month=month, day=day)
        if (
            year + 2 < head.width
            and counts_up(day_numbers := head.integers(rows, year + 1, 1, 366))
            and day_numbers.max() > 31
        ):
            yield TimeColumns(year=year, day_of_year=year + 1)
    if mostly(head.cells[rows, 0] == Cell.MONTH):
        yield TimeColumns(month=0)
    serials = head.numbers(rows, 0)
    if mostly((serials > 10_000) & (serials < 60_000)) and counts_up(serials) and head.width > 1:
        yield TimeColumns(date=0, form="serial")


def _with_clock(head: Grid, time: TimeColumns, named: dict[Role, list[int]]) -> TimeColumns:
    """Add the columns for the time of day and the zone."""
    rows = np.flatnonzero(dated_rows(head, time))
    after = time.columns[-1] + 1
    if not len(rows):
        return time
    zones = [c for c in named.get(Role.ZONE, []) if (head.cells[rows, c] != Cell.NUMBER).all()]
    time = replace(time, zone=next((c for c in zones if c not in time.columns), None))
    hours = [c for c in named.get(Role.HOUR, []) if c not in time.columns]
    for column in (*hours, after, time.columns[0] - 1):
        if not 0 <= column < head.width:
            continue
        cells = head.cells[rows, column]
        if (cells == Cell.CLOCK).mean() > 0.3 or (column in hours and (cells == Cell.DATE).mean() > 0.5):
            return replace(time, clock=column)
        if column in hours and (cells == Cell.NUMBER).mean() > 0.5:
            return replace(time, clock=column, minute=next(iter(named.get(Role.MINUTE, [])), None))
    if (
        not named
        and time.day is not None
        and after + 1 < head.width
        and _is_cycle(head, rows, time.day, after, 24)
    ):
        minutes = after + 2 < head.width and _is_cycle(head, rows, after, after + 1, 59)
        return replace(time, clock=after, minute=after + 1 if minutes else None)
    return time


def _is_cycle(head: Grid, rows: Array, larger: int, column: int, high: int) -> bool:
    """Tell whether a column counts the hours within a repeated day, or the minutes within an hour."""
    numbers = head.integers(rows, column, 0, high)
    repeated = np.diff(head.numbers(rows, larger)) == 0
    if (numbers < 0).mean() > 0.1 or not len(repeated):
        return False
    return bool(
        repeated.mean() >= 0.4 and (np.diff(numbers)[repeated] >= 0).mean() > 0.9 and numbers.max() >= 12
    )

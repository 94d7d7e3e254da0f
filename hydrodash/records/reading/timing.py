"""Which columns of a table tell the time, and the dates that they give."""

from collections.abc import Iterator
from dataclasses import astuple, dataclass, replace
from typing import Literal

import numpy as np

from hydrodash.records.reading.dates import (
    ABSENT,
    DAY_SECONDS,
    FIRST_YEAR,
    INVALID,
    LAST_YEAR,
    Dates,
    Hint,
    dates_from_digits,
    dates_from_serials,
    parse_dates,
    settle_dates,
)
from hydrodash.records.reading.grid import Array, Grid, is_any
from hydrodash.records.reading.notes import Notes
from hydrodash.records.reading.shapes import Cell
from hydrodash.records.reading.words import TIME_ROLES, Role, fold, role_of

ALL = slice(None)
HEAD_ROWS = 5000  # what a table's layout is judged from
_LEADING_COLUMNS = 12  # where unnamed time columns are looked for
_ZONE_HOURS = {
    "UTC": 0,
    "GMT": 0,
    "AST": -4,
    "EST": -5,
    "EDT": -4,
    "CST": -6,
    "CDT": -5,
    "MST": -7,
    "MDT": -6,
}
_ZONE_HOURS |= {"PST": -8, "PDT": -7, "AKST": -9, "AKDT": -8, "HST": -10, "CET": 1, "CEST": 2}


@dataclass(frozen=True)
class TimeColumns:
    date: int | None = None
    year: int | None = None
    month: int | None = None
    day: int | None = None
    day_of_year: int | None = None
    clock: int | None = None
    minute: int | None = None
    zone: int | None = None
    form: Literal["text", "digits", "serial"] = "text"  # of the date column
    unordered: bool = False  # nothing says which of `day` and `month` is which

    @property
    def columns(self) -> list[int]:
        return sorted(column for column in astuple(self)[:8] if column is not None)

    @property
    def main(self) -> int:
        """The column that every data row fills."""
        return next(
            c for c in (self.date, self.day, self.day_of_year, self.month, self.year) if c is not None
        )


def years_in(grid: Grid, rows: Array | slice, column: int) -> Array:
    """Years of four digits or two. A hydrological year, 1980-81, counts as its first."""
    years = grid.integers(rows, column, 0, LAST_YEAR)
    years[(years >= 100) & (years < FIRST_YEAR)] = ABSENT
    codes = grid.codes[rows, column]
    worded = np.flatnonzero(is_any(grid.cells[rows, column], Cell.TEXT, Cell.PART_DATE))
    for shape, at in grid.words.by_shape(codes[worded]):
        if shape.replace(" ", "").replace("/", "-") in ("9999-99", "9999-9999"):
            years[worded[at]] = np.strings.slice(grid.words.text[codes[worded[at]]], 4).astype(float)
    return years


def _months_in(grid: Grid, rows: Array | slice, column: int) -> Array:
    months = grid.integers(rows, column, 1, 12)
    named = np.flatnonzero(grid.cells[rows, column] == Cell.MONTH)
    months[named] = parse_dates(grid.words, grid.codes[rows, column][named]).month
    return months


def dated_rows(grid: Grid, time: TimeColumns) -> Array:
    """Which rows carry a time, going by the look of their cells."""
    blank = grid.cells[:, time.columns] == Cell.EMPTY
    dated = np.ones(len(grid), bool)
    if time.date is not None:
        cells, numbers = grid.cells[:, time.date], grid.numbers(ALL, time.date)
        dated = cells == Cell.DATE
        if time.form == "digits":
            dated |= numbers >= 100 * FIRST_YEAR
        elif time.form == "serial":
            dated |= (numbers > LAST_YEAR) & (numbers < 110_000)
        elif dated.sum() < (cells == Cell.PART_DATE).sum():
            dated = cells == Cell.PART_DATE
        else:
            dated |= (numbers > 10_000) & (numbers < 60_000) & (numbers == np.floor(numbers))
        if time.clock is not None:  # a date written only on the first row of its day
            timed = is_any(grid.cells[:, time.clock], Cell.CLOCK, Cell.NUMBER)
            dated |= (cells == Cell.EMPTY) & timed & np.maximum.accumulate(dated)
    parts = (
        (time.year, lambda column: years_in(grid, ALL, column)),
        (time.month, lambda column: _months_in(grid, ALL, column)),
        (time.day, lambda column: grid.integers(ALL, column, 1, 31)),
        (time.day_of_year, lambda column: grid.integers(ALL, column, 1, 366)),
    )
    for column, read in parts:
        if column is not None:
            fits = (
                grid.integers(ALL, column, 1, 31) if time.unordered and column == time.month else read(column)
            ) >= 0
            dated &= fits if column == time.main else fits | blank[:, time.columns.index(column)]
    return dated


def _carried_down(present: Array) -> Array:
    """For each row, the last row up to it that is present: merged cells are written once."""
    return np.maximum.accumulate(np.where(present, np.arange(len(present)), 0))


def read_dates(grid: Grid, rows: Array, time: TimeColumns, hint: Hint, notes: Notes) -> Dates:
    def filled(column: int) -> Array:
        return rows[_carried_down(grid.codes[rows, column] != 0)]

    dates = Dates.blank(len(rows))
    if time.date is not None:
        source = filled(time.date)
        numbers = grid.numbers(source, time.date)
        if time.form == "digits":
            dates = dates_from_digits(numbers)
        else:
            dates = parse_dates(grid.words, grid.codes[source, time.date])
            serial = np.flatnonzero(~np.isnan(numbers))
            dates_from_serials(dates, serial, numbers[serial])
    if time.year is not None:
        dates.year[:] = years_in(grid, filled(time.year), time.year)
    if time.month is not None:
        source = filled(time.month)
        months = (
            grid.integers(source, time.month, 1, 31)
            if time.unordered
            else _months_in(grid, source, time.month)
        )
        dates.month[:] = np.where(months > 0, months, INVALID)
    if time.day is not None:
        dates.day[:] = grid.integers(rows, time.day, 1, 31)
    dates.unordered |= time.unordered
    dates = settle_dates(dates, grid, rows, time.main, hint, notes)
    if time.day_of_year is not None:
        years = (dates.year - 1970).astype("M8[Y]")
        days = years.astype("M8[D]") + (grid.integers(rows, time.day_of_year, 1, 366) - 1).astype("m8[D]")
        dates.set_days(np.arange(len(rows)), days)
        dates.day[days.astype("M8[Y]") != years] = INVALID
    if time.clock is not None:
        _read_clock(dates, grid, rows, time.clock, time.minute)
    if time.zone is not None:
        names = grid.words.text[grid.codes[rows, time.zone]]
        for name in _ZONE_HOURS.keys() & set(np.unique(names).tolist()):
            dates.zone[names == name] = 3600 * _ZONE_HOURS[name]
    return dates


def _read_clock(dates: Dates, grid: Grid, rows: Array, column: int, minute: int | None) -> None:
    cells, numbers = grid.cells[rows, column], grid.numbers(rows, column)
    clock = parse_dates(grid.words, grid.codes[rows, column])
    seconds = np.where(cells == Cell.TEXT, INVALID, clock.second)
    numeric = ~np.isnan(numbers)
    if numeric.sum() > len(rows) / 2:
        given = np.clip(numbers[numeric], -1, 10_000)
        if np.quantile(given, 0.9) > 24:  # 1330
            total = np.where(given % 100 < 60, 3600 * (given // 100) + 60 * (given % 100), -1)
        elif given.max() <= 1 and (given % 1).any():  # a spreadsheet's fraction of a day
            total = 60 * np.round(1440 * given)
        else:
            total = 3600 * given + (0 if minute is None else 60 * grid.numbers(rows[numeric], minute))
        seconds[numeric] = np.where((total >= 0) & (total <= DAY_SECONDS), np.round(total), INVALID)
    else:
        seconds[numeric] = INVALID
    dates.second = np.where(seconds == ABSENT, dates.second, seconds).astype(np.int32)
    dates.zone = np.maximum(dates.zone, clock.zone)


def find_time_columns(grid: Grid, known: frozenset[str]) -> TimeColumns | None:
    """Dates written as such come first, then named columns, then columns whose numbers run as dates do."""
    head = grid.take(slice(HEAD_ROWS))
    numeric = (head.cells == Cell.NUMBER).any(axis=1) | (head.cells == Cell.DATE).any(axis=1)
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
        if best_count > 2:
            break
    return best


def _named_columns(head: Grid, known: frozenset[str]) -> dict[Role, list[int]]:
    """The time roles of the first row that names the most of them."""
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
        if len(named) > len(best):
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
    for column in [*(c for c in headed if whole[c]), *np.flatnonzero(whole)[:20].tolist()]:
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


def _unnamed(head: Grid, numeric: Array) -> Iterator[TimeColumns]:
    rows = np.flatnonzero(numeric)
    width = min(head.width, _LEADING_COLUMNS)

    def mostly(fits: Array) -> bool:
        return len(fits) > 0 and fits.mean() >= 0.6

    def counts_up(numbers: Array, at_most: float = 1) -> bool:
        steps = np.abs(np.diff(numbers[numbers > 0]))
        return mostly((steps[steps > 0] <= at_most) & (len(steps) > 1))

    years = [c for c in range(width) if mostly(head.integers(rows, c, FIRST_YEAR, LAST_YEAR) > 0)]
    months = {c for c in range(width) if mostly(_months_in(head, rows, c) > 0)}
    days = {c for c in range(width) if mostly(head.integers(rows, c, 1, 31) > 0)}
    for column in range(width):
        numbers = head.numbers(rows, column)
        dates = dates_from_digits(numbers).days()
        if mostly(~np.isnat(dates)) and (head.width > 1) and counts_up(dates.astype(float) + 1e6, 31):
            yield TimeColumns(date=column, form="digits")
    for year in years:
        if year + 1 in months:
            monthly = counts_up(_months_in(head, rows, year + 1)) and mostly(
                np.diff(_months_in(head, rows, year + 1)) != 0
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
    time = replace(time, zone=next((c for c in named.get(Role.ZONE, []) if c not in time.columns), None))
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
    """Whether a column counts the hours within a repeated day, or the minutes within an hour."""
    numbers = head.integers(rows, column, 0, high)
    repeated = np.diff(head.numbers(rows, larger)) == 0
    if (numbers < 0).mean() > 0.1 or not len(repeated):
        return False
    return bool(
        repeated.mean() >= 0.4 and (np.diff(numbers)[repeated] >= 0).mean() > 0.9 and numbers.max() >= 12
    )

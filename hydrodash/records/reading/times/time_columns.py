"""The columns of a table that tell the time, and the dates that they give."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from hydrodash.records.reading.cells.grid import Array, Grid, is_any
from hydrodash.records.reading.cells.shapes import Cell
from hydrodash.records.reading.notes import Notes
from hydrodash.records.reading.times.dates import (
    ABSENT,
    DAY_SECONDS,
    FIRST_YEAR,
    INVALID,
    LAST_YEAR,
    Dates,
    OrderHint,
    dates_from_digits,
    dates_from_serials,
    parse_dates,
    settle_dates,
)
from hydrodash.records.reading.vocabulary.words import plain
from hydrodash.records.reading.vocabulary.zones import ZONE_HOURS

ALL = slice(None)
HEAD_ROWS = 5000  # what a table's layout is judged from
_TOTAL_ROW = re.compile(
    r"(sub)?(total|totales|sum|suma|soma|summe|promedio|media|mean|average|moyenne|mittel|max(im\w+)?|min(im\w+)?)"
    r"( (general|geral|mensual|mensal|monthly|nacional|national|regional|anual|annual))?"
)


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
    row_name: int | None = None  # names each row's station, where headings and title give all of the date
    crosstab: tuple[int, ...] = ()  # the columns of months or days, in that case
    form: Literal["text", "digits", "serial"] = "text"  # of the date column
    unordered: bool = False  # nothing says which of `day` and `month` is which

    @cached_property
    def columns(self) -> list[int]:
        day = (self.date, self.year, self.month, self.day, self.day_of_year, self.row_name)
        return sorted(column for column in (*day, self.clock, self.minute, self.zone) if column is not None)

    @property
    def main(self) -> int:
        """The column that every data row fills."""
        columns = (self.date, self.day, self.day_of_year, self.month, self.year, self.row_name)
        return next(column for column in columns if column is not None)


def years_in(grid: Grid, rows: Array | slice, column: int) -> Array:
    """Read years of four digits or two. A hydrological year, 1980-81, counts as its first."""
    years = grid.integers(rows, column, 0, LAST_YEAR)
    years[(years >= 100) & (years < FIRST_YEAR)] = ABSENT
    codes = grid.codes[rows, column]
    worded = np.flatnonzero(is_any(grid.cells[rows, column], Cell.TEXT, Cell.PART_DATE))
    for shape, at in grid.words.by_shape(codes[worded]):
        if shape.replace(" ", "").replace("/", "-") in ("9999-99", "9999-9999"):
            years[worded[at]] = np.strings.slice(grid.words.text[codes[worded[at]]], 4).astype(float)
    return years


def months_in(grid: Grid, rows: Array | slice, column: int) -> Array:
    months = grid.integers(rows, column, 1, 12)
    named = np.flatnonzero(grid.cells[rows, column] == Cell.MONTH)
    months[named] = parse_dates(grid.words, grid.codes[rows, column][named]).month
    return months


def dated_rows(grid: Grid, time: TimeColumns) -> Array:
    """Tell which rows carry a time, going by the look of their cells."""
    if time.row_name is not None:
        return _named_rows(grid, time.row_name, list(time.crosstab))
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
        (time.month, lambda column: months_in(grid, ALL, column)),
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


def _named_rows(grid: Grid, column: int, crosstab: list[int]) -> Array:
    """Find the rows that have a name and values, and are neither a header nor a total."""
    cells = grid.cells[:, crosstab]
    named = (cells == Cell.NUMBER).sum(axis=1) > is_any(cells, Cell.TEXT, Cell.MONTH).sum(axis=1)
    named &= ~(np.diff(grid.words.numbers[grid.codes[:, crosstab[:12]]]) == 1).all(axis=1)
    named &= (grid.codes[:, column] != 0) & (is_any(cells, Cell.NUMBER, Cell.MISSING).sum(axis=1) > 1)
    for row in np.flatnonzero(named)[: 20 * HEAD_ROWS]:
        text = grid.text(row, column)
        named[row] = not (_TOTAL_ROW.fullmatch(plain(text)) or text.endswith(":"))
    return named


def _carried_down(present: Array) -> Array:
    """Find for each row the last row up to it that is present, because merged cells are written once."""
    return np.maximum.accumulate(np.where(present, np.arange(len(present)), 0))


def read_dates(grid: Grid, rows: Array, time: TimeColumns, hint: OrderHint, notes: Notes) -> Dates:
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
            else months_in(grid, source, time.month)
        )
        dates.month[:] = np.where(months > 0, months, INVALID)
        if time.year is not None:
            _run_on_hydrological_years(dates, grid.cells[filled(time.year), time.year] != Cell.NUMBER)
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
        for name in ZONE_HOURS.keys() & set(np.unique(names).tolist()):
            dates.zone[names == name] = 3600 * ZONE_HOURS[name]
    return dates


def _run_on_hydrological_years(dates: Dates, spans_two: Array) -> None:
    """Move the later months of a hydrological year such as 1980-81 into 1981."""
    if spans_two.any():
        step = np.diff(dates.year)
        firsts = np.flatnonzero(step) + (step[step != 0] > 0)
        start = np.median(dates.month[firsts]) if len(firsts) else dates.month[0]
        dates.year += spans_two & (dates.month < start)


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

"""What each column of a block holds: values, their flags, or the station and variable of the row."""

from dataclasses import dataclass, field

import numpy as np

from hydrodash.records.reading.cells.grid import Array, Grid, is_any
from hydrodash.records.reading.cells.shapes import Cell
from hydrodash.records.reading.tables.headers import Heading
from hydrodash.records.reading.times.dates import Dates
from hydrodash.records.reading.times.time_columns import TimeColumns
from hydrodash.records.reading.vocabulary.metadata import METADATA_ROLES
from hydrodash.records.reading.vocabulary.variables import Variable, variable_of
from hydrodash.records.reading.vocabulary.words import TIME_ROLES, Role, plain, role_of

_ALSO_NAMES = (Role.FLAG, Role.STATION, Role.ELEVATION)
_POSITIONS = (
    ("x", "y"),
    ("coord x", "coord y"),
    ("utm x", "utm y"),
    ("easting", "northing"),
    ("este", "norte"),
)


@dataclass
class Columns:
    values: list[int] = field(default_factory=list)
    flags: dict[int, int] = field(default_factory=dict)  # by the column that they flag
    keys: dict[int, Role] = field(default_factory=dict)  # station, variable, latitude and so on
    wordy: list[int] = field(default_factory=list)  # mostly text, with some numbers
    coded: list[int] = field(default_factory=list)  # values that look like codes, beside named variables
    empty: list[int] = field(default_factory=list)


def sort_columns(
    grid: Grid, rows: Array, headings: tuple[Heading, ...], time: TimeColumns, known: frozenset[str]
) -> Columns:
    columns = Columns()
    labels = [heading.label for heading in headings] or [""] * grid.width
    named_values = []
    if time.row_name is not None and (role := role_of(labels[time.row_name])) in METADATA_ROLES:
        columns.keys[time.row_name] = role
    for column in sorted(set(range(grid.width)) - set(time.columns)):
        label = labels[column]
        role = Role.VALUE if label in known else role_of(label)
        counts = np.bincount(grid.cells[rows, column], minlength=len(Cell))
        numbers = counts[Cell.NUMBER] + counts[Cell.FLAGGED]
        words = counts[Cell.TEXT] + counts[Cell.DATE :].sum()
        last = columns.values[-1] if columns.values else None
        if numbers > words and role in _ALSO_NAMES and _is_measured(grid, rows, column, label, columns):
            role = None
        if role in METADATA_ROLES:
            columns.keys[column] = role
        elif role is Role.FLAG:
            if last is not None:
                columns.flags.setdefault(last, column)
        elif (
            last
            and role is None
            and label in (f"Q{labels[last]}", f"Q_{labels[last]}")
            and is_whole(grid, rows, column)
        ):
            columns.flags[last] = column  # RR and QRR
        elif (
            role is Role.COUNTER
            or (role in TIME_ROLES and _is_time_part(grid, rows, column, role))
            or (
                column < time.columns[0]
                and headings
                and role is None
                and _numbers_rows(grid, rows, column, label)
            )
        ):
            continue
        elif not label and column < time.columns[0] and counts[Cell.EMPTY] < len(rows):
            if not headings and not counts_rows(grid, rows, column):
                columns.keys[column] = Role.STATION
        elif (
            column < time.columns[0]
            and numbers
            and _is_code(grid, rows, column)
            and not variable_of(label).kind
        ):
            columns.keys[column] = Role.COUNTER
        elif numbers and (numbers + counts[Cell.MISSING] + counts[Cell.TRACE] >= words or role is Role.VALUE):
            columns.values.append(column)
            named_values += [column] * (role is Role.VALUE)
        elif numbers:
            columns.wordy.append(column)
        elif label and not words and not counts[Cell.TRACE]:
            columns.empty.append(column)
        elif last == column - 1 and counts[Cell.EMPTY] < len(rows):
            columns.flags[last] = column
        elif last is None and words > len(rows) / 2 and not headings:
            columns.keys[column] = Role.VARIABLE
    measured = [c for c in columns.values if c in named_values or not is_whole(grid, rows[:2000], c)]
    if named_values and not known and (columns.keys or len(columns.values) <= 3 or measured == named_values):
        # Beside a column called Value, others are series only if they say what they measure.
        columns.values = [c for c in columns.values if c in named_values or variable_of(labels[c]).kind]
    return columns


def _numbers_rows(grid: Grid, rows: Array, column: int, label: str) -> bool:
    return len(rows) > 5 and counts_rows(grid, rows, column) and not variable_of(label).kind


def _is_time_part(grid: Grid, rows: Array, column: int, role: Role | None) -> bool:
    """Return a spare year or hour column, as against values that are headed "Data"."""
    return role is not Role.DATE or bool(is_any(grid.cells[rows, column], Cell.DATE, Cell.PART_DATE).any())


def _is_measured(grid: Grid, rows: Array, column: int, label: str, before: Columns) -> bool:
    """Tell whether a column headed Pluviómetro, Elevation or Obs holds readings after all."""
    if role_of(label) is Role.FLAG:
        return label.lower() == "obs" or not is_whole(grid, rows, column)
    varied = len(np.unique(grid.numbers(rows, column))) > min(20, len(rows) / 3)
    last = not before.values and not (grid.cells[rows[:99], column + 1 :] == Cell.NUMBER).any()
    return varied and not before.keys and (last or not is_whole(grid, rows, column))


def is_whole(grid: Grid, rows: Array, column: int) -> bool:
    return not (grid.numbers(rows, column) % 1 > 0).any()


def _is_code(grid: Grid, rows: Array, column: int) -> bool:
    """Tell whether a column holds whole numbers that hardly ever change, such as that of a basin."""
    numbers = grid.integers(rows, column, 1, 10**15)
    return len(rows) > 20 and bool((numbers > 0).all() and (np.diff(numbers) != 0).mean() < 0.05)


def counts_rows(grid: Grid, rows: Array, column: int) -> bool:
    numbers = grid.numbers(rows, column)
    return (
        len(rows) > 1
        and bool((np.diff(numbers) == 1).mean() > 0.9)
        and len(np.unique(numbers)) > 0.9 * len(rows)
    )


def drop_spare_columns(
    grid: Grid,
    rows: Array,
    headings: tuple[Heading, ...],
    dates: Dates,
    columns: Columns,
    known: frozenset[str],
) -> None:
    """Take out of the values those columns that repeat the date or give the position, and mark codes."""
    if known or not headings or len(rows) < 3:
        return
    said = {
        column: variable_of(f"{headings[column].label} {headings[column].unit}") for column in columns.values
    }
    silent = [column for column, variable in said.items() if variable == Variable()]
    step = max(1, len(rows) // 2000)
    sample, when = rows[::step], dates[::step]
    axes = {plain(headings[column].label): column for column in silent}
    spare = [column for column in silent if _repeats_date(grid.numbers(sample, column), when)]
    for pair in _POSITIONS:
        if axes.keys() >= set(pair) and all(_is_steady(grid, rows, axes[axis], columns) for axis in pair):
            spare += [axes[axis] for axis in pair]
            if Role.LATITUDE not in columns.keys.values():
                columns.keys |= {axes[pair[0]]: Role.LONGITUDE, axes[pair[1]]: Role.LATITUDE}
    if len(spare) < len(columns.values):
        columns.values = [column for column in columns.values if column not in spare]
    if len(silent) < len(said):
        columns.coded = [column for column in silent if _is_categorical(grid, sample, column)]


def _repeats_date(numbers: Array, dates: Dates) -> bool:
    days = dates.days()
    day_of_year = (days - days.astype("M8[Y]")).astype(np.int64) + 1
    digits = 10_000 * dates.year + 100 * dates.month + dates.day
    if any(np.array_equal(numbers, part) for part in (dates.year, digits, digits // 100)):
        return True
    parts = (dates.month, dates.day, day_of_year, dates.second // 3600)
    return len(numbers) > 10 and bool(numbers.any()) and any(np.array_equal(numbers, part) for part in parts)


def _is_steady(grid: Grid, rows: Array, column: int, columns: Columns) -> bool:
    """Tell whether a column has no more values than there could be stations."""
    stations = max((len(np.unique(grid.codes[rows, key])) for key in columns.keys), default=1)
    return len(np.unique(grid.numbers(rows, column))) <= stations


def _is_categorical(grid: Grid, rows: Array, column: int) -> bool:
    """Tell whether a column holds a few whole numbers, as codes do. Zeros alone may be a dry spell."""
    numbers = grid.numbers(rows, column)
    distinct = np.unique(numbers[~np.isnan(numbers)])
    return is_whole(grid, rows, column) and bool(distinct.any()) and len(distinct) <= min(5, len(rows) / 5)

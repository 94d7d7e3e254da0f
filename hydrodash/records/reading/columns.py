"""What each column of a block holds: values, their flags, or the station and variable of the row."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from hydrodash.records.reading.about import ABOUT_ROLES, PLACE_ROLES, STATION_ROLES, About, about_of
from hydrodash.records.reading.grid import Array, Grid, groups_of, is_any
from hydrodash.records.reading.headers import Heading
from hydrodash.records.reading.limits import check_series_count
from hydrodash.records.reading.shapes import Cell
from hydrodash.records.reading.timing import TimeColumns
from hydrodash.records.reading.variables import variable_of
from hydrodash.records.reading.words import TIME_ROLES, Role, role_of

_ALSO_NAMES = (Role.FLAG, Role.STATION, Role.ELEVATION)


@dataclass
class Columns:
    values: list[int] = field(default_factory=list)
    flags: dict[int, int] = field(default_factory=dict)  # by the column that they flag
    keys: dict[int, Role] = field(default_factory=dict)  # station, variable, latitude and so on
    wordy: list[int] = field(default_factory=list)  # mostly text, with some numbers
    empty: list[int] = field(default_factory=list)


def sort_columns(
    grid: Grid, rows: Array, headings: tuple[Heading, ...], time: TimeColumns, known: frozenset[str]
) -> Columns:
    columns = Columns()
    labels = [heading.label for heading in headings] or [""] * grid.width
    named_values = []
    for column in sorted(set(range(grid.width)) - set(time.columns)):
        label = labels[column]
        role = Role.VALUE if label in known else role_of(label)
        counts = np.bincount(grid.cells[rows, column], minlength=len(Cell))
        numbers = counts[Cell.NUMBER] + counts[Cell.FLAGGED]
        words = counts[Cell.TEXT] + counts[Cell.DATE :].sum()
        last = columns.values[-1] if columns.values else None
        if numbers > words and role in _ALSO_NAMES and _is_measured(grid, rows, column, label, columns):
            role = None
        if role in ABOUT_ROLES:
            columns.keys[column] = role
        elif role is Role.FLAG:
            if last is not None:
                columns.flags.setdefault(last, column)
        elif (
            last
            and role is None
            and label in (f"Q{labels[last]}", f"Q_{labels[last]}")
            and _is_whole(grid, rows, column)
        ):
            columns.flags[last] = column  # RR and QRR
        elif role is Role.COUNTER or (role in TIME_ROLES and _is_time_part(grid, rows, column, role)):
            continue
        elif not label and column < time.columns[0] and counts[Cell.EMPTY] < len(rows):
            if not headings and not _counts_rows(grid, rows, column):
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
    if named_values and not known and (columns.keys or len(columns.values) <= 3):
        # Beside a column called Value, others are series only if they say what they measure.
        columns.values = [c for c in columns.values if c in named_values or variable_of(labels[c]).kind]
    return columns


def _is_time_part(grid: Grid, rows: Array, column: int, role: Role | None) -> bool:
    """A spare year or hour column, as against values that are headed "Data"."""
    return role is not Role.DATE or bool(is_any(grid.cells[rows, column], Cell.DATE, Cell.PART_DATE).any())


def _is_measured(grid: Grid, rows: Array, column: int, label: str, before: Columns) -> bool:
    """Whether a column headed Pluviómetro, Elevation or Obs holds readings after all."""
    if role_of(label) is Role.FLAG:
        return label.lower() == "obs" or not _is_whole(grid, rows, column)
    varied = len(np.unique(grid.numbers(rows, column))) > min(20, len(rows) / 3)
    last = not before.values and not (grid.cells[rows[:99], column + 1 :] == Cell.NUMBER).any()
    return varied and not before.keys and (last or not _is_whole(grid, rows, column))


def _is_whole(grid: Grid, rows: Array, column: int) -> bool:
    return not (grid.numbers(rows, column) % 1 > 0).any()


def _is_code(grid: Grid, rows: Array, column: int) -> bool:
    """Whether a column holds whole numbers that hardly ever change, such as that of a basin."""
    numbers = grid.integers(rows, column, 1, 10**15)
    return len(rows) > 20 and bool((numbers > 0).all() and (np.diff(numbers) != 0).mean() < 0.05)


def _counts_rows(grid: Grid, rows: Array, column: int) -> bool:
    numbers = grid.numbers(rows, column)
    return (
        len(rows) > 1
        and bool((np.diff(numbers) == 1).mean() > 0.9)
        and len(np.unique(numbers)) > 0.9 * len(rows)
    )


def find_hidden_key(grid: Grid, rows: Array, moments: Array, columns: Columns, time: TimeColumns) -> None:
    """Where dates repeat and no heading says why, look for a column that tells the rows apart."""
    if len(rows) < 10 or _repeats(moments, _labels(grid, rows, columns.keys)) < 0.3:
        return
    for column in sorted(set(range(min(grid.width, 40))) - {*time.columns, *columns.keys}):
        numbered = column in columns.values[:-1] and _is_whole(grid, rows, column)
        if not numbered and (grid.cells[rows, column] == Cell.TEXT).mean() < 0.9:
            continue
        labels = _labels(grid, rows, {**columns.keys, column: Role.STATION})
        if _repeats(moments, labels) < 0.05 and labels.max() < len(rows) / 5:
            is_variable = variable_of(grid.text(rows[0], column)).kind is not None
            columns.keys[column] = Role.VARIABLE if is_variable else Role.STATION
            columns.values = [other for other in columns.values if other != column]
            return


def _repeats(moments: Array, labels: Array) -> float:
    if not labels.any() and (np.diff(moments) > 0).all():
        return 0.0
    return 1 - len(pd.unique(moments * (labels.max() + 1) + labels)) / len(moments)


def _labels(grid: Grid, rows: Array, keys: dict[int, Role]) -> Array:
    """One number for each combination of station, variable and unit. A blank key repeats the one above."""
    combined = np.zeros(len(rows), np.int64)
    for column, role in keys.items():
        if role not in PLACE_ROLES:
            above = np.maximum.accumulate(np.where(grid.codes[rows, column] != 0, np.arange(len(rows)), 0))
            labels = grid.labels(rows[above], column)
            combined = pd.factorize(combined * (labels.max() + 1) + labels)[0]
    return combined


def row_groups(
    grid: Grid, rows: Array, headings: tuple[Heading, ...], keys: dict[int, Role]
) -> Iterator[tuple[Array, About]]:
    """The rows of each station and variable, as positions in `rows`, with what their key cells say."""
    if not keys:
        yield np.arange(len(rows)), About()
        return
    # A column called Id or No that differs on every row numbers the rows.
    keys = {
        column: role
        for column, role in keys.items()
        if role not in STATION_ROLES or len(rows) < 3 or not _counts_rows(grid, rows, column)
    }
    labels = _labels(grid, rows, keys)
    check_series_count(int(labels.max()) + 1)
    for group in groups_of(labels):
        first = rows[group[0]]
        facts = [
            (role, headings[c].label if headings else "", _above(grid, rows, first, c))
            for c, role in keys.items()
        ]
        yield group, about_of(facts)


def _above(grid: Grid, rows: Array, row: int, column: int) -> str:
    """A cell's text, or that of the last one above it in the block that has any."""
    if grid.codes[row, column]:
        return grid.text(row, column)
    filled = np.flatnonzero(grid.codes[max(rows[0], row - 20_000) : row, column])
    return grid.text(max(rows[0], row - 20_000) + filled[-1], column) if len(filled) else ""

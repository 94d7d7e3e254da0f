"""The columns that tell which station and variable a row belongs to."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from hydrodash.records.reading.cells.grid import Array, Grid, groups_of
from hydrodash.records.reading.cells.shapes import Cell
from hydrodash.records.reading.limits import check_series_count
from hydrodash.records.reading.tables.columns import Columns, counts_rows, is_whole
from hydrodash.records.reading.tables.headers import Heading
from hydrodash.records.reading.times.time_columns import TimeColumns
from hydrodash.records.reading.vocabulary.metadata import PLACE_ROLES, STATION_ROLES, Metadata, metadata_of
from hydrodash.records.reading.vocabulary.variables import variable_of
from hydrodash.records.reading.vocabulary.words import Role, plain


def add_row_names(grid: Grid, rows: Array, first_value: int, columns: Columns, time: TimeColumns) -> None:
    """Take a column of words left of a table's months or days as the names of stations or variables."""
    for column in range(first_value):
        cells = grid.cells[rows, column]
        worded = column not in time.columns and (cells == Cell.TEXT).sum() > 0.9 * (cells != Cell.EMPTY).sum()
        if column not in columns.keys and (column == time.row_name or worded):
            role = _role_of_cells(grid, rows, column)
            if column == time.row_name or not {role, Role.NAME} & set(columns.keys.values()):
                columns.keys[column] = role


def _role_of_cells(grid: Grid, rows: Array, column: int) -> Role:
    variable = variable_of(grid.text(rows[0], column))
    return Role.VARIABLE if variable.kind or variable.unrelated else Role.STATION


def drop_idle_keys(
    grid: Grid, rows: Array, headings: tuple[Heading, ...], moments: Array, columns: Columns
) -> None:
    """Forget columns that are headed like a station but number the rows, or list a value's sources."""
    stations = [column for column, role in columns.keys.items() if role in STATION_ROLES]
    for column in reversed(stations) if len(rows) > 2 else ():
        labels = _labels(grid, rows, {column: Role.STATION})
        if not labels.any():
            continue
        others = {other: role for other, role in columns.keys.items() if other != column}
        rest = _labels(grid, rows, others)
        if labels.max() > 0.9 * (len(rows) - 1):
            # It differs on every row, which is right only for a table of one date.
            spare = columns.keys[column] is Role.CODE or not STATION_ROLES.isdisjoint(others.values())
            counts = counts_rows(grid, rows, column)
            idle = (spare or counts) if len(np.unique(moments)) > 1 else counts and rest.any()
        else:
            heading = plain(headings[column].label) if headings else ""
            order = np.lexsort((moments, rest))
            switches = np.count_nonzero(np.diff(labels[order])[np.diff(rest[order]) == 0])
            plural = heading in ("stations", "estaciones", "estacoes", "sites", "gauges")
            idle = (
                (plural or switches > 2 * labels.max())
                and not STATION_ROLES.isdisjoint(others.values())
                and _repeats(moments, rest) <= _repeats(moments, _labels(grid, rows, columns.keys))
            )
        if idle:
            del columns.keys[column]


def find_hidden_key(grid: Grid, rows: Array, moments: Array, columns: Columns, time: TimeColumns) -> None:
    """Find where dates repeat and no heading says why, look for a column that tells the rows apart."""
    if len(rows) < 10 or _repeats(moments, _labels(grid, rows, columns.keys)) < 0.3:
        return
    for column in sorted(set(range(min(grid.width, 40))) - {*time.columns, *columns.keys}):
        numbered = column in columns.values[:-1] and is_whole(grid, rows, column)
        if not numbered and (grid.cells[rows, column] == Cell.TEXT).mean() < 0.9:
            continue
        labels = _labels(grid, rows, {**columns.keys, column: Role.STATION})
        if _repeats(moments, labels) < 0.05 and labels.max() < len(rows) / 5:
            columns.keys[column] = _role_of_cells(grid, rows, column)
            columns.values = [other for other in columns.values if other != column]
            return


def _repeats(moments: Array, labels: Array) -> float:
    if not labels.any() and (np.diff(moments) > 0).all():
        return 0.0
    return 1 - len(pd.unique(moments * (labels.max() + 1) + labels)) / len(moments)


def _labels(grid: Grid, rows: Array, keys: dict[int, Role]) -> Array:
    """Return one number for each combination of station, variable and unit.

    A blank key repeats the one above.
    """
    combined = np.zeros(len(rows), np.int64)
    for column, role in keys.items():
        if role not in PLACE_ROLES:
            above = np.maximum.accumulate(np.where(grid.codes[rows, column] != 0, np.arange(len(rows)), 0))
            labels = grid.labels(rows[above], column)
            combined = pd.factorize(combined * (labels.max() + 1) + labels)[0]
    return combined


def row_groups(
    grid: Grid, rows: Array, headings: tuple[Heading, ...], keys: dict[int, Role]
) -> Iterator[tuple[Array, Metadata]]:
    """Return the rows of each station and variable, as positions in `rows`, with what their key cells say."""
    if not keys:
        yield np.arange(len(rows)), Metadata()
        return
    labels = _labels(grid, rows, keys)
    check_series_count(int(labels.max()) + 1)
    for group in groups_of(labels):
        first = rows[group[0]]
        facts = [
            (role, headings[c].label if headings else "", _above(grid, rows, first, c))
            for c, role in keys.items()
        ]
        yield group, metadata_of(facts)


def _above(grid: Grid, rows: Array, row: int, column: int) -> str:
    """Return a cell's text, or that of the last one above it in the block that has any."""
    if grid.codes[row, column]:
        return grid.text(row, column)
    filled = np.flatnonzero(grid.codes[max(rows[0], row - 20_000) : row, column])
    return grid.text(max(rows[0], row - 20_000) + filled[-1], column) if len(filled) else ""

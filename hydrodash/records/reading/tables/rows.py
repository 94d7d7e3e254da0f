"""Sheets brought to one shape: time running down, one table wide."""

from itertools import pairwise

import numpy as np

from hydrodash.messages import Message
from hydrodash.records.reading.cells.grid import Array, Grid, is_any
from hydrodash.records.reading.cells.shapes import Cell
from hydrodash.records.reading.notes import Notes
from hydrodash.records.reading.times.time_columns import HEAD_ROWS, TimeColumns, dated_rows
from hydrodash.records.reading.vocabulary.words import TIME_ROLES, Role, role_of

_TITLE_ROWS = 60


def upright(grid: Grid, notes: Notes) -> tuple[Grid, list[str]]:
    """Turn a table that has dates across its top. Its title lines are given apart."""
    dated = is_any(grid.cells[:HEAD_ROWS], Cell.DATE, Cell.PART_DATE)
    row = int(dated[:_TITLE_ROWS].sum(axis=1).argmax())
    if (
        dated[row].sum() < 3
        or dated[row].sum() <= dated.sum(axis=0).max()
        or dated[row + 1 : row + 2].sum() > 2
    ):
        return grid, []
    notes.describe(Message("dates across the top"))
    turned = grid.take(slice(row, None)).transpose()
    return turned.take(np.flatnonzero(turned.codes.any(axis=1))), [grid.line(title) for title in range(row)]


def panels(grid: Grid) -> tuple[list[Grid], list[str]]:
    """Split tables that stand side by side, each with its own dates, under a title that they share."""
    for row in range(min(len(grid), _TITLE_ROWS)):
        labels = grid.row(row)[:2000]
        if (grid.cells[row] == Cell.NUMBER).sum() > len(labels) / 2 or (grid.cells[row] == Cell.DATE).any():
            continue
        first = next((label for label in labels if role_of(label) in TIME_ROLES), "")
        starts = [column for column, label in enumerate(labels) if label and label == first]
        if role_of(first) is Role.DATE and len(starts) < 2:  # Fecha lluvia, Lluvia, Fecha caudal, Caudal
            dates = [column for column, label in enumerate(labels) if role_of(label) is Role.DATE]
            below = grid.codes[row + 1 : row + 9]
            starts = [
                c
                for c in dates
                if (grid.words.cells[below[:, c]] == Cell.DATE).any() and len(set(below[:, c])) > 1
            ]
            starts = starts if starts[:1] == [0] and starts[-1] + 1 < grid.width else []
        edges = [0, *starts[1:], grid.width]
        if len(starts) > 1 and all(stop - start > 1 for start, stop in pairwise([*starts, grid.width])):
            parts = [grid.take(slice(None), slice(start, stop)) for start, stop in pairwise(edges)]
            parts = [part.take(np.flatnonzero(part.codes.any(axis=1))) for part in parts]
            if all(part.lines[0] < grid.lines[row] for part in parts[1:]):
                return parts, []
            return parts, [grid.line(title) for title in range(row)]
    return [grid], []


def data_rows(grid: Grid, time: TimeColumns) -> Array:
    """Return the rows that carry a time, without those of a title, such as the day of printing."""
    rows = np.flatnonzero(dated_rows(grid, time))
    for count in np.flatnonzero(np.diff(rows[:6]) > 1) + 1:
        between = range(rows[count - 1] + 1, min(rows[count], rows[count - 1] + _TITLE_ROWS))
        headed = any(role_of(grid.text(row, time.main)) in TIME_ROLES for row in between)
        above = any(
            role_of(grid.text(row, time.main)) in TIME_ROLES for row in range(min(rows[0], _TITLE_ROWS))
        )
        bare = not (np.delete(grid.cells[rows[:count]], time.columns, axis=1) == Cell.NUMBER).any()
        if headed and (bare or not above):
            return rows[count:]
    return rows

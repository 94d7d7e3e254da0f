"""The rows that head a table, and what they say of each column."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from hydrodash.records.reading.cells.grid import WHITESPACE, Array, Grid, is_any
from hydrodash.records.reading.cells.shapes import Cell
from hydrodash.records.reading.times.crosstabs import day_columns, month_columns
from hydrodash.records.reading.times.time_columns import TimeColumns
from hydrodash.records.reading.vocabulary.metadata import METADATA_ROLES, Metadata, metadata_of
from hydrodash.records.reading.vocabulary.variables import is_unit
from hydrodash.records.reading.vocabulary.words import TIME_ROLES, Role, role_of


@dataclass(frozen=True)
class Heading:
    label: str = ""
    unit: str = ""  # from a row of units
    metadata: Metadata = field(default_factory=Metadata)  # from rows labelled Code, Latitude and so on


def _names_time(grid: Grid, row: int, time: TimeColumns) -> bool:
    cells = grid.row(row)
    if (grid.cells[row] == Cell.DATE).any() or not any(cells):
        return False
    if time.date is None and time.month is None and month_columns(cells[:80]):
        return True
    if time.date is None and time.day is None and len(day_columns(cells[:80])):
        return True
    near = cells[max(0, time.columns[0] - 1) : time.columns[-1] + 1]
    named = [cell for cell in near if role_of(cell) in TIME_ROLES and ": " not in cell + " "]
    filled = sum(map(bool, cells))
    is_fact = filled == 2 and role_of(named[0] if named else "") in (Role.YEAR, Role.MONTH)
    return bool(named) and not (is_fact and is_any(grid.cells[row], Cell.NUMBER, Cell.MONTH).any())


def header_rows(grid: Grid, gap: list[int], data: Array, time: TimeColumns, first: bool) -> list[int]:
    """Return the row that names the time, those under it, and those over it that speak of each column."""
    naming = [row for row in gap if _names_time(grid, row, time)]
    columns = np.setdiff1d(np.flatnonzero((grid.codes[data] != 0).any(axis=0)), time.columns)

    def filled(row: int) -> int:
        return int((grid.codes[row, columns] != 0).sum())

    def is_fact(row: int) -> bool:
        cells = grid.row(row)
        labels = [cell for cell in cells if cell.endswith(":") or ": " in cell]
        return bool((grid.cells[row] == Cell.DATE).any() or labels[role_of(cells[0]) in METADATA_ROLES :])

    def is_labelled(row: int) -> bool:
        """Tell whether a row has a label such as Code or Latitude, and then a cell for each station."""
        label, *cells = filter(None, grid.row(row))
        corner = label in (grid.text(row, 0), grid.text(row, time.columns[0]))
        return (
            corner
            and role_of(label) in METADATA_ROLES
            and not is_fact(row)
            and METADATA_ROLES.isdisjoint(map(role_of, cells))
        )

    spaced = grid.delimiter == WHITESPACE
    labelled = (
        []
        if spaced or time.row_name is not None or (naming and month_columns(grid.row(naming[-1])[:80]))
        else list(filter(is_labelled, gap))
    )
    labelled = labelled if any(filled(row) > 1 for row in labelled) else []
    if naming:
        top = naming[-1]
        while top - 1 in naming:
            top -= 1
    elif labelled or not first:
        return labelled if first else []
    else:
        top = next((row for row in reversed(gap) if not _is_rule(grid, row)), -1)
        if top < 0 or is_fact(top) or filled(top) < max(1, len(columns) / 2):
            return []
        if spaced and abs(grid.widths[top] - grid.widths[data[0]]) >= len(time.columns):
            return []
        only_units = all(map(is_unit, filter(None, grid.row(top)[columns[0] :])))
        top -= only_units and top - 1 in gap and filled(top - 1) > 0
    while not spaced and top - 1 in gap and grid.lines[top] - grid.lines[top - 1] == 1:
        if is_fact(top - 1) or grid.codes[top - 1, : time.columns[0] + 1].any() or filled(top - 1) < 2:
            break
        top -= 1  # merged cells that span the headings
    below = [row for row in gap if row > top and not _is_rule(grid, row)]
    lone = [row for row in below if not filled(row) and row not in naming]  # a year, or a remark
    facts = [row for row in below if role_of(grid.text(row, 0).partition(":")[0]) in (Role.YEAR, Role.MONTH)]
    below = [row for row in below if row not in lone and (row in naming or row not in facts)]
    return sorted({*labelled, top, *below})


def _is_rule(grid: Grid, row: int) -> bool:
    return not grid.line(row).strip("-=_+|*# \t")


def read_headings(grid: Grid, header: list[int], data: Array, time: TimeColumns) -> tuple[Heading, ...]:
    labels: list[list[str]] = []
    facts: list[tuple[Role, str, list[str]]] = []
    for row in header:
        cells = _aligned(grid, row, data, time, is_first=not labels)
        corner = cells[time.columns[0]] or cells[0]
        role = role_of(corner)
        if role in METADATA_ROLES and not _names_time(grid, row, time):
            facts.append((role, corner, cells))
        else:
            labels.append(cells)
    for upper, lower in zip(labels[-2::-1], labels[:0:-1], strict=True):  # a merged cell spans those under it
        for column in range(time.columns[-1] + 2, grid.width):
            if not upper[column] and lower[column]:
                upper[column] = upper[column - 1]
    return tuple(_column_headings(grid.width, labels, facts, time))


def _column_headings(
    width: int, labels: list[list[str]], facts: list[tuple[Role, str, list[str]]], time: TimeColumns
) -> Iterator[Heading]:
    for column in range(width):
        parts = list(dict.fromkeys(cells[column] for cells in labels if cells[column]))
        units = [part for part in parts[0 if facts else 1 :] if is_unit(part)]
        words = [part for part in parts if part not in units and part.strip("-–()[]")][
            : 1 if column in time.columns else None
        ]
        metadata = metadata_of((role, corner, cells[column]) for role, corner, cells in facts)
        yield Heading(" ".join(words), " ".join(units), metadata)


def _aligned(grid: Grid, row: int, data: Array, time: TimeColumns, is_first: bool) -> list[str]:
    """Return a header row's cells, moved to stand over the columns that they name."""
    cells = grid.row(row)
    if grid.cells[row, 0] == Cell.TEXT or grid.delimiter == WHITESPACE:
        cells[0] = cells[0].lstrip("#%! ")
    width, written = int(np.bincount(grid.widths[data]).argmax()), int(grid.widths[row])
    words = list(filter(None, cells))
    if grid.delimiter == WHITESPACE:
        lacking = width - len(words)
        if lacking > 0 and words and role_of(words[0]) in TIME_ROLES and lacking < len(time.columns):
            cells = [words[0], *[""] * lacking, *words[1:]]  # one heading over a date and its time
        elif 0 < lacking <= len(time.columns) and not (words and role_of(words[0]) in TIME_ROLES):
            cells = [""] * lacking + words
        else:
            cells = words
    elif grid.delimiter and written > width and width - (not is_first) <= len(words) <= width:
        cells = [""] * (width - len(words)) + words  # tabs doubled to line up on a screen
    elif written == width - 1 and time.main and role_of(cells[time.main - 1]) is Role.DATE:
        cells = ["", *cells]  # R writes no heading over its row names
    return (cells + [""] * grid.width)[: grid.width]

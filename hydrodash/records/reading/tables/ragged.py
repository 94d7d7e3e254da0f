"""Rows with a cell too many or too few, whose values may stand under the wrong headings."""

import numpy as np

from hydrodash.messages import InputError, Notice
from hydrodash.records.reading.cells.grid import WHITESPACE, Array, Grid
from hydrodash.records.reading.cells.shapes import Cell
from hydrodash.records.reading.notes import Notes
from hydrodash.records.reading.tables.blocks import Block
from hydrodash.records.reading.tables.headers import Heading
from hydrodash.records.reading.times.crosstabs import (
    Crosstab,
)
from hydrodash.records.reading.times.time_columns import TimeColumns


def even_rows(
    grid: Grid,
    rows: Array,
    block: Block,
    time: TimeColumns,
    values: list[int],
    crosstab: Crosstab | None,
    notes: Notes,
) -> Array:
    """Tell which of the rows can be trusted. The others are reported."""
    if not grid.delimiter:
        return np.ones(len(rows), bool)
    widths = grid.widths[rows]
    usual = int(np.bincount(widths).argmax())
    headed = max((c + 1 for c, heading in enumerate(block.headings) if heading != Heading()), default=0)
    commas = grid.delimiter == "," and headed > 0
    end = headed if commas else max(usual, headed)
    long = (grid.cells[rows, end:] == Cell.NUMBER).any(axis=1) & (widths > block.width)
    if commas and long.mean() > 0.1:
        raise InputError(
            "The row has more cells than the header from {place} on. If commas mark decimals as well as "
            "columns, save the file with semicolons between columns.",
            place=grid.place(rows[long.argmax()], end),
        )
    notes.warn_of_cells(_long_rows, grid, rows[long], end)
    if grid.delimiter == WHITESPACE and block.width > usual and not crosstab:
        notes.warn_of_cells(_spaced_headings, grid, rows[:1], time.main)

    needed = 1 + (crosstab.columns.max() if crosstab else max(values, default=0))
    short = widths < min(needed, usual)
    if crosstab and crosstab.part == "day":
        short &= widths < needed - 3
    if crosstab and crosstab.part == "month":
        short &= grid.numbers(rows, time.main) < 29
    lost = short & (grid.delimiter == WHITESPACE) & (widths > time.columns[-1] + 1)
    notes.warn_of_cells(uneven_rows, grid, rows[lost], time.main)
    if short.mean() < 0.1 and (len(values) > 1 or crosstab):  # some writers leave out empty last cells
        notes.warn_of_cells(_short_rows, grid, rows[short & ~lost], time.main)
    return ~long & ~lost


def _spaced_headings(**cells: object) -> Notice:
    return Notice(
        "spaced_headings",
        "The header has more words than the row of “{text}” ({place}) has cells, so names may be over the "
        "wrong columns. Put quotes round names that hold spaces.",
        **cells,
    )


def _long_rows(**cells: object) -> Notice:
    return Notice(
        "long_rows",
        "Rows with more cells than the others, such as “{text}” ({place}), were left out. Rows: {count:,}.",
        **cells,
    )


def _short_rows(**cells: object) -> Notice:
    return Notice(
        "short_rows",
        "Rows with fewer cells than the others, such as that of “{text}” ({place}), were read from the left. "
        "Rows: {count:,}.",
        **cells,
    )


def uneven_rows(**cells: object) -> Notice:
    return Notice(
        "uneven_rows",
        "Rows that lack a cell without showing which, such as that of “{text}” ({place}), were left out. "
        "Rows: {count:,}.",
        **cells,
    )

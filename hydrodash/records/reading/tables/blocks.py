"""A sheet cut into blocks of data rows, each with the headings and titles that stand above it."""

import re
from dataclasses import dataclass, replace

import numpy as np

from hydrodash.core.progress import Progress
from hydrodash.messages import Notice
from hydrodash.records.reading.cells.grid import Array, Grid
from hydrodash.records.reading.cells.shapes import Cell
from hydrodash.records.reading.limits import check_breaks
from hydrodash.records.reading.notes import Notes
from hydrodash.records.reading.tables.headers import Heading, header_rows, read_headings
from hydrodash.records.reading.times.crosstabs import month_columns
from hydrodash.records.reading.times.time_columns import TimeColumns
from hydrodash.records.reading.vocabulary.legends import declared_codes
from hydrodash.records.reading.vocabulary.metadata import METADATA_ROLES, Metadata, read_titles
from hydrodash.records.reading.vocabulary.words import SUMMARY, TIME_ROLES, fold, role_of
from hydrodash.records.reading.vocabulary.zones import zone_in

_HEADER_ROWS = 24  # how far above its data a heading may be
_TITLE_ROWS = 300
_FOOTER_ROWS = 20


@dataclass(frozen=True)
class Block:
    start: int  # its data rows, as positions among all those of the sheet
    stop: int
    headings: tuple[Heading, ...]  # one for each column; none for a table without a header
    metadata: Metadata
    width: int  # how many cells the header was written with


def find_blocks(
    grid: Grid, rows: Array, time: TimeColumns, metadata: Metadata, notes: Notes, progress: Progress
) -> list[Block]:
    """Group the data `rows` into blocks.

    Other rows that hold numbers are reported, unless they are totals.
    """
    starts = np.flatnonzero(np.diff(rows, prepend=-2) > 1)
    check_breaks(len(starts))
    worded = grid.rows_with(Cell.TEXT, Cell.MONTH, Cell.PART_DATE)
    numbered = grid.rows_with(Cell.NUMBER)
    blocks: list[Block] = []
    skipped: list[int] = []
    footer: list[str] = []
    headings: tuple[Heading, ...] = ()
    width = 0
    for start in [*starts.tolist(), len(rows)]:
        gap = range(rows[start - 1] + 1 if start else 0, rows[start] if start < len(rows) else len(grid))
        damaged = {row for row in gap[:_TITLE_ROWS] if numbered[row] and _is_damaged(grid, row, time)}
        damaged |= {row for row in gap[_TITLE_ROWS:] if start and numbered[row]}
        if start == len(rows):
            damaged -= {row for row in sorted(damaged)[:_TITLE_ROWS] if _is_note(grid, row, time)}
        others = [row for row in gap if row not in damaged]
        progress(start / len(rows))
        if start == len(rows):
            footer = [grid.line(row) for row in others[:_TITLE_ROWS] if worded[row] or numbered[row]]
        if start == len(rows) or (blocks and not any(worded[row] or numbered[row] for row in others)):
            skipped += sorted(damaged)
            continue
        header = header_rows(grid, others[-_HEADER_ROWS:], rows[start : start + 200], time, first=not blocks)
        if not blocks:  # above the first header there are only titles
            last_title = header[0] if header else 0
            titled = (row for row in damaged if row < last_title or not _may_be_dated(grid, row, time))
            others = sorted([*others, *titled])
        elif header:  # a new page repeats its titles
            others = sorted([*others, *(row for row in damaged if _is_note(grid, row, time))])
        skipped += sorted(damaged.difference(others))
        titles = [row for row in others if row not in header and not (start and _is_summary(grid, row))]
        lines = [grid.line(row) for row in titles[:_TITLE_ROWS]]
        if header:
            headings = read_headings(grid, header, rows[start : start + 200], time)
            width = int(grid.widths[header].max())
            lines += [
                headings[column].label for column in time.columns if role_of(headings[column].label) is None
            ]
        said = read_titles(lines, [heading.label for heading in headings]) if lines else Metadata()
        timed = time.date if time.clock is None else time.clock
        if header and timed is not None and (zone := zone_in(headings[timed].label)):
            said = replace(said, zone=zone)
        if header or not blocks or said.code or said.name or said.year or said.month:
            metadata = said.over(metadata)
            blocks.append(Block(start, len(rows), headings, metadata, width))
    notes.warn_of_cells(undated_rows, grid, np.array(skipped, int), time.main)
    ends = [block.start for block in blocks[1:]] + [len(rows)]
    below = _read_footer(footer, headings)
    return [
        replace(block, stop=stop, metadata=block.metadata.over(below) if footer else block.metadata)
        for block, stop in zip(blocks, ends, strict=True)
    ]


def _read_footer(lines: list[str], headings: tuple[Heading, ...]) -> Metadata:
    """Read a footer's legend, codes, unit or scale. Its dates and names are seldom the table's."""
    labels = [heading.label for heading in headings]
    said = read_titles(lines, labels)
    notes = [line for line in lines if line.split()[0].strip(":=") not in labels]
    return Metadata(
        unit=said.unit,
        legend=said.legend,
        codes=said.codes,
        zone=said.zone,
        footer="\n".join(notes[:_FOOTER_ROWS]),
    )


def _is_note(grid: Grid, row: int, time: TimeColumns) -> bool:
    """Tell whether a row with a number in it is a title or a remark, and not data that lost its date."""
    words = [cell for cell, held in zip(grid.row(row), grid.cells[row], strict=True) if held == Cell.TEXT]
    if declared_codes(grid.line(row)):
        return bool(words) and not any(grid.cells[row] == Cell.DATE)
    worded = (
        sum(len(re.findall(r"[^\W\d]{3,}", cell)) for cell in words) > (grid.cells[row] == Cell.NUMBER).sum()
    )
    return worded and not (grid.text(row, time.main) and _may_be_dated(grid, row, time))


def undated_rows(**cells: object) -> Notice:
    return Notice(
        "unread_dates",
        "Rows without a readable date, such as “{text}” ({place}), were left out. Rows: {count:,}.",
        **cells,
    )


def _may_be_dated(grid: Grid, row: int, time: TimeColumns) -> bool:
    text = "".join(grid.text(row, column) for column in time.columns)
    return not text or sum(map(str.isdigit, text)) > len(text) / 4


def _is_summary(grid: Grid, row: int) -> bool:
    return bool(SUMMARY.match(fold(grid.line(row))))


def _is_damaged(grid: Grid, row: int, time: TimeColumns) -> bool:
    """Tell whether a row with numbers and no date was meant as data."""
    cells = grid.row(row)
    first = next(filter(None, cells))
    if first.startswith("#") and grid.cells[row, cells.index(first)] == Cell.TEXT:
        return False
    label = role_of(first.partition(":")[0])
    if label in METADATA_ROLES or label in TIME_ROLES or any(SUMMARY.match(fold(cell)) for cell in cells[:4]):
        return False
    numbers = np.delete(grid.words.numbers[grid.codes[row]], time.columns)
    numbers = numbers[~np.isnan(numbers)]
    counting = len(numbers) > 2 and (np.diff(numbers) == 1).all()  # days or years as headings
    return len(numbers) > 0 and not counting and not month_columns(cells[:80])

"""The general reader: any sheet in which rows, headings and titles together date each value."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from hydrodash.core.progress import Progress, no_progress, part_of
from hydrodash.messages import InputError, Message, Notice
from hydrodash.records.reading.about import About, read_titles, year_and_month
from hydrodash.records.reading.across import (
    LAYOUTS,
    Across,
    has_days_across,
    is_monthly,
    month_groups,
    numbers_across,
    spread,
    yearbook_columns,
)
from hydrodash.records.reading.blocks import Block, find_blocks, undated_rows
from hydrodash.records.reading.columns import Columns, find_hidden_key, row_groups, sort_columns
from hydrodash.records.reading.dates import DAY_SECONDS, Dates, Hint
from hydrodash.records.reading.grid import Array, Grid, is_any
from hydrodash.records.reading.headers import Heading
from hydrodash.records.reading.limits import check_series_count
from hydrodash.records.reading.notes import Notes, quote
from hydrodash.records.reading.pieces import Piece
from hydrodash.records.reading.ragged import even_rows, uneven_rows
from hydrodash.records.reading.rows import data_rows, panels, upright
from hydrodash.records.reading.shapes import Cell
from hydrodash.records.reading.time_finding import find_time_columns
from hydrodash.records.reading.timing import TimeColumns, read_dates
from hydrodash.records.reading.titled_dates import complete_dates
from hydrodash.records.reading.values import apply_flags, read_values
from hydrodash.records.reading.words import SUMMARY, Role, fold, role_of


def read_table(grid: Grid, notes: Notes, progress: Progress = no_progress) -> list[Piece]:
    year, month = year_and_month(grid.sheet.replace("_", " "))
    about = About(year=year, month=month)
    if time := yearbook_columns(grid):
        return _read_panel(grid, time, about, notes, progress)
    grid, titles = upright(grid, notes)
    parts, shared = panels(grid)
    about = read_titles(titles + shared).over(about)
    pieces = []
    for index, part in enumerate(parts):
        time = find_time_columns(part, notes.headings)
        if time is None and not is_any(part.cells, Cell.NUMBER, Cell.DATE).any():
            raise InputError("No rows with dates and numbers were found.")
        if time is None:
            last = len(part) // 2
            raise InputError(
                "No dates were found. A table needs a column of dates, columns for year, month and day, or "
                "months across the top. Line {line} reads “{text}”.",
                line=int(part.lines[last]),
                text=quote(part.line(last)),
            )
        pieces += _read_panel(part, time, about, notes, part_of(progress, index, len(parts)))
    return _numbered(pieces) if len(parts) > 1 and not shared else pieces


def _numbered(pieces: list[Piece]) -> list[Piece]:
    """Tables side by side with the same headings and the same dates are different gauges."""
    seen: Counter[tuple[str, np.datetime64]] = Counter()
    numbered = []
    for piece in pieces:
        key = (piece.label, piece.days[0])
        numbered.append(replace(piece, column=piece.column + seen[key]))
        seen[key] += 1
    return numbered


def _read_panel(grid: Grid, time: TimeColumns, about: About, notes: Notes, progress: Progress) -> list[Piece]:
    rows = data_rows(grid, time)
    if not len(rows):
        return []
    blocks = find_blocks(grid, rows, time, about, notes, part_of(progress, 0, 2))
    headings = blocks[0].headings
    labels = [heading.label for heading in headings] or [""] * grid.width
    dates = read_dates(grid, rows, time, Hint(labels[time.main], has_days_across(labels)), notes)
    if time.form == "serial":
        notes.describe(Message("dates as spreadsheet serial numbers"))
    pieces: list[Piece] = []
    for block in blocks:
        at = slice(block.start, block.stop)
        for piece in _Block(grid, rows[at], dates[at], block, time, notes).pieces():
            pieces.append(piece)
            progress(0.5 + block.start / len(rows) / 2)
    return pieces


@dataclass
class _Block:
    grid: Grid
    rows: Array
    dates: Dates
    block: Block
    time: TimeColumns
    notes: Notes

    def pieces(self) -> Iterator[Piece]:
        headings = self.block.headings
        columns = sort_columns(self.grid, self.rows, headings, self.time, self.notes.headings)
        groups = self._across(columns)
        top = groups[0] if groups else None
        complete_dates(self.dates, top, self.block, self.grid.place(self.rows[0], self.time.main), self.notes)
        even = even_rows(self.grid, self.rows, self.block, self.time, columns.values, top, self.notes)
        if not even.all():
            self.rows, self.dates = self.rows[even], self.dates[even]
        if not len(self.rows):
            return
        days = self.dates.days()
        moments = days.astype(np.int64) * DAY_SECONDS + self.dates.second
        find_hidden_key(self.grid, self.rows, moments, columns, self.time)
        self.notes.describe(Message(LAYOUTS[top.part]) if top else Message("a row per date"))
        if not groups:
            self._report_columns(columns, days)
        elif groups[0].part == "month" and len(groups[0].columns) < 12:
            self._report_unknown_months(columns, groups)
        stations = list(row_groups(self.grid, self.rows, headings, columns.keys))
        check_series_count(len(stations) * len(groups or columns.values))
        for at, about in stations:
            about = about.over(self.block.about)
            for across in groups:
                yield from self._spread_piece(at, about, across)
            if not groups:
                yield from self._column_pieces(at[~np.isnat(days[at])], days, about, columns)

    def _across(self, columns: Columns) -> list[Across]:
        labels = [heading.label for heading in self.block.headings]
        if self.time.date is None and self.time.month is None and (months := month_groups(labels)):
            return months
        if self.notes.headings:
            return []
        others = {c: label for c, label in enumerate(labels) if c not in self.time.columns}
        groups = numbers_across(others, self.dates)
        if not labels and is_monthly(self.dates) and len(columns.values) in (31, 32):
            groups = [Across("day", np.array(columns.values[:31]), np.arange(1, 32))]
        return [across for across in groups if across.part != "day" or self._skips_short_months(across)]

    def _skips_short_months(self, across: Across) -> bool:
        """Days leave 30 February blank, or fill it with one code. Thirty-one stations do not."""
        short = self.rows[np.isin(self.dates.month, (2, 4, 6, 9, 11))]
        numbers = self.grid.numbers(short, across.columns[-1])
        return len(across.columns) < 31 or len(np.unique(numbers[numbers > 0])) <= max(1, len(short) / 2)

    def _report_columns(self, columns: Columns, days: Array) -> None:
        grid, rows = self.grid, self.rows
        undated = rows[np.isnat(days)]
        numbers = grid.words.numbers[grid.codes[undated][:, columns.values]]
        self.notes.warn_of_cells(undated_rows, grid, undated[(numbers > -99).any(axis=1)], self.time.main)
        for column in columns.wordy:
            words = rows[grid.cells[rows, column] == Cell.TEXT]
            if len(words):
                self.notes.warn(
                    _wordy(text=quote(grid.text(words[0], column)), place=grid.place(words[0], column))
                )
        self.notes.empty += [self.block.headings[column].label for column in columns.empty]

    def _report_unknown_months(self, columns: Columns, groups: list[Across]) -> None:
        used = np.concatenate([across.columns for across in groups])
        for column in columns.values:
            label = self.block.headings[column].label
            if column not in used and not SUMMARY.match(fold(label)):
                place = self.grid.place(self.rows[0], column)
                self.notes.warn(_not_a_month(text=quote(label), place=place, count=1))

    def _column_pieces(self, at: Array, days: Array, about: About, columns: Columns) -> Iterator[Piece]:
        grid, rows, headings = self.grid, self.rows[at], self.block.headings
        if not len(rows):
            return
        when = days[at], self.dates.second[at], self.dates.zone[at]
        lines = grid.lines[rows]
        if not columns.values and not columns.wordy and not columns.empty and (when[1] >= 0).all():
            yield Piece(
                "",
                about,
                *when,
                np.ones(len(rows)),
                np.zeros(len(rows), bool),
                lines,
                grid.sheet,
                counts_tips=True,
            )
        seen: Counter[tuple[str, str, str]] = Counter()
        for column in columns.values:
            heading = headings[column] if headings else Heading()
            values = read_values(grid, rows, np.broadcast_to(column, rows.shape), self.notes)
            if column in columns.flags:
                apply_flags(values, grid, rows, columns.flags[column])
            label = heading.label
            if role_of(label) is Role.VALUE and about.variable and label not in self.notes.headings:
                label = ""
            elif not label and heading == Heading() and len(columns.values) > 1:
                label = f"{about.variable} #{grid.columns[column]}".strip()
            own = replace(heading.about, unit=heading.unit or heading.about.unit).over(about)
            key = (label, own.code, own.name)
            yield Piece(
                label,
                own,
                *when,
                values,
                grid.words.blank[grid.codes[rows, column]],
                lines,
                grid.sheet,
                seen[key],
            )
            seen[key] += 1

    def _spread_piece(self, at: Array, about: About, across: Across) -> Iterator[Piece]:
        grid, count = self.grid, len(across.columns)
        dates = spread(self.dates[at], across)
        days = dates.days()
        rows, columns = np.repeat(self.rows[at], count), np.tile(across.columns, len(at))
        if across.part == "month" and grid.delimiter == " ":
            columns = self._closed_up(rows, columns, np.isnat(days), across)
        real = ~np.isnat(days) & (columns >= 0)
        stray = np.isnat(days) & (columns >= 0) & (grid.words.numbers[grid.codes[rows, columns]] > 0)
        self.notes.warn_of_cells(_no_such_day, grid, rows[stray], columns[stray])
        values = read_values(grid, rows[real], columns[real], self.notes)
        if across.flags is not None:
            apply_flags(values, grid, rows[real], np.tile(across.flags, len(at))[real])
        if real.any():
            unit = self.block.headings[across.columns[0]].unit if self.block.headings else ""
            when = days[real], dates.second[real], dates.zone[real]
            yield Piece(
                across.label,
                replace(about, unit=unit or about.unit),
                *when,
                values,
                grid.words.blank[grid.codes[rows[real], columns[real]]],
                grid.lines[rows[real]],
                grid.sheet,
            )

    def _closed_up(self, rows: Array, columns: Array, unreal: Array, across: Across) -> Array:
        """With single spaces between cells, the 31st has seven values, and they belong to the long months."""
        count = len(across.columns)
        columns, unreal, rows = columns.reshape(-1, count).copy(), unreal.reshape(-1, count), rows[::count]
        written = self.grid.widths[rows] - across.columns[0]
        for at in np.flatnonzero(written < count):
            fits = written[at] == (~unreal[at]).sum()
            columns[at] = np.where(unreal[at] | ~fits, -1, across.columns[0] + np.cumsum(~unreal[at]) - 1)
            if not fits:
                self.notes.warn_of_cells(uneven_rows, self.grid, rows[at : at + 1], self.time.main)
        return columns.ravel()


def _no_such_day(**cells: object) -> Notice:
    return Notice(
        "no_such_day",
        "Values on days that do not exist, such as “{text}” ({place}), were left out. Cells: {count:,}.",
        **cells,
    )


def _not_a_month(**cells: object) -> Notice:
    return Notice(
        "not_a_month",
        "Columns whose heading is not a month, such as “{text}” ({place}), were left out. "
        "Columns: {count:,}.",
        **cells,
    )


def _wordy(**cell: object) -> Notice:
    return Notice(
        "text_column", "A column that is mostly text, such as “{text}” ({place}), was left out.", **cell
    )

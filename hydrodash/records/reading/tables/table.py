"""The general reader: any sheet in which rows, headings and titles together date each value."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from hydrodash.core.progress import Progress, no_progress, part_of
from hydrodash.messages import InputError, Message, Notice
from hydrodash.records.reading.cells.grid import Array, Grid, is_any
from hydrodash.records.reading.cells.shapes import Cell
from hydrodash.records.reading.cells.values import apply_flags, read_values
from hydrodash.records.reading.limits import check_series_count
from hydrodash.records.reading.notes import Notes, quote
from hydrodash.records.reading.series.segments import Segment
from hydrodash.records.reading.tables.blocks import Block, find_blocks, undated_rows
from hydrodash.records.reading.tables.columns import Columns, drop_spare_columns, sort_columns
from hydrodash.records.reading.tables.headers import Heading
from hydrodash.records.reading.tables.keys import add_row_names, drop_idle_keys, find_hidden_key, row_groups
from hydrodash.records.reading.tables.ragged import even_rows, uneven_rows
from hydrodash.records.reading.tables.rows import data_rows, panels, upright
from hydrodash.records.reading.tables.titled_dates import complete_dates
from hydrodash.records.reading.times.crosstabs import (
    LAYOUTS,
    Crosstab,
    day_columns,
    has_day_columns,
    is_monthly,
    month_crosstabs,
    numbered_crosstabs,
    spread,
    yearbook_columns,
)
from hydrodash.records.reading.times.dates import ABSENT, DAY_SECONDS, Dates, OrderHint
from hydrodash.records.reading.times.detection import find_time_columns
from hydrodash.records.reading.times.time_columns import TimeColumns, read_dates
from hydrodash.records.reading.vocabulary.metadata import Metadata, read_titles, year_and_month
from hydrodash.records.reading.vocabulary.words import SUMMARY, Role, fold, role_of


def read_table(grid: Grid, notes: Notes, progress: Progress = no_progress) -> list[Segment]:
    year, month = year_and_month(grid.sheet.replace("_", " "))
    metadata = Metadata(year=year, month=month)
    if time := yearbook_columns(grid):
        return _read_panel(grid, time, metadata, notes, progress)
    grid, titles = upright(grid, notes)
    parts, shared = panels(grid)
    metadata = read_titles(titles + shared).over(metadata)
    segments = []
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
        segments += _read_panel(part, time, metadata, notes, part_of(progress, index, len(parts)))
    return _numbered(segments) if len(parts) > 1 and not shared else segments


def _numbered(segments: list[Segment]) -> list[Segment]:
    """Number side-by-side tables with the same headings and dates, as they are different gauges."""
    seen: Counter[tuple[str, np.datetime64]] = Counter()
    numbered = []
    for segment in segments:
        key = (segment.label, segment.days[0])
        numbered.append(replace(segment, column=segment.column + seen[key]))
        seen[key] += 1
    return numbered


def _read_panel(
    grid: Grid, time: TimeColumns, metadata: Metadata, notes: Notes, progress: Progress
) -> list[Segment]:
    rows = data_rows(grid, time)
    if not len(rows):
        return []
    blocks = find_blocks(grid, rows, time, metadata, notes, part_of(progress, 0, 2))
    headings = blocks[0].headings
    labels = [heading.label for heading in headings] or [""] * grid.width
    dates = read_dates(grid, rows, time, OrderHint(labels[time.main], has_day_columns(labels)), notes)
    if time.form == "serial":
        notes.describe(Message("dates as spreadsheet serial numbers"))
    segments: list[Segment] = []
    for block in blocks:
        at = slice(block.start, block.stop)
        for segment in _Block(grid, rows[at], dates[at], block, time, notes).segments():
            segments.append(segment)
            progress(0.5 + block.start / len(rows) / 2)
    return segments


@dataclass
class _Block:
    grid: Grid
    rows: Array
    dates: Dates
    block: Block
    time: TimeColumns
    notes: Notes

    def segments(self) -> Iterator[Segment]:
        headings = self.block.headings
        columns = sort_columns(self.grid, self.rows, headings, self.time, self.notes.headings)
        groups = self._crosstabs(columns)
        top = groups[0] if groups else None
        complete_dates(self.dates, top, self.block, self.grid.place(self.rows[0], self.time.main), self.notes)
        even = even_rows(self.grid, self.rows, self.block, self.time, columns.values, top, self.notes)
        if not even.all():
            self.rows, self.dates = self.rows[even], self.dates[even]
        if not len(self.rows):
            return
        days = self.dates.days()
        moments = days.astype(np.int64) * DAY_SECONDS + self.dates.second
        if top:
            add_row_names(self.grid, self.rows, int(top.columns[0]), columns, self.time)
        else:
            drop_spare_columns(self.grid, self.rows, headings, self.dates, columns, self.notes.headings)
        drop_idle_keys(self.grid, self.rows, headings, moments, columns)
        find_hidden_key(self.grid, self.rows, moments, columns, self.time)
        self.notes.describe(Message(LAYOUTS[top.part]) if top else Message("a row per date"))
        if not groups:
            self._report_columns(columns, days)
        elif groups[0].part == "month" and len(groups[0].columns) < 12:
            self._report_unknown_months(columns, groups)
        stations = list(row_groups(self.grid, self.rows, headings, columns.keys))
        check_series_count(len(stations) * len(groups or columns.values))
        for at, metadata in stations:
            metadata = metadata.over(self.block.metadata)
            for crosstab in groups:
                yield from self._crosstab_segment(at, metadata, crosstab)
            if not groups:
                yield from self._column_segments(at[~np.isnat(days[at])], days, metadata, columns)

    def _crosstabs(self, columns: Columns) -> list[Crosstab]:
        labels = [heading.label for heading in self.block.headings]
        if self.time.date is None and self.time.month is None and (months := month_crosstabs(labels)):
            return months
        if self.notes.headings:
            return []
        if self.time.row_name is not None:
            days = day_columns(labels)
            return [Crosstab("day", days, np.arange(1, len(days) + 1))] if len(days) else []
        others = {c: label for c, label in enumerate(labels) if c not in self.time.columns}
        groups = numbered_crosstabs(others, self.dates)
        if not labels and is_monthly(self.dates) and len(columns.values) in (31, 32):
            groups = [Crosstab("day", np.array(columns.values[:31]), np.arange(1, 32))]
        return [
            crosstab for crosstab in groups if crosstab.part != "day" or self._skips_short_months(crosstab)
        ]

    def _skips_short_months(self, crosstab: Crosstab) -> bool:
        """Tell days from 31 stations: days leave 30 February blank, or fill it with one code."""
        short = self.rows[np.isin(self.dates.month, (2, 4, 6, 9, 11))]
        numbers = self.grid.numbers(short, crosstab.columns[-1])
        return len(crosstab.columns) < 31 or len(np.unique(numbers[numbers > 0])) <= max(1, len(short) / 2)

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

    def _report_unknown_months(self, columns: Columns, groups: list[Crosstab]) -> None:
        used = np.concatenate([crosstab.columns for crosstab in groups])
        for column in columns.values:
            label = self.block.headings[column].label
            if column not in used and not SUMMARY.match(fold(label)):
                place = self.grid.place(self.rows[0], column)
                self.notes.warn(_not_a_month(text=quote(label), place=place, count=1))

    def _column_segments(
        self, at: Array, days: Array, metadata: Metadata, columns: Columns
    ) -> Iterator[Segment]:
        grid, rows, headings = self.grid, self.rows[at], self.block.headings
        if not len(rows):
            return
        when = days[at], self.dates.second[at], self.dates.zone[at]
        lines = grid.lines[rows]
        if not columns.values and not columns.wordy and not columns.empty and (when[1] >= 0).all():
            yield Segment(
                "",
                metadata,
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
            if role_of(label) is Role.VALUE and metadata.variable and label not in self.notes.headings:
                label = ""
            elif not label and heading == Heading() and len(columns.values) > 1:
                label = f"{metadata.variable} #{grid.columns[column]}".strip()
            own = replace(heading.metadata, unit=heading.unit or heading.metadata.unit).over(metadata)
            key = (label, own.code, own.name)
            yield Segment(
                label,
                own,
                *when,
                values,
                grid.words.blank[grid.codes[rows, column]],
                lines,
                grid.sheet,
                seen[key],
                whole_months=bool((self.dates.day[at] == ABSENT).all()),
                categorical=column in columns.coded,
            )
            seen[key] += 1

    def _crosstab_segment(self, at: Array, metadata: Metadata, crosstab: Crosstab) -> Iterator[Segment]:
        grid, count = self.grid, len(crosstab.columns)
        dates = spread(self.dates[at], crosstab)
        days = dates.days()
        rows, columns = np.repeat(self.rows[at], count), np.tile(crosstab.columns, len(at))
        if crosstab.part == "month" and grid.delimiter == " ":
            columns = self._closed_up(rows, columns, np.isnat(days), crosstab)
        real = ~np.isnat(days) & (columns >= 0)
        stray = np.isnat(days) & (columns >= 0) & (grid.words.numbers[grid.codes[rows, columns]] > 0)
        self.notes.warn_of_cells(_no_such_day, grid, rows[stray], columns[stray])
        values = read_values(grid, rows[real], columns[real], self.notes)
        if crosstab.flags is not None:
            apply_flags(values, grid, rows[real], np.tile(crosstab.flags, len(at))[real])
        if real.any():
            unit = self.block.headings[crosstab.columns[0]].unit if self.block.headings else ""
            when = days[real], dates.second[real], dates.zone[real]
            yield Segment(
                crosstab.label,
                replace(metadata, unit=unit or metadata.unit),
                *when,
                values,
                grid.words.blank[grid.codes[rows[real], columns[real]]],
                grid.lines[rows[real]],
                grid.sheet,
                whole_months=bool((dates.day == ABSENT).all()),
            )

    def _closed_up(self, rows: Array, columns: Array, unreal: Array, crosstab: Crosstab) -> Array:
        """Realign rows parted by single spaces.

        The 31st has only seven values, which belong to the long months.
        """
        count = len(crosstab.columns)
        columns, unreal, rows = columns.reshape(-1, count).copy(), unreal.reshape(-1, count), rows[::count]
        written = self.grid.widths[rows] - crosstab.columns[0]
        for at in np.flatnonzero(written < count):
            fits = written[at] == (~unreal[at]).sum()
            columns[at] = np.where(unreal[at] | ~fits, -1, crosstab.columns[0] + np.cumsum(~unreal[at]) - 1)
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

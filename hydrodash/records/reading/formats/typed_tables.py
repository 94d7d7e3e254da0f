"""Columns of JSON and Parquet go through the general reader, so that one set of rules reads all tables."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from hydrodash.records.reading.cells.grid import Rows, build_grid
from hydrodash.records.reading.cells.shapes import Cell, cell_of
from hydrodash.records.reading.files.workbooks import cell_text
from hydrodash.records.reading.notes import Notes
from hydrodash.records.reading.series.segments import Segment
from hydrodash.records.reading.tables.table import read_table
from hydrodash.records.reading.vocabulary.words import Role, plain, role_of

_SAMPLE = 50
_LONGEST_CELL = 200
_TIME_KEY = re.compile(r"(.* )?(t|ts|x|times?|epoch|timestamps?|millis|index)( (s|ms|utc|unix|epoch))?|")
_NOT_OF_THE_VALUE = re.compile(r"modif|updat|creat|prod|issue|publi|retriev|generat|instal|sunrise|sunset")


def text_of(value: Any) -> str:
    """Write a value as a cell. Truth values and nested items are no readings."""
    if value is None or isinstance(value, bool | list | dict | bytes):
        return ""
    return cell_text(value[:_LONGEST_CELL] if isinstance(value, str) else value)


def holds_times(key: str, values: Sequence[Any]) -> bool:
    """Tell whether a column holds dates, as text or as numbers under a key that names a time."""
    sample = [value for value in values[:: max(1, len(values) // _SAMPLE)] if value not in (None, "")]
    if not sample:
        return False
    named = role_of(key) in (Role.DATE, Role.DAY, Role.HOUR) or bool(_TIME_KEY.fullmatch(plain(key)))
    return sum(_is_time(value, named) for value in sample) > 0.6 * len(sample)


def _is_time(value: Any, named: bool) -> bool:
    text = text_of(value)
    if named and re.fullmatch(r"(1[789]|2[01])\d\d[01]\d(\d\d){0,4}|-?\d{9,13}", text):
        return True
    return cell_of(text) in (Cell.DATE, Cell.PART_DATE)


def time_column(columns: dict[str, Sequence[Any]]) -> str | None:
    """Choose the column that dates the values, among those that hold dates."""

    def rank(key: str) -> tuple[bool, bool, bool]:
        sample = list(map(text_of, columns[key][:5000]))
        varied = len(set(sample)) > min(2, len(sample) - 1)
        return not _NOT_OF_THE_VALUE.search(key.lower()), varied, role_of(key) in (Role.DATE, Role.HOUR)

    return max((key for key, values in columns.items() if holds_times(key, values)), key=rank, default=None)


def read_typed(labels: Sequence[str], batches: Iterable[Rows], sheet: str, notes: Notes) -> list[Segment]:
    """Read rows of cells under one row of labels. A place in a notice counts the records from one."""
    grid = build_grid(chain([[list(map(text_of, labels))]], batches), sheet, ",")
    return read_table(replace(grid, lines=grid.lines - 1), notes) if len(grid) > 1 else []

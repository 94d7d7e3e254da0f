"""NOAA's Global Historical Climatology Network keeps daily records in fixed columns."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hydrodash.core.progress import Progress
from hydrodash.messages import Message
from hydrodash.records.reading.cells.grid import Rows, build_grid
from hydrodash.records.reading.notes import Notes
from hydrodash.records.reading.series.segments import Segment
from hydrodash.records.reading.tables.table import read_table

_GHCN_LINE = re.compile(r"[A-Z]{2}[A-Z0-9-]{9}\d{6}[A-Z0-9*]{4}[ \d-]{4}\d")
_GHCN_UNITS = dict.fromkeys(("PRCP", "EVAP"), "0.1 mm") | dict.fromkeys(
    ("TMAX", "TMIN", "TAVG", "TOBS"), "0.1 degC"
)


def is_ghcn(text: str) -> bool:
    lines = text[:3000].split("\n")
    return sum(bool(_GHCN_LINE.match(line)) for line in lines) >= max(1, len(lines) / 2)


def read_ghcn(text: str, sheet: str, notes: Notes, progress: Progress) -> list[Segment]:
    """Read lines of station, year, month and element, then 31 values with three flags each."""
    notes.describe(Message("GHCN daily"))
    lines = text.split("\n")
    grid = build_grid(_ghcn_rows(lines, notes, progress), sheet)
    segments = read_table(replace(grid, lines=grid.lines - 1), notes, progress)
    return [
        replace(
            segment,
            metadata=replace(segment.metadata, unit=_GHCN_UNITS.get(segment.metadata.variable, "")),
            values=np.where(segment.values == -9999, np.nan, segment.values),
        )
        for segment in segments
    ]


def _ghcn_rows(lines: list[str], notes: Notes, progress: Progress) -> Iterator[Rows]:
    yield [["code", "year", "month", "element", *map(str, range(1, 32))]]
    for start in range(0, len(lines), 5000):
        progress(0)
        rows = []
        for number, line in enumerate(lines[start : start + 5000], start + 1):
            if _GHCN_LINE.match(line) and 266 <= len(line.rstrip()) <= 269:
                cells = (line[at : at + 6] for at in range(21, 269, 8))
                values = [
                    "T" if cell == "    0T" else "" if cell[:5] == "-9999" else cell[:5] for cell in cells
                ]
                rows.append([line[:11], line[11:15], line[15:17], line[17:21], *values])
                continue
            rows.append([])
            if line.strip():
                notes.warn_of_line(line, number)
        yield rows

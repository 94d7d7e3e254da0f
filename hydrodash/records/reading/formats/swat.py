"""The SWAT model keeps weather in fixed columns, or as a first date with one value a line."""

import datetime as dt
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import PurePath

from hydrodash.core.progress import Progress
from hydrodash.messages import InputError, Message
from hydrodash.records.reading.cells.grid import Rows, build_grid
from hydrodash.records.reading.limits import check_series_count
from hydrodash.records.reading.notes import Notes
from hydrodash.records.reading.series.segments import Segment
from hydrodash.records.reading.tables.table import read_table
from hydrodash.records.reading.vocabulary.metadata import Metadata, metadata_of
from hydrodash.records.reading.vocabulary.words import Role

_WIDTH = 5  # characters of a value
_FIELD = r"(?:[ \d-]{2}[ \d-]\.\d| {5})"
_ROW = re.compile(rf"(\d{{4}})([ \d]{{2}}\d)(?:([ \d]\d):([ \d]\d))?({_FIELD}+?)\s*")
_PLACES = {"lati": Role.LATITUDE, "long": Role.LONGITUDE, "elev": Role.ELEVATION}
_FIRST_DATE = re.compile(r"\s*((?:18|19|20|21)\d\d[01]\d[0-3]\d)[ ,]*\n")
_BARE_VALUES = re.compile(r" *(-?\d+(?:\.\d*)?)(?: *, *(-?\d+\.\d*))?[ ,]*")
_BATCH_LINES = 5000


def is_swat(text: str) -> bool:
    lines = text[:200_000].split("\n")[:12]
    if _FIRST_DATE.match(text[:40]):
        return len(lines) > 3 and all(_BARE_VALUES.fullmatch(x) and len(x) != 8 for x in lines[1:4])
    labels = [line.strip()[:4].lower() for line in lines]
    headed = any(labels[at : at + 3] == list(_PLACES) for at in range(8))
    rows = [line for line in lines if _ROW.fullmatch(line)]
    return bool(rows) and (headed or sum(bool(re.match(r"\d{10}\.\d", row)) for row in rows) >= 3)


def read_swat(text: str, sheet: str, notes: Notes, progress: Progress) -> list[Segment]:
    """Read a .pcp file of rain in mm, or a .tmp file of highest and lowest temperatures in °C."""
    notes.describe(Message("SWAT"))
    lines = text.split("\n")
    if first := _FIRST_DATE.match(text[:40]):
        return _read_list(first[1], lines, sheet, notes, progress)
    start = next(at for at, line in enumerate(lines) if _ROW.fullmatch(line))
    head = {line.strip()[:4].lower(): line.rstrip() for line in lines[:start]}
    count = max(len(row[5]) for row in map(_ROW.fullmatch, lines[start : start + 50]) if row) // _WIDTH
    check_series_count(count)
    suffix = PurePath(sheet or notes.file_name).suffix.lower()
    paired = count % 2 == 0 and (
        suffix == ".tmp" or (suffix != ".pcp" and len(head.get("elev", "").split()) - 1 == count // 2)
    )
    gauges = count // 2 if paired else count
    places = {role: _place_cells(head.get(label, ""), gauges) for label, role in _PLACES.items()}
    listed = re.match(r"(?i)\s*stations?\s+(.*,.*)", lines[0])
    names = [name.strip() for name in listed[1].split(",") if name.strip()] if listed else []
    names = names if len(set(names)) == gauges else [f"gauge {n}" for n in range(1, gauges + 1)]

    grid = build_grid(_rows(lines, start, count, notes, progress), sheet, ",")
    segments = []
    for segment in read_table(replace(grid, lines=grid.lines - 1), notes):
        gauge, which = divmod(int(segment.label[1:]), 2 if paired else 1)
        place = metadata_of((role, "", cells[gauge]) for role, cells in places.items())
        variable = ("Maximum temperature", "Minimum temperature")[which] if paired else "Precipitation"
        metadata = replace(place, name=names[gauge], variable=variable, unit="degC" if paired else "mm")
        segments.append(replace(segment, label="" if paired else names[gauge], metadata=metadata))
    return segments


def _place_cells(line: str, gauges: int) -> list[str]:
    """Cut a line of latitudes or the like, whose numbers may touch."""
    words = line.split()[1:]
    if len(words) == gauges:
        return words
    width = max(_WIDTH, -(-(len(line) - 7) // gauges))
    return [line[7 + at * width :][:width] for at in range(gauges)]


def _rows(lines: list[str], start: int, count: int, notes: Notes, progress: Progress) -> Iterator[Rows]:
    yield [["year", "doy", "time", *(f"P{column}" for column in range(count))], *[[]] * start]
    for top in range(start, len(lines), _BATCH_LINES):
        progress(top / len(lines))
        rows = []
        for number, line in enumerate(lines[top : top + _BATCH_LINES], top + 1):
            row = _ROW.fullmatch(line)
            if row and len(row[5]) <= count * _WIDTH:
                clock = f"{row[3].strip()}:{row[4].strip():0>2}" if row[3] else "00:00"
                cells = [row[5][at : at + _WIDTH] for at in range(0, count * _WIDTH, _WIDTH)]
                rows.append([row[1], row[2], clock, *cells])
                continue
            rows.append([])
            if line.strip():
                notes.warn_of_line(line, number)
        yield rows


def _read_list(first: str, lines: list[str], sheet: str, notes: Notes, progress: Progress) -> list[Segment]:
    """Read the tables that SWAT's editors take: each line after the first date is one more day."""
    try:
        day = dt.date.fromisoformat(first).toordinal()
        lines = "\n".join(lines).strip().split("\n")[1:]
        dt.date.fromordinal(day + len(lines))
    except ValueError:
        raise InputError("The first line, “{text}”, does not start a record of days.", text=first) from None
    cells = [line.strip(" ,").split(",")[:2] for line in lines]
    labels = ["Maximum temperature (°C)", "Minimum temperature (°C)"] if len(cells[0]) == 2 else ["value"]
    rows = [[dt.date.fromordinal(day + at).isoformat(), *values] for at, values in enumerate(cells)]
    segments = read_table(build_grid([[["date", *labels], *rows]], sheet, ","), notes, progress)
    if re.search(r"(?i)pcp|^p\d", PurePath(sheet or notes.file_name).name) and len(labels) == 1:
        return [
            replace(s, label="", metadata=Metadata(variable="Precipitation", unit="mm")) for s in segments
        ]
    return segments

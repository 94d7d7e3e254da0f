"""Formats that say something the general reader cannot know: USGS RDB, GHCN, ANA Hidroweb, Campbell TOA5."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hydrodash.core.progress import Progress
from hydrodash.messages import Message, Notice
from hydrodash.records.reading.about import About
from hydrodash.records.reading.grid import Grid, Rows, build_grid
from hydrodash.records.reading.notes import Notes, quote
from hydrodash.records.reading.pieces import Piece
from hydrodash.records.reading.table import read_table

_USGS_PARAMETERS = {
    "00060": ("Discharge", "ft3/s"),
    "30208": ("Discharge", "m3/s"),
    "00065": ("Gage height", "ft"),
    "00045": ("Precipitation", "in"),
    "00010": ("Water temperature", "degC"),
    "00020": ("Air temperature", "degC"),
}
_GHCN_LINE = re.compile(r"[A-Z]{2}[A-Z0-9-]{9}\d{6}[A-Z0-9*]{4}[ \d-]{4}\d")
_GHCN_UNITS = dict.fromkeys(("PRCP", "EVAP"), "0.1 mm") | dict.fromkeys(
    ("TMAX", "TMIN", "TAVG", "TOBS"), "0.1 degC"
)
_ANA_UNITS = {"Chuva": "mm", "Vazao": "m3/s", "Cota": "cm"}


def read_sheet(grid: Grid, notes: Notes, progress: Progress) -> list[Piece]:
    for row in range(min(len(grid), 20_000)):
        first = grid.text(row, 0)
        if first == "TOA5" and row == 0 and len(grid) > 4:
            return _read_toa5(grid, notes, progress)
        if first == "agency_cd":
            return _read_rdb(grid, notes, progress)
        if first.lstrip("/") == "EstacaoCodigo" and "NivelConsistencia" in grid.row(row):
            return _read_hidroweb(grid, row, notes, progress)
        if row > 40 and not first.startswith("#"):
            break
    return read_table(grid, notes, progress)


def _read_toa5(grid: Grid, notes: Notes, progress: Progress) -> list[Piece]:
    """Four lines of header: the logger, names, units, and how each value was processed."""
    notes.describe(Message("Campbell TOA5"))
    units = dict(zip(grid.row(1), grid.row(2), strict=True))
    station = grid.text(0, min(1, grid.width - 1))
    pieces = read_table(grid.take(np.r_[1, 4 : len(grid)]), notes, progress)
    return [replace(piece, about=About(name=station, unit=units.get(piece.label, ""))) for piece in pieces]


def _read_rdb(grid: Grid, notes: Notes, progress: Progress) -> list[Piece]:
    """Headings are parameter codes, a row of widths follows them, and comments name the sites."""
    notes.describe(Message("USGS RDB"))
    firsts = grid.words.text[grid.codes[:, 0]]
    comments = np.strings.startswith(firsts, "#")
    sites = (
        re.fullmatch(r"#\s+[A-Z]+ (\d{8,15}) (.+)", grid.line(row))
        for row in np.flatnonzero(comments).tolist()
    )
    names = {site[1]: site[2].replace("\t", ", ") for site in sites if site}
    pieces = []
    for piece in read_table(grid.take(np.flatnonzero(~comments & (firsts != "5s"))), notes, progress):
        code = re.search(r"_(\d{5})(_\d{5})?$", piece.label)
        variable, unit = _USGS_PARAMETERS.get(code[1] if code else "", ("", ""))
        about = replace(piece.about, name=names.get(piece.about.code, ""), unit=unit)
        pieces.append(replace(piece, label=f"{variable} {piece.label}".strip(), about=about))
    return pieces


def _read_hidroweb(grid: Grid, header: int, notes: Notes, progress: Progress) -> list[Piece]:
    """A month may come raw (level 1) and checked (level 2), and as daily means and readings at an hour."""
    notes.describe(Message("ANA Hidroweb"))
    labels, rows = grid.row(header), np.arange(header + 1, len(grid))
    rank = grid.integers(rows, labels.index("NivelConsistencia"), 1, 2)
    if "MediaDiaria" in labels:
        means = grid.integers(rows, labels.index("MediaDiaria"), 0, 1) != 0
        rows, rank = (rows[means], rank[means]) if means.any() else (rows, rank)
    pieces: list[Piece] = []
    for level in sorted(set(rank.tolist()), reverse=True):
        for piece in read_table(grid.take(np.r_[header, rows[rank == level]]), notes, progress):
            better = [
                other.days[~np.isnan(other.values)]
                for other in pieces
                if (other.label, other.about.code) == (piece.label, piece.about.code)
            ]
            covered = np.isin(piece.days, np.concatenate(better or [piece.days[:0]])) & ~np.isnan(
                piece.values
            )
            if covered.any():
                notes.warn(
                    Notice(
                        "checked_preferred",
                        "Where a day has a raw and a checked value, the checked one was taken. "
                        "Days: {count:,}.",
                        count=int(covered.sum()),
                    )
                )
            about = replace(piece.about, unit=_ANA_UNITS.get(piece.label, ""))
            pieces.append(replace(piece, about=about, values=np.where(covered, np.nan, piece.values)))
    return pieces


def is_ghcn(text: str) -> bool:
    lines = text[:3000].split("\n")
    return sum(bool(_GHCN_LINE.match(line)) for line in lines) >= max(1, len(lines) / 2)


def read_ghcn(text: str, sheet: str, notes: Notes, progress: Progress) -> list[Piece]:
    """Fixed columns: station, year, month and element, then 31 values, each with three flags."""
    notes.describe(Message("GHCN daily"))
    lines = text.split("\n")
    grid = build_grid(_ghcn_rows(lines, notes, progress), sheet)
    pieces = read_table(replace(grid, lines=grid.lines - 1), notes, progress)
    return [
        replace(
            piece,
            about=replace(piece.about, unit=_GHCN_UNITS.get(piece.about.variable, "")),
            values=np.where(piece.values == -9999, np.nan, piece.values),
        )
        for piece in pieces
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
                notes.warn(
                    Notice(
                        "unread_lines",
                        "Lines that do not follow the format, such as “{text}” (line {line}), were left out. "
                        "Lines: {count:,}.",
                        text=quote(line),
                        line=number,
                        count=1,
                    )
                )
        yield rows

"""The US Geological Survey writes RDB tables, and names variables by parameter codes in any format."""

import re
from dataclasses import replace

import numpy as np

from hydrodash.core.progress import Progress
from hydrodash.messages import Message
from hydrodash.records.reading.cells.grid import Grid
from hydrodash.records.reading.notes import Notes
from hydrodash.records.reading.series.segments import Segment
from hydrodash.records.reading.tables.table import read_table
from hydrodash.records.reading.vocabulary.words import plain

_PARAMETERS = {
    "00060": ("Discharge", "ft3/s"),
    "30208": ("Discharge", "m3/s"),
    "00065": ("Gage height", "ft"),
    "00045": ("Precipitation", "in"),
    "00010": ("Water temperature", "degC"),
    "00020": ("Air temperature", "degC"),
}
_CODE_IN_HEADING = re.compile(r"^(?:X_?)?(\d{5})_|_(\d{5})(?:_\d{5})?$")


def read_rdb(grid: Grid, notes: Notes, progress: Progress) -> list[Segment]:
    """Read a USGS file.

    Headings are parameter codes, a row of widths follows them, and comments name the sites.
    """
    notes.describe(Message("USGS RDB"))
    firsts = grid.words.text[grid.codes[:, 0]]
    comments = np.strings.startswith(firsts, "#")
    sites = (
        re.fullmatch(r"#\s+[A-Z]+ (\d{8,15}) (.+)", grid.line(row))
        for row in np.flatnonzero(comments).tolist()
    )
    names = {site[1]: site[2].replace("\t", ", ") for site in sites if site}
    segments = read_table(grid.take(np.flatnonzero(~comments & (firsts != "5s"))), notes, progress)
    return [replace(s, metadata=replace(s.metadata, name=names.get(s.metadata.code, ""))) for s in segments]


def with_parameter(segment: Segment) -> Segment:
    """Spell out a parameter code in a heading such as `00060_Mean`, or in a column of parameters."""
    metadata = segment.metadata
    code = (
        _CODE_IN_HEADING.search(segment.label) if segment.label else re.match(r"(\d{5})\b", metadata.variable)
    )
    if not code or (known := _PARAMETERS.get(next(filter(None, code.groups())))) is None:
        return segment
    metadata = replace(metadata, unit=metadata.unit or known[1])
    if code.start() and segment.label:
        return replace(segment, label=f"{known[0]} {segment.label}", metadata=metadata)
    legend = {plain(segment.heading): known[0]} | metadata.legend
    return replace(segment, label=segment.heading, metadata=replace(metadata, legend=legend))

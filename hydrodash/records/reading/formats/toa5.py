"""Campbell Scientific's loggers write TOA5 tables."""

from dataclasses import replace

import numpy as np

from hydrodash.core.progress import Progress
from hydrodash.messages import Message
from hydrodash.records.reading.cells.grid import Grid
from hydrodash.records.reading.notes import Notes
from hydrodash.records.reading.series.segments import Segment
from hydrodash.records.reading.tables.table import read_table
from hydrodash.records.reading.vocabulary.metadata import Metadata


def read_toa5(grid: Grid, notes: Notes, progress: Progress) -> list[Segment]:
    """Read the table under four lines that give the logger, names, units and kinds of processing."""
    notes.describe(Message("Campbell TOA5"))
    units = dict(zip(grid.row(1), grid.row(2), strict=True))
    station = grid.text(0, min(1, grid.width - 1))
    segments = read_table(grid.take(np.r_[1, 4 : len(grid)]), notes, progress)
    return [
        replace(segment, metadata=Metadata(name=station, unit=units.get(segment.label, "")))
        for segment in segments
    ]

"""Brazil's water agency, ANA, exports a month a row from its Hidroweb service."""

from dataclasses import replace

import numpy as np

from hydrodash.core.progress import Progress
from hydrodash.messages import Message, Notice
from hydrodash.records.reading.cells.grid import Grid
from hydrodash.records.reading.notes import Notes
from hydrodash.records.reading.series.segments import Segment
from hydrodash.records.reading.tables.table import read_table

_ANA_UNITS = {"Chuva": "mm", "Vazao": "m3/s", "Cota": "cm"}


def read_hidroweb(grid: Grid, header: int, notes: Notes, progress: Progress) -> list[Segment]:
    """Read a HidroWeb file.

    A month may come raw (level 1) and checked (level 2), and as daily means and readings at an hour.
    """
    notes.describe(Message("ANA Hidroweb"))
    labels, rows = grid.row(header), np.arange(header + 1, len(grid))
    rank = grid.integers(rows, labels.index("NivelConsistencia"), 1, 2)
    if "MediaDiaria" in labels:
        means = grid.integers(rows, labels.index("MediaDiaria"), 0, 1) != 0
        rows, rank = (rows[means], rank[means]) if means.any() else (rows, rank)
    segments: list[Segment] = []
    for level in sorted(set(rank.tolist()), reverse=True):
        for segment in read_table(grid.take(np.r_[header, rows[rank == level]]), notes, progress):
            better = [
                other.days[~np.isnan(other.values)]
                for other in segments
                if (other.label, other.metadata.code) == (segment.label, segment.metadata.code)
            ]
            covered = np.isin(segment.days, np.concatenate(better or [segment.days[:0]])) & ~np.isnan(
                segment.values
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
            metadata = replace(segment.metadata, unit=_ANA_UNITS.get(segment.label, ""))
            segments.append(
                replace(segment, metadata=metadata, values=np.where(covered, np.nan, segment.values))
            )
    return segments

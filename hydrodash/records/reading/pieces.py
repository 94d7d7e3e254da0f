"""A run of values as one block of one sheet gives it, before runs are joined into series."""

from dataclasses import dataclass

from hydrodash.records.reading.about import About
from hydrodash.records.reading.grid import Array


@dataclass(frozen=True, eq=False)
class Piece:
    label: str  # the column's heading, or the variable of a long table
    about: About
    days: Array  # datetime64[D]
    seconds: Array  # of the day; negative where there is no time
    zones: Array  # seconds east of UTC, or NO_ZONE
    values: Array
    blanks: Array  # which cells were empty, or a dash or dot
    lines: Array
    sheet: str = ""
    column: int = 0  # tells apart two columns with one heading
    counts_tips: bool = False

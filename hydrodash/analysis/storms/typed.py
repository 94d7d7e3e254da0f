"""A storm that a user types or pastes: depths in mm, one for each step."""

import re

import numpy as np

from hydrodash.core.arrays import Floats
from hydrodash.core.storms.model import MAX_STEPS
from hydrodash.messages import InputError, current_language

MAX_DEPTH_MM = 5000  # in one step; the world's wettest day had 1,825 mm
MAX_CHARACTERS = 50_000

_DEPTH = re.compile(r"\d+[.,]?\d*|[.,]\d+")
_STAMP = re.compile(
    r"^\s*(?:\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}(?:[ T]\d{1,2}:\d\d(?::\d\d)?)?|\d{1,2}:\d\d(?::\d\d)?)[\s,;]+"
)


def parse_storm(text: str) -> Floats:
    """Read depths parted by spaces, semicolons or line ends.

    A heading, and a column of dates, are passed over.
    """
    lines = [line for line in text[:MAX_CHARACTERS].lower().replace("mm", " ").splitlines() if line.strip()]
    if len(lines) > 1 and not re.search(r"\d", lines[0]):
        lines = lines[1:]
    rows = [_cells(_STAMP.sub("", line)) for line in lines]
    if len(rows) > 1 and any(len(row) > 1 for row in rows):
        if [row[:-1] for row in rows] != [[str(step)] for step in range(1, len(rows) + 1)]:
            raise InputError("Give the storm as one row or one column of depths, not as a table.")
        rows = [row[-1:] for row in rows]  # numbered steps
    return checked_storm(np.array([_depth(cell) for row in rows for cell in row or [""]]))


def checked_storm(rain: Floats) -> Floats:
    """Check a storm, and trim it to run from the first rain to the last."""
    if not rain.any():
        raise InputError("Type the storm's rain in mm, such as 150, or 40 80 30 for three steps.")
    rain = np.trim_zeros(rain)
    if len(rain) > MAX_STEPS:
        raise InputError("A storm may have up to {limit} steps.", limit=MAX_STEPS)
    if rain.max() > MAX_DEPTH_MM:
        raise InputError("{depth} mm in one step is more rain than can fall.", depth=rain.max())
    return rain


def _cells(line: str) -> list[str]:
    cells = [cell for part in re.split(r"[\s;]+", line) if (cell := part.rstrip(","))]
    if len(cells) == 1 and (cells[0].count(",") > 1 or ("," in cells[0] and "." in cells[0])):
        return (
            cells[0].split(",") if not re.fullmatch(r"\d{1,3}([.,])\d{3}(?!\1)[.,]\d+", cells[0]) else cells
        )
    return cells


def _depth(cell: str) -> float:
    if not _DEPTH.fullmatch(cell):
        raise InputError("“{text}” is not a depth of rain in mm.", text=cell[:30])
    if "," in cell and current_language() == "en":
        raise InputError(
            "“{text}” could be one depth or two. Use a point for decimals and a space between depths.",
            text=cell[:30],
        )
    return float(cell.replace(",", "."))


def regrid(rain: Floats, step_days: float, new_step_days: float) -> Floats:
    """Return the same storm in steps of another length, falling evenly within each of its own."""
    ratio = new_step_days / step_days
    edges = ratio * np.arange(np.ceil(len(rain) / ratio - 1e-9) + 1)
    return np.diff(np.interp(edges, np.arange(len(rain) + 1), np.r_[0, np.cumsum(rain)]))

"""Logs of a tipping bucket: one row a tip, with its depth, a running count, or only its time."""

import numpy as np

from hydrodash.messages import Message, Notice
from hydrodash.records.reading.cells.grid import Array
from hydrodash.records.reading.found import Option, Question
from hydrodash.records.reading.notes import Notes

USUAL_TIP_MM = 0.2
_TIPS_MM = (0.1, 0.2, 0.25, 0.254, 0.5, 1.0)


def is_sporadic(seconds: Array) -> bool:
    """Tell whether sorted stamps come in bursts, rather than at a step."""
    gaps = np.diff(seconds)
    gaps = gaps[gaps > 0]
    if len(gaps) < 3 or np.median(gaps) > 6 * 3600:
        return False
    low, middle, high = np.quantile(gaps, (0.2, 0.5, 0.8))
    return bool(high > 1.5 * low and gaps.mean() > 2 * middle)


def tip_depths(values: Array, in_depth: bool, notes: Notes) -> tuple[Array, bool] | None:
    """Return each row's rain and whether it came from a count, or None if the values are not tips."""
    rises = np.round(np.diff(values, prepend=values[0]), 6)
    running = _one_size(rises) and (rises > 0).mean() > 0.7
    if running:
        size = float(np.median(rises[rises > 0]))
        values = np.where(rises < 0, np.minimum(values, size), rises)  # a count starts again at each launch
        values[0] = min(size, values[0] + (rises[0] == 0) * size) if values[0] >= 0 else 0
    elif not _one_size(values):
        return None
    if in_depth or np.median(values[values > 0]) != 1:
        return values, False
    tip_mm = notes.choices.tip_mm or USUAL_TIP_MM
    options = tuple(Option(mm, Message("{mm:.3f} mm", mm=mm)) for mm in sorted({*_TIPS_MM, tip_mm}))
    notes.ask(
        Question("tip_mm", Message("How much rain is one tip of the bucket?"), options, tip_mm),
        Notice(
            "unknown_tip",
            "The log counts tips without giving their size. Each was taken as {mm:.1f} mm. "
            "Choose the size if that is wrong.",
            mm=tip_mm,
        ),
    )
    return values * tip_mm, True


def _one_size(values: Array) -> bool:
    wet = values[values > 0]
    return len(wet) > len(values) / 2 and wet.min() <= 1 and (wet == wet.min()).mean() > 0.7

"""Dates that lie far from the rest of a record, as a mistyped year or a logger's reset clock gives."""

import numpy as np

from hydrodash.core.arrays import Mask
from hydrodash.records.steps import DAY_S, Seconds

LEAST_GAP_DAYS = 180
LEAST_GAP_STEPS = 50
FEW_ROWS = 3
LONGEST_BURST_DAYS = 2  # A date that is typed once for a whole day spoils all of that day's rows.


def stray_mask(seconds: Seconds) -> Mask:
    """Tell which of these sorted stamps are a few rows before or after the record, and far from it."""
    stray = np.zeros(len(seconds), dtype=bool)
    spacing = np.diff(seconds)
    if not len(spacing) or spacing.max() <= LEAST_GAP_DAYS * DAY_S:
        return stray
    far = max(LEAST_GAP_DAYS * DAY_S, LEAST_GAP_STEPS * np.median(spacing[spacing > 0]))
    edges = np.concatenate([[0], np.flatnonzero(spacing > far) + 1, [len(seconds)]])
    rows = np.diff(edges)
    brief = seconds[edges[1:] - 1] - seconds[edges[:-1]] <= LONGEST_BURST_DAYS * DAY_S
    minor = ((rows <= FEW_ROWS) & (5 * rows <= rows.max())) | (brief & (20 * rows <= rows.max()))
    kept = np.flatnonzero(~minor)
    stray[: edges[kept[0]]] = stray[edges[kept[-1] + 1] :] = True
    # Many short visits, far apart, are the record itself.
    return stray if stray.mean() <= 0.2 else np.zeros_like(stray)

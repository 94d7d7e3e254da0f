"""Filling the gaps of a model's inputs, and finding the steps that the filling spoils."""

import numpy as np
import pandas as pd

from hydrodash.core.arrays import Floats, Mask

MEMORY_STEPS = 15
MOST_FILLED_SHARE = 0.25


def fill_by_month(values: Floats, time: pd.DatetimeIndex) -> Floats:
    """Fill a gap with the mean of its calendar month, or of the record where that month has nothing."""
    missing = np.isnan(values)
    if not missing.any():
        return values
    month = time.month.to_numpy()
    counts = np.bincount(month[~missing], minlength=13)
    totals = np.bincount(month[~missing], values[~missing], minlength=13)
    means = np.where(counts > 0, totals / np.maximum(counts, 1), values[~missing].mean())
    return np.where(missing, means[month], values)


def fill_by_line(values: Floats) -> Floats:
    known = np.flatnonzero(~np.isnan(values))
    return values if known.size == values.size else np.interp(np.arange(values.size), known, values[known])


def fill_from_neighbours(gauges: dict[str, Floats]) -> dict[str, Floats]:
    """Fill a gauge's gap with the mean of the others, scaled by how wet it is beside them."""
    table = pd.DataFrame(gauges)
    filled = {}
    for id in gauges:
        others = table.drop(columns=id).mean(axis=1)
        both = others.notna() & table[id].notna()
        ratio = table[id][both].sum() / others[both].sum() if others[both].sum() > 0 else 1.0
        filled[id] = table[id].fillna(ratio * others).to_numpy(copy=True)
    return filled


def spoiled_by(filled: Mask) -> Mask:
    """Mark the filled steps, the step after each, and steps whose recent input is over a quarter filled."""
    if not filled.any():
        return filled
    memory = np.exp(-np.arange(6 * MEMORY_STEPS) / MEMORY_STEPS)
    share = np.convolve(filled, memory / memory.sum())[: filled.size]
    return filled | np.concatenate([[False], filled[:-1]]) | (share > MOST_FILLED_SHARE)

"""Scores of an ensemble forecast."""

import numpy as np

from hydrodash.core.arrays import Floats

BAND = (0.1, 0.9)  # the quantiles that bound the 80% band


def crps(members: Floats, outcome: float) -> float:
    """Return the continuous ranked probability score, in the outcome's unit; lower is better.

    This is the fair form, mean |x - y| less half the mean distance between two different members, which
    does not favour a larger ensemble. One member gives its absolute error.
    """
    count = members.size
    ranks = 2 * np.arange(count) - count + 1
    spread = float(ranks @ np.sort(members)) / (count * (count - 1)) if count > 1 else 0.0
    return float(np.abs(members - outcome).mean()) - spread


def quantiles(members: Floats, levels: tuple[float, ...]) -> Floats:
    """Take them along the first axis at rank / (count + 1), so that a band holds its stated share."""
    return np.quantile(members, levels, axis=0, method="weibull")

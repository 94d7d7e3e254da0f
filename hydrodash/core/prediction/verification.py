"""Scores of an ensemble forecast."""

import numpy as np

from hydrodash.core.arrays import Floats

BAND = (0.1, 0.9)  # the quantiles that bound the 80% band


def crps(members: Floats, outcome: float) -> float:
    """Return the continuous ranked probability score, in the outcome's unit; lower is better.

    It is mean |x - y| less half the mean distance between members. One member gives its absolute error.
    The "fair" form is not used, because it takes the members to be independent.
    """
    count = members.size
    spread = float((2 * np.arange(count) - count + 1) @ np.sort(members)) / count**2
    return float(np.abs(members - outcome).mean()) - spread


def quantiles(members: Floats, levels: tuple[float, ...]) -> Floats:
    """Take them along the first axis at rank / (count + 1), so that a band holds its stated share."""
    return np.quantile(members, levels, axis=0, method="weibull")

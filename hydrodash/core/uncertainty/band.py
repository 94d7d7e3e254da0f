"""The prediction band: where observations fell, in calibration, at each level of simulated flow."""

import numpy as np

from hydrodash.core.arrays import Floats
from hydrodash.core.uncertainty.bootstrap import LEVEL

STEPS_PER_CLASS = 60
# Classes of simulated flow by share of the time; they narrow towards the floods, where errors grow.
_EDGES = np.array([0, 0.15, 0.3, 0.45, 0.6, 0.72, 0.82, 0.9, 0.95, 0.98, 0.995, 1])


def prediction_band(
    observed: Floats, fitted: Floats, simulated: Floats, floor: float
) -> tuple[Floats, Floats]:
    """Return the band round `simulated`, from the errors of `fitted`.

    Above the top class it grows in proportion.
    """
    order = np.argsort(fitted, kind="stable")
    cuts = [fitted.size]
    for edge in np.round(_EDGES[-2:0:-1] * fitted.size).astype(int):
        if cuts[-1] - edge >= STEPS_PER_CLASS and edge >= STEPS_PER_CLASS:
            cuts.append(int(edge))
    classes = np.split(order, cuts[:0:-1])
    centres = np.array([np.median(fitted[members]) for members in classes])
    tails = [(1 - LEVEL) / 2, (1 + LEVEL) / 2]
    errors = np.array(
        [np.quantile((observed - fitted)[members], tails, method="weibull") for members in classes]
    )
    bottom = max(floor, float(fitted.min()))
    growth = np.maximum(1.0, (simulated - bottom) / (centres[-1] - bottom)) if centres[-1] > bottom else 1.0
    low, high = (simulated + growth * np.interp(simulated, centres, column) for column in errors.T)
    return np.clip(low, np.minimum(floor, simulated), simulated), np.maximum(high, simulated)

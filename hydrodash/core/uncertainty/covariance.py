"""Sensitivities, and the classical covariance of least-squares parameters."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from hydrodash.core.arrays import Floats, Mask
from hydrodash.core.parameters import Parameter, Values

RELATIVE_STEP = 0.01
SINGULAR = 1e-7  # an eigenvalue of the scaled J'J
INVOLVED = 0.1  # a parameter's loading on a singular direction


@dataclass(frozen=True)
class Covariance:
    """The covariance of parameters.

    It is NaN for those in `unidentifiable`, which the record cannot tell apart or does not feel.
    """

    standard_errors: Floats
    correlation: Floats
    unidentifiable: Mask


def jacobian(simulate: Callable[[Values], Floats], values: Values, parameters: Sequence[Parameter]) -> Floats:
    """Return a row for each parameter, by one-sided differences of 1%, or a small absolute step near zero."""
    centre = simulate(values)
    rows = np.zeros((len(parameters), centre.size))
    for row, parameter in zip(rows, parameters, strict=True):
        value = values[parameter.name]
        least = 0.0 if parameter.log else 1e-6 * (parameter.high - parameter.low)
        step = max(RELATIVE_STEP * abs(value), least)
        if value + step > parameter.maximum:
            step = -step
        row[:] = np.nan_to_num(
            (simulate({**values, parameter.name: value + step}) - centre) / step, posinf=0, neginf=0
        )
    return rows


def covariance(rows: Floats, residuals: Floats, negligible: Floats) -> Covariance:
    """Return e'e / (n - p) times the inverse of J'J.

    A row shorter than its `negligible` is rounding noise.
    """
    norms = np.linalg.norm(rows, axis=1)
    norms = np.where(norms > negligible, norms, np.inf)
    scaled = rows / norms[:, None]
    eigenvalues, vectors = np.linalg.eigh(scaled @ scaled.T)
    flat = eigenvalues < SINGULAR
    unidentifiable = np.linalg.norm(vectors[:, flat], axis=1) > INVOLVED
    inverse = (vectors[:, ~flat] / eigenvalues[~flat]) @ vectors[:, ~flat].T
    spread = np.where(unidentifiable, np.nan, np.sqrt(np.diag(inverse)))
    variance = residuals @ residuals / max(residuals.size - len(rows), 1)
    correlation = np.clip(inverse / np.outer(spread, spread), -1, 1)
    return Covariance(np.sqrt(variance) * spread / norms, correlation, unidentifiable)

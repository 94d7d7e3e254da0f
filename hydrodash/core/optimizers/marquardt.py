"""Levenberg-Marquardt least squares in the unit box.

A step needs only the small matrix J'J. A step of SciPy's `least_squares` costs as much as a run of the model.
"""

import math

import numpy as np

from hydrodash.core.arrays import Floats
from hydrodash.core.optimizers.search import Search, Trial

FIRST_TRUST_RADIUS = 0.15  # the radius of the first trust region
FIRST_ROUGH_TRUST_RADIUS = 0.35
LEAST_STEP = 1e-8


def marquardt(
    search: Search, point: Floats, trial: Trial, iterations: int, tolerance: float
) -> tuple[Floats, Trial]:
    """From a point and its trial, until a step gains less than `tolerance` of the sum of squares."""
    trust_radius = FIRST_TRUST_RADIUS if search.problem.smooth else FIRST_ROUGH_TRUST_RADIUS
    for _ in range(iterations):
        residuals = trial.residuals
        assert residuals is not None
        rows = search.jacobian(point, residuals)
        gram, gradient, squares = rows @ rows.T, rows @ residuals, float(residuals @ residuals)
        if not np.isfinite(gram).all():
            break
        gained = 0.0
        while not gained > 0:
            step = _step(gram, gradient, point, trust_radius)
            length = math.sqrt(step @ step)
            if not length > LEAST_STEP:
                return point, trial
            tried = search.trial(point + step)
            gained = squares - (
                math.inf if tried.residuals is None else float(tried.residuals @ tried.residuals)
            )
            promised = max(-float(step @ (2 * gradient + gram @ step)), 0.0)
            trusted = gained > promised / 4
            if not trusted:
                trust_radius = 0.35 * min(length, trust_radius)
            elif gained > 0.75 * promised:
                trust_radius = max(trust_radius, 2 * length)
        point, trial = np.clip(point + step, 0, 1), tried
        if trusted and gained < tolerance * squares:
            break
    return point, trial


def _step(gram: Floats, gradient: Floats, point: Floats, trust_radius: float) -> Floats:
    """An axis that would leave the box stops at its side, and the others are solved again."""
    step = np.zeros(point.size)
    free = np.where(gradient > 0, point > 0, (point < 1) & (gradient < 0))
    while free.any():
        step[free] = 0
        step[free] = _damped(gram[free][:, free], (gradient + gram @ step)[free], trust_radius)
        inside = np.clip(step, -point, 1 - point)
        outside = np.flatnonzero(np.abs(inside) < np.abs(step))
        if not outside.size:
            break
        first = outside[np.argmin(inside[outside] / step[outside])]
        step[first], free[first] = inside[first], False
    return step


def _damped(gram: Floats, gradient: Floats, trust_radius: float) -> Floats:
    """The Gauss-Newton step, damped until it is within the radius. Newton's method finds the damping."""
    curvatures, axes = np.linalg.eigh(gram)
    pulls = axes.T @ gradient
    curvatures = np.maximum(curvatures, 1e-14 * curvatures[-1] + 1e-300)
    for _ in range(20):
        step = pulls / curvatures
        length = math.sqrt(step @ step)
        if length <= 1.1 * trust_radius:
            break
        curvatures += (length / trust_radius - 1) * length**2 / (step @ (step / curvatures))
    return -axes @ step

"""Levenberg-Marquardt least squares in the unit box, with a trust region (Moré 1978).

A step needs only the small matrix J'J, and is compiled. A step of SciPy's `least_squares`, or even one made
of NumPy's calls, costs as much as a run of the model.
"""

import math
from collections.abc import Callable

import numpy as np

from hydrodash.core.arrays import Floats, Mask
from hydrodash.core.compiling import compiled
from hydrodash.core.optimizers.search import Search, Trial

FIRST_TRUST_RADIUS = 0.15
FIRST_ROUGH_TRUST_RADIUS = 0.35
LEAST_STEP = 1e-8


def marquardt(
    search: Search,
    point: Floats,
    trial: Trial,
    iterations: int,
    tolerance: float,
    is_known: Callable[[Floats, Trial], bool] = lambda point, trial: False,
) -> tuple[Floats, Trial]:
    """Descend until a step gains less than `tolerance` of the sum of squares, or reaches a known optimum."""
    trust_radius = FIRST_TRUST_RADIUS if search.problem.smooth else FIRST_ROUGH_TRUST_RADIUS
    for _ in range(iterations):
        residuals = trial.residuals
        assert residuals is not None
        rows = search.jacobian(point, residuals)
        gram, gradient, squares = _normal_equations(rows, residuals)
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
        point, trial = np.minimum(np.maximum(point + step, 0.0), 1.0), tried
        if (trusted and gained < tolerance * squares) or is_known(point, trial):
            break
    return point, trial


@compiled(fastmath={"reassoc", "contract"})
def _dot(first: Floats, second: Floats) -> float:
    total = 0.0
    for index in range(first.size):
        total += first[index] * second[index]
    return total


@compiled
def _normal_equations(rows: Floats, residuals: Floats) -> tuple[Floats, Floats, float]:
    """Return J'J, J'r and r'r. BLAS is slower than this for a few long rows."""
    gram, gradient = np.empty((len(rows), len(rows))), np.empty(len(rows))
    for row in range(len(rows)):
        gradient[row] = _dot(rows[row], residuals)
        for other in range(row + 1):
            gram[row, other] = gram[other, row] = _dot(rows[row], rows[other])
    return gram, gradient, _dot(residuals, residuals)


@compiled
def _step(gram: Floats, gradient: Floats, point: Floats, trust_radius: float) -> Floats:
    """Find a step. An axis that would leave the box stops at its side, and the rest is solved again."""
    size = point.size
    step, pull, free = np.zeros(size), np.zeros(size), np.empty(size, np.bool_)
    for axis in range(size):
        free[axis] = point[axis] > 0 if gradient[axis] > 0 else point[axis] < 1 and gradient[axis] < 0
    while True:
        for axis in range(size):
            pull[axis] = -gradient[axis] if free[axis] else 0.0
            for other in range(size):
                if free[axis] and not free[other]:
                    pull[axis] -= gram[axis, other] * step[other]
        damped = _damped(gram, pull, free, trust_radius)
        first, least_share = -1, 1.0
        for axis in range(size):
            if free[axis]:
                step[axis] = min(max(damped[axis], -point[axis]), 1 - point[axis])
                if step[axis] != damped[axis] and step[axis] / damped[axis] < least_share:
                    first, least_share = axis, step[axis] / damped[axis]
        if first < 0:
            return step
        free[first] = False


@compiled(error_model="numpy")
def _damped(gram: Floats, pull: Floats, free: Mask, trust_radius: float) -> Floats:
    """Damp the Gauss-Newton step of the free axes until it is within the radius, by Newton's method."""
    size, damping = pull.size, 1e-150
    for axis in range(size):
        damping = max(damping, 1e-14 * gram[axis, axis] * free[axis])
    step = np.zeros(size)
    for _ in range(30):
        lower = _cholesky(gram, free, damping)
        if not lower[-1, -1] > 0:  # Rounding has left the matrix indefinite.
            damping *= 100
            continue
        step = _substitute(lower, _substitute(lower, pull, False), True)
        length = _norm(step)
        if length <= 1.1 * trust_radius:
            break
        damping += (length / trust_radius - 1) * (length / _norm(_substitute(lower, step, False))) ** 2
    return step


@compiled(error_model="numpy")
def _cholesky(gram: Floats, free: Mask, damping: float) -> Floats:
    """Factor the damped matrix, with a row of the identity for each held axis. A failure gives NaN."""
    lower = np.zeros(gram.shape)
    for row in range(free.size):
        for column in range(row + 1):
            rest = gram[row, column] if free[row] and free[column] else 1.0 * (row == column)
            for earlier in range(column):
                rest -= lower[row, earlier] * lower[column, earlier]
            lower[row, column] = np.sqrt(rest + damping) if row == column else rest / lower[column, column]
    return lower


@compiled(error_model="numpy")
def _substitute(lower: Floats, right: Floats, transposed: bool) -> Floats:
    """Solve with a lower triangular matrix, or with its transpose."""
    solved = np.zeros(right.size)
    for count in range(right.size):
        row = right.size - 1 - count if transposed else count
        rest = right[row]
        for other in range(right.size):
            rest -= (lower[other, row] if transposed else lower[row, other]) * solved[other]
        solved[row] = rest / lower[row, row]
    return solved


@compiled
def _norm(vector: Floats) -> float:
    return math.sqrt(_dot(vector, vector))

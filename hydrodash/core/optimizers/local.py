"""Local searches in the unit box: parabolas, line searches and Nelder-Mead."""

import math
from collections import deque
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from hydrodash.core.arrays import Floats

Function = Callable[[Floats], float]
Known = tuple[float, float]  # a position along one coordinate, and the value there

GOLDEN = (math.sqrt(5) - 1) / 2
_STALL_ITERATIONS = 15  # for each parameter
_SCAN_SHARE = 0.6  # of a line search's points; the rest refine the best


def parabola_minimum(known: Sequence[Known], start: float, end: float) -> Known:
    """Return the lowest point, between `start` and `end`, of the parabola through three known points."""
    (x0, f0), (x1, f1), (x2, f2) = known
    if len({x0, x1, x2}) < 3 or not math.isfinite(f0 + f1 + f2):
        return end, math.inf
    slope = (f1 - f0) / (x1 - x0)
    curvature = ((f2 - f0) / (x2 - x0) - slope) / (x2 - x1)
    positions = [start, end]
    if curvature > 0:
        vertex = (x0 + x1 - slope / curvature) / 2
        positions.append(min(max(vertex, min(start, end)), max(start, end)))
    value, position = min((f0 + (x - x0) * (slope + curvature * (x - x1)), x) for x in positions)
    return position, value


def moved(point: Floats, axis: int, position: float) -> Floats:
    result = point.copy()
    result[axis] = position
    return result


def line_search(function: Function, point: Floats, axis: int, count: int) -> Floats:
    """Try `count` points along one coordinate: a scan of its whole range, then parabolic steps."""
    start = float(point[axis])
    known = {start: function(point)}
    scan = round(_SCAN_SHARE * count)
    for index in range(1, scan + 1):
        position = (start + index / (scan + 1)) % 1.0
        known[position] = function(moved(point, axis, position))
    for _ in range(count - scan):
        position = _next_on_line(sorted(known.items()))
        known[position] = function(moved(point, axis, position))
    return moved(point, axis, min(known, key=known.__getitem__))


def _next_on_line(known: list[Known]) -> float:
    index = min(range(len(known)), key=lambda i: known[i][1])
    best = known[index][0]
    left = known[index - 1][0] if index else 0.0
    right = known[index + 1][0] if index + 1 < len(known) else 1.0
    if 0 < index < len(known) - 1:
        position, value = parabola_minimum(known[index - 1 : index + 2], left, right)
        if math.isfinite(value) and abs(position - best) > 0.01 * (right - left):
            return position
    far = left if best - left > right - best else right
    return best + (1 - GOLDEN) * (far - best)


def nelder_mead(function: Function, start: Floats, step: float, tolerance: float) -> Floats:
    """Run SciPy's simplex search on x = sin(angle)^2. Clipping would flatten the simplex against a bound."""
    from scipy import optimize

    angles = np.arcsin(np.sqrt(start))
    inwards = np.where(start > 0.5, -step, step)
    history: deque[float] = deque(maxlen=_STALL_ITERATIONS * len(start))

    def stop_if_stalled(intermediate_result: Any) -> None:
        """Stop a stalled search, as a parameter with no effect keeps the simplex wide for ever."""
        history.append(intermediate_result.fun)
        if len(history) == history.maxlen and history[0] - history[-1] <= tolerance / 10 * abs(history[-1]):
            raise StopIteration

    found = optimize.minimize(
        lambda trial: function(start if np.array_equal(trial, angles) else np.sin(trial) ** 2),
        angles,
        method="Nelder-Mead",
        callback=stop_if_stalled,
        options={
            "initial_simplex": np.vstack([angles, angles + np.diag(inwards)]),
            "xatol": tolerance,
            "fatol": math.inf,  # values have no known scale, so this test is left out
            "adaptive": len(start) > 6,
            "maxfev": 400 * len(start),
        },
    )
    return start if np.array_equal(found.x, angles) else np.sin(found.x) ** 2

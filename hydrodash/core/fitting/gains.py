"""Gains and base by bounded least squares. They are linear, so no search needs to look for them."""

import numpy as np

from hydrodash.core.arrays import Floats
from hydrodash.core.compiling import compiled


@compiled(fastmath={"reassoc", "contract"})
def _normal_equations(fast: Floats, slow: Floats, observed: Floats, weights: Floats) -> tuple[Floats, Floats]:
    ff = fs = ss = f = s = total = fy = sy = y = 0.0
    for t in range(observed.size):
        weighted_fast, weighted_slow = weights[t] * fast[t], weights[t] * slow[t]
        ff += weighted_fast * fast[t]
        fs += weighted_fast * slow[t]
        ss += weighted_slow * slow[t]
        f += weighted_fast
        s += weighted_slow
        total += weights[t]
        fy += weighted_fast * observed[t]
        sy += weighted_slow * observed[t]
        y += weights[t] * observed[t]
    return np.array(((ff, fs, f), (fs, ss, s), (f, s, total))), np.array((fy, sy, y))


@compiled
def _solve_face(gram: Floats, moment: Floats, low: Floats, high: Floats, face: int, out: Floats) -> bool:
    """Solve with each unknown free, low or high, as the base-3 digits of `face` say. False if infeasible."""
    system = np.zeros((3, 4))
    for row in range(3):
        state = face // 3**row % 3
        if state == 0:
            for column in range(3):
                system[row, column] = gram[row, column]
            system[row, 3] = moment[row]
        else:
            system[row, row], system[row, 3] = 1.0, low[row] if state == 1 else high[row]
    for row in range(3):
        pivot = system[row, row]
        if face // 3**row % 3 == 0 and not pivot > 1e-12 * gram[row, row]:
            return False
        for other in range(3):
            if other != row:
                factor = system[other, row] / pivot
                for column in range(4):
                    system[other, column] -= factor * system[row, column]
    for row in range(3):
        out[row] = system[row, 3] / system[row, row]
        if not low[row] <= out[row] <= high[row]:
            return False
    return True


@compiled
def solve_gains(
    fast: Floats, slow: Floats, observed: Floats, weights: Floats, low: Floats, high: Floats
) -> Floats:
    """Return the fast gain, slow gain and base that fit best within their bounds; NaN for non-finite paths.

    With three unknowns the optimum is found exactly by trying each face of the box.
    """
    gram, moment = _normal_equations(fast, slow, observed, weights)
    best, candidate = np.full(3, np.nan), np.empty(3)
    least = np.inf
    for face in range(27):
        if _solve_face(gram, moment, low, high, face, candidate):
            cost = 0.0
            for row in range(3):
                cost -= 2 * candidate[row] * moment[row]
                for column in range(3):
                    cost += candidate[row] * gram[row, column] * candidate[column]
            if cost < least:
                least, best = cost, candidate.copy()
            if face == 0:
                break
    return best


@compiled(fastmath={"reassoc", "contract"})
def _remove(series: Floats, direction: Floats) -> None:
    along = squares = 0.0
    for t in range(series.size):
        along += series[t] * direction[t]
        squares += direction[t] * direction[t]
    share = along / squares if squares > 0 else 0.0
    for t in range(series.size):
        series[t] -= share * direction[t]


@compiled
def project_out(rows: Floats, directions: Floats) -> None:
    """Take from each row what `directions` can explain, by modified Gram-Schmidt. Both are overwritten."""
    for index in range(len(directions)):
        for later in range(index + 1, len(directions)):
            _remove(directions[later], directions[index])
        for row in range(len(rows)):
            _remove(rows[row], directions[index])

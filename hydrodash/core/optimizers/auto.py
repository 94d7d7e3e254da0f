"""The default optimiser: a Latin hypercube, then a race of local searches from its best points."""

import contextlib
import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from hydrodash.core.arrays import Floats
from hydrodash.core.optimizers.sampling import latin_hypercube
from hydrodash.core.optimizers.search import Optimizer, Option, Options, Search, Trial
from hydrodash.messages import N_

SAMPLES_PER_PARAMETER = 5
LEAST_SAMPLES = 24
SMOOTH_STEP = 1e-6  # of the unit box, for finite differences
ROUGH_STEP = 0.02  # wide enough to see a trend through the jumps
HEAT_ITERATIONS = 8
HEAT_TOLERANCE = 2e-3
FINAL_TOLERANCE = 1e-5
MOST_STARTS = 5
MOST_ROUGH_STARTS = 12
AGREEING = 2  # no more searches start once this many have ended at the best value
AGREEMENT = 0.003
CONTENDER = 0.03  # a search within this share of the best goes on to the final
SAME_POINT = 0.1


@dataclass(frozen=True)
class _Stop:
    value: float
    point: Floats


class _Rejected(Exception):
    """A local search began on a rejected trial."""


class _Squares:
    """The least-squares problem reduced to size + 1 rows, so that SciPy's solver never sees the long series.

    With R the triangular factor of [residuals, Jacobian], R's first column and its others have the same
    cost, gradient and Gauss-Newton matrix as the full problem.
    """

    def __init__(self, search: Search) -> None:
        self.search = search
        self.step = SMOOTH_STEP if search.problem.smooth else ROUGH_STEP
        self.last = Trial(math.inf)
        self.norm = 0.0  # of the first residuals, which makes the tolerances free of units
        self.best = _Stop(math.inf, np.empty(0))

    def residuals(self, point: Floats) -> Floats:
        self.last = self.search.trial(point)
        reduced = np.zeros(point.size + 1)
        if self.last.residuals is None:
            if not self.norm:
                raise _Rejected
            return reduced + np.inf
        if self.last.value < self.best.value:
            self.best = _Stop(self.last.value, point.copy())
        size = math.sqrt(self.last.residuals @ self.last.residuals)
        self.norm = self.norm or size or 1.0
        reduced[0] = size / self.norm
        return reduced

    def jacobian(self, point: Floats) -> Floats:
        centre = self.last.residuals  # SciPy asks for it where it last took the residuals
        assert centre is not None
        rows = np.zeros((point.size + 1, centre.size))
        rows[0] = centre
        for axis in reversed(range(point.size)):  # last stage first, while the earlier ones are still cached
            moved = point.copy()
            step = self.step if point[axis] + self.step <= 1 else -self.step
            moved[axis] += step
            residuals = self.search.trial(moved).residuals
            if residuals is not None:
                np.subtract(residuals, centre, out=rows[axis + 1])
                rows[axis + 1] /= step
        gram = rows @ rows.T / self.norm**2
        gram[np.diag_indices_from(gram)] *= 1 + 1e-11
        gram[np.diag_indices_from(gram)] += 1e-30
        return np.linalg.cholesky(gram).T[:, 1:].astype(float)


def _least_squares(search: Search, start: Floats, iterations: int, tolerance: float) -> _Stop:
    squares = _Squares(search)
    # SciPy sizes its first step by the distance from the origin, so the origin is moved to the start.
    with contextlib.suppress(_Rejected, np.linalg.LinAlgError), np.errstate(all="ignore"):
        optimize.least_squares(
            lambda shift: squares.residuals(start + shift),
            np.zeros(start.size),
            lambda shift: squares.jacobian(start + shift),
            bounds=(-start, 1 - start),
            x_scale=0.3,
            ftol=tolerance,
            xtol=1e-7,
            gtol=1e-14,
            max_nfev=iterations,
        )
    return squares.best


def _quasi_newton(search: Search, start: Floats, iterations: int, tolerance: float) -> _Stop:
    scale = abs(search.best_value) or 1.0
    found = optimize.minimize(
        lambda point: min(search.value(point) / scale, 1e6),
        start,
        method="L-BFGS-B",
        bounds=[(0, 1)] * start.size,
        options={
            "maxiter": 3 * iterations,
            "ftol": tolerance / 100,
            "eps": SMOOTH_STEP if search.problem.smooth else ROUGH_STEP,
        },
    )
    return _Stop(found.fun * scale, found.x)


def _simplex(search: Search) -> None:
    """Polish where derivatives mislead."""
    start = search.best_point
    assert start is not None
    edges = np.diag(np.where(start > 0.9, -0.05, 0.05))
    optimize.minimize(
        lambda point: min(search.value(point), 1e300),
        start,
        method="Nelder-Mead",
        bounds=[(0, 1)] * start.size,
        options={
            "initial_simplex": np.vstack([start, start + edges]),
            "adaptive": start.size > 2,
            "xatol": 1e-3,
            "fatol": FINAL_TOLERANCE * abs(search.best_value),
            "maxfev": 100 * start.size,
        },
    )


def _run(search: Search, rng: np.random.Generator, options: Options) -> None:
    problem = search.problem
    starts = options["starts"] or (MOST_STARTS if problem.smooth else MOST_ROUGH_STARTS)
    samples = min(
        max(SAMPLES_PER_PARAMETER * problem.size, LEAST_SAMPLES, starts), max(1, search.budget // 4)
    )
    points = latin_hypercube(samples, problem.size, rng)
    if problem.start is not None:
        points[0] = problem.start
    values = np.empty(samples)
    has_residuals = False
    for index, point in enumerate(points):
        trial = search.trial(point)
        values[index] = trial.value
        has_residuals |= trial.residuals is not None
    order = [index for index in np.argsort(values, kind="stable") if math.isfinite(values[index])]
    if not order:
        return
    if problem.start is not None:
        order.sort(key=lambda index: index != 0)  # the typical point always gets its turn

    descend = _least_squares if has_residuals else _quasi_newton
    heats: list[_Stop] = []
    for index in order[:starts]:
        heats.append(descend(search, _inside(points[index]), HEAT_ITERATIONS, HEAT_TOLERANCE))
        agreeing = sum(_within(stop.value, search.best_value, AGREEMENT) for stop in heats)
        if agreeing >= AGREEING and problem.smooth and not options["starts"]:
            break
    finalists: list[Floats] = []
    for stop in sorted(heats, key=lambda stop: stop.value):
        contends = _within(stop.value, search.best_value, CONTENDER)
        if contends and all(np.abs(stop.point - other).max() > SAME_POINT for other in finalists):
            finalists.append(stop.point)
            descend(search, _inside(stop.point), 100, FINAL_TOLERANCE)
    if not (has_residuals and problem.smooth):
        _simplex(search)


def refine(search: Search, start: Floats, iterations: int, tolerance: float) -> None:
    """One local search from a point that is already near the optimum."""
    first = search.trial(start)
    if start.size and math.isfinite(first.value):
        descend = _quasi_newton if first.residuals is None else _least_squares
        descend(search, _inside(start), iterations, tolerance)


def _within(value: float, best: float, share: float) -> bool:
    return value - best <= share * abs(best)


def _inside(point: Floats) -> Floats:
    return np.clip(point, 1e-6, 1 - 1e-6)


AUTO = Optimizer(
    "auto",
    N_("Automatic"),
    N_("Local searches from the best points of a Latin hypercube. The fastest reliable route."),
    _run,
    default_budget=lambda size: 600 * (size + 1),
    options=(Option("starts", N_("Local searches to start"), None, 1, 100),),
)

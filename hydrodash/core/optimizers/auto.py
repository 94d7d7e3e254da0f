"""The default optimiser: a Latin hypercube, then a race of local searches from its best points."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import optimize

from hydrodash.core.arrays import Floats
from hydrodash.core.optimizers.marquardt import marquardt
from hydrodash.core.optimizers.sampling import latin_hypercube
from hydrodash.core.optimizers.search import Optimizer, Option, Options, Problem, Search, Trial
from hydrodash.messages import N_

SAMPLES_PER_START = 3
SAMPLES_PER_AXIS = 3  # Fewer points cover a transfer function with few parameters.
HEAT_ITERATIONS = 8
HEAT_TOLERANCE = 4e-3
FINAL_TOLERANCE = 1e-5
AGREEMENT = 0.003
CONTENDER = 0.02  # a search within this share of the best goes on to the final
SAME_POINT = 0.1
EXACT = 1e-6  # of the sum of squares at the start
PLATEAU_NSE = 0.02
PLATEAU_SAMPLES = 150

_Stop = tuple[Floats, Trial]


def _descend(
    search: Search, start: _Stop, iterations: int, tolerance: float, earlier: Sequence[_Stop] = ()
) -> _Stop:
    """Search locally. It ends early where it joins one of the `earlier` searches."""

    def is_known(point: Floats, trial: Trial) -> bool:
        return any(
            _within((point, trial), _value(stop), AGREEMENT) and np.abs(point - stop[0]).max() < SAME_POINT
            for stop in earlier
        )

    point, trial = start
    if trial.residuals is not None:
        return marquardt(search, point, trial, iterations, tolerance, is_known)
    scale = abs(search.best_value) or 1.0
    found = optimize.minimize(
        lambda point: min(search.value(point) / scale, 1e6),
        point,
        method="L-BFGS-B",
        bounds=[(0, 1)] * point.size,
        options={"maxiter": 3 * iterations, "ftol": tolerance / 100, "eps": search.problem.nudge},
    )
    return found.x, Trial(found.fun * scale)


def _simplex(search: Search) -> None:
    """Polish a point by the simplex search, where derivatives mislead."""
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


def _effort(problem: Problem) -> tuple[int, int]:
    """Return the most searches to start, and how many of them must agree on the best value to end sooner."""
    if not problem.smooth:
        return 12, 12
    # Only a transfer function with solved gains has a Jacobian, and it has the fewest false optima.
    return (5, 2) if problem.jacobian else (10, 4)


def _sample(
    search: Search, count: int, rng: np.random.Generator, typical: Floats | None = None
) -> list[_Stop]:
    """Try a Latin hypercube, and put its best points first. A `typical` point leads, so it gets its turn."""
    points = latin_hypercube(max(1, count), search.problem.size, rng)
    if typical is not None:
        points[0] = typical
    sample, leading = [(point, search.trial(point)) for point in points], int(typical is not None)
    return sample[:leading] + sorted(sample[leading:], key=_value)


def _run(search: Search, rng: np.random.Generator, options: Options) -> None:
    problem = search.problem
    starts, enough = (options["starts"],) * 2 if options["starts"] else _effort(problem)
    samples = SAMPLES_PER_START * starts
    if problem.jacobian and not options["starts"]:
        samples = min(samples, max(starts, SAMPLES_PER_AXIS * problem.size + 1))
    sample = _sample(search, min(samples, search.budget // 4), rng, problem.start)

    heats: list[_Stop] = []
    for start in [stop for stop in sample if math.isfinite(_value(stop))][:starts]:
        heats.append(_descend(search, start, HEAT_ITERATIONS, HEAT_TOLERANCE, heats))
        if sum(_within(stop, search.best_value, AGREEMENT) for stop in heats) >= enough:
            break
        if _is_exact(problem, start[1], heats[-1][1]):
            break  # only rounding would choose between this fit and another, further from the typical point
    if heats and _explains_nothing(problem, min(heats, key=_value)[1]):
        start = _sample(search, min(PLATEAU_SAMPLES, search.remaining // 2), rng)[0]
        if math.isfinite(_value(start)):
            heats.append(_descend(search, start, HEAT_ITERATIONS, HEAT_TOLERANCE, heats))
    finalists: list[Floats] = []
    for stop in sorted(heats, key=_value):
        contends = _within(stop, search.best_value, CONTENDER)
        if contends and all(np.abs(stop[0] - other).max() > SAME_POINT for other in finalists):
            finalists.append(stop[0])
            _descend(search, stop, 100, FINAL_TOLERANCE)
    if heats and (heats[0][1].residuals is None or not problem.smooth):
        _simplex(search)


def refine(search: Search, start: Floats, iterations: int, tolerance: float) -> None:
    """Return one local search from a point that is already near the optimum."""
    first = search.trial(start)
    if start.size and math.isfinite(first.value):
        _descend(search, (start, first), iterations, tolerance)


def _value(stop: _Stop) -> float:
    return stop[1].value


def _is_exact(problem: Problem, first: Trial, last: Trial) -> bool:
    """Tell whether a fit is exact.

    With solved gains even a start has an NSE of 0 or more, so such a fall leaves nothing to find.
    """
    if problem.jacobian is None or first.residuals is None or last.residuals is None:
        return False
    return bool(last.residuals @ last.residuals <= EXACT * (first.residuals @ first.residuals))


def _explains_nothing(problem: Problem, trial: Trial) -> bool:
    """Tell whether a fit is hardly better than the mean.

    A solved gain of zero makes a plateau, on which searches agree without having found anything.
    """
    if problem.spread is None or trial.residuals is None:
        return False
    return bool(trial.residuals @ trial.residuals > (1 - PLATEAU_NSE) * problem.spread)


def _within(stop: _Stop, best: float, share: float) -> bool:
    return _value(stop) - best <= share * abs(best)


AUTO = Optimizer(
    "auto",
    N_("Automatic"),
    N_("Local searches from the best points of a Latin hypercube. The fastest reliable route."),
    _run,
    default_budget=lambda size: 600 * (size + 1),
    options=(Option("starts", N_("Local searches to start"), None, 1, 100),),
)

"""Shuffled complex evolution, with the settings that Duan, Sorooshian and Gupta (1994) recommend."""

import numpy as np

from hydrodash.core.arrays import Floats
from hydrodash.core.optimizers.sampling import latin_hypercube
from hydrodash.core.optimizers.search import Optimizer, Option, Options, Search
from hydrodash.messages import N_

_FEWEST_COMPLEXES, _MOST_COMPLEXES = 3, 8  # by default one for each parameter, within these
_COLLAPSED = 1e-4  # a population this narrow in every coordinate has converged


def _run(search: Search, rng: np.random.Generator, options: Options) -> None:
    size = search.problem.size
    members = 2 * size + 1
    affordable = max(1, search.budget // (20 * members))  # leaves about ten shuffles
    complexes = options["complexes"] or min(max(size, _FEWEST_COMPLEXES), _MOST_COMPLEXES, affordable)
    points = latin_hypercube(complexes * members, size, rng)
    values = np.array([search.value(point) for point in points])
    history = [search.best_value]
    while np.ptp(points, axis=0).max() > _COLLAPSED and not _stalled(history, options):
        _sort(points, values)
        for first in range(complexes):  # dealt like cards, so every complex has good and bad points
            for _ in range(members):
                _evolve(search, rng, points[first::complexes], values[first::complexes])
        history.append(search.best_value)
        search.details.update(complexes=complexes, shuffles=len(history) - 1)


def _stalled(history: list[float], options: Options) -> bool:
    if len(history) <= options["stale_shuffles"]:
        return False
    return history[-1 - options["stale_shuffles"]] - history[-1] <= options["tolerance"] * abs(history[-1])


def _sort(points: Floats, values: Floats) -> None:
    order = np.argsort(values, kind="stable")
    points[:], values[:] = points[order], values[order]


def _evolve(search: Search, rng: np.random.Generator, points: Floats, values: Floats) -> None:
    """Replace the worst point of a simplex drawn from one sorted complex, in place."""
    members, size = points.shape
    weights = np.arange(members, 0, -1)  # the better a point, the likelier it is a parent
    parents = np.sort(np.argsort(rng.exponential(size=members) / weights)[: size + 1])
    worst, centroid = parents[-1], points[parents[:-1]].mean(axis=0)
    low, high = points.min(axis=0), points.max(axis=0)

    reflection = 2 * centroid - points[worst]
    if reflection.min() < 0 or reflection.max() > 1:
        reflection = rng.uniform(low, high)
    for child in (reflection, (centroid + points[worst]) / 2, rng.uniform(low, high)):
        value = search.value(child)
        if value < values[worst]:
            break
    points[worst], values[worst] = child, value
    _sort(points, values)


SCEUA = Optimizer(
    "sceua",
    N_("Shuffled complex evolution (SCE-UA)"),
    N_("The standard global search in hydrology: groups of points evolve apart and are shuffled together."),
    _run,
    default_budget=lambda size: max(10_000, 2000 * size),
    minimum_budget=lambda size: 2 * size + 2,
    options=(
        Option("complexes", N_("Number of complexes"), None, 1, 100),
        Option("stale_shuffles", N_("Shuffles without gain before stopping"), 10, 1, 1000),
        Option("tolerance", N_("Smallest relative gain that counts"), 1e-4, 0, 0.1, integer=False),
    ),
)

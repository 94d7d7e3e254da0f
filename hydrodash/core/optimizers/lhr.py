"""A Latin hypercube, then Rosenbrock's rotating-axes search from its best points."""

import numpy as np

from hydrodash.core.arrays import Floats
from hydrodash.core.optimizers.sampling import latin_hypercube
from hydrodash.core.optimizers.search import Optimizer, Option, Options, Search
from hydrodash.messages import N_

GROWTH, SHRINKAGE = 3.0, 0.5  # The factors on a step after a success and a failure (Rosenbrock 1960).


class Rosenbrock:
    """One search, which can be paused and taken up again."""

    def __init__(
        self,
        search: Search,
        point: Floats,
        value: float,
        step: float,
        tolerance: float,
        growth: float = GROWTH,
        shrinkage: float = SHRINKAGE,
    ) -> None:
        self._growth, self._shrinkage = growth, shrinkage
        self.point, self.value = point, value
        self.axes = np.eye(len(point))  # one a row
        self.steps = np.full(len(point), step)
        self._search = search
        self._tolerance = tolerance
        self._begin_stage()

    @property
    def converged(self) -> bool:
        return bool(np.abs(self.steps).max() < self._tolerance)

    def try_every_axis(self) -> None:
        for index, axis in enumerate(self.axes):
            point = np.clip(self.point + self.steps[index] * axis, 0.0, 1.0)
            value = self.value if np.array_equal(point, self.point) else self._search.value(point)
            if value < self.value:
                self.point, self.value = point, value
                self.steps[index] = np.clip(self._growth * self.steps[index], -1.0, 1.0)
                self._succeeded[index] = True
            else:
                self.steps[index] *= -self._shrinkage
                self._failed[index] = True
        # An axis that faces a bound, or has no effect, never succeeds; it must not hold up the turn.
        settled = self._failed & (self._succeeded | (np.abs(self.steps) < self._tolerance))
        if settled.all() and self._succeeded.any() and not self.converged:
            self._turn()

    def _begin_stage(self) -> None:
        self._origin = self.point
        self._succeeded = np.zeros(len(self.point), dtype=bool)
        self._failed = self._succeeded.copy()

    def _turn(self) -> None:
        """Lay the first axis along the stage's total move, and make the others orthonormal to it."""
        lengths = self.axes @ (self.point - self._origin)
        order = np.argsort(-np.abs(lengths))  # idle axes last, where they cannot make the set dependent
        moves = (lengths[:, None] * self.axes)[order]
        basis, triangle = np.linalg.qr(np.cumsum(moves[::-1], axis=0)[::-1].T)
        self.axes = (basis * np.where(np.diag(triangle) < 0, -1.0, 1.0)).T
        self.steps = np.maximum(np.abs(self.steps[order]), self._tolerance)
        self._begin_stage()


def _run(search: Search, rng: np.random.Generator, options: Options) -> None:
    points = latin_hypercube(min(options["samples"], search.budget // 2), search.problem.size, rng)
    values = [search.value(point) for point in points]
    descents = [
        Rosenbrock(
            search,
            points[index],
            values[index],
            *(options[name] for name in ("first_step", "tolerance", "growth", "shrinkage")),
        )
        for index in np.argsort(values, kind="stable")[: options["starts"]]
    ]
    # Each start has a share of the budget. What they leave goes to the unfinished, best first.
    for index, descent in enumerate(descents):
        pause_at = search.evaluations + search.remaining // (len(descents) - index + 1)
        while not descent.converged and search.evaluations < pause_at:
            descent.try_every_axis()
    for descent in sorted(descents, key=lambda descent: descent.value):
        while not descent.converged:
            descent.try_every_axis()


LHR = Optimizer(
    "lhr",
    N_("Latin hypercube and Rosenbrock"),
    N_("Samples the ranges evenly, then follows the valleys down from the best few samples."),
    _run,
    default_budget=lambda size: 3000,
    minimum_budget=lambda size: 2 * size + 2,
    options=(
        Option("samples", N_("Points in the Latin hypercube"), 50, 1, 100_000),
        Option("starts", N_("Local searches"), 3, 1, 100),
        Option("first_step", N_("First step, as a share of the range"), 1 / 40, 1e-3, 0.5, integer=False),
        Option("tolerance", N_("Smallest step, as a share of the range"), 1e-3, 1e-9, 1e-3, integer=False),
        Option("growth", N_("Factor on the step after a success"), GROWTH, 1, 10, integer=False),
        Option(
            "shrinkage",
            N_("Factor on the reversed step after a failure"),
            SHRINKAGE,
            0.05,
            0.95,
            integer=False,
        ),
    ),
)

"""Multilevel coordinate search (Huyer and Neumaier 1999), then Nelder-Mead inside the bounds."""

import math
from contextlib import suppress

import numpy as np

from hydrodash.core.arrays import Floats
from hydrodash.core.optimizers.local import Function, line_search, nelder_mead
from hydrodash.core.optimizers.mcs_boxes import Partition
from hydrodash.core.optimizers.search import Optimizer, Option, Options, Search
from hydrodash.messages import N_

_GLOBAL_SHARE = 0.85  # of the budget; the rest is kept for the last Nelder-Mead search
_LOCAL_STEP, _LOCAL_TOLERANCE = 0.05, 1e-4
_LAST_STEP, _LAST_TOLERANCE = 0.02, 1e-6
_SAME_MINIMUM = 1e-2  # distance in the unit box
_LEAST_PATIENCE = 50  # sweeps; the classic 3 n stops short of the minimum in many small problems


class _ShareSpent(Exception):
    """The global search has used its share of the budget."""


class _Remembered:
    """The function, run once at any point: neighbouring boxes share their base points."""

    def __init__(self, search: Search) -> None:
        self.limit = math.ceil(_GLOBAL_SHARE * search.budget)
        self._search = search
        self._values: dict[bytes, float] = {}

    def __call__(self, point: Floats) -> float:
        key = point.tobytes()
        if key not in self._values:
            if self._search.evaluations >= self.limit:
                raise _ShareSpent
            self._values[key] = float(self._search.value(point))
        return self._values[key]


class _Basket:
    """The local minima found so far."""

    def __init__(self, function: Function, line_points: int) -> None:
        self.minima: list[Floats] = []
        self._function = function
        self._line_points = line_points
        self._offered: set[bytes] = set()

    def offer(self, base: Floats) -> None:
        """Search from a base point, unless it drains to a minimum already found."""
        if base.tobytes() in self._offered or math.isinf(self._function(base)):
            return
        self._offered.add(base.tobytes())
        point = self._outside_known_valleys(base)
        if point is None:
            return
        for axis in range(len(point)):
            point = line_search(self._function, point, axis, self._line_points)
        point = self._outside_known_valleys(point)
        if point is not None:
            self._keep(nelder_mead(self._function, point, _LOCAL_STEP, _LOCAL_TOLERANCE))

    def _keep(self, found: Floats) -> None:
        for index, minimum in enumerate(self.minima):
            if np.linalg.norm(found - minimum) < _SAME_MINIMUM:
                self.minima[index] = min(minimum, found, key=self._function)
                return
        self.minima.append(found)

    def _outside_known_valleys(self, start: Floats) -> Floats | None:
        """Return None if the way to a known minimum is all downhill; else `start`, or a better probe."""
        function, point = self._function, start
        for minimum in sorted(self.minima, key=lambda minimum: float(np.linalg.norm(minimum - start))):
            if function(minimum) > function(point):
                continue
            near, far = point + (minimum - point) / 3, point + 2 * (minimum - point) / 3
            if function(near) > function(point):
                continue
            if function(far) > max(function(near), function(minimum)):
                point = near
            elif min(function(near), function(far)) < function(minimum):
                point = min(near, far, key=function)
            else:
                return None
        return point


def _run(search: Search, rng: np.random.Generator, options: Options) -> None:
    size = search.problem.size
    function = _Remembered(search)
    basket = _Basket(function, options["line_points"])
    patience = options["stale_sweeps"] or max(3 * size, _LEAST_PATIENCE)
    sweeps = stale = 0
    with suppress(_ShareSpent):
        partition = Partition(function, size, options["levels"] or 5 * size + 10)
        while stale < patience and not partition.exhausted:
            before = search.best_value
            for box in partition.sweep(before):
                basket.offer(box.base)
            sweeps += 1
            stale = 0 if search.best_value < before or search.best_point is None else stale + 1
    search.details.update(sweeps=sweeps, local_minima=len(basket.minima))
    if search.best_point is not None:
        function.limit = search.budget + 1
        nelder_mead(function, search.best_point, _LAST_STEP, _LAST_TOLERANCE)


MCS = Optimizer(
    "mcs",
    N_("Multilevel coordinate search"),
    N_("Splits the ranges into ever smaller boxes, then refines with Nelder-Mead. Uses no random numbers."),
    _run,
    default_budget=lambda size: 2000 + 100 * size**2,
    minimum_budget=lambda size: 2 * size + 1,
    options=(
        Option("levels", N_("Number of levels"), None, 3, 1000),
        Option("stale_sweeps", N_("Sweeps without gain before stopping"), None, 1, 10_000),
        Option("line_points", N_("Points in each line search"), 15, 0, 200),
    ),
)

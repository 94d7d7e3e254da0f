"""The one contract that every optimiser keeps: a unit box, a hard budget, progress and cancel."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hydrodash.core.arrays import Floats
from hydrodash.core.progress import Progress


@dataclass(frozen=True)
class Trial:
    """One run of the model. Only `value` is always there."""

    value: float  # to minimise
    simulated: Floats | None = None  # at the scored steps, as long as Problem.observed
    residuals: Floats | None = None  # given when `value` rises with their sum of squares


@dataclass(frozen=True)
class Problem:
    """What to minimise over the box [0, 1] ** size."""

    size: int
    evaluate: Callable[[Floats], Trial]
    observed: Floats | None = None  # finite; for methods that match a series
    start: Floats | None = None  # a typical point, for methods that can use one
    smooth: bool = True  # False when the value jumps with a parameter
    jacobian: Callable[[Floats, Floats], Floats] | None = None  # a quicker way to `Search.jacobian`
    spread: float | None = None  # the residuals' sum of squares when the mean is the fit

    @property
    def nudge(self) -> float:
        """The step of a finite difference. Across jumps it must be wide enough to see the trend."""
        return 1e-6 if self.smooth else 0.02


class BudgetSpent(Exception):
    """A search has used all of its runs. The best point so far is its answer."""


class Search:
    """An optimiser's only way to run the model. It counts, keeps the best, and rejects non-finite trials."""

    def __init__(self, problem: Problem, budget: int, progress: Progress) -> None:
        self.problem = problem
        self.budget = budget
        self.evaluations = 0
        self.best_point: Floats | None = None
        self.best_value = math.inf
        self.trace: list[tuple[int, float]] = []  # (evaluation, value) at each improvement
        self.details: dict[str, Any] = {}  # what the method has to show; plain JSON values or arrays
        self._progress = progress

    @property
    def remaining(self) -> int:
        return self.budget - self.evaluations

    def trial(self, point: Floats) -> Trial:
        """Run the model at a point. A rejected trial comes back with an infinite value and no series."""
        if self.evaluations >= self.budget:
            raise BudgetSpent
        self._progress(self.evaluations / self.budget)
        point = np.minimum(np.maximum(point, 0.0), 1.0)
        self.evaluations += 1
        trial = self.problem.evaluate(point)
        if not math.isfinite(trial.value):
            return Trial(math.inf)
        if trial.value < self.best_value:
            self.best_point, self.best_value = point, trial.value
            self.trace.append((self.evaluations, trial.value))
        return trial

    def jacobian(self, point: Floats, residuals: Floats) -> Floats:
        """Return the derivative of the residuals along each axis, at the price of a run for each."""
        nudge = self.problem.nudge
        shifts = np.where(point + nudge <= 1, nudge, -nudge)
        if self.problem.jacobian and self.remaining >= point.size:
            self.evaluations += point.size
            return self.problem.jacobian(point, shifts)
        rows = np.zeros((point.size, residuals.size))
        for axis in reversed(range(point.size)):  # last stage first, while the earlier ones are still cached
            moved = point.copy()
            moved[axis] += shifts[axis]
            if (changed := self.trial(moved).residuals) is not None:
                rows[axis] = (changed - residuals) / shifts[axis]
        return rows

    def value(self, point: Floats) -> float:
        return self.trial(point).value


@dataclass(frozen=True)
class Option:
    """A setting of an optimiser that users may change."""

    name: str
    label: str  # marked with N_
    default: float | None  # None: the method chooses from the problem
    low: float
    high: float
    integer: bool = True
    many: bool = False  # takes a list of numbers


Options = Mapping[str, Any]  # every declared option by name, checked, with defaults filled in


@dataclass(frozen=True)
class Optimizer:
    name: str
    label: str  # marked with N_
    help: str  # one line, marked with N_
    run: Callable[[Search, np.random.Generator, Options], None]
    default_budget: Callable[[int], int]  # from the number of parameters
    minimum_budget: Callable[[int], int] = lambda size: 1
    options: tuple[Option, ...] = ()


@dataclass(frozen=True)
class Optimum:
    point: Floats  # in the unit box
    value: float
    evaluations: int
    budget_spent: bool  # the budget ended the search, not the method's own rule
    trace: list[tuple[int, float]]
    details: dict[str, Any] = field(default_factory=dict)

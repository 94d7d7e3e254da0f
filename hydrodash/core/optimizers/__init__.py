"""The registry of optimisers, and the one call that runs any of them."""

import numbers
from typing import Any

import numpy as np

from hydrodash.core.optimizers.auto import AUTO
from hydrodash.core.optimizers.de import DE
from hydrodash.core.optimizers.ei import EI
from hydrodash.core.optimizers.history_matching import HISTORY_MATCHING
from hydrodash.core.optimizers.lhr import LHR
from hydrodash.core.optimizers.mcs import MCS
from hydrodash.core.optimizers.sceua import SCEUA
from hydrodash.core.optimizers.search import BudgetSpent, Optimizer, Optimum, Option, Options, Problem, Search
from hydrodash.core.optimizers.sufi2 import SUFI2
from hydrodash.core.progress import Progress, no_progress
from hydrodash.messages import InputError

OPTIMIZERS: dict[str, Optimizer] = {
    optimizer.name: optimizer for optimizer in (AUTO, MCS, LHR, SCEUA, DE, EI, HISTORY_MATCHING, SUFI2)
}


def minimize(
    problem: Problem,
    method: str = "auto",
    *,
    budget: int | None = None,
    seed: int = 0,
    options: Options | None = None,
    progress: Progress = no_progress,
) -> Optimum:
    chosen = check_options(method, options)
    search = Search(problem, check_budget(method, budget, problem.size), progress)
    if not _is_whole(seed) or seed < 0:
        raise InputError("The seed must be a whole number, 0 or more, not {seed}.", seed=str(seed))
    spent = False
    try:
        if problem.size == 0:
            search.trial(np.empty(0))
        else:
            OPTIMIZERS[method].run(search, np.random.default_rng(int(seed)), chosen)
    except BudgetSpent:
        spent = True
    if search.best_point is None:
        raise InputError("No trial gave a finite result. Check the bounds and the fixed values.")
    return Optimum(
        search.best_point, search.best_value, search.evaluations, spent, search.trace, search.details
    )


def check_options(method: str, options: Options | None = None) -> dict[str, Any]:
    """Return every option of the method, with defaults filled in; an InputError names what is wrong."""
    if method not in OPTIMIZERS:
        raise InputError(
            "There is no optimiser “{name}”. Choose from: {choices}.", name=method, choices=list(OPTIMIZERS)
        )
    declared = {option.name: option for option in OPTIMIZERS[method].options}
    chosen: dict[str, Any] = {name: option.default for name, option in declared.items()}
    for name, value in (options or {}).items():
        if not declared:
            raise InputError(
                "The optimiser {method} has no options, but “{name}” was given.", method=method, name=name
            )
        if name not in declared:
            raise InputError(
                "The optimiser {method} has no option “{name}”. Choose from: {choices}.",
                method=method,
                name=name,
                choices=list(declared),
            )
        option = declared[name]
        if option.many and value is not None:
            items = value if isinstance(value, list | tuple | np.ndarray) else [value]
            chosen[name] = [_checked_number(option, item) for item in items] or None
        elif value is not None:
            chosen[name] = _checked_number(option, value)
    return chosen


def check_budget(method: str, budget: int | None, size: int) -> int:
    """Return the budget to use for `size` searched parameters: the one given, or else the method's own."""
    optimizer = OPTIMIZERS[method]
    minimum = optimizer.minimum_budget(size) if size else 1
    if budget is None:
        return max(optimizer.default_budget(size), minimum)
    if not _is_whole(budget):
        raise InputError("The budget must be a whole number of runs, not {budget}.", budget=str(budget))
    if budget < minimum:
        raise InputError(
            "A budget of {budget} is too small: the minimum for {method} on this problem is {minimum}.",
            budget=int(budget),
            method=method,
            minimum=minimum,
        )
    return int(budget)


def _is_whole(value: Any) -> bool:
    return isinstance(value, numbers.Real) and float(value).is_integer()


def _checked_number(option: Option, value: Any) -> float:
    inside = isinstance(value, numbers.Real) and option.low <= float(value) <= option.high
    if option.integer and not (inside and _is_whole(value)):
        raise InputError(
            "The option {name} must be a whole number from {low} to {high}, not {value}.",
            name=option.name,
            low=int(option.low),
            high=int(option.high),
            value=str(value),
        )
    if not inside:
        raise InputError(
            "The option {name} must be a number from {low} to {high}, not {value}.",
            name=option.name,
            low=option.low,
            high=option.high,
            value=str(value),
        )
    return int(value) if option.integer else float(value)

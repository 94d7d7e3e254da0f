"""The registry of optimisers, and the one call that runs any of them."""

import numpy as np

from hydrodash.core.optimizers.auto import AUTO
from hydrodash.core.optimizers.search import BudgetSpent, Optimizer, Optimum, Options, Problem, Search
from hydrodash.core.progress import Progress, no_progress
from hydrodash.messages import InputError

OPTIMIZERS: dict[str, Optimizer] = {optimizer.name: optimizer for optimizer in (AUTO,)}


def minimize(
    problem: Problem,
    method: str = "auto",
    *,
    budget: int | None = None,
    seed: int = 0,
    options: Options | None = None,
    progress: Progress = no_progress,
) -> Optimum:
    optimizer = OPTIMIZERS[method]
    search = Search(problem, budget or optimizer.default_budget(problem.size), progress)
    chosen = {option.name: option.default for option in optimizer.options} | dict(options or {})
    spent = False
    try:
        optimizer.run(search, np.random.default_rng(seed), chosen)
    except BudgetSpent:
        spent = True
    if search.best_point is None:
        raise InputError("No trial gave a finite result. Check the bounds and the fixed values.")
    return Optimum(search.best_point, search.best_value, search.evaluations, spent, search.trace, search.details)

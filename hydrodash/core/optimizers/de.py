"""SciPy's differential evolution."""

from typing import Any

import numpy as np

from hydrodash.core.optimizers.sampling import latin_hypercube
from hydrodash.core.optimizers.search import Optimizer, Option, Options, Search
from hydrodash.messages import N_

_FEWEST_MEMBERS = 5  # SciPy's limit
_DITHER = (0.5, 1.0)  # the mutation factor is drawn from here in each generation, unless one is set
_COLLAPSED = 1e-4  # a population this narrow in every coordinate has converged


def _run(search: Search, rng: np.random.Generator, options: Options) -> None:
    from scipy import optimize

    size = search.problem.size
    affordable = search.budget // 20  # leaves twenty generations
    members = options["population"] or max(_FEWEST_MEMBERS, min(max(10 * size, 20), affordable))

    def collapsed(intermediate_result: Any) -> bool:
        search.details.update(population=members, generations=int(intermediate_result.nit))
        return bool(np.ptp(intermediate_result.population, axis=0).max() < _COLLAPSED)

    try:
        optimize.differential_evolution(
            search.value,
            [(0.0, 1.0)] * size,
            init=latin_hypercube(members, size, rng),
            mutation=options["mutation"] or _DITHER,
            recombination=options["crossover"],
            tol=options["tolerance"],
            maxiter=search.budget,
            polish=False,
            callback=collapsed,
            rng=rng,
        )
    except RuntimeError as error:
        # SciPy wraps these two when the model raises them in the first generation.
        if isinstance(error.__cause__, TypeError | ValueError):
            raise error.__cause__ from None
        raise


DE = Optimizer(
    "de",
    N_("Differential evolution"),
    N_("A genetic algorithm: a population of parameter sets breeds, and the better ones survive."),
    _run,
    default_budget=lambda size: max(10_000, 2000 * size),
    minimum_budget=lambda size: 2 * _FEWEST_MEMBERS,
    options=(
        Option("population", N_("Size of the population"), None, _FEWEST_MEMBERS, 10_000),
        Option("mutation", N_("Mutation factor"), None, 0.05, 1.95, integer=False),
        Option("crossover", N_("Crossover probability"), 0.9, 0, 1, integer=False),
        Option("tolerance", N_("Relative spread of values at which to stop"), 1e-4, 0, 0.1, integer=False),
    ),
)

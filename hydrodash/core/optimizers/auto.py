"""The default optimiser: a Latin hypercube, then local searches from its best points."""

import numpy as np
from scipy import optimize

from hydrodash.core.optimizers.search import Optimizer, Options, Search
from hydrodash.messages import N_


def _run(search: Search, rng: np.random.Generator, options: Options) -> None:
    size = search.problem.size
    points = rng.random((10 * size, size))
    values = [search.value(point) for point in points]
    for index in np.argsort(values)[:3]:
        optimize.minimize(search.value, points[index], method="Nelder-Mead", bounds=[(0, 1)] * size)


AUTO = Optimizer("auto", N_("Automatic"), N_("The fastest reliable search."), _run, lambda size: 1000 * size)

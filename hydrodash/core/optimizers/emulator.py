"""Gaussian processes that stand in for the model between its runs."""

import math

import numpy as np

from hydrodash.core.arrays import Floats
from hydrodash.core.optimizers.sampling import latin_hypercube, maximin_hypercube
from hydrodash.core.optimizers.search import Search, Trial

# The cost grows with the cube of the number of runs, so only the first of those given are used.
_MOST_FITTED, _MOST_TUNED = 400, 100
_TUNING_STEPS = 20
_PRIOR_LOG_SD = 2.0  # keeps length scales sane while there are few runs


class Emulator:
    """A constant mean, and a Matern 5/2 correlation with a length scale for each coordinate."""

    def __init__(self, size: int) -> None:
        from sklearn.gaussian_process import GaussianProcessRegressor, kernels

        matern = kernels.Matern(np.ones(size), (0.02, 50.0), nu=2.5)
        nugget = kernels.WhiteKernel(1e-4, (1e-8, 0.3))
        kernel = kernels.ConstantKernel(1.0, (1e-2, 1e3)) * matern + nugget
        self._process = GaussianProcessRegressor(kernel, optimizer=None, normalize_y=True)

    def tune(self, points: Floats, values: Floats) -> None:
        """Move the kernel towards its most probable settings, from where it last was."""
        from scipy import optimize

        step = math.ceil(min(len(points), _MOST_FITTED) / _MOST_TUNED)
        process = self._process.fit(points[:_MOST_FITTED:step], values[:_MOST_FITTED:step])

        def misfit(theta: Floats) -> tuple[float, Floats]:
            likelihood, gradient = process.log_marginal_likelihood(theta, True, clone_kernel=False)
            pull = np.append(theta[:-1], 0.0) / _PRIOR_LOG_SD**2  # the nugget is free
            return theta @ pull / 2 - likelihood, pull - gradient

        kernel = process.kernel
        limits = {"maxiter": _TUNING_STEPS, "ftol": 1e-4}
        kernel.theta = optimize.minimize(
            misfit, kernel.theta, jac=True, bounds=kernel.bounds, method="L-BFGS-B", options=limits
        ).x

    def fit(self, points: Floats, values: Floats) -> None:
        self._process.fit(points[:_MOST_FITTED], values[:_MOST_FITTED])

    def mean(self, points: Floats) -> Floats:
        return self._process.predict(points)

    def mean_and_sd(self, points: Floats) -> tuple[Floats, Floats]:
        return self._process.predict(points, return_std=True)


def first_runs(search: Search, count: int, rng: np.random.Generator) -> list[tuple[Floats, Trial]]:
    """Run a maximin Latin hypercube, and more points while there are too few results to emulate."""
    size = search.problem.size
    runs = [(point, search.trial(point)) for point in maximin_hypercube(count, size, rng)]
    while sum(math.isfinite(trial.value) for _, trial in runs) < 2:
        point = latin_hypercube(1, size, rng)[0]
        runs.append((point, search.trial(point)))
    return runs

"""Expected improvement: a Gaussian process of the misfit chooses each next run."""

import math

import numpy as np

from hydrodash.core.arrays import Floats
from hydrodash.core.optimizers.emulator import Emulator, first_runs
from hydrodash.core.optimizers.sampling import scatter_around
from hydrodash.core.optimizers.search import Optimizer, Option, Options, Search, Trial
from hydrodash.messages import N_

CANDIDATES = Option("candidates", N_("Candidates weighed at each step"), 5000, 100, 50_000)

_RETUNE_GROWTH = 1.1  # the kernel is tuned again when the runs have grown by this factor
_LINEAR_SHARE = 0.8  # of the runs: the log scale bends only beyond their misfits
_NEGLIGIBLE = 1e-6  # an expected improvement in the logarithm of the misfit


class MisfitModel:
    """The runs so far, and where the next is expected to gain most."""

    def __init__(self, size: int) -> None:
        self.points: list[Floats] = []
        self.misfits: list[float] = []  # infinite for a rejected trial
        self._emulator = Emulator(size)
        self._tuned_on = 0

    def add(self, point: Floats, trial: Trial) -> None:
        """Record a run.

        Its misfit is the distance to the observed series under least squares, else the objective.
        """
        self.points.append(point)
        residuals = trial.residuals
        self.misfits.append(trial.value if residuals is None else float(np.linalg.norm(residuals)))

    def most_promising(self, count: int, rng: np.random.Generator) -> Floats | None:
        """Pick the best of `count` candidates, half of them near the best run, or None if none gains."""
        from scipy.special import ndtr

        order = np.argsort(self.misfits, kind="stable")
        points, heights = np.array(self.points)[order], _log_heights(np.array(self.misfits)[order])
        if len(points) >= _RETUNE_GROWTH * self._tuned_on:
            self._emulator.tune(points, heights)
            self._tuned_on = len(points)
        self._emulator.fit(points, heights)
        anywhere = rng.random((count // 2, points.shape[1]))
        candidates = np.vstack([anywhere, scatter_around(points[0], count - len(anywhere), rng)])
        mean, sd = self._emulator.mean_and_sd(candidates)
        z = (heights[0] - mean) / sd
        improvement = sd * (z * ndtr(z) + np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi))
        return candidates[improvement.argmax()] if improvement.max() > _NEGLIGIBLE else None


def _log_heights(misfits: Floats) -> Floats:
    """Put sorted misfits on a log scale, so that bad runs do not swamp good ones.

    Rejected runs count as the worst.
    """
    finite = misfits[np.isfinite(misfits)]
    excess = np.minimum(misfits, finite[-1]) - finite[0]
    return np.log1p(excess / (np.quantile(finite, _LINEAR_SHARE) - finite[0] or excess[-1] or 1.0))


def improve(search: Search, model: MisfitModel, runs: int, candidates: int, rng: np.random.Generator) -> None:
    for _ in range(min(runs, search.remaining)):
        point = model.most_promising(candidates, rng)
        if point is None:
            return
        model.add(point, search.trial(point))


def _run(search: Search, rng: np.random.Generator, options: Options) -> None:
    model = MisfitModel(search.problem.size)
    for point, trial in first_runs(search, max(2, round(options["first_share"] * search.budget)), rng):
        model.add(point, trial)
    search.details["first_runs"] = search.evaluations
    improve(search, model, search.remaining, options["candidates"], rng)


EI = Optimizer(
    "ei",
    N_("Expected improvement"),
    N_("For slow models: a statistical stand-in for the model chooses each of a few runs."),
    _run,
    default_budget=lambda size: max(80, 16 * size),
    minimum_budget=lambda size: 2 * size + 4,
    options=(
        Option("first_share", N_("Share of the budget for the first design"), 0.25, 0.1, 0.9, integer=False),
        CANDIDATES,
    ),
)

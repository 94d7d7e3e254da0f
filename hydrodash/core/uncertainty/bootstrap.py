"""The block bootstrap: whole stretches of a record are drawn again, so autocorrelation survives."""

import contextlib
import math

import numpy as np
from scipy import special

from hydrodash.core.arrays import Floats
from hydrodash.core.fitting.problem import Fit
from hydrodash.core.optimizers.auto import refine
from hydrodash.core.optimizers.search import BudgetSpent, Search
from hydrodash.core.progress import no_progress

LEVEL = 0.9
LEAST_BLOCK_DAYS = 60  # errors last a season even where neighbouring days look independent
LEAST_BLOCKS = 12
REFIT_ITERATIONS = 12
REFIT_TOLERANCE = 2e-4


class Blocks:
    """The scored steps of a fit, cut into stretches that are about independent."""

    def __init__(self, steps: np.ndarray, residuals: Floats, step_days: float) -> None:
        centred = residuals - residuals.mean()
        rho = float(np.clip(centred[1:] @ centred[:-1] / (centred @ centred or 1.0), 0, 0.995))
        optimal = (2 * rho / (1 - rho**2)) ** (2 / 3) * (1.5 * steps.size) ** (1 / 3)  # for AR(1) residuals
        # Twice that trades noise for coverage.
        length = min(max(2 * optimal, LEAST_BLOCK_DAYS / step_days), steps.size / LEAST_BLOCKS)
        self.steps, self.length = steps, max(1, round(length))
        self.count = math.ceil(steps.size / self.length)

    def resample(self, rng: np.random.Generator) -> np.ndarray:
        """Draw a resample. Blocks wrap round the end, so every step is equally likely."""
        size = self.steps.size
        starts = rng.integers(size, size=self.count)
        return self.steps[(starts[:, None] + np.arange(self.length)).ravel()[:size] % size]

    def interval(self, draws: Floats, estimate: Floats | float) -> tuple[Floats, Floats]:
        """Return the LEVEL interval from draws along the first axis, widened to hold the estimate.

        Plain percentiles are too narrow with few blocks, so they move out as Student's t does.
        """
        freedom = self.count - 1
        tail = special.ndtr(math.sqrt(self.count / freedom) * special.stdtrit(freedom, (1 - LEVEL) / 2))
        low, high = np.quantile(draws, [tail, 1 - tail], axis=0, method="weibull")
        return np.minimum(low, estimate), np.maximum(high, estimate)


def refit(fit: Fit, start: Floats) -> dict[str, float] | None:
    """Return the optimum nearest to `start`; None when no trial there is finite."""
    search = Search(fit.problem(), 40 * (start.size + 1), no_progress)
    with contextlib.suppress(BudgetSpent), np.errstate(all="ignore"):
        refine(search, start, REFIT_ITERATIONS, REFIT_TOLERANCE)
    return None if search.best_point is None else fit.values(search.best_point)

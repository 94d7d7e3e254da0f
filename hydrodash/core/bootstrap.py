"""The block bootstrap: whole stretches of a record are drawn again, so autocorrelation survives."""

import numpy as np

from hydrodash.core.arrays import Floats
from hydrodash.core.fit import Fit
from hydrodash.core.optimizers.auto import refine
from hydrodash.core.optimizers.search import BudgetSpent, Search
from hydrodash.core.progress import no_progress

LEVEL = 0.9
LEAST_BLOCK_DAYS = 60  # errors last a season even where neighbouring days look independent
LEAST_BLOCKS = 12
REFIT_ITERATIONS = 12
REFIT_TOLERANCE = 2e-4


def block_steps(residuals: Floats, step_days: float) -> int:
    """Twice the length that is optimal for AR(1) residuals, which trades noise for coverage."""
    centred = residuals - residuals.mean()
    rho = float(np.clip(centred[1:] @ centred[:-1] / (centred @ centred or 1.0), 0, 0.995))
    optimal = (2 * rho / (1 - rho**2)) ** (2 / 3) * (1.5 * residuals.size) ** (1 / 3)
    return max(1, round(min(max(2 * optimal, LEAST_BLOCK_DAYS / step_days), residuals.size / LEAST_BLOCKS)))


def resample(steps: np.ndarray, block: int, rng: np.random.Generator) -> np.ndarray:
    """Blocks wrap round the end, so every step is equally likely."""
    starts = rng.integers(steps.size, size=-(-steps.size // block))
    return steps[(starts[:, None] + np.arange(block)).ravel()[: steps.size] % steps.size]


def refit(fit: Fit, start: Floats) -> dict[str, float] | None:
    """The optimum nearest to `start`; None when no trial there is finite."""
    search = Search(fit.problem(), 40 * (start.size + 1), no_progress)
    try:
        with np.errstate(all="ignore"):
            refine(search, start, REFIT_ITERATIONS, REFIT_TOLERANCE)
    except BudgetSpent:
        pass
    return None if search.best_point is None else fit.values(search.best_point)


def interval(draws: Floats, estimate: Floats | float) -> tuple[Floats, Floats]:
    """The central share LEVEL of the draws along the first axis, widened to hold the estimate."""
    low, high = np.quantile(draws, [(1 - LEVEL) / 2, (1 + LEVEL) / 2], axis=0, method="weibull")
    return np.minimum(low, estimate), np.maximum(high, estimate)

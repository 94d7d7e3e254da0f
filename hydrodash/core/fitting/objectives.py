"""Objectives: what a calibration minimises."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hydrodash.core.arrays import Floats
from hydrodash.core.fitting import scores
from hydrodash.core.optimizers.search import Trial
from hydrodash.messages import N_


class Observations:
    """Finite observations, and what the objectives need of them."""

    def __init__(
        self,
        observed: Floats,
        weights: Floats | None = None,
        combined_weights: Sequence[float] = scores.EQUAL_WEIGHTS,
    ) -> None:
        self.observed = observed
        self.root_weights = None if weights is None else np.sqrt(weights)
        self.combined_weights = combined_weights
        self._weights = weights

    @cached_property
    def spread(self) -> float:
        return self._squared_departures(self.observed)

    @cached_property
    def log_offset(self) -> float:
        return max(scores.log_offset(self.observed), 1e-300)

    @cached_property
    def log_observed(self) -> Floats:
        return scores.offset_log(self.observed, self.log_offset)

    @cached_property
    def log_spread(self) -> float:
        return self._squared_departures(self.log_observed)

    def _squared_departures(self, series: Floats) -> float:
        return float(np.square(self.weigh(series - np.average(series, weights=self._weights))).sum())

    def weigh(self, series: Floats) -> Floats:
        return series if self.root_weights is None else series * self.root_weights

    def errors(self, simulated: Floats) -> Floats:
        return self.weigh(simulated - self.observed)

    def log_errors(self, simulated: Floats) -> Floats:
        return self.weigh(scores.offset_log(simulated, self.log_offset) - self.log_observed)


@dataclass(frozen=True)
class Objective:
    name: str
    label: str
    help: str
    trial: Callable[[Observations, Floats], Trial]
    to_score: Callable[[float], float]  # from the minimised value to the number that users know
    solves_gains: bool  # least squares gives the best gains, so they need no search
    needs_true_zero: bool = False  # meaningless on a water level, whose datum is arbitrary


def _squares(errors: Floats, simulated: Floats, divisor: float = 1.0) -> Trial:
    return Trial(float(errors @ errors) / divisor if divisor > 0 else math.inf, simulated, errors)


def _rmse(target: Observations, simulated: Floats) -> Trial:
    mean_square = _squares(target.errors(simulated), simulated, simulated.size)
    return Trial(math.sqrt(mean_square.value), simulated, mean_square.residuals)


def _shortfall(score: Callable[[Floats, Floats], float]) -> Callable[[Observations, Floats], Trial]:
    return lambda target, simulated: Trial(1 - score(target.observed, simulated), simulated)


def _one_less(value: float) -> float:
    return 1 - value


OBJECTIVES: dict[str, Objective] = {
    objective.name: objective
    for objective in (
        Objective(
            "ssq",
            N_("Sum of squares"),
            N_("Least squares. It gives most weight to high flows."),
            lambda target, simulated: _squares(target.errors(simulated), simulated),
            float,
            solves_gains=True,
        ),
        Objective(
            "rmse",
            N_("RMSE"),
            N_("Root mean square error; the same optimum as least squares."),
            _rmse,
            float,
            True,
        ),
        Objective(
            "nse",
            N_("NSE"),
            N_("Nash-Sutcliffe efficiency; the same optimum as least squares."),
            lambda target, simulated: _squares(target.errors(simulated), simulated, target.spread),
            _one_less,
            solves_gains=True,
        ),
        Objective(
            "log_nse",
            N_("Log NSE"),
            N_("NSE of the logarithms. It gives most weight to low flows."),
            lambda target, simulated: _squares(target.log_errors(simulated), simulated, target.log_spread),
            _one_less,
            solves_gains=False,
            needs_true_zero=True,
        ),
        Objective(
            "kge",
            N_("KGE"),
            N_("Kling-Gupta efficiency: timing, variability and volume together."),
            _shortfall(scores.kge),
            _one_less,
            solves_gains=False,
            needs_true_zero=True,
        ),
        Objective(
            "combined",
            N_("Combined"),
            N_("A weighted mean of NSE, log NSE, correlation and mean flow."),
            lambda target, simulated: Trial(
                1 - scores.combined(target.observed, simulated, target.combined_weights), simulated
            ),
            _one_less,
            solves_gains=False,
            needs_true_zero=True,
        ),
        Objective(
            "r",
            N_("Correlation"),
            N_("Pearson's r. It judges timing alone."),
            _shortfall(scores.pearson_r),
            _one_less,
            True,
        ),
        Objective(
            "r2", N_("R²"), N_("The square of the correlation."), _shortfall(scores.r2), _one_less, True
        ),
        Objective(
            "pbias",
            N_("Volume bias"),
            N_("The size of the percent bias. It says nothing about timing."),
            lambda target, simulated: Trial(abs(scores.pbias(target.observed, simulated)), simulated),
            float,
            solves_gains=False,
            needs_true_zero=True,
        ),
    )
}

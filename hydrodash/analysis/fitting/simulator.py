"""Calibration of a user's own simulator: any function from named parameters to a series."""

import math
import numbers
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from hydrodash.core.arrays import Floats
from hydrodash.core.fitting import scores
from hydrodash.core.fitting.objectives import OBJECTIVES, Observations
from hydrodash.core.optimizers import minimize
from hydrodash.core.optimizers.search import Problem, Trial
from hydrodash.core.progress import Progress, no_progress
from hydrodash.messages import InputError

Simulator = Callable[[dict[str, float]], ArrayLike]


@dataclass(frozen=True)
class SimulatorFit:
    """The best run of a simulator."""

    parameters: dict[str, float]
    score: float  # the objective as users know it: an NSE, a sum of squares...
    nse: float
    evaluations: int  # calls of the simulator
    budget_spent: bool  # the budget ended the search, not the method's own rule
    simulated: Floats = field(repr=False)  # as long as the observed series
    trace: list[tuple[int, float]] = field(repr=False)  # (evaluation, score) at each improvement
    details: dict[str, Any] = field(repr=False)  # what the optimiser has to show


def calibrate_simulator(
    simulator: Simulator,
    observed: ArrayLike,
    bounds: Mapping[str, tuple[float, float]],
    *,
    optimizer: str = "auto",
    objective: str = "ssq",
    budget: int | None = None,
    seed: int = 0,
    warmup_steps: int = 0,
    optimizer_options: Mapping[str, Any] | None = None,
    progress: Progress = no_progress,
) -> SimulatorFit:
    """Find the parameters, within `bounds`, at which `simulator` best matches `observed`.

    The simulator takes a dict of parameters and returns a value for each observed one. The first
    `warmup_steps`, and steps where `observed` is NaN, are not scored. Equal bounds hold a parameter fixed.
    A run that is not finite, or raises an ArithmeticError, is rejected; any other error ends the search.
    """
    if objective not in OBJECTIVES:
        raise InputError(
            "There is no objective “{name}”. Choose from: {choices}.",
            name=objective,
            choices=list(OBJECTIVES),
        )
    goal = OBJECTIVES[objective]
    box = _Box(bounds)
    record = _Observed(observed, warmup_steps)
    target = Observations(record.values[record.scored])
    best_value, best_series = math.inf, record.values

    def evaluate(point: Floats) -> Trial:
        nonlocal best_value, best_series
        with np.errstate(all="ignore"):
            try:
                series = record.matching(simulator(box.parameters(point)))
            except ArithmeticError:
                return Trial(math.inf)
            if not np.isfinite(series[record.scored]).all():
                return Trial(math.inf)
            trial = goal.trial(target, series[record.scored])
        if trial.value < best_value:
            best_value, best_series = trial.value, series  # kept, to save a slow model one more run
        return trial

    problem = Problem(len(box.free), evaluate, target.observed)
    found = minimize(
        problem, optimizer, budget=budget, seed=seed, options=optimizer_options, progress=progress
    )
    return SimulatorFit(
        parameters=box.parameters(found.point),
        score=goal.to_score(found.value),
        nse=scores.nse(target.observed, best_series[record.scored]),
        evaluations=found.evaluations,
        budget_spent=found.budget_spent,
        simulated=best_series,
        trace=[(evaluation, goal.to_score(value)) for evaluation, value in found.trace],
        details={key: _in_users_terms(key, value, box, record) for key, value in found.details.items()},
    )


class _Box:
    """The bounds, and the parameters at a point of the unit box."""

    def __init__(self, bounds: Mapping[str, tuple[float, float]]) -> None:
        if not bounds:
            raise InputError("Give the bounds of at least one parameter.")
        self.bounds = {name: _checked_bounds(name, pair) for name, pair in bounds.items()}
        self.free = [name for name, (low, high) in self.bounds.items() if low < high]

    def parameters(self, point: Floats) -> dict[str, float]:
        shares = dict(zip(self.free, point.tolist(), strict=True))
        return {
            name: min(low + shares.get(name, 0.0) * (high - low), high)
            for name, (low, high) in self.bounds.items()
        }


def _checked_bounds(name: str, pair: Any) -> tuple[float, float]:
    ends = list(pair) if isinstance(pair, tuple | list | np.ndarray) else []
    if len(ends) != 2 or not all(isinstance(end, numbers.Real) and math.isfinite(end) for end in ends):
        raise InputError("The bounds of {name} must be two finite numbers.", name=name)
    low, high = map(float, ends)
    if low > high:
        raise InputError(
            "The bounds of {name} are the wrong way round: {low} is above {high}.",
            name=name,
            low=low,
            high=high,
        )
    return low, high


class _Observed:
    """The observed series, and which of its steps are scored."""

    def __init__(self, observed: ArrayLike, warmup_steps: int) -> None:
        self.index = observed.index if isinstance(observed, pd.Series) else None
        values = _as_series(observed)
        if values is None or np.isinf(values).any():
            raise InputError("The observed series must be one column of finite numbers, with NaN for gaps.")
        if not isinstance(warmup_steps, numbers.Integral) or warmup_steps < 0:
            raise InputError("The warm-up must be a whole number of steps, 0 or more.")
        self.values: Floats = values
        self.scored: NDArray[np.intp] = np.flatnonzero(
            ~np.isnan(values) & (np.arange(len(values)) >= warmup_steps)
        )
        if len(self.scored) < 2:
            raise InputError("The observed series has fewer than two values after the warm-up.")
        if np.ptp(values[self.scored]) == 0:
            raise InputError("The observed series is constant, so there is nothing to fit.")

    def matching(self, output: ArrayLike) -> Floats:
        """Match the simulator's output to the observations step for step: by date where both have dates."""
        dated = isinstance(output, pd.Series) and isinstance(output.index, pd.DatetimeIndex)
        if dated and isinstance(self.index, pd.DatetimeIndex):
            output = self._on_observed_dates(output, self.index)
        series = _as_series(output)
        if series is None:
            raise InputError("The simulator must return one column of numbers.")
        if len(series) != len(self.values):
            raise InputError(
                "The simulator returned {count} values for {expected} observed steps.",
                count=len(series),
                expected=len(self.values),
            )
        return series

    def _on_observed_dates(self, output: pd.Series, dates: pd.DatetimeIndex) -> pd.Series:
        if output.index.equals(dates):
            return output
        if output.index.has_duplicates or not dates[self.scored].isin(output.index).all():
            raise InputError("The simulator must return each observed date exactly once.")
        return output.reindex(dates)


def _as_series(values: Any) -> Floats | None:
    """Return a copy as floats, or None.

    A complex value, as from a negative store to a power, counts as missing.
    """
    try:
        if np.ma.isMaskedArray(values):
            values = np.ma.filled(values.astype(float), np.nan)
        if np.iscomplexobj(values):
            values = np.where(np.isreal(values), np.real(values), np.nan)
        series = np.array(values, dtype=float)
    except (TypeError, ValueError):
        return None
    series = series[:, 0] if series.shape[1:] == (1,) else series
    return series if series.ndim == 1 else None


def _in_users_terms(key: str, value: Any, box: _Box, record: _Observed) -> Any:
    """Rewrite points as parameters by name, and scored steps as positions in the observed series."""
    if key.endswith("_points"):
        rows = [box.parameters(point) for point in value]
        return {name: np.array([row[name] for row in rows]) for name in box.free}
    return record.scored[value] if key.endswith("_steps") else value

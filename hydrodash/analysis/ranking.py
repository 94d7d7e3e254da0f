"""Ranking results on one river by validation score, on equal terms and with ties."""

import math
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import reduce
from statistics import median_low

import pandas as pd

from hydrodash.analysis.result import PERIODS, Result
from hydrodash.core import scores

TIE_NSE = 0.01
FEWEST_SHARED_STEPS = 30


@dataclass(frozen=True)
class Entry:
    key: str
    result: Result
    nse: float | None  # the score that placed it
    place: int | None  # shared by tied entries; None without a score
    tied: bool
    extra_aic: float | None  # above the lowest; None when it was calibrated on other steps than most


@dataclass(frozen=True)
class Ranking:
    entries: list[Entry]  # the best first
    same_steps: bool  # False when too few steps are shared, so that each has the score of its own period
    shared_steps: int | None  # how many, when the results had to be scored again

    @property
    def leaders(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.place == 1]


def rank(results: Mapping[str, Result], load: Callable[[str], Result] | None = None) -> Ranking:
    """`load` fetches a result with its series, which are read only if the scored steps differ."""
    nse = {key: result.nse for key, result in results.items()}
    same_steps, shared_steps = True, None
    if len({_footing(result) for result in results.values()}) > 1:
        shared = _on_shared_steps({key: load(key) if load else result for key, result in results.items()})
        same_steps = shared is not None
        nse, shared_steps = shared or (nse, None)

    scored = {key: score for key, score in nse.items() if score is not None}
    places: dict[str, int] = {}
    leading, place = math.inf, 0
    for position, key in enumerate(sorted(scored, key=lambda key: -scored[key]), 1):
        if leading - scored[key] > TIE_NSE:
            leading, place = scored[key], position
        places[key] = place
    sharing, extra_aic = Counter(places.values()), _extra_aic(results)
    entries = [
        Entry(
            key, results[key], nse[key], places.get(key), sharing[places.get(key, 0)] > 1, extra_aic.get(key)
        )
        for key in dict.fromkeys([*places, *results])
    ]
    return Ranking(entries, same_steps, shared_steps)


def _footing(result: Result) -> tuple[object, ...]:
    """Equal for results that were fitted and scored on the same steps."""
    counts = [period and period.n for _name, period in result.scores]
    return (result.step_days, result.calibration_start, result.validation_start, result.end, *counts)


def _extra_aic(results: Mapping[str, Result]) -> dict[str, float]:
    footings = Counter(_footing(result) for result in results.values())
    usual = max(footings, key=lambda footing: footings[footing], default=None)
    aic = {key: each.aic for key, each in results.items() if each.aic is not None and _footing(each) == usual}
    lowest = min(aic.values(), default=0.0)
    return {key: value - lowest for key, value in aic.items()}


def judged_period(result: Result) -> int:
    """The index in PERIODS of the period that gives the headline score."""
    return PERIODS.index("validation" if result.scores.validation else "calibration")


def _judged_flows(result: Result, step_days: float) -> pd.DataFrame:
    """Observed and simulated at the judged steps, as means over whole steps of `step_days`."""
    series = result.arrays
    flows = result.to_frame().loc[
        series.scored & (series.period == judged_period(result)), ["observed", "simulated"]
    ]
    parts = round(step_days / result.step_days)
    if parts == 1:
        return flows
    groups = flows.groupby(flows.index.floor(pd.Timedelta(days=step_days).round("s")))
    return groups.mean()[groups.size() == parts]


def _on_shared_steps(results: Mapping[str, Result]) -> tuple[dict[str, float | None], int] | None:
    """Each NSE on the steps that all scored, and their number; None if they are under half the usual."""
    step_days = max(result.step_days for result in results.values())
    flows = {key: _judged_flows(result, step_days) for key, result in results.items()}
    shared = reduce(pd.Index.intersection, (frame.index for frame in flows.values()))
    lengths = [len(frame) for frame in flows.values()]
    if len(shared) < max(FEWEST_SHARED_STEPS, median_low(lengths) / 2):
        return None
    nse = {key: scores.nse(*frame.loc[shared].to_numpy().T) for key, frame in flows.items()}
    return {key: score if math.isfinite(score) else None for key, score in nse.items()}, len(shared)

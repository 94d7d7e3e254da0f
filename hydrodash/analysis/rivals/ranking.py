"""Ranking the models or the gauges of one river, on equal terms and with ties."""

import math
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import reduce
from statistics import median_low

import numpy as np
import pandas as pd

from hydrodash.analysis.results.measures import PERIODS
from hydrodash.analysis.results.result import Result
from hydrodash.core.fitting import scores
from hydrodash.core.response.estimator import STUDENT_90
from hydrodash.core.response.refit import BLOCKS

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
    whole_record: bool = False  # Gauges are scored over the whole record, and models in validation.

    @property
    def leaders(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.place == 1]


def rank(results: Mapping[str, Result], load: Callable[[str], Result] | None = None) -> Ranking:
    """Rank results by validation score.

    `load` fetches a result's series, which are read only if the steps differ.
    """
    nse = {key: result.nse for key, result in results.items()}
    same_steps, shared_steps = True, None
    if len({_footing(result) for result in results.values()}) > 1:
        loaded = {key: load(key) if load else result for key, result in results.items()}
        flows = _on_one_step(loaded, {key: _judged_flows(result) for key, result in loaded.items()})
        if (shared := _shared_steps(flows)) is None:
            same_steps = False
        else:
            nse, shared_steps = {key: _nse(frame.loc[shared]) for key, frame in flows.items()}, len(shared)
    scored = {key: score for key, score in nse.items() if score is not None}
    order = sorted(scored, key=lambda key: -scored[key])
    places = _places(order, lambda leader, key: scored[leader] - scored[key] <= TIE_NSE)
    return Ranking(_entries(results, nse, places), same_steps, shared_steps)


def rank_gauges(results: Mapping[str, Result], load: Callable[[str], Result] | None = None) -> Ranking:
    """Rank a river's gauges by the one rule: NSE out of sample, over the whole record that they share.

    A gauge ties with a better one unless it is behind by more than the parts of the record differ.
    Gauges whose time cannot be relied on come last.
    """
    if not results:
        return Ranking([], True, None, whole_record=True)
    loaded = {key: load(key) if load else result for key, result in results.items()}
    # Runs of version 0.1.0 have no held-out simulation, and then none is used.
    held_out = all(result.arrays.held_out.size for result in loaded.values())
    flows = _on_one_step(loaded, {key: _all_flows(result, held_out) for key, result in loaded.items()})
    shared = _shared_steps(flows)
    if shared is not None:
        flows = {key: frame.loc[shared] for key, frame in flows.items()}
    nse = {key: _nse(frame) for key, frame in flows.items()}
    scored = {key: score for key, score in nse.items() if score is not None}
    doubted = {key: results[key].verdict.rating == "unreliable" for key in scored}
    order = sorted(scored, key=lambda key: (doubted[key], -scored[key]))
    places = _places(
        order, lambda leader, key: doubted[leader] == doubted[key] and _ties(flows[leader], flows[key])
    )
    count = None if shared is None else len(shared)
    return Ranking(_entries(results, nse, places), shared is not None, count, whole_record=True)


def _places(order: list[str], ties: Callable[[str, str], bool]) -> dict[str, int]:
    """Each key takes the place of the first leader that it ties with, or else leads a place of its own."""
    groups: dict[str, list[str]] = {}
    for key in order:
        groups.setdefault(next((leader for leader in groups if ties(leader, key)), key), []).append(key)
    places: dict[str, int] = {}
    for group in groups.values():
        places |= dict.fromkeys(group, len(places) + 1)
    return places


def _entries(
    results: Mapping[str, Result], nse: Mapping[str, float | None], places: Mapping[str, int]
) -> list[Entry]:
    sharing, extra_aic = Counter(places.values()), _extra_aic(results)
    return [
        Entry(
            key, results[key], nse[key], places.get(key), sharing[places.get(key, 0)] > 1, extra_aic.get(key)
        )
        for key in dict.fromkeys([*places, *results])
    ]


def _ties(leader: pd.DataFrame, other: pd.DataFrame) -> bool:
    """Tell whether the lead in NSE is within its 90% interval, by a jackknife over blocks of shared steps."""
    shared = leader.index.intersection(other.index)
    if len(shared) < FEWEST_SHARED_STEPS:
        return False
    (observed, first), second = leader.loc[shared].to_numpy().T, other.loc[shared, "simulated"].to_numpy()
    lead, spread = (
        np.array([block.sum() for block in np.array_split(terms, BLOCKS)])
        for terms in ((second - observed) ** 2 - (first - observed) ** 2, (observed - observed.mean()) ** 2)
    )
    if not spread.sum() > spread.max():
        return True
    without_each = (lead.sum() - lead) / (spread.sum() - spread)
    error = math.sqrt((BLOCKS - 1) * without_each.var())
    return bool(lead.sum() / spread.sum() <= max(TIE_NSE, STUDENT_90 * error))


def _footing(result: Result) -> tuple[object, ...]:
    """Return a key that is equal for results that were fitted and scored on the same steps."""
    counts = [period and period.n for _name, period in result.scores]
    return (result.step_days, result.calibration_start, result.validation_start, result.end, *counts)


def _extra_aic(results: Mapping[str, Result]) -> dict[str, float]:
    footings = Counter(_footing(result) for result in results.values())
    usual = max(footings, key=lambda footing: footings[footing], default=None)
    aic = {key: each.aic for key, each in results.items() if each.aic is not None and _footing(each) == usual}
    lowest = min(aic.values(), default=0.0)
    return {key: value - lowest for key, value in aic.items()}


def judged_period(result: Result) -> int:
    """Return the index in PERIODS of the period that gives the headline score."""
    return PERIODS.index("validation" if result.scores.validation else "calibration")


def _judged_flows(result: Result) -> pd.DataFrame:
    series = result.arrays
    return _flows(result, series.simulated, series.scored & (series.period == judged_period(result)))


def _all_flows(result: Result, held_out: bool) -> pd.DataFrame:
    series = result.arrays
    return _flows(result, series.held_out if held_out else series.simulated, series.scored)


def _flows(result: Result, simulated: np.ndarray, steps: np.ndarray) -> pd.DataFrame:
    series = result.arrays
    columns = {"observed": series.observed[steps], "simulated": simulated[steps].astype(float)}
    return pd.DataFrame(columns, pd.DatetimeIndex(series.time[steps]))


def _on_one_step(results: Mapping[str, Result], flows: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """Average finer flows over whole steps of the coarsest result."""
    step_days = max(result.step_days for result in results.values())

    def coarsened(frame: pd.DataFrame, parts: int) -> pd.DataFrame:
        if parts == 1:
            return frame
        groups = frame.groupby(frame.index.floor(pd.Timedelta(days=step_days).round("s")))
        return groups.mean()[groups.size() == parts]

    return {key: coarsened(flows[key], round(step_days / each.step_days)) for key, each in results.items()}


def _shared_steps(flows: Mapping[str, pd.DataFrame]) -> pd.Index | None:
    """Return the steps that all have, unless they are under half of the usual number."""
    shared = reduce(pd.Index.intersection, (frame.index for frame in flows.values()))
    usual = median_low(len(frame) for frame in flows.values())
    return shared if len(shared) >= max(FEWEST_SHARED_STEPS, usual / 2) else None


def _nse(flows: pd.DataFrame) -> float | None:
    score = scores.nse(*flows.to_numpy().T)
    return score if math.isfinite(score) else None

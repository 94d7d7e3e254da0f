"""Travel time by year, and early and late in the wet season, so that a change in the basin can be seen."""

import json
from typing import Any

import numpy as np
import pandas as pd

from hydrodash.analysis.fitting.periods import LEAST_CALIBRATION_STEPS, WARMUP
from hydrodash.analysis.fitting.replay import Replay
from hydrodash.analysis.results.measures import Interval, TravelTime
from hydrodash.analysis.results.result import Result
from hydrodash.analysis.results.schema import Outcome, Schema, StoredNotice
from hydrodash.analysis.trust.uncertainty import bracket
from hydrodash.core.arrays import Floats, Mask
from hydrodash.core.fitting import scores
from hydrodash.core.fitting.space import constrain
from hydrodash.core.model import YEAR_DAYS
from hydrodash.core.progress import Progress, no_progress
from hydrodash.core.uncertainty import bootstrap
from hydrodash.messages import Notice
from hydrodash.records.project import Project

TIMING_UNITS = ("d", "ln(d)", "1/d")
DRAWS = 19  # the fewest whose range is a 90% interval
LEAST_SHARE_OF_YEAR = 0.6
LEAST_NSE = 0.3


class Window(Schema):
    """A part of the record. It has no travel time where the model does not follow the river."""

    year: int | None  # in which the hydrological year starts; None for a season
    months: list[int]  # in order, from 1 to 12
    n: int
    nse: float | None
    travel_time_days: TravelTime
    median_interval: Interval | None


class Stability(Schema):
    years: list[Window]
    seasons: dict[str, Window]  # "early" and "late"
    warnings: list[StoredNotice]


def task(project: Project, result: Result, options: dict[str, Any], progress: Progress) -> Outcome:
    return Outcome(json.loads(assess_stability(Replay(project, result), progress).model_dump_json()))


def assess_stability(replay: Replay, progress: Progress = no_progress) -> Stability:
    """Fit parts of the record.

    Only timing parameters and gains are fitted again, as one year cannot settle the rest.
    """
    replay = replay.of_timing()
    pair = replay.pair
    if replay.result.travel_time_days.median is None:
        notice = Notice("no_travel_time", "This run has no travel time to follow through the years.")
        return Stability(years=[], seasons={}, warnings=[notice])
    month = pair.time.month.to_numpy()
    first_month = int(pd.Series(pair.observed).groupby(month).mean().idxmin())
    year = pair.time.year.to_numpy() - (month < first_month)
    wet = _wettest_half_year(pair.forcing.rain_mm, month)

    least = max(LEAST_SHARE_OF_YEAR * YEAR_DAYS / pair.step_days, LEAST_CALIBRATION_STEPS)
    whole_years = [int(each) for each in np.unique(year) if (pair.scored & (year == each)).sum() >= least]
    halves = {"early": wet[:3], "late": wet[3:]}
    halves = {
        n: m for n, m in halves.items() if (pair.scored & np.isin(month, m)).sum() >= LEAST_CALIBRATION_STEPS
    }
    parts = [(each, _months_from(first_month, 12), year == each) for each in whole_years]
    windows = []
    for index, part in enumerate([*parts, *((None, m, np.isin(month, m)) for m in halves.values())]):
        progress(index / (len(parts) + len(halves)))
        windows.append(_window(replay, *part))

    warnings = []
    if len(whole_years) < 2:
        warnings.append(
            Notice("few_years", "The record has fewer than two whole years with enough steps to compare.")
        )
    if any(window.travel_time_days.median is None for window in windows):
        warnings.append(
            Notice("poor_windows", "Periods with NSE under {least:.1f} get no travel time.", least=LEAST_NSE)
        )
    seasons = dict(zip(halves, windows[len(parts) :], strict=True))
    return Stability(years=windows[: len(parts)], seasons=seasons, warnings=warnings)


def _months_from(first: int, count: int) -> list[int]:
    return [(first - 1 + ahead) % 12 + 1 for ahead in range(count)]


def _wettest_half_year(water: Floats, month: np.ndarray) -> list[int]:
    means = np.bincount(month, water, 13) / np.maximum(np.bincount(month, minlength=13), 1)
    return max((_months_from(first, 6) for first in range(1, 13)), key=lambda months: means[months].sum())


def _window(replay: Replay, year: int | None, months: list[int], within: Mask) -> Window:
    pair, setup = replay.pair, replay.setup
    timing = {p.name for p in setup.parameters if p.unit in TIMING_UNITS} | set(setup.model.gain_names)
    parameters = constrain(setup.parameters, {n: v for n, v in replay.values.items() if n not in timing}, {})
    steps = np.flatnonzero(pair.scored & within)

    def travel_time(values: dict[str, float] | None) -> dict[str, float]:
        response = values and setup.model.response(values, within & (pair.period != WARMUP))
        return response.statistics() if response else {}

    fit = setup.fit(parameters, steps)
    values = bootstrap.refit(fit, fit.point(replay.values)) or replay.values
    fitted = fit.simulated(values)
    nse = scores.nse(fit.target.observed, fitted)
    statistics = travel_time(values) if nse >= LEAST_NSE else {}
    blocks = bootstrap.Blocks(steps, fit.target.observed - fitted, pair.step_days)
    medians = []
    if statistics:
        rng = np.random.default_rng(pair.settings.seed)
        start = fit.point(values)
        for _draw in range(DRAWS):
            again = setup.fit(parameters, blocks.resample(rng))
            if drawn := travel_time(bootstrap.refit(again, start)):
                medians.append(drawn["median"])
    return Window(
        year=year,
        months=months,
        n=steps.size,
        nse=nse if np.isfinite(nse) else None,
        travel_time_days=TravelTime(**statistics),
        median_interval=bracket(blocks, np.array(medians), statistics["median"]) if medians else None,
    )

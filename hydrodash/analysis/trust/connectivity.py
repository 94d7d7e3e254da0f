"""The connectivity test: does the output follow the input better in place than shifted by whole years?"""

import json
from dataclasses import replace
from typing import Any

import numpy as np

from hydrodash.analysis.fitting.gaps import spoiled_by
from hydrodash.analysis.fitting.pair import Pair
from hydrodash.analysis.fitting.periods import LEAST_CALIBRATION_STEPS
from hydrodash.analysis.fitting.replay import Replay
from hydrodash.analysis.fitting.setup import Setup
from hydrodash.analysis.results.measures import Connectivity
from hydrodash.analysis.results.result import Result
from hydrodash.analysis.results.schema import Outcome
from hydrodash.analysis.results.verdict import CONNECTED_STRENGTH
from hydrodash.core.arrays import Floats
from hydrodash.core.fitting import scores
from hydrodash.core.model import YEAR_DAYS
from hydrodash.core.optimizers import minimize
from hydrodash.core.parameters import Values
from hydrodash.core.progress import Progress, no_progress, part_of
from hydrodash.core.response.link import link_strength
from hydrodash.messages import Notice
from hydrodash.records.project import Project

LEAST_YEARS = 3
MOST_SHIFTS = 5
LONGEST_SHIFT_YEARS = 15
LEAST_KEPT = 0.6  # of the steps that the fullest shift keeps
RUNS_PER_PARAMETER = 40
UNCONNECTED_STRENGTH = 2.5
LEAST_STEPS = LEAST_YEARS * 365  # Three years of days, or as many shorter steps.


def task(project: Project, result: Result, options: dict[str, Any], progress: Progress) -> Outcome:
    replay = Replay(project, result).of_timing()
    found = result.connectivity or assess_connectivity(replay.setup, replay.values)
    return Outcome(json.loads(with_shifted_fits(found, replay.pair, progress).model_dump_json()))


def water_of(setup: Setup, values: Values) -> Floats:
    """Return the input as the river gets it, as rain and melt. It is NaN where the input was missing."""
    return np.where(setup.pair.filled, np.nan, setup.model.water_input.liquid(values).rain_mm)


def assess_connectivity(setup: Setup, values: Values) -> Connectivity:
    """Test whether the input sees the river's storms. It takes milliseconds, and reads every scored step."""
    pair = setup.pair
    strength = link_strength(
        water_of(setup, values), np.where(pair.scored, pair.observed, np.nan), pair.step_days
    )
    is_short = (len(pair.time) + 1) * max(pair.step_days, 1.0) < LEAST_STEPS
    if strength is None or is_short:
        reason = Notice("connectivity_short", "Under three years of overlap: the link cannot be tested.")
        return Connectivity(verdict="unclear", strength=strength, reason=reason)
    numbers = {"strength": strength, "least": CONNECTED_STRENGTH}
    if strength > CONNECTED_STRENGTH:
        reason = Notice(
            "connected",
            "The input sees the storms that feed the river: the link's strength is {strength:.1f}, "
            "and {least:.0f} is enough.",
            **numbers,
        )
        return Connectivity(verdict="connected", strength=strength, reason=reason)
    if strength < UNCONNECTED_STRENGTH:
        reason = Notice(
            "unconnected",
            "The river follows the input of other years as closely: the link's strength is {strength:.1f}, "
            "and {least:.0f} is needed. The stations do not share their storms.",
            **numbers,
        )
        return Connectivity(verdict="unconnected", strength=strength, reason=reason)
    reason = Notice(
        "connectivity_unclear",
        "The link is unclear: its strength is {strength:.1f}, and {least:.0f} is needed.",
        **numbers,
    )
    return Connectivity(verdict="unclear", strength=strength, reason=reason)


def with_shifted_fits(found: Connectivity, pair: Pair, progress: Progress = no_progress) -> Connectivity:
    """Add the NSE of fits to the input of other years. They illustrate the verdict and do not change it.

    Every fit, shifted or not, gets the same short least-squares search, so that none is favoured.
    """
    overlap = np.count_nonzero(np.isfinite(pair.observed) & ~pair.filled)
    shifted = _shifts(pair) if (overlap + 1) * pair.step_days >= LEAST_YEARS * YEAR_DAYS else []
    if not shifted:
        return found
    pairs = [pair, *shifted]
    nse, *shifted_nse = (_steady_nse(each, part_of(progress, i, len(pairs))) for i, each in enumerate(pairs))
    return found.model_copy(update={"margin": nse - max(shifted_nse), "nse": nse, "shifted_nse": shifted_nse})


def _shifts(pair: Pair) -> list[Pair]:
    """Choose the shifts that keep most steps, because a fit to few steps scores well by chance."""
    years = int((len(pair.time) + 1) * pair.step_days / YEAR_DAYS)
    # The last cyclic shift would bring the rain a year early, which a year's lag can undo.
    candidates = [_shift(pair, shift, years) for shift in range(1, min(years - 1, LONGEST_SHIFT_YEARS + 1))]
    fullest = sorted(filter(_can_fit, candidates), key=lambda each: -each.calibrated.sum())[:MOST_SHIFTS]
    return [each for each in fullest if each.calibrated.sum() >= LEAST_KEPT * fullest[0].calibrated.sum()]


def _shift(pair: Pair, shift_years: int, whole_years: int) -> Pair:
    """Return the input shifted cyclically by whole years, which keeps the season and breaks the storms."""

    def steps(years: int) -> int:
        return round(round(years * YEAR_DAYS) / pair.step_days)

    count = len(pair.time)
    source = (np.arange(count) - steps(shift_years)) % min(steps(whole_years), count)
    return replace(
        pair,
        forcing=replace(pair.forcing, rain_mm=pair.forcing.rain_mm[source]),
        gauges={id: rain[source] for id, rain in pair.gauges.items()},
        scored=pair.scored & ~spoiled_by(pair.filled[source]),
    )


def _can_fit(pair: Pair) -> bool:
    among = pair.calibrated
    enough = among.sum() >= min(LEAST_CALIBRATION_STEPS, YEAR_DAYS / pair.step_days)
    return bool(enough and np.ptp(pair.observed[among]) > 0 and np.ptp(pair.forcing.rain_mm[among]) > 0)


def _steady_nse(pair: Pair, progress: Progress) -> float:
    """Return the lowest NSE with any one year left out, since one flood can match any storm by chance."""
    fit = Setup(replace(pair, settings=pair.settings.model_copy(update={"objective": "ssq"}))).fit()
    problem = fit.problem()
    with np.errstate(all="ignore"):
        optimum = minimize(
            problem,
            budget=RUNS_PER_PARAMETER * (problem.size + 1),
            seed=pair.settings.seed,
            options={"starts": 2},
            progress=progress,
        )
    observed, simulated = fit.target.observed, fit.simulated(fit.values(optimum.point))
    year = np.arange(observed.size) * pair.step_days // YEAR_DAYS
    left_out = range(int(year[-1]) + 1) if pair.calibrated.sum() * pair.step_days >= 2 * YEAR_DAYS else []
    without = [scores.nse(observed[year != each], simulated[year != each]) for each in left_out]
    return float(np.nanmin([scores.nse(observed, simulated), *without]))

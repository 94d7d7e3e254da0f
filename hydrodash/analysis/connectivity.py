"""The connectivity test: does the input explain the output better in place than shifted by whole years?"""

import json
from dataclasses import replace
from typing import Any

import numpy as np

from hydrodash.analysis.gaps import spoiled_by
from hydrodash.analysis.pair import Pair
from hydrodash.analysis.periods import LEAST_CALIBRATION_STEPS
from hydrodash.analysis.replay import Replay
from hydrodash.analysis.result import Connectivity, Result
from hydrodash.analysis.schema import Outcome
from hydrodash.analysis.setup import Setup
from hydrodash.core import scores
from hydrodash.core.model import YEAR_DAYS
from hydrodash.core.optimizers import minimize
from hydrodash.core.progress import Progress, no_progress, part_of
from hydrodash.messages import Notice
from hydrodash.records.project import Project

LEAST_YEARS = 3
MOST_SHIFTS = 5
LONGEST_SHIFT_YEARS = 15
LEAST_KEPT = 0.6  # of the steps that the fullest shift keeps
CONNECTED_MARGIN = 0.1
UNCONNECTED_MARGIN = 0.03
RUNS_PER_PARAMETER = 40


def task(project: Project, result: Result, options: dict[str, Any], progress: Progress) -> Outcome:
    return Outcome(json.loads(assess_connectivity(Replay(project, result).pair, progress).model_dump_json()))


def assess_connectivity(pair: Pair, progress: Progress = no_progress) -> Connectivity:
    """Every fit, shifted or not, gets the same short least-squares search, so that none is favoured."""
    overlap = np.count_nonzero(np.isfinite(pair.observed) & ~pair.filled)
    shifted = _shifts(pair) if (overlap + 1) * pair.step_days >= LEAST_YEARS * YEAR_DAYS else []
    if not shifted:
        reason = Notice("connectivity_short", "Under three years of overlap: the link cannot be tested.")
        return Connectivity(verdict="unclear", margin=None, nse=None, shifted_nse=[], reason=reason)

    pairs = [pair, *shifted]
    nse, *shifted_nse = (_steady_nse(each, part_of(progress, i, len(pairs))) for i, each in enumerate(pairs))
    margin = nse - max(shifted_nse)
    found: dict[str, Any] = {"margin": margin, "nse": nse, "shifted_nse": shifted_nse}
    values = {"nse": nse, "shifted": max(shifted_nse)}
    if margin >= CONNECTED_MARGIN:
        reason = Notice(
            "connected",
            "The input sees the storms that feed the river: NSE is {nse:.2f}, and at most {shifted:.2f} "
            "with the input of another year.",
            **values,
        )
        return Connectivity(verdict="connected", reason=reason, **found)
    if margin < UNCONNECTED_MARGIN:
        reason = Notice(
            "unconnected",
            "The input of another year fits as well (NSE {shifted:.2f} against {nse:.2f}): "
            "the two stations share a season, not their storms.",
            **values,
        )
        return Connectivity(verdict="unconnected", reason=reason, **found)
    reason = Notice(
        "connectivity_unclear",
        "The link is unclear: the input of another year fits almost as well (NSE "
        "{shifted:.2f} against {nse:.2f}).",
        **values,
    )
    return Connectivity(verdict="unclear", reason=reason, **found)


def _shifts(pair: Pair) -> list[Pair]:
    """Shifted gaps cost steps, and a fit to few steps scores well by chance: the fullest shifts are used."""
    years = int((len(pair.time) + 1) * pair.step_days / YEAR_DAYS)
    # The last shift round the ring would bring the rain a year early, which a year's lag can undo.
    candidates = [_shift(pair, shift, years) for shift in range(1, min(years - 1, LONGEST_SHIFT_YEARS + 1))]
    fullest = sorted(filter(_can_fit, candidates), key=lambda each: -each.calibrated.sum())[:MOST_SHIFTS]
    return [each for each in fullest if each.calibrated.sum() >= LEAST_KEPT * fullest[0].calibrated.sum()]


def _shift(pair: Pair, shift_years: int, whole_years: int) -> Pair:
    """The input delayed round a ring of whole years, which keeps the season and breaks the storms."""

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
    """NSE of the best fit without its luckiest year: one flood can line up with any storm by chance."""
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

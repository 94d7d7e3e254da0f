"""Named checks that turn a hydrologist's judgement of a fit into warnings."""

from collections.abc import Iterator

import numpy as np

from hydrodash.analysis.fitting.pair import Pair
from hydrodash.analysis.fitting.periods import CALIBRATION
from hydrodash.analysis.request.settings import TRANSFER
from hydrodash.analysis.results.measures import Estimate, PeriodScores
from hydrodash.analysis.results.verdict import POOR_NSE
from hydrodash.core.model import YEAR_DAYS
from hydrodash.core.response.direction import lead_steps
from hydrodash.core.transfer_function.travel_time import Mixture
from hydrodash.messages import Days, Notice

SCORE_DROP = 0.2
LONG_MEMORY_SHARE = 0.1
CUT_OFF_SHARE = 0.05
LEAST_YEARS = 3
NO_LAG_STEPS = 0.02
MOST_BASE_SHARE = 0.5


def wrong_way_round(pair: Pair, response: Mixture | None) -> Notice | None:
    """Look for signs that a link runs backwards.

    It fits almost as well that way, so its score cannot show the direction.
    """
    if not pair.is_link:
        return None
    source, outlet = pair.inputs[0], pair.output
    names = {"input": source.label, "output": outlet.label}
    if source.area_km2 and outlet.area_km2 and source.area_km2 > outlet.area_km2:
        return Notice(
            "reversed",
            "{input} drains a larger area than {output}, so it cannot be upstream. "
            "The pair is the wrong way round and gets no travel time.",
            **names,
        )
    among = pair.calibrated
    lead = lead_steps(np.where(among, pair.forcing.rain_mm, np.nan), np.where(among, pair.observed, np.nan))
    if lead < 0 or (response and response.statistics()["mean"] < NO_LAG_STEPS * pair.step_days):
        return Notice(
            "reversed",
            "{output} does not rise after {input}. The pair may be the wrong way round, or on different "
            "rivers, and gets no travel time.",
            **names,
        )
    return None


def check_response(pair: Pair, response: Mixture | None, cut_off_mass: float) -> Iterator[Notice]:
    if response is None:
        yield Notice("no_response", "The output does not respond to this input, so there is no travel time.")
        return
    warmup_days = pair.settings.warmup_days or 0.0
    if (late := response.beyond(warmup_days)) > LONG_MEMORY_SHARE:
        yield Notice(
            "long_memory",
            "The response outlasts the warm-up: {share:.0%} of it comes after {warmup}. "
            "A longer warm-up is safer.",
            share=late,
            warmup=Days(warmup_days),
        )
    if cut_off_mass > CUT_OFF_SHARE:
        yield Notice(
            "cut_off",
            "{share:.0%} of the response lies beyond the model's horizon and counts as steady flow. "
            "Do not quote the mean travel time.",
            share=cut_off_mass,
        )
    if response.beyond(pair.step_days / 2) < 0.5:
        yield Notice(
            "below_step",
            "The median is under half of the record's step of {step}. The record shows the mean lag better; "
            "the median and the time to peak lean on the family's shape.",
            step=Days(pair.step_days),
        )
    elif response.statistics()["peak"] < pair.step_days / 2:
        yield Notice(
            "peak_within_step",
            "The peak comes within the record's step of {step}, which cannot show just when.",
            step=Days(pair.step_days),
        )
    if pair.settings.model == TRANSFER and len(response.delays) == 2:
        fast, slow = (Mixture([delay], [1.0], pair.step_days).statistics() for delay in response.delays)
        if min(response.shares) < 1e-3:
            yield Notice(
                "unused_path", "One of the two paths carries no water. A single path would fit as well."
            )
        elif fast["median"] > slow["median"]:
            yield Notice("paths_crossed", "The path named fast came out slower than the path named slow.")


def check_fit(
    pair: Pair,
    estimates: dict[str, Estimate],
    scores: PeriodScores,
    shares: dict[str, float],
    runoff_ratio: float | None,
    budget_spent: bool,
) -> Iterator[Notice]:
    if pair.synthetic:
        yield Notice("synthetic", "These series are synthetic. The results say nothing about the real basin.")
    yield from _check_scores(scores)
    if names := [name for name, estimate in estimates.items() if estimate.at_bound]:
        yield Notice(
            "at_bound", "On a bound of the search: {names}. The best value may lie outside it.", names=names
        )
    if (
        days := int(pair.scored.sum()) * pair.step_days + (pair.settings.warmup_days or 0)
    ) < LEAST_YEARS * 365:
        yield Notice(
            "short_record",
            "The pair has {years:.1f} years of usable record. "
            "Under three, the result may not hold in other years.",
            years=np.floor(10 * days / YEAR_DAYS) / 10,
        )
    missing = 1 - pair.calibrated.sum() / np.count_nonzero(pair.period == CALIBRATION)
    if missing > 0.3:
        yield Notice("many_gaps", "{share:.0%} of the calibration period cannot be scored.", share=missing)
    if shares.get("base", 0) > MOST_BASE_SHARE:
        yield Notice(
            "large_base",
            "{share:.0%} of the flow is a steady base. The travel time describes only the rest.",
            share=shares["base"],
        )
    if runoff_ratio is not None and runoff_ratio > 1:
        yield Notice(
            "runoff_ratio",
            "The river carries {ratio:.2f} times the rain at this gauge. The basin is wetter than the gauge, "
            "or the area or a unit is wrong.",
            ratio=runoff_ratio,
        )
    if pair.settings.objective == "pbias":
        yield Notice(
            "weak_objective", "Volume bias ignores timing, so this fit does not settle the travel time."
        )
    if budget_spent:
        yield Notice("budget_spent", "The search used its whole budget. A larger one may find a better fit.")


def _check_scores(scores: PeriodScores) -> Iterator[Notice]:
    fitted = scores.calibration.nse
    checked = scores.validation.nse if scores.validation else None
    if checked is None:
        yield Notice(
            "not_validated", "The fit was not validated: no varying flow was held back to test it on."
        )
    headline = fitted if checked is None else checked
    if headline is not None and headline < POOR_NSE:
        yield Notice(
            "poor_fit", "The fit is poor: NSE is {nse:.2f}, under {least:.1f}.", nse=headline, least=POOR_NSE
        )
    if fitted is not None and checked is not None and fitted - checked > SCORE_DROP:
        yield Notice(
            "score_drop",
            "NSE falls from {fitted:.2f} in calibration to {checked:.2f} in validation. "
            "The model is overfitted, or the basin or a gauge has changed.",
            fitted=fitted,
            checked=checked,
        )

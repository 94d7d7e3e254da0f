"""Rival searches for one model's optimum: which to run, and whether they agree."""

from collections.abc import Iterable, Mapping

from hydrodash.analysis.request.settings import Request
from hydrodash.analysis.results.result import Result
from hydrodash.analysis.rivals.comparison import headline_times, span_words, with_settings
from hydrodash.core.optimizers.mcs import MCS
from hydrodash.messages import InputError, _, fill

SEED_COUNT = 30
SAME_SCORE = 0.002


def with_optimizer(base: Request, name: str) -> Request:
    """Change the optimiser. A budget and options belong to the one for which they were set."""
    if name == base.settings.optimizer:
        return base
    return with_settings(base, optimizer=name, optimizer_options={}, budget=None)


def optimizer_requests(base: Request, names: Iterable[str], budget: int | None = None) -> list[Request]:
    requests = [with_optimizer(base, name) for name in names]
    return [with_settings(request, budget=budget) for request in requests] if budget else requests


def seed_requests(base: Request) -> list[Request]:
    if base.settings.optimizer == MCS.name:
        raise InputError(
            "Multilevel coordinate search uses no random numbers, so every seed gives the same run. "
            "Choose another optimiser."
        )
    return [with_settings(base, seed=base.settings.seed + offset) for offset in range(SEED_COUNT)]


def judging_score(objective: str) -> str:
    """Return the objective itself, or NSE for the two that have a unit and the same optimum."""
    return "nse" if objective in ("ssq", "rmse") else objective


def shortfalls(results: Mapping[str, Result]) -> dict[str, float]:
    """Tell how far each is behind the best in calibration, the best first. An undefined score is left out."""
    merits = {}
    for key, result in results.items():
        name = judging_score(result.settings.objective)
        score = getattr(result.scores.calibration, name)
        if score is not None:
            merits[key] = -abs(score) / 100 if name == "pbias" else score
    best = max(merits.values(), default=0.0)
    return {key: best - merits[key] for key in sorted(merits, key=lambda key: -merits[key])}


def agreement_finding(results: Mapping[str, Result]) -> str | None:
    """Say whether the optimum is real, and give the travel times at it. It takes two searches or more."""
    behind = shortfalls(results)
    if len(behind) < 2:
        return None
    agreeing = [results[key] for key, shortfall in behind.items() if shortfall <= SAME_SCORE]
    if len(agreeing) == len(behind):
        text = _("All {count} searches reach the same score, within {tie:.3f}: the optimum looks real.")
    elif len(agreeing) > 1:
        text = _(
            "{agreeing} of {count} searches reach the best score, within {tie:.3f}; the others stop short."
        )
    else:
        text = _("Only one of {count} searches reaches the best score, so a better fit may still exist.")
    finding = fill(text, agreeing=len(agreeing), count=len(behind), tie=SAME_SCORE)
    measure, times = headline_times(agreeing)
    if not times:
        return finding
    text = _("At that score the {measure} is {time}.")
    return f"{finding} {fill(text, measure=measure.lower(), time=span_words(times))}"

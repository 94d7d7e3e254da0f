"""How far a run can be trusted, in plain words."""

from collections.abc import Iterator
from typing import Literal

from hydrodash.analysis.fit_checks import POOR_NSE
from hydrodash.analysis.result import Result, Verdict
from hydrodash.messages import N_, Days, Notice

Rating = Literal["good", "usable", "unreliable"]

RATINGS: dict[Rating, str] = {
    "good": N_("Good"),
    "usable": N_("Usable"),
    "unreliable": N_("Do not rely on it"),
}
GOOD_NSE = 0.7
WIDE_INTERVAL = 3.0  # the upper end of the median's interval over the lower
HOPELESS_INTERVAL = 20.0

# The best rating that a run with this warning can have.
_CAPS: dict[str, Rating] = {
    "reversed": "unreliable",
    "no_response": "unreliable",
    "weak_objective": "unreliable",
    "at_bound": "usable",
    "short_record": "usable",
    "not_validated": "usable",
    "score_drop": "usable",
    "long_memory": "usable",
    "singular": "usable",
    "mixed_zones": "usable",
}


def judge(result: Result) -> Verdict:
    """The rating is the worst that any finding allows."""
    findings = _worst_first(result)
    return Verdict(rating=findings[0][0], reasons=[reason for _rating, reason in findings])


def doubts(result: Result) -> list[Notice]:
    """The verdict's reasons that count against the run."""
    return [reason for rating, reason in _worst_first(result) if rating != "good"]


def _worst_first(result: Result) -> list[tuple[Rating, Notice]]:
    return sorted(_findings(result), key=lambda finding: -list(RATINGS).index(finding[0]))


def _findings(result: Result) -> Iterator[tuple[Rating, Notice]]:
    yield _score(result)
    uncertainty = result.uncertainty
    for warning in [*result.warnings, *(uncertainty.warnings if uncertainty else [])]:
        if warning.code in _CAPS:
            yield _CAPS[warning.code], warning
    if result.connectivity:
        ratings: dict[str, Rating] = {"connected": "good", "unclear": "usable", "unconnected": "unreliable"}
        yield ratings[result.connectivity.verdict], result.connectivity.reason
    if uncertainty and (median := uncertainty.travel_time_days.get("median")):
        ends = Days.ends(median.low, median.high)
        width = median.high / max(median.low, result.step_days / 10)
        if width > WIDE_INTERVAL:
            text = Notice(
                "wide_interval", "The record leaves the travel time loose: from {low} to {high}.", **ends
            )
            yield "unreliable" if width > HOPELESS_INTERVAL else "usable", text
        else:
            yield (
                "good",
                Notice(
                    "narrow_interval", "The record puts the travel time between {low} and {high}.", **ends
                ),
            )


def _score(result: Result) -> tuple[Rating, Notice]:
    nse = result.scores.calibration.nse if result.nse is None else result.nse
    if nse is None or nse < POOR_NSE:
        return "unreliable", Notice("score", "The model follows the river poorly (NSE {nse:.2f}).", nse=nse)
    if nse < GOOD_NSE:
        return "usable", Notice("score", "The model follows the river only roughly (NSE {nse:.2f}).", nse=nse)
    return "good", Notice("score", "The model follows the river well (NSE {nse:.2f}).", nse=nse)

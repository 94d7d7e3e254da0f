"""How far a run can be trusted. Its time and its simulated flow are judged apart."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Literal

from hydrodash.analysis.results.measures import Measures, ResponseTime
from hydrodash.analysis.results.schema import Schema, StoredNotice
from hydrodash.messages import N_, Days, Notice

Rating = Literal["good", "usable", "unreliable"]
_Finding = tuple[Rating, Notice]

RATINGS: dict[Rating, str] = {
    "good": N_("Good"),
    "usable": N_("Usable"),
    "unreliable": N_("Do not rely on it"),
}
GOOD_NSE = 0.7
POOR_NSE = 0.5
CONNECTED_STRENGTH = 4.0
QUOTABLE_SPREAD = 2.0  # A spread is the upper end of an interval over the lower.
WIDE_MEDIAN_SPREAD = 3.0
HOPELESS_MEDIAN_SPREAD = 20.0
CLEAR_CLOCK_SHARE = 1 / 3  # A smaller rise before the rain may come from storms that reach the gauge late.

# The best rating that a run with each warning can have.
_TIME_CAPS: dict[str, Rating] = {
    "reversed": "unreliable",
    "no_response": "unreliable",
    "clock_offset": "usable",
    "estimates_differ": "usable",
    "delay_at_bound": "usable",
    "short_record": "usable",
    "mixed_zones": "usable",
    "unit_change": "unreliable",
    "modelled_rain": "usable",
}
_FLOW_CAPS: dict[str, Rating] = {
    "reversed": "unreliable",
    "no_response": "unreliable",
    "weak_objective": "unreliable",
    "at_bound": "usable",
    "short_record": "usable",
    "not_validated": "usable",
    "score_drop": "usable",
    "long_memory": "usable",
    "mixed_zones": "usable",
    "unit_change": "unreliable",
}
_LINK_RATINGS: dict[str, Rating] = {"connected": "good", "unclear": "usable", "unconnected": "unreliable"}


class Verdict(Schema):
    """The rating is the worst that any reason allows, and the worst reasons come first."""

    rating: Rating
    reasons: list[StoredNotice]


def judge(result: Measures) -> Verdict:
    """Return the verdict on the headline time: the response time, or the median of a run that has none."""
    return _verdict(_time_findings(result))


def judge_flow(result: Measures) -> Verdict:
    """Return the verdict on the simulated flow."""
    return _verdict(_flow_findings(result))


def doubts(result: Measures) -> list[Notice]:
    """Return the reasons that count against the headline time."""
    return [reason for rating, reason in _worst_first(_time_findings(result)) if rating != "good"]


def flow_doubts(result: Measures) -> list[Notice]:
    """Return the reasons that count against the simulated flow."""
    return [reason for rating, reason in _worst_first(_flow_findings(result)) if rating != "good"]


def spread(low_days: float, high_days: float, step_days: float) -> float:
    """Return the upper end of an interval over the lower, which counts as at least a tenth of a step."""
    return high_days / max(low_days, step_days / 10)


def clocks_disagree(warnings: Iterable[Notice]) -> bool:
    """Tell whether the river rises so far before the rain that no time can be quoted."""
    return any(w.code == "clock_offset" and w.values["share"] > CLEAR_CLOCK_SHARE for w in warnings)


def contradicted(warnings: Iterable[Notice]) -> bool:
    """Tell whether a model that fits poorly also disagrees with the estimate that needs no model."""
    return {"poor_fit", "estimates_differ"} <= {warning.code for warning in warnings}


def flow_score(result: Measures) -> _Finding:
    """Tell how closely the simulation follows the river, as a rating and a sentence."""
    nse = result.scores.calibration.nse if result.nse is None else result.nse
    if nse is None or nse < POOR_NSE:
        return "unreliable", Notice("score", "The model follows the river poorly (NSE {nse:.2f}).", nse=nse)
    if nse < GOOD_NSE:
        return "usable", Notice("score", "The model follows the river only roughly (NSE {nse:.2f}).", nse=nse)
    return "good", Notice("score", "The model follows the river well (NSE {nse:.2f}).", nse=nse)


def _verdict(findings: Iterable[_Finding]) -> Verdict:
    ordered = _worst_first(findings)
    return Verdict(rating=ordered[0][0], reasons=[reason for _rating, reason in ordered])


def _worst_first(findings: Iterable[_Finding]) -> list[_Finding]:
    return sorted(findings, key=lambda finding: -list(RATINGS).index(finding[0]))


def _capped(warnings: Iterable[Notice], caps: Mapping[str, Rating]) -> Iterator[_Finding]:
    return ((caps[warning.code], warning) for warning in warnings if warning.code in caps)


def _link(result: Measures) -> Iterator[_Finding]:
    if result.connectivity:
        yield _LINK_RATINGS[result.connectivity.verdict], result.connectivity.reason


def _flow_findings(result: Measures) -> Iterator[_Finding]:
    yield flow_score(result)
    yield from _capped(result.warnings, _FLOW_CAPS)
    yield from _link(result)


def _time_findings(result: Measures) -> Iterator[_Finding]:
    time = result.response_time_days
    if time is None:
        yield from _median_findings(result)
        return
    caps = _TIME_CAPS
    # The search's own bounds are wide and seldom shape the crest, but a user's may.
    if any(result.parameters[name].at_bound for name in result.settings.bounds):
        caps = caps | {"at_bound": "usable"}
    if clocks_disagree(result.warnings):
        caps = caps | {"clock_offset": "unreliable"}
    if contradicted(result.warnings):
        caps = caps | {"estimates_differ": "unreliable"}
    # Any model has a crest. With neither a fit nor a link to show for it, that crest is noise.
    if result.connectivity and (result.connectivity.strength or 0) < CONNECTED_STRENGTH:
        caps = caps | {"poor_fit": "unreliable"}
    yield from _capped(result.warnings, caps)
    yield from _link(result)
    yield from _interval(time, result.step_days)


def _interval(time: ResponseTime, step_days: float) -> Iterator[_Finding]:
    if time.low is None or time.high is None:
        return
    if spread(time.low, time.high, step_days) <= QUOTABLE_SPREAD:
        yield "good", Notice("narrow_interval", "The time holds when any eighth of the record is left out.")
    elif time.high <= step_days:
        text = Notice(
            "within_step",
            "The crest comes within one step of {step}, which cannot show just when.",
            step=Days(step_days),
        )
        yield "usable", text
    else:
        yield "unreliable", Notice("wide_interval", "The time changes too much between parts of the record.")


def _median_findings(result: Measures) -> Iterator[_Finding]:
    """The median comes from the simulation's own parameters, so it is no better than the flow."""
    yield from _flow_findings(result)
    if not (uncertainty := result.uncertainty):
        return
    yield from _capped(uncertainty.warnings, {"singular": "usable"})
    if median := uncertainty.travel_time_days.get("median"):
        ends, width = Days.ends(median.low, median.high), spread(median.low, median.high, result.step_days)
        if width > WIDE_MEDIAN_SPREAD:
            text = Notice(
                "wide_interval", "The record leaves the travel time loose: from {low} to {high}.", **ends
            )
            yield "unreliable" if width > HOPELESS_MEDIAN_SPREAD else "usable", text
        else:
            text = Notice(
                "narrow_interval", "The record puts the travel time between {low} and {high}.", **ends
            )
            yield "good", text

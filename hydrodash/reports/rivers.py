"""What a set of results says about each river, in words for people who are not hydrologists."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from hydrodash.analysis.result import Interval, Result
from hydrodash.messages import _, fill, format_number
from hydrodash.messages.formats import HOURS_SHOWN_BELOW_DAYS
from hydrodash.reports.tables import interval_of

NEARLY_AS_GOOD_NSE = 0.1


def is_trusted(result: Result) -> bool:
    return result.verdict.rating != "unreliable" and result.travel_time_days.median is not None


def _score(result: Result) -> float:
    """The worse NSE of the two periods: one short period alone can flatter a distant gauge."""
    scores = (result.scores.calibration.nse, result.nse)
    return min((nse for nse in scores if nse is not None), default=-math.inf)


def _rank(result: Result) -> tuple[bool, bool, float]:
    """Rain before flow, since even a neighbouring river fits well; then trusted before the rest."""
    return result.input_kind != "rain", not is_trusted(result), -_score(result)


def input_name(result: Result) -> str:
    return " + ".join(result.names.get(id, id) for id in (result.input, *result.other_inputs))


def output_name(result: Result) -> str:
    return result.names.get(result.output, result.output)


def pair_name(result: Result) -> str:
    return f"{input_name(result)} → {output_name(result)}"


@dataclass(frozen=True)
class River:
    """The results for one flow or level gauge, best first."""

    results: tuple[Result, ...]

    @property
    def best(self) -> Result:
        return self.results[0]

    @property
    def name(self) -> str:
        return output_name(self.best)

    @property
    def contenders(self) -> list[Result]:
        """The best result and those that explain the river nearly as well. Empty if none is trusted."""
        floor = _score(self.best) - NEARLY_AS_GOOD_NSE
        return [
            result
            for result in self.results
            if is_trusted(result) and result.input_kind == self.best.input_kind and _score(result) >= floor
        ]

    @property
    def range_days(self) -> Interval | None:
        """Of the median travel time. None until the best result has its interval."""
        interval = interval_of(self.best)
        if interval is None or not self.contenders:
            return None
        ends = [
            interval.low,
            interval.high,
            *(result.travel_time_days.median or 0.0 for result in self.contenders),
        ]
        return Interval(low=min(ends), high=max(ends))

    @property
    def sentence(self) -> str:
        """It gives the peak too: the median alone would make a flashy river with a long tail sound slow."""
        best, median = self.best, self.best.travel_time_days.median
        if median is None or not is_trusted(best):
            return fill(_("The records cannot tell reliably how fast {river} responds."), river=self.name)
        time = plain_duration(median)
        if span := self.range_days:
            template = _("{time} (probably between {low} and {high})")
            time = fill(template, time=time, **_plain_ends(span, median))
        if best.input_kind != "rain":
            template = _(
                "A rise at {source} is followed by a peak here {peak}, "
                "and half of the response has passed in about {time}."
            )
        elif best.output_kind == "level":
            template = _(
                "After rain at {source}, the river peaks {peak}, "
                "and half of its response is over in about {time}."
            )
        else:
            template = _(
                "After rain at {source}, the river peaks {peak}, "
                "and half of the extra flow has passed in about {time}."
            )
        return fill(template, source=input_name(best), peak=_peak_in_words(best), time=time)


def rivers_of(results: Sequence[Result]) -> list[River]:
    """In the order in which their gauges first appear."""
    outputs = dict.fromkeys(result.output for result in results)
    return [River(tuple(sorted((r for r in results if r.output == id), key=_rank))) for id in outputs]


def _scale(days: float) -> tuple[float, int]:
    """Units a day and decimals that suit a duration: finer ones would claim more than is known."""
    if days >= HOURS_SHOWN_BELOW_DAYS:
        return 1, 1 if days < 9.95 else 0
    return (24, 0) if 24 * days >= 1.5 else (24 * 60, 0)


def _in_words(amount: float, per_day: float, decimals: int) -> str:
    template = {1: _("{amount} days"), 24: _("{amount} hours"), 24 * 60: _("{amount} minutes")}[int(per_day)]
    return fill(template, amount=format_number(amount, decimals)).replace(" ", "\N{NO-BREAK SPACE}")


def plain_duration(days: float) -> str:
    per_day, decimals = _scale(days)
    return _in_words(days * per_day, per_day, decimals)


def _peak_in_words(result: Result) -> str:
    """Records cannot place a peak inside one of their steps."""
    peak, interval = result.travel_time_days.peak or 0.0, interval_of(result, "peak")
    if max(peak, interval.high if interval else 0.0) <= result.step_days:
        return fill(_("within {time}"), time=plain_duration(result.step_days))
    return fill(_("after about {time}"), time=plain_duration(peak))


def _plain_ends(span: Interval, median_days: float) -> dict[str, str]:
    """In the median's unit, rounded outwards, so that the range never shrinks or closes."""
    per_day, decimals = _scale(median_days)
    steps = per_day * 10**decimals
    low, high = math.floor(span.low * steps), math.floor(span.high * steps) + 1
    return {
        "low": format_number(low / 10**decimals, decimals),
        "high": _in_words(high / 10**decimals, per_day, decimals),
    }

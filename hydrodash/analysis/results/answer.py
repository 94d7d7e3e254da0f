"""A result in words. Every page, file and command words its headline through `answer_of`."""

import weakref
from collections.abc import Iterator
from dataclasses import dataclass

from hydrodash.analysis.fitting.blend import weights_words
from hydrodash.analysis.request.settings import BLEND
from hydrodash.analysis.results.result import Result
from hydrodash.analysis.results.verdict import RATINGS, Rating, clocks_disagree, doubts, flow_score
from hydrodash.analysis.rivals.comparison import model_label
from hydrodash.messages import (
    N_,
    Notice,
    _,
    current_language,
    fill,
    format_duration,
    format_duration_range,
    format_number,
)
from hydrodash.messages.formats import HOURS_SHOWN_BELOW_DAYS, MISSING

WITHIN_STEP = 0.75  # A crest that comes sooner than this share of a step is said to be within the step.
MOST_ADVICE = 3
_GAP = "\N{NO-BREAK SPACE}"
_UNITS = {
    1: ("d", N_("{amount} days")),
    24: ("h", N_("{amount} hours")),
    1440: ("min", N_("{amount} minutes")),
}


@dataclass(frozen=True)
class Answer:
    """The headline of a result, in the reader's language."""

    measure: str  # "Response time", or "Median travel time" for a bare fit and a run of 0.1.0.
    days: float | None
    low_days: float | None
    high_days: float | None
    time: str  # "2.1 d", "within a day" or a dash.
    short: str  # The same for a cell or a label: "2.1 d", "< 1 d".
    range: str | None  # The 90% interval, in the unit of the time: "1.6 to 2.6 d".
    time_and_range: str  # "2.1 d (1.6 to 2.6 d)".
    sentence: str
    shares: str | None  # A sentence on the shares that pass within 3 and 7 days.
    quotable: bool
    rating: Rating  # It judges the time alone.
    badge: str
    doubts: list[Notice]
    advice: list[str]  # What to try, in at most three lines.
    flow: str  # A sentence on how closely the simulation follows the river.
    flow_rating: Rating
    model: str
    stand_in: bool  # The rain gauge lies outside the catchment, so no water travels from it.


_answers: dict[tuple[int, str], Answer] = {}


def answer_of(result: Result) -> Answer:
    """Word a result. The words are kept while it lives, as a large matrix asks for them very often."""
    key = id(result), current_language()
    if key not in _answers:
        _answers[key] = _worded(result)
        weakref.finalize(result, _answers.pop, key, None)
    return _answers[key]


def _worded(result: Result) -> Answer:
    time, rating, against = result.response_time_days, result.verdict.rating, doubts(result)
    if time:
        days, low, high, quotable = time.value, time.low, time.high, time.quotable
    else:
        interval = result.uncertainty.travel_time_days.get("median") if result.uncertainty else None
        low, high = (interval.low, interval.high) if interval else (None, None)
        days = result.travel_time_days.median
        quotable = days is not None and rating != "unreliable"
    words = _Words(result, days, low, high)
    flow_rating, flow = flow_score(result)
    return Answer(
        measure=_("Response time") if time else _("Median travel time"),
        days=days,
        low_days=low,
        high_days=high,
        time=words.time,
        short=words.short,
        range=words.range,
        time_and_range=f"{words.time} ({words.range})" if words.range else words.time,
        sentence=_sentence(result, words, rating),
        shares=_shares(result) if rating != "unreliable" else None,
        quotable=quotable,
        rating=rating,
        badge=_("Indicative only") if rating == "usable" and not quotable else _(RATINGS[rating]),
        doubts=against,
        advice=list(dict.fromkeys(_advice(result, against)))[:MOST_ADVICE],
        flow=str(flow),
        flow_rating=flow_rating,
        model=model_name(result),
        stand_in=_has(result, "outside_catchment"),
    )


def model_name(result: Result) -> str:
    """Name a run's model. A river-to-river link has one path and no loss, so its family alone names it."""
    if result.settings.model == BLEND:
        return f"{_('Blend')} ({weights_words(result)})"
    return (
        model_label(result.settings)
        if result.input_kind == "rain"
        else model_label(result.settings, ["family"])
    )


def clock_offset_days(result: Result) -> float | None:
    """Tell how much too late the rain seems to be stamped, where the clock check found that."""
    return next((w.values["offset"].days for w in result.warnings if w.code == "clock_offset"), None)


class _Words:
    """A time and its interval in one unit, and with no more digits than are known."""

    def __init__(self, result: Result, days: float | None, low: float | None, high: float | None) -> None:
        self.time = self.short = self.phrase = MISSING
        self.range: str | None = None
        if days is None:
            return
        self._per_day = 1 if days >= HOURS_SHOWN_BELOW_DAYS else 24 if 24 * days >= 1 else 1440
        self._decimals = 1 if days * self._per_day < 9.95 and self._per_day < 1440 else 0
        self.time = self.short = self._short(days)
        self.phrase = fill(_("after about {time}"), time=self._long(days))
        step_days, is_crest = result.step_days, result.response_time_days and result.input_kind == "rain"
        if is_crest and days < WITHIN_STEP * step_days:
            self.time = self.phrase = _within(step_days)
            self.short = f"<{_GAP}{_step(step_days)}"
        if low is None or high is None:
            return
        self.range = fill(_("{low} to {high}"), low=self._number(low), high=self._short(high))
        self.phrase = fill(
            _("{time} (likely {low} to {high})"),
            time=self.phrase,
            low=self._number(low),
            high=self._long(high),
        )

    def _number(self, days: float) -> str:
        return format_number(days * self._per_day, self._decimals)

    def _short(self, days: float) -> str:
        return self._number(days) + _GAP + _UNITS[self._per_day][0]

    def _long(self, days: float) -> str:
        return fill(_(_UNITS[self._per_day][1]), amount=self._number(days)).replace(" ", _GAP)


def _step(step_days: float) -> str:
    minutes = round(1440 * step_days)
    size, unit = (1440, "d") if minutes >= 1440 else (60, "h") if minutes % 60 == 0 else (1, "min")
    return f"{round(minutes / size)}{_GAP}{unit}"


def _within(step_days: float) -> str:
    named = {1440: _("within a day"), 60: _("within an hour")}
    return named.get(round(1440 * step_days)) or fill(_("within {time}"), time=_step(step_days))


def _has(result: Result, code: str) -> bool:
    return any(warning.code == code for warning in result.warnings)


def _sentence(result: Result, words: _Words, rating: Rating) -> str:
    inputs = [result.names[id] for id in (result.input, *result.other_inputs)]
    if _has(result, "reversed"):
        template = _("{output} does not follow {input}: the pair looks the wrong way round.")
    elif words.time == MISSING:
        template = _("{output} does not respond to {input}, so there is no travel time.")
    elif result.connectivity and result.connectivity.verdict == "unconnected":
        template = _("{input} does not see the storms that feed {output}, so no travel time can be quoted.")
    elif clocks_disagree(result.warnings):
        template = _("The clocks of {input} and {output} disagree, so no time can be quoted yet.")
    elif rating == "unreliable":
        template = _("The fit of {input} to {output} is too uncertain to quote a travel time.")
    elif result.input_kind != "rain":
        template = _("A rise at {input} is followed by one at {output} {time}.")
    elif not result.response_time_days:
        template = _("When it rains at {input}, half of the response at {output} has passed {time}.")
    elif _has(result, "outside_catchment"):
        template = _(
            "When it rains at {input}, which stands in for the catchment's rain, {output} crests {time}."
        )
    else:
        template = _("When it rains at {input}, {output} crests {time}.")
    return fill(template, input=" + ".join(inputs), output=result.names[result.output], time=words.phrase)


def _shares(result: Result) -> str | None:
    time = result.response_time_days
    if time is None or time.share_3_days is None:
        return None
    template = _("{three:.0%} of the response passes within 3 days, and {seven:.0%} within 7.")
    return fill(template, three=time.share_3_days, seven=time.share_7_days)


def _advice(result: Result, against: list[Notice]) -> Iterator[str]:
    is_rain = result.input_kind == "rain"
    if result.response_time_days is None and result.settings.response_time:
        yield _("Calibrate again to get the response time, which is steadier than the median.")
    for doubt in against:
        if doubt.code == "clock_offset":
            offset = _step(doubt.values["offset"].days)
            yield fill(
                _("If the rain is stamped late, shift it {offset} earlier and calibrate again."),
                offset=offset,
            )
        elif doubt.code == "reversed":
            yield _("Swap the two stations.")
        elif doubt.code in (
            "unconnected",
            "connectivity_unclear",
            "no_response",
            "wide_interval",
            "modelled_rain",
        ):
            if is_rain:
                yield _("Try a rain gauge inside the catchment, or weight several gauges.")
            else:
                yield _("Try a gauge that lies upstream on the same river.")
        if doubt.code in ("short_record", "connectivity_short", "wide_interval"):
            yield _("A longer record would narrow the answer.")
        elif doubt.code == "within_step":
            yield _("Records with a shorter step would show the time.")
        elif doubt.code == "estimates_differ":
            yield _("Look at the unit hydrograph, and try another model.")
        elif doubt.code == "at_bound":
            yield _("Widen the bounds that were reached.")


def time_words(result: Result, statistic: str, path: str | None = None) -> str:
    """Write a further measure of the travel time, of the whole response or of one path, as people read it."""
    days = getattr(result.paths[path] if path else result.travel_time_days, statistic)
    return format_duration(days, step_days=limiting_step(result, statistic))


def interval_words(result: Result, statistic: str) -> str | None:
    """Write the interval of that measure, if the parameters' bootstrap has been run."""
    interval = result.uncertainty.travel_time_days.get(statistic) if result.uncertainty else None
    if interval is None:
        return None
    return format_duration_range(interval.low, interval.high, step_days=limiting_step(result, statistic))


def limiting_step(result: Result, statistic: str) -> float:
    """Return the step that limits a measure.

    A record cannot place a peak inside its step; the other measures get 0.
    """
    return result.step_days if statistic == "peak" else 0

"""The briefing's findings, and their caveats."""

from collections.abc import Iterable, Iterator

from markupsafe import Markup

from hydrodash.analysis.results.answer import answer_of
from hydrodash.analysis.results.result import Result
from hydrodash.figures.matrix import MEASURES
from hydrodash.messages import Days, _, fill
from hydrodash.reports import wording
from hydrodash.reports.markup import tag
from hydrodash.reports.rivers import River, is_trusted, pair_name
from hydrodash.reports.study import Study

MOST_FAILURES_LISTED = 10


def _list(items: Iterable[object]) -> Markup:
    return tag("ul", *(tag("li", text) for text in dict.fromkeys(map(str, items))))


def findings(study: Study) -> list[Markup]:
    outdated = [tag("p", tag("strong", study.outdated))] if study.outdated else []
    return [*outdated, *map(_card, study.rivers), tag("p", _(wording.SIGNAL_NOTE), class_="muted")]


def _card(river: River) -> Markup:
    best, answer = river.best, answer_of(river.best)
    badge = tag("span", answer.badge, class_=f"badge {answer.rating}")
    lines = [answer.shares, *answer.doubts, *answer.advice, answer.flow, river.choice]
    return tag(
        "article",
        tag("div", tag("h3", river.name), badge, class_="finding-head"),
        tag("p", answer.sentence, class_="sentence"),
        tag("dl", *_stats(best), class_="stats") if is_trusted(best) else None,
        _list(filter(None, lines)),
        class_="finding",
    )


def _stats(result: Result) -> Iterator[Markup]:
    def stat(label: str, value: str, note: str) -> Markup:
        return tag("div", tag("dt", label), tag("dd", value, tag("small", note)))

    answer = answer_of(result)
    note = fill(_("90% interval: {range}"), range=answer.range) if answer.range else _("No interval")
    yield stat(answer.measure, answer.time, note)
    label = _(MEASURES["nse"].label) if result.scores.validation else _("Calibration score (NSE)")
    yield stat(label, MEASURES["nse"].write(result.nse), _("1 is a perfect fit"))


def caveats(study: Study) -> list[Markup]:
    blocks = [tag("div", _list(_general_caveats(study)), class_="block")]
    for river in study.rivers:
        best = river.best
        warnings = [*best.warnings, *(best.uncertainty.warnings if best.uncertainty else ())]
        if own := [warning for warning in warnings if warning.code != "synthetic"]:
            blocks.append(tag("div", tag("h3", pair_name(best)), _list(own), class_="block together"))
    if study.failures:
        names = {id: station.label for id, station in study.project.stations.items()}
        listed = study.failures[:MOST_FAILURES_LISTED]
        lines = [f"{names[request.input]} → {names[request.output]}: {why}" for request, why in listed]
        lines += ["…"] * (len(study.failures) > len(listed))
        heading = fill(_("Pairs without a result: {count:,}"), count=len(study.failures))
        blocks.append(tag("div", tag("h3", heading), _list(lines), class_="block together"))
    return blocks


def _general_caveats(study: Study) -> Iterator[str]:
    shown = [river.best for river in study.rivers]
    if study.project.synthetic:
        yield _(wording.SYNTHETIC_NOTE)
    yield _(
        "The intervals show how well the record pins down this model. Another model that fits as well "
        "can give a time outside them, and one storm can be faster or slower than the typical response."
    )
    if unknown := [
        pair_name(result) for result in shown if answer_of(result).range is None and is_trusted(result)
    ]:
        yield fill(_("No interval has been worked out for {pairs}."), pairs=unknown)
    if len(study.results) > len(shown):
        yield _(
            "Unless an editor adopted a run, each finding comes from the gauge that best predicts the parts "
            "of the record that its fit did not see."
        )
    yield _(
        "A good fit means that a gauge sees the storms that feed the river, "
        "not that it lies in the catchment."
    )
    if any(result.input_kind != "rain" for result in study.results):
        yield _(wording.LINK_NOTE)
    if untested := sum(result.connectivity is None for result in study.results):
        template = _(
            "Seasons alone make stations look related. Pairs not tested for this: {count:,} of {total:,}."
        )
        yield fill(template, count=untested, total=len(study.results))
    if any(result.travel_time_basis == "pulse_response" for result in shown):
        yield _("The travel time of a conceptual model is that of its response to a small pulse of rain.")
    for result in filter(is_trusted, shown):
        if (answer_of(result).days or 0) < result.step_days:
            template = _(
                "Times under the step of the records, {step}, are inferred by the model, not seen in them."
            )
            yield fill(template, step=Days(result.step_days))

"""A result as a short report: in plain text for a terminal, in HTML for a notebook, and on one line."""

from collections.abc import Sequence
from html import escape

from hydrodash.analysis.results.answer import answer_of, interval_words, time_words
from hydrodash.analysis.results.measures import Interval
from hydrodash.analysis.results.plain_text import list_text, table_text
from hydrodash.analysis.results.result import Result
from hydrodash.messages import N_, _, fill, format_number, format_percent, format_range

_Table = tuple[Sequence[str], Sequence[Sequence[str]]]  # The header and the rows.
_STATISTICS = {
    "median": N_("Median"),
    "peak": N_("Time to peak"),
    "mean": N_("Mean"),
    "sd": N_("Standard deviation"),
    "p10": N_("10% has passed"),
    "p90": N_("90% has passed"),
}


def one_line(result: Result) -> str:
    answer, inputs = answer_of(result), ", ".join([result.input, *result.other_inputs])
    facts = [
        result.settings.model,
        f"{answer.measure.lower()} {answer.time_and_range}",
        f"NSE {format_number(result.nse, 2)}",
    ]
    facts += [_("Synthetic data").lower()] * result.synthetic
    return f"<Result {inputs} -> {result.output}: {', '.join(facts)}>".replace("\N{NO-BREAK SPACE}", " ")


def as_text(result: Result) -> str:
    answer, verdict = answer_of(result), result.verdict
    tables = [_travel_times(result)] if result.travel_time_days.median is not None else []
    warnings = [*result.warnings, *(result.uncertainty.warnings if result.uncertainty else [])]
    parts = [
        f"{_('Synthetic data').upper()}\n" * result.synthetic
        + " ".join(filter(None, [answer.sentence, answer.shares])),
        f"{answer.measure}: {answer.time_and_range}\n{_('Model')}: {answer.model}. {answer.flow}",
        list_text(fill(_("Verdict: {rating}"), rating=answer.badge), verdict.reasons),
        list_text(_("What to try"), answer.advice),
        *(table_text(*table) for table in (*tables, _scores(result), _parameters(result))),
        list_text(_("Warnings"), [warning for warning in warnings if warning not in verdict.reasons]),
    ]
    return "\n\n".join(filter(None, parts))


def as_html(result: Result) -> str:
    """Return the answer and the scores, with the parameters and the warnings folded away."""
    answer = answer_of(result)
    mark = f"<mark>{escape(_('Synthetic data'))}</mark> " * result.synthetic
    verdict = fill(_("Verdict: {rating}"), rating=answer.badge)
    warnings = "".join(f"<li>{escape(str(warning))}</li>" for warning in result.warnings)
    folded = {
        _("Parameters"): _html_table(*_parameters(result)),
        _("Warnings"): warnings and f"<ul>{warnings}</ul>",
    }
    return (
        f"<div><p>{mark}<strong>{escape(answer.sentence)}</strong></p>"
        f"<p>{escape(f'{verdict}. {answer.model}. {answer.flow}')}</p>{_html_table(*_scores(result))}"
        + "".join(
            f"<details><summary>{escape(title)}</summary>{body}</details>"
            for title, body in folded.items()
            if body
        )
        + "</div>"
    )


def _html_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    def line(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    return f"<table>{line('th', header)}{''.join(line('td', row) for row in rows)}</table>"


def _ends(interval: Interval | None) -> str:
    return format_range(format_number(interval.low), format_number(interval.high)) if interval else ""


def _travel_times(result: Result) -> _Table:
    intervals = result.uncertainty.travel_time_days if result.uncertainty else {}
    labels = {"fast": _("Fast path"), "slow": _("Slow path")}
    rows = [
        [
            _(label),
            time_words(result, name),
            interval_words(result, name) or "",
            *(time_words(result, name, path) for path in result.paths),
        ]
        for name, label in _STATISTICS.items()
    ]
    if result.paths:
        rows.append(
            [_("Share of the flow"), "", "", *(format_percent(result.shares[name]) for name in result.paths)]
        )
    title = _("Pulse response") if result.travel_time_basis == "pulse_response" else _("Travel time")
    return (
        [title, _("Value"), _("90% interval") if intervals else "", *map(labels.__getitem__, result.paths)],
        rows,
    )


def _scores(result: Result) -> _Table:
    rows = []
    for label, scores in (
        (_("Calibration"), result.scores.calibration),
        (_("Validation"), result.scores.validation),
    ):
        if scores is None:
            continue
        bias = format_number(None)
        if scores.pbias is not None:
            template = _("{size:.1%} overestimate") if scores.pbias >= 0 else _("{size:.1%} underestimate")
            bias = fill(template, size=abs(scores.pbias) / 100)
        efficiencies = (format_number(value, 3) for value in (scores.nse, scores.kge, scores.log_nse))
        errors = map(format_number, (scores.log_offset, scores.rmse))
        rows.append([label, *efficiencies, *errors, bias, format_number(scores.n)])
    unit = result.output_unit
    return (
        ["", "NSE", "KGE", _("Log NSE"), f"{_('Log offset')} ({unit})", f"RMSE ({unit})", _("Bias"), "n"],
        rows,
    )


def _parameters(result: Result) -> _Table:
    intervals = result.uncertainty.parameters if result.uncertainty else {}
    rows = [
        [
            name,
            format_number(estimate.value),
            estimate.unit,
            _ends(intervals.get(name)),
            _("on its bound") if estimate.at_bound else _("fixed") if estimate.role == "fixed" else "",
        ]
        for name, estimate in result.parameters.items()
    ]
    return ([_("Parameter"), _("Value"), _("Unit"), _("90% interval") if intervals else "", ""], rows)

"""The cards under the hydrograph: trust, parameters, travel times and scores."""

from typing import Any

from dash import ALL, html

from hydrodash.analysis.fitting.calibration import parameters_for
from hydrodash.analysis.results.answer import answer_of, interval_words, model_name, time_words
from hydrodash.analysis.results.measures import Estimate, Scores
from hydrodash.analysis.results.result import Result
from hydrodash.core.optimizers import OPTIMIZERS
from hydrodash.core.uncertainty.bootstrap import LEVEL
from hydrodash.figures.matrix import MEASURES
from hydrodash.messages import (
    N_,
    InputError,
    _,
    fill,
    format_number,
    format_percent,
    format_range,
    format_unit,
)
from hydrodash.messages.formats import MISSING
from hydrodash.reports.tables import parameter_interval
from hydrodash.reports.wording import SIGNAL_NOTE
from hydrodash.store import Run
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.components.basics import Tone
from hydrodash.web.downloads import run_links
from hydrodash.web.pages.explore.ids import ExploreId
from hydrodash.web.regions import action
from hydrodash.web.view import View

_CONNECTIVITY: dict[str, tuple[str, Tone]] = {
    "connected": (N_("Connected"), "good"),
    "unclear": (N_("Connection unclear"), "caution"),
    "unconnected": (N_("Not connected"), "bad"),
}
_SCORES = {
    "nse": ("NSE", N_("Nash–Sutcliffe efficiency: 1 is perfect, 0 no better than the mean.")),
    "kge": ("KGE", N_("Kling–Gupta efficiency: correlation, spread and bias together. 1 is perfect.")),
    "log_nse": (
        "log NSE",
        N_("NSE of the logarithms, which stresses low flows. {offset} {unit} is added first."),
    ),
    "r": ("r", N_("The correlation of simulated and observed.")),
    "r2": ("R²", N_("The square of the correlation.")),
    "rmse": ("RMSE", N_("The typical size of an error.")),
    "pbias": (N_("Bias"), N_("How far the simulated total is from the observed one.")),
    "combined": (N_("Combined"), N_("The weighted mean of NSE, log NSE, r and the match of the means.")),
    "n": (N_("Steps scored"), N_("Warm-up, gaps and excluded periods are not scored.")),
}


def trust(run: Run, result: Result) -> list[Any]:
    verdict, connectivity, uncertainty = result.verdict, result.connectivity, result.uncertainty
    answer = answer_of(result)
    against = answer.doubts
    badges = [ui.time_badge(result)]
    if connectivity:
        label, tone = _CONNECTIVITY[connectivity.verdict]
        meaning = _(
            "A connected gauge sees the storms that feed the river. It need not lie in the catchment."
        )
        badges += [ui.badge(_(label), tone), ui.help_tip(meaning)]
    notes: list[object] = [reason for reason in verdict.reasons if reason not in against]
    if (coverage := _band_coverage(run)) is not None:
        template = _("The {level:.0%} prediction band holds {share:.0%} of the observations in validation.")
        notes.append(fill(template, level=LEVEL, share=coverage))
    warnings: list[object] = [
        notice
        for notice in (*against, *result.warnings, *(uncertainty.warnings if uncertainty else ()))
        if notice.code != "poor_fit"  # the score's reason says that
    ]
    effort = fill(
        _("{count:,} model runs in {seconds:.2f} s"), count=result.evaluations, seconds=result.seconds
    )
    return [
        html.Div(badges, className="row"),
        ui.warnings_list(notes, "info") if verdict.rating == "good" else None,
        ui.warnings_list(warnings),
        ui.warnings_list(notes, "info") if verdict.rating != "good" else None,
        _advice(answer.advice),
        html.P(_(SIGNAL_NOTE), className="muted small"),
        html.P(f"{_method(result)} · {effort}", id=ExploreId.METHOD, className="muted small"),
        html.Div(run_links(run.id), className="row"),
    ]


def _band_coverage(run: Run) -> float | None:
    return services.cached(("band coverage", run.id), lambda: services.runs().result(run.id).band_coverage())


def _advice(lines: list[str]) -> html.P | None:
    return html.P([html.Strong(_("What to try:")), " ", " ".join(lines)]) if lines else None


def tables(run: Run, result: Result) -> list[Any]:
    return [_parameters(run, result), html.Div([_travel_times(result), _scores(result)], className="stack")]


def _interval_heading(result: Result) -> list[str]:
    return [fill(_("{level:.0%} interval"), level=result.uncertainty.level)] if result.uncertainty else []


def _method(result: Result) -> str:
    """Name the method, as in "Gamma · Parallel · Soil store · Automatic"."""
    name = result.settings.optimizer
    return f"{model_name(result)} · {_(OPTIMIZERS[name].label) if name in OPTIMIZERS else name}"


def _labels(run: Run, result: Result) -> dict[str, str]:
    request = run.request.model_copy(update={"settings": result.settings})
    try:
        return {each.name: _(each.label) for each in parameters_for(services.runs().project(run.id), request)}
    except InputError:  # a run of another version still opens
        return {}


def _parameters(run: Run, result: Result) -> html.Section:
    labels = services.cached(("parameter labels", run.id), lambda: _labels(run, result))

    def row(name: str, estimate: Estimate) -> list[Any]:
        value: list[Any] = [f"{format_number(estimate.value)} {format_unit(estimate.unit)}"]
        if estimate.at_bound:
            value += [html.Br(), ui.badge(_("on its bound"), "caution", ui.icon("warning"))]
        bounds = {
            "searched": format_range(format_number(estimate.low), format_number(estimate.high)),
            "solved": _("solved"),
            "fixed": _("fixed"),
        }
        cells: list[Any] = [ui.parameter_name(name, labels.get(name)), value]
        if result.uncertainty:
            interval = parameter_interval(result, name)
            unknown = MISSING if estimate.role == "fixed" else _("not pinned down")
            cells.append(
                format_range(format_number(interval.low), format_number(interval.high))
                if interval
                else unknown
            )
        return [*cells, html.Span(bounds[estimate.role], className="muted")]

    head = [_("Parameter"), _("Value"), *_interval_heading(result), _("Bounds")]
    rows = [row(name, estimate) for name, estimate in result.parameters.items()]
    help = _("A value on its bound was stopped by the bound, not by the record. Widen it under Advanced.")
    return ui.card(
        ui.table(head, rows, numbers=range(1, 4)),
        title=_("Parameters"),
        help=help,
        actions=[] if result.uncertainty else _intervals_button(run),
        id=ExploreId.PARAMETERS,
    )


def _intervals_button(run: Run) -> list[Any]:
    """The bootstrap refits the model many times, so it waits until someone asks for it."""
    job = services.runs().follow_up(run.id, "uncertainty")
    if job and job.active:
        return [ui.badge(_("Working out the intervals"), "info", html.Span(className="spinner"))]
    button = html.Button(
        _("Work out the intervals"), id=ExploreId.INTERVALS.of(run.id), className="link-button"
    )
    failure = html.Span(str(job.error), className="muted small") if job and job.error else None
    return [failure, button if services.can_edit() else None]


@action(ExploreId.INTERVALS.of(ALL))
def work_out_intervals(_view: View, run_id: str) -> None:
    services.editor().submit_follow_up(run_id, "uncertainty")


def _travel_times(result: Result) -> html.Section:
    statistics = {name: _(MEASURES[name].label) for name in ("median", "peak", "mean")}
    statistics |= {"sd": _("Standard deviation"), "p10": _("First 10% arrived"), "p90": _("90% arrived")}
    paths = {
        name: label
        for name, label in (("fast", _("Fast path")), ("slow", _("Slow path")))
        if name in result.paths
    }
    rows = [
        [
            label,
            time_words(result, name),
            *([interval_words(result, name) or MISSING] if result.uncertainty else []),
            *(time_words(result, name, path) for path in paths),
        ]
        for name, label in statistics.items()
    ]
    shares = {**paths, "base": _("Base flow")}
    notes = [
        f"{label}: {format_percent(result.shares[name])}"
        for name, label in shares.items()
        if name in result.shares
    ]
    if result.runoff_ratio is not None:
        notes.append(fill(_("Runoff ratio: {ratio:.2f}"), ratio=result.runoff_ratio))
    notes.append(fill(_("Cut off at the horizon: {share:.1%}"), share=result.cut_off_mass))
    pulse = result.travel_time_basis == "pulse_response"
    return ui.card(
        ui.table(
            [_("Statistic"), _("Total"), *_interval_heading(result), *paths.values()],
            rows,
            numbers=range(1, 5),
        ),
        html.P(" · ".join(notes), className="muted small"),
        title=_("Travel times of a small rain pulse in the wet season") if pulse else _("Travel times"),
    )


def _scores(result: Result) -> html.Section:
    unit = format_unit(result.output_unit)

    def write(scores: Scores, name: str) -> str:
        value = getattr(scores, name)
        if value is None or name == "n":
            return format_number(value)
        if name == "pbias":
            if abs(value) < 0.05:
                return format_percent(0, 1)
            template = _("{share:.1%} overestimate") if value >= 0 else _("{share:.1%} underestimate")
            return fill(template, share=abs(value) / 100)
        return f"{format_number(value)} {unit}" if name == "rmse" else format_number(value, 2)

    periods = {_("Calibration"): result.scores.calibration, _("Validation"): result.scores.validation}
    offset = result.scores.calibration.log_offset
    rows = [
        [
            ui.labelled(_(label), fill(_(help), offset=offset, unit=unit)),
            *(write(scores, name) for scores in periods.values() if scores),
        ]
        for name, (label, help) in _SCORES.items()
        if name != "combined" or result.settings.objective == name
    ]
    head = [_("Score"), *(period for period, scores in periods.items() if scores)]
    return ui.card(ui.table(head, rows, numbers=(1, 2)), title=_("Scores"), id=ExploreId.SCORES)

"""The tabs that need only the run's own series."""

from collections.abc import Mapping
from typing import Any

from dash import html

from hydrodash.analysis.results.result import Result
from hydrodash.analysis.trust import diagnostics
from hydrodash.analysis.trust.conditions import Condition, contrast
from hydrodash.analysis.trust.diagnostics import PartScores
from hydrodash.figures import diagnostics as figures
from hydrodash.figures.conditions import contrast_figure
from hydrodash.figures.identifiability import search_trace
from hydrodash.messages import N_, InputError, _, format_number, format_percent, format_unit
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.pages.explore.diagnostics.tab import ShownRun, Tab, graph


def _residuals(shown: ShownRun) -> html.Div:
    """Every visit to a result opens this tab, so its figures are kept."""
    residuals, autocorrelation = services.cached(
        ("residuals", shown.run_id),
        lambda: [
            draw(shown.result).to_plotly_json() for draw in (figures.residuals, figures.autocorrelation)
        ],
    )
    return html.Div(
        [
            graph(residuals, _("Residuals"), "residuals"),
            graph(autocorrelation, _("Autocorrelation"), "autocorrelation"),
        ],
        className="columns",
    )


def _scatter(shown: ShownRun) -> html.Div:
    figure = graph(figures.scatter(shown.result), _("Observed against simulated"), "scatter", 480)
    return html.Div(figure, className="diagnostics-square")


def _scores(shown: ShownRun) -> Any:
    result = shown.result
    years = diagnostics.scores_by_year(result.arrays)
    seasons = {
        f"{figures.month_name(months[0])}–{figures.month_name(months[-1])}": part
        for months, part in diagnostics.scores_by_season(result.arrays).items()
    }
    if not years:
        raise InputError("No year has enough scored steps for a score of its own.")
    tables = [
        _score_table(result, _("Season"), seasons),
        ui.disclosure(_("Each year's scores"), _score_table(result, _("Year"), years)),
    ]
    bars = graph(figures.nse_by_year(result, years), _("NSE by year"), "scores")
    return html.Div([bars, html.Div(tables, className="stack")], className="columns")


def _score_table(result: Result, heading: str, parts: Mapping[Any, PartScores]) -> html.Div:
    """Tabulate the scores. KGE and percent bias need a true zero, which a level lacks."""
    unit, is_level = format_unit(result.output_unit), result.output_kind == "level"
    bias = ui.labelled(_("Bias"), _("Above zero, the simulation is an overestimate."))
    head = [heading, "NSE", *([] if is_level else ["KGE"]), f"RMSE ({unit})", bias, _("Steps scored")]
    rows = [
        [
            str(name),
            format_number(part.nse, 2),
            *([] if is_level else [format_number(part.kge, 2)]),
            format_number(part.rmse),
            f"{format_number(part.mean_error)} {unit}" if is_level else format_percent(part.pbias / 100),
            format_number(part.steps),
        ]
        for name, part in parts.items()
    ]
    return ui.table(head, rows, numbers=range(1, len(head)))


def _search(shown: ShownRun) -> Any:
    if not len(shown.result.arrays.trace_objective):
        raise InputError("This run made no search.")
    return graph(search_trace(shown.result), _("Optimiser's trace"), "search")


def _conditions(shown: ShownRun) -> html.Div:
    def draw(condition: Condition, label: str) -> Any:
        figure = contrast_figure(shown.result, condition, contrast(shown.result, condition))
        return graph(figure, label, condition)

    return html.Div(
        [draw("ground", _("Dry and wet ground")), draw("rain", _("Light and heavy rain"))],
        className="columns",
    )


TABS = {
    "residuals": Tab(
        N_("Residuals"),
        N_(
            "Above zero the model is too low. Long runs on one side, and tall bars at long lags, "
            "mean that errors persist; the intervals allow for that."
        ),
        _residuals,
    ),
    "conditions": Tab(
        N_("Dry and wet"),
        N_(
            "The river's response to rain, read from the record with no model. Where the two crests lie far "
            "apart, one response time does not suit every storm."
        ),
        _conditions,
    ),
    "scatter": Tab(
        N_("Observed against simulated"),
        N_("A perfect model lies on the 1:1 line. Points under it at the right are missed peaks."),
        _scatter,
    ),
    "duration": Tab(
        N_("Duration curve"),
        N_("How often each value is exceeded: floods at the left, droughts at the right."),
        lambda shown: graph(figures.flow_duration(shown.result), _("Duration curve"), "duration"),
    ),
    "year": Tab(
        N_("Average year"),
        N_("Monthly means of the scored steps. A gap between the lines is an error that returns each year."),
        lambda shown: graph(figures.average_year(shown.result), _("Average year"), "year"),
    ),
    "scores": Tab(
        N_("Years and seasons"),
        N_(
            "One poor year often points to a fault in the record. In a dry season the river barely varies, "
            "so NSE is low even when the errors are small."
        ),
        _scores,
    ),
    "parts": Tab(
        N_("Fast and slow"),
        N_("The paths, piled up to the simulated total. The division is the model's, not a measured one."),
        lambda shown: graph(figures.flow_parts(shown.result), _("Fast and slow"), "parts"),
    ),
    "search": Tab(
        N_("Optimiser's trace"),
        N_("The best value found so far. If it still improves at the right, raise the budget."),
        _search,
    ),
}

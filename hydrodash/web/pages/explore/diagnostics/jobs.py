"""The tabs that rest on a follow-up job: errors, sensitivity, surface, stability and connectivity."""

from typing import Any

import dash_mantine_components as dmc
from dash import html

from hydrodash.analysis.results.measures import Connectivity, Uncertainty
from hydrodash.analysis.results.result import Result
from hydrodash.analysis.trust.stability import Stability, Window
from hydrodash.figures import identifiability as figures
from hydrodash.figures.diagnostics import month_name
from hydrodash.messages import (
    N_,
    InputError,
    _,
    fill,
    format_duration,
    format_duration_range,
    format_number,
    format_unit,
)
from hydrodash.messages.formats import MISSING
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.pages.explore.diagnostics.tab import ShownRun, Tab, graph, option_id

_SEASONS = {"early": N_("Early wet season"), "late": N_("Late wet season")}


def _free_names(result: Result) -> list[str]:
    """List the free parameters, the searched ones first."""
    estimates = result.parameters
    return [name for role in ("searched", "solved") for name in estimates if estimates[name].role == role]


def _errors(shown: ShownRun) -> list[Any]:
    result = shown.result
    uncertainty = Uncertainty.model_validate(shown.finished("uncertainty").summary)
    if not uncertainty.standard_errors:
        raise InputError("Every parameter of this run is fixed.")
    head = [
        _("Parameter"),
        _("Value"),
        ui.labelled(_("Standard error"), _("From a block bootstrap, which allows for errors that persist.")),
        ui.labelled(
            _("If independent"), _("The textbook error, for independent residuals. It is often too small.")
        ),
    ]
    rows = [
        [
            name,
            f"{format_number(result.parameters[name].value)} {format_unit(result.parameters[name].unit)}",
            _("not pinned down") if error is None else format_number(error),
            format_number(uncertainty.naive_standard_errors.get(name)),
        ]
        for name, error in uncertainty.standard_errors.items()
    ]
    matrix = graph(figures.correlations(result, uncertainty), _("Correlation matrix"), "correlations", 420)
    return [
        ui.warnings_list(uncertainty.warnings),
        html.Div([ui.table(head, rows, numbers=(1, 2, 3)), matrix], className="columns"),
    ]


def _sensitivity_controls(shown: ShownRun) -> dmc.MultiSelect:
    names = _free_names(shown.result)
    return dmc.MultiSelect(id=option_id("names"), label=_("Parameters"), data=names, value=names[:2], maw=720)


def _sensitivity(shown: ShownRun) -> Any:
    arrays = services.runs().outcome(shown.finished("uncertainty").id).arrays
    names = shown.options.get("names") or []
    chosen = {name: arrays[key] for name in names if (key := f"sensitivity_{name}") in arrays}
    if not chosen:
        raise InputError("Choose a parameter that is not fixed.")
    return graph(figures.sensitivities(shown.result, chosen), _("Sensitivity"), "sensitivity")


def _surface_controls(shown: ShownRun) -> html.Div:
    names = _free_names(shown.result)
    timing = [name for name in names if name.startswith("fast_")]
    x, y, *_others = [*dict.fromkeys([*timing, *names]), None, None]
    selects = [
        ui.select(option_id("x"), _("Horizontal axis"), names, x),
        ui.select(option_id("y"), _("Vertical axis"), names, y),
    ]
    return html.Div(selects, className="row fields")


def _surface(shown: ShownRun) -> Any:
    x, y = shown.options.get("x"), shown.options.get("y")
    if x == y or not {x, y} <= set(_free_names(shown.result)):
        raise InputError("Choose two different parameters.")
    surface = services.runs().outcome(shown.finished("surface", {"x": x, "y": y}).id)
    return graph(figures.response_surface(shown.result, surface), _("Response surface"), "surface", 420)


def _stability(shown: ShownRun) -> list[Any]:
    stability = Stability.model_validate(shown.finished("stability").summary)
    parts = []
    if years := {_year_name(window): window for window in stability.years}:
        parts.append(graph(figures.travel_times(shown.result, years), _("Travel time by year"), "stability"))
    head = [_("Period"), _("Median travel time"), fill(_("{level:.0%} interval"), level=0.9), "NSE"]
    seasons = [
        _window_row(f"{_(_SEASONS[name])} ({month_name(each.months[0])}–{month_name(each.months[-1])})", each)
        for name, each in stability.seasons.items()
    ]
    tables: list[Any] = [ui.table(head, seasons, numbers=(1, 2, 3))] if seasons else []
    if years:
        rows = [_window_row(name, window) for name, window in years.items()]
        tables.append(ui.disclosure(_("Each year's travel time"), ui.table(head, rows, numbers=(1, 2, 3))))
    parts.append(html.Div(tables, className="stack"))
    return [ui.warnings_list(stability.warnings), html.Div(parts, className="columns")]


def _year_name(window: Window) -> str:
    year = window.year or 0
    return str(year) if window.months[0] == 1 else f"{year}/{(year + 1) % 100:02d}"


def _window_row(name: str, window: Window) -> list[str]:
    interval = window.median_interval
    span = format_duration_range(interval.low, interval.high) if interval else MISSING
    return [name, format_duration(window.travel_time_days.median), span, format_number(window.nse, 2)]


def _connectivity(shown: ShownRun) -> list[Any]:
    """A run of 0.1.0 may hold no verdict. The shifted fits take seconds, so they wait for this tab."""
    tested = Connectivity.model_validate(shown.finished("connectivity").summary)
    connectivity = shown.result.connectivity or tested
    reason = ui.alert(str(connectivity.reason), "good" if connectivity.verdict == "connected" else "caution")
    if not tested.shifted_nse:
        return [reason]
    return [
        reason,
        graph(figures.shifted_scores(shown.result, tested), _("Connectivity"), "connectivity", 300),
    ]


TABS = {
    "errors": Tab(
        N_("Errors and correlation"),
        N_("Parameters with a correlation near 1 or −1 stand in for each other, and mean little alone."),
        _errors,
    ),
    "sensitivity": Tab(
        N_("Sensitivity"),
        N_("What a parameter 1% larger does. The record tells about it only where this is large."),
        _sensitivity,
        _sensitivity_controls,
    ),
    "surface": Tab(
        N_("Response surface"),
        N_(
            "The objective with all other parameters held; darker is better. A round hollow fixes both "
            "parameters, and a long valley does not."
        ),
        _surface,
        _surface_controls,
    ),
    "stability": Tab(
        N_("Travel time by year"),
        N_(
            "Timing and gains are fitted again to each period. Suspect a change in the basin only where the "
            "intervals stay apart for several years."
        ),
        _stability,
    ),
    "connectivity": Tab(
        N_("Connectivity"),
        N_(
            "The fit is repeated with the input shifted by whole years, which keeps the season and breaks "
            "the storms. A real link scores far better in place."
        ),
        _connectivity,
    ),
}

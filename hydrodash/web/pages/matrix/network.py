"""The links of the matrix on the map, and their unit hydrographs."""

from collections import Counter
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, dcc, html

from hydrodash.figures.matrix import Pair
from hydrodash.figures.unit_hydrograph import Curve, unit_hydrographs
from hydrodash.messages import Days, _, fill, format_duration
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.callbacks import callback, clientside_callback
from hydrodash.web.components.station_map import PAIR_KINDS
from hydrodash.web.pages.matrix.sheet import Sheet
from hydrodash.web.view import View

PER_RIVER = {"top": 1, "best": 3}  # how many links these choices keep
MOST_CURVES = 8


def map_card(view: View, rivers: int) -> html.Section:
    usual = "best" if rivers <= 2 else "top"
    choices = [
        {"value": "top", "label": _("Best for each river")},
        {"value": "best", "label": _("Best three for each river")},
        {"value": "trusted", "label": _("All that can be trusted")},
        {"value": "all", "label": _("All, with the doubtful ones")},
    ]
    stations = ui.station_options(view.project.of_kind(*PAIR_KINDS))
    known = view.query.get("station") in view.project.stations
    filters = [
        ui.select("matrix-show", _("Links"), choices, view.query.get("show", usual), size="xs"),
        ui.select(
            "matrix-station",
            _("Station"),
            stations,
            view.query["station"] if known else None,
            size="xs",
            placeholder=_("All stations"),
            searchable=True,
            clearable=True,
            clearButtonProps={"aria-label": _("All stations")},
        ),
    ]
    return ui.card(
        html.Div(
            [
                html.Div(filters, className="row fields"),
                ui.station_map("matrix-map", view.project, height="var(--map-height)"),
            ],
            className="stack tight",
        ),
        title=_("Network"),
        help=_("Labels give the median travel time. A wider line fits better; a dashed one is doubtful."),
    )


def curves_card() -> html.Section:
    return ui.card(
        ui.graph(id="matrix-curves", label=_("Unit hydrographs"), height=340, filename="unit-hydrographs"),
        dcc.Store(id="matrix-curve-runs"),
        title=_("Unit hydrographs"),
        help=fill(_("Of the links on the map; at most the best {count}."), count=MOST_CURVES),
        actions=[dmc.Switch(id="matrix-cumulative", label=_("Cumulative"), size="xs", checked=False)],
        id="matrix-curves-card",
        hidden=True,
    )


def chosen_pairs(sheet: Sheet, station: str | None, show: str) -> list[Pair]:
    """Best first. Rain gauges and upstream gauges are ranked apart, as the latter always fit better."""
    results, cells = sheet.results, sheet.cells
    ranked = sorted(results, key=lambda pair: (cells[pair].muted, -(results[pair].nse or 0)))
    chosen, counts = [], Counter[tuple[str, bool]]()
    for pair in ranked:
        if (show != "all" and cells[pair].muted) or (station and station not in pair):
            continue
        group = pair[1], results[pair].input_kind == "rain"
        counts[group] += 1
        if counts[group] <= PER_RIVER.get(show, len(ranked)):
            chosen.append(pair)
    return chosen


def draw_links(sheet: Sheet, station: str | None, show: str) -> list[list[str]]:
    """Updates the map. Returns the run id and name of each unit hydrograph to draw."""
    links, curves = [], []
    for pair in chosen_pairs(sheet, station, show):
        result = sheet.results[pair]
        median, label = result.travel_time_days.median, ""
        description = f"{sheet.title(pair)}: " + fill(_("NSE {nse:.2f}"), nse=result.nse)
        if median is not None:
            label = format_duration(median)
            description += " · " + fill(_("Median {time}"), time=Days(median))
            curves.append([sheet.runs[pair].id, sheet.title(pair)])
        links.append(
            ui.Link(*pair, label, result.nse or 0, sheet.cells[pair].muted, description, sheet.href(pair))
        )
    ui.update_map("matrix-map", sheet.view.project, selected=[station], links=links)
    return curves[:MOST_CURVES]


clientside_callback(
    "({station}, chosen) => station === chosen ? null : station",
    Output("matrix-station", "value"),
    Input("matrix-map-picked", "data"),
    State("matrix-station", "value"),
    prevent_initial_call=True,
)


@callback(
    Output("matrix-curves", "figure"),
    Output("matrix-curves-card", "hidden"),
    Input("matrix-curve-runs", "data"),
    Input("matrix-cumulative", "checked"),
    prevent_initial_call=True,
)
def draw_curves(named_runs: list[list[str]] | None, cumulative: bool) -> tuple[Any, bool]:
    def draw() -> dict[str, Any]:
        results = [(services.runs().result(id), name) for id, name in named_runs or []]
        curves = [Curve.of(result, name) for result, name in results]
        synthetic = any(result.synthetic for result, _name in results)
        return unit_hydrographs(curves, synthetic=synthetic, cumulative=cumulative).to_plotly_json()

    return services.cached(("matrix curves", repr(named_runs), cumulative), draw), not named_runs

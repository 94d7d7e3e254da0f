"""The links of the matrix on the map, and their unit hydrographs."""

from collections import Counter
from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, dcc, html

from hydrodash.analysis.request.gauges import weights
from hydrodash.analysis.request.matrix import WEIGHTED, Pair, pair_of_result
from hydrodash.analysis.results.answer import answer_of
from hydrodash.figures.matrix import Cell
from hydrodash.figures.unit_hydrograph import Curve, unit_hydrographs
from hydrodash.messages import _, fill
from hydrodash.records.network import Network
from hydrodash.reports.map.system_picture import system_picture
from hydrodash.reports.map.systems import river_systems
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.callbacks import clientside_callback
from hydrodash.web.components.station_map import PAIR_KINDS
from hydrodash.web.navigation import in_address
from hydrodash.web.pages.matrix.choices import MENU_INPUTS, chosen_sheet, sheet_cells
from hydrodash.web.pages.matrix.ids import MatrixId
from hydrodash.web.regions import Changes, region
from hydrodash.web.sheet import Sheet
from hydrodash.web.view import View

PER_RIVER = {"top": 1, "best": 3}  # how many links these choices keep
MOST_CURVES = 8
MOST_WAITING = 100  # With more pairs to come, the map waits and leaves the processor to the workers.


def _shown(view: View, rivers: int) -> str:
    return view.query.get("show", "best" if rivers <= 2 else "top")


def map_card(view: View, rivers: int) -> html.Section:
    choices = [
        {"value": "top", "label": _("Best for each river")},
        {"value": "best", "label": _("Best three for each river")},
        {"value": "trusted", "label": _("All that can be trusted")},
        {"value": "all", "label": _("All, with the doubtful ones")},
    ]
    stations = ui.station_options(view.project.of_kind(*PAIR_KINDS))
    known = view.query.get("station") in view.project.stations
    filters = [
        ui.select(MatrixId.SHOW, _("Links"), choices, _shown(view, rivers), size="xs"),
        ui.select(
            MatrixId.STATION,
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
                ui.station_map(MatrixId.MAP, view.project, height="var(--map-height)"),
            ],
            className="stack tight",
        ),
        title=_("Network"),
        help=_("Labels give the response time. A wider line fits better; a dashed one is doubtful."),
    )


def curves_card() -> html.Section:
    return ui.card(
        ui.graph(id=MatrixId.CURVES, label=_("Unit hydrographs"), height=340, filename="unit-hydrographs"),
        title=_("Unit hydrographs"),
        help=fill(_("Of the links on the map; at most the best {count}."), count=MOST_CURVES),
        actions=[dmc.Switch(id=MatrixId.CUMULATIVE, label=_("Cumulative"), size="xs", checked=False)],
        id=MatrixId.CURVES_CARD,
        hidden=True,
    )


def chosen_pairs(sheet: Sheet, cells: dict[Pair, Cell], station: str | None) -> list[Pair]:
    """List the pairs to link, best first.

    Rain gauges and upstream gauges are ranked apart, as the latter always fit better.
    """
    results, show = sheet.results, _shown(sheet.view, len(sheet.columns))
    ranked = [pair_of_result(result) for river in sheet.rivers for result in river.results]
    ranked = [pair for pair in ranked if pair[0] != WEIGHTED or cells[pair].leads]
    chosen, counts = [], Counter[tuple[str, bool]]()
    for pair in ranked:
        if (show != "all" and cells[pair].muted) or (station and station not in pair):
            continue
        group = pair[1], results[pair].input_kind == "rain"
        counts[group] += 1
        if counts[group] <= PER_RIVER.get(show, len(ranked)):
            chosen.append(pair)
    return chosen


@region(MatrixId.MAP, Input(MatrixId.CUMULATIVE, "checked"), *MENU_INPUTS, late=True)
def draw_links(view: View, cumulative: bool, *menus: str) -> Changes:
    sheet = chosen_sheet(view, menus)
    if sheet.filling > MOST_WAITING:
        return {}
    station = view.query["station"] if view.query.get("station") in view.project.stations else None
    cells, links, curves = sheet_cells(sheet), [], []
    for pair in chosen_pairs(sheet, cells, station):
        result = sheet.results[pair]
        answer, label = answer_of(result), ""
        description = f"{sheet.title(pair)}: " + fill(_("NSE {nse:.2f}"), nse=result.nse)
        if answer.days is not None:
            label = answer.short
            description += f" · {answer.measure} {answer.time_and_range}"
            curves.append((sheet.runs[pair].id, sheet.title(pair)))
        # Weighted rain is drawn from its heaviest gauge.
        source = next(iter(weights(result))) if result.other_inputs else result.input
        width, muted = result.nse or 0, cells[pair].muted
        links.append(ui.Link(source, result.output, label, width, muted, description, sheet.href(pair)))
    curves = curves[:MOST_CURVES]
    figure = services.cached(("matrix curves", repr(curves), cumulative), lambda: _curves(curves, cumulative))
    return ui.map_changes(MatrixId.MAP, view.project, selected=[station], links=links) | {
        MatrixId.CURVES: {"figure": figure},
        MatrixId.CURVES_CARD: {"hidden": not curves},
    }


@region(MatrixId.SYSTEMS, *MENU_INPUTS, late=True)
def draw_systems(view: View, *menus: str) -> Changes:
    sheet = replace(chosen_sheet(view, menus), links=True)
    if not Network(view.project.stations).is_given:
        link = dcc.Link(_("Say which way the water runs"), href=view.url("data", tab="stations"))
        note = html.P(
            [_("The river network of this project is unknown."), " ", link], className="muted small"
        )
        return {MatrixId.SYSTEMS: note}
    systems = [] if sheet.filling or not sheet.results else river_systems(view.project, sheet.rivers)
    pictures = [ui.picture(system_picture(each, 860, 13, ui.picture_fonts()), each.title) for each in systems]
    card = ui.card(
        html.Div(pictures, className="river-systems"),
        title=_("Down the river"),
        help=_("The time from rain at each gauge. Fill the matrix with “River to river” for the reaches."),
    )
    return {MatrixId.SYSTEMS: card if pictures else None}


def _curves(named_runs: list[tuple[str, str]], cumulative: bool) -> dict[str, Any]:
    results = [(services.runs().result(id), name) for id, name in named_runs]
    curves = [Curve.of(result, name) for result, name in results]
    synthetic = any(result.synthetic for result, _name in results)
    return unit_hydrographs(curves, synthetic=synthetic, cumulative=cumulative).to_plotly_json()


in_address({"station": MatrixId.STATION, "show": MatrixId.SHOW})
clientside_callback(
    "({station}, chosen) => station === chosen ? null : station",
    Output(MatrixId.STATION, "value"),
    Input(f"{MatrixId.MAP}-picked", "data"),
    State(MatrixId.STATION, "value"),
    prevent_initial_call=True,
)

"""Matrix: every input against every flow gauge, filling as the jobs end."""

import time
from collections import Counter
from collections.abc import Iterator
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, ClientsideFunction, Input, State, ctx, dcc, html

from hydrodash.analysis.rivals.comparison import model_label
from hydrodash.figures.matrix import MEASURES, heat_map
from hydrodash.messages import _, fill
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.callbacks import clientside_callback
from hydrodash.web.components.model_menus import model_menu
from hydrodash.web.downloads import matrix_links
from hydrodash.web.pages.matrix import network, table
from hydrodash.web.pages.matrix.choices import (
    MENU_INPUTS,
    MENU_STATES,
    MENUS,
    chosen_sheet,
    keep_model,
    measure_name,
    measure_of,
    sheet_cells,
)
from hydrodash.web.pages.matrix.ids import MatrixId
from hydrodash.web.regions import Changes, action, region
from hydrodash.web.sheet import Sheet, sheet_notice
from hydrodash.web.view import View

MOST_COLUMNS_BESIDE_MAP = 6


def layout(view: View) -> html.Div:
    sheet = chosen_sheet(view, [view.query.get(name) for name in MENUS])
    if not sheet.pairs:
        text = _("Add a rain gauge and a flow or level gauge, or two gauges on one river.")
        link = dcc.Link(_("Add your data"), href=view.url("data"))
        return ui.empty_state(_("There is no pair to explore yet"), text, link, symbol="matrix")
    locked = not services.can_edit()
    links_help = _("Adds rows that follow the flow from one gauge to the next.")
    controls = [
        *(model_menu(id, name, getattr(sheet.settings, name)) for name, id in MENUS.items()),
        dmc.Button(_("Fill the matrix"), id=MatrixId.FILL, leftSection=ui.icon("play"), disabled=locked),
        html.Div(
            dmc.Button(_("Cancel"), id=MatrixId.CANCEL, variant="default"),
            id=MatrixId.CANCEL_SLOT,
            hidden=True,
        ),
    ]
    measures = [{"value": name, "label": _(measure.label)} for name, measure in MEASURES.items()]
    helps = {name: _(measure.help) for name, measure in MEASURES.items()}
    options = [
        ui.select(
            MatrixId.MEASURE,
            _("Measure"),
            measures,
            measure_name(view),
            size="xs",
            renderOption={"function": "optionWithHelp", "options": helps},
        ),
        dmc.Switch(
            id=MatrixId.LINKS,
            label=ui.labelled(_("River to river"), links_help),
            size="xs",
            checked=sheet.links,
            mb=6,
        ),
    ]
    saves = [html.Button(id.name, id=id, className="link-button") for id in (MatrixId.PNG, MatrixId.SVG)]
    matrix = ui.card(
        html.Div(
            [
                html.Div(options, className="row fields"),
                html.Div(id=MatrixId.STATE),
                html.Div(id=MatrixId.TABLE, className="matrix-scroll"),
                html.Div(id=MatrixId.KEY, className="matrix-key"),
                html.P(id=MatrixId.WHY, className="matrix-why"),
                html.Div(
                    [html.Div(id=MatrixId.DOWNLOADS, className="row"), *saves],
                    className="row",
                    id=MatrixId.TAKE,
                    hidden=True,
                ),
            ],
            className="stack tight",
        ),
        title=_("Matrix"),
        help=_("Each cell is one calibration, from the station of its row to the gauge of its column."),
    )
    side_by_side = len(sheet.columns) <= MOST_COLUMNS_BESIDE_MAP
    return html.Div(
        [
            ui.card(html.Div(controls, className="row fields"), className="controls"),
            html.Div(
                [matrix, network.map_card(view, len(sheet.columns))],
                className="columns" if side_by_side else "stack",
            ),
            html.Div(id=MatrixId.SYSTEMS),
            network.curves_card(),
            dcc.Store(id=MatrixId.SEEN, data=view.info.settings.model_dump(include=set(MENUS))),
            *(dcc.Store(id=id) for id in (MatrixId.CELLS, MatrixId.PICTURE)),
        ],
        className="stack matrix",
    )


@action(MatrixId.FILL, State(MatrixId.SEEN, "data"), *MENU_STATES)
def fill_matrix(view: View, shown: dict[str, str], *menus: str) -> Changes:
    changes = keep_model(view, shown, *menus)
    chosen_sheet(view, menus).fill()
    return changes


@action(MatrixId.UPDATE.of(ALL), *MENU_STATES)
def update(view: View, _key: str, *menus: str) -> None:
    chosen_sheet(view, menus).update()


@action(MatrixId.CANCEL, *MENU_STATES)
def cancel(view: View, *menus: str) -> None:
    sheet = chosen_sheet(view, menus)
    services.editor().cancel(*(job.id for job in sheet.jobs.values() if job.active))


@region(MatrixId.TABLE, *MENU_INPUTS)
def draw_matrix(view: View, *menus: str) -> Changes:
    sheet = chosen_sheet(view, menus)
    cells = sheet_cells(sheet)
    can_cancel = services.can_edit() and any(job.active for job in sheet.jobs.values())
    return {
        MatrixId.STATE: [sheet_notice(sheet, MatrixId.UPDATE.of("all")), _state(sheet)],
        MatrixId.CANCEL_SLOT: {"hidden": not can_cancel},
        MatrixId.CELLS: {"data": table.table_data(sheet, cells)},
        MatrixId.KEY: table.key(cells, measure_of(view)),
        MatrixId.DOWNLOADS: [
            *matrix_links(view.project_id, sheet.settings, sheet.links),
            ui.project_subject(view.project, model_label(sheet.settings)),
        ],
        MatrixId.TAKE: {"hidden": not sheet.results},
    }


def _state(sheet: Sheet) -> Any:
    total, filling = len(sheet.current), sum(job.active for job in sheet.jobs.values())
    if filling:
        if not services.runs().activity().workers:
            return ui.waiting_state(compact=True)
        text = fill(_("{done:,} of {count:,} pairs"), done=total - filling, count=total)
        return ui.running_state(_("Calibrating"), 1 - filling / total, text=text, compact=True)
    if sheet.missing:
        text = (
            _("Press “Fill the matrix” to calibrate them.")
            if services.can_edit()
            else _("An editor can calibrate them.")
        )
        return ui.empty_state(
            fill(_("Pairs not calibrated yet: {count:,}"), count=len(sheet.missing)), text, compact=True
        )
    return html.P(" ".join(_notes(sheet)), className="muted small")


def _notes(sheet: Sheet) -> Iterator[str]:
    verdicts: Counter[Any] = Counter(
        each.connectivity and each.connectivity.verdict
        for each in sheet.results.values()
        if not each.other_inputs
    )
    if set(verdicts) - {None}:
        yield fill(
            _("Connected: {connected:,}. Unclear: {unclear:,}. Not connected: {unconnected:,}."),
            **{verdict: verdicts[verdict] for verdict in ("connected", "unclear", "unconnected")},
        )
    if sheet.links:
        yield _("Gauges on different branches also rise together. Their lag is not a travel time.")


@action([Input(id, "n_clicks") for id in (MatrixId.PNG, MatrixId.SVG)], *MENU_STATES)
def make_picture(view: View, *menus: str) -> Changes:
    sheet, format = chosen_sheet(view, menus), MatrixId(ctx.triggered_id).name.lower()
    figure = heat_map(
        sheet_cells(sheet), sheet.rows, sheet.columns, measure_of(view), synthetic=view.project.synthetic
    )
    return {MatrixId.PICTURE: {"data": {"figure": figure, "format": format, "at": time.time()}}}


clientside_callback(
    ClientsideFunction("matrix", "draw"), Input(MatrixId.CELLS, "data"), prevent_initial_call=True
)
clientside_callback(
    ClientsideFunction("matrix", "save"), Input(MatrixId.PICTURE, "data"), prevent_initial_call=True
)

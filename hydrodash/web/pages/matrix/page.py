"""Matrix: every input against every flow gauge, filling as the jobs end."""

import time
import zlib
from collections import Counter
from collections.abc import Iterator
from typing import Any

import dash_mantine_components as dmc
from dash import ClientsideFunction, Input, Output, State, ctx, dcc, html, no_update

from hydrodash.analysis.settings import TRANSFER, Settings
from hydrodash.figures.matrix import MEASURES, heat_map
from hydrodash.messages import _, fill
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.callbacks import callback, clientside_callback
from hydrodash.web.components.model_menus import TRANSFER_PARTS, model_menu
from hydrodash.web.downloads import matrix_links
from hydrodash.web.navigation import QUERY, Query, remember
from hydrodash.web.pages.matrix import network, table
from hydrodash.web.pages.matrix.sheet import DEFAULT_MEASURE, Sheet
from hydrodash.web.view import View, open_view

MENUS = ("model", *TRANSFER_PARTS)
MOST_COLUMNS_BESIDE_MAP = 6
# The choices on the page, by their key in the address.
CHOICES = {name: (f"matrix-{name}", "value") for name in (*MENUS, "measure", "station", "show")}
CHOICES["links"] = ("matrix-links", "checked")


def layout(view: View) -> html.Div:
    sheet = Sheet.of(view)
    if not sheet.run_ids:
        text = _("Add a rain gauge and a flow or level gauge, or two gauges on one river.")
        link = dcc.Link(_("Add your data"), href=view.url("data"))
        return ui.empty_state(_("There is no pair to explore yet"), text, link, symbol="matrix")
    locked = not services.can_edit()
    links_help = _("Adds rows that follow the flow from one gauge to the next.")
    controls = [
        *(model_menu(f"matrix-{name}", name, getattr(sheet.settings, name)) for name in MENUS),
        dmc.Button(_("Fill the matrix"), id="matrix-fill", leftSection=ui.icon("play"), disabled=locked),
        dmc.Button(_("Test connectivity"), id="matrix-test", variant="default", disabled=locked),
        html.Div(
            dmc.Button(_("Cancel"), id="matrix-cancel", variant="default"),
            id="matrix-cancel-slot",
            hidden=True,
        ),
    ]
    measures = [{"value": name, "label": _(measure.label)} for name, measure in MEASURES.items()]
    helps = {name: _(measure.help) for name, measure in MEASURES.items()}
    options = [
        ui.select(
            "matrix-measure",
            _("Measure"),
            measures,
            sheet.measure_name,
            size="xs",
            renderOption={"function": "optionWithHelp", "options": helps},
        ),
        dmc.Switch(
            id="matrix-links",
            label=ui.labelled(_("River to river"), links_help),
            size="xs",
            checked=sheet.links,
            mb=6,
        ),
    ]
    saves = [
        html.Button(kind.upper(), id=f"matrix-{kind}", className="link-button") for kind in ("png", "svg")
    ]
    matrix = ui.card(
        html.Div(
            [
                html.Div(options, className="row fields"),
                html.Div(id="matrix-state"),
                html.Div(id="matrix-table", className="matrix-scroll"),
                html.Div(id="matrix-key", className="matrix-key"),
                html.P(id="matrix-why", className="matrix-why"),
                html.Div(
                    [html.Div(id="matrix-downloads", className="row"), *saves],
                    className="row",
                    id="matrix-take",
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
            network.curves_card(),
            *(dcc.Store(id=f"matrix-{name}") for name in ("asked", "stage", "cells", "picture")),
            # A large matrix is polled less often, to leave the processor to the workers.
            ui.poller("matrix-poll", 400 + 3 * len(sheet.run_ids), on=False),
        ],
        className="stack matrix",
    )


def _changes(choices: tuple[Any, ...]) -> dict[str, Any]:
    """The page's choices as keys of the address, with None for a default."""
    defaults = Settings().model_dump() | {"measure": DEFAULT_MEASURE}
    chosen = dict(zip(CHOICES, choices, strict=True)) | {"links": "1" if choices[-1] else None}
    return {name: None if value == defaults.get(name) else value for name, value in chosen.items()}


def _sheet(query: Query, choices: tuple[Any, ...]) -> Sheet:
    given = {name: value for name, value in _changes(choices).items() if value}
    return Sheet.of(open_view({"project": query["project"], **given}))


@callback(
    Output("matrix-asked", "data"),
    *(Input(f"matrix-{name}", "n_clicks") for name in ("fill", "test", "cancel")),
    State(QUERY, "data"),
    *(State(*choice) for choice in CHOICES.values()),
    prevent_initial_call=True,
)
def act(_fill: int, _test: int, _cancel: int, query: Query, *choices: Any) -> float:
    editor, sheet = services.editor(), _sheet(query, choices)
    if ctx.triggered_id == "matrix-cancel":
        editor.cancel(*(job.id for job in (*sheet.runs.values(), *sheet.tests) if job.active))
    else:
        editor.submit_many(
            sheet.view.project_id, sheet.requests, ["connectivity"] * (ctx.triggered_id == "matrix-test")
        )
    return time.time()


@callback(
    output={
        "stage": Output("matrix-stage", "data"),
        "state": Output("matrix-state", "children"),
        "idle": Output("matrix-cancel-slot", "hidden"),
        "poll": Output("matrix-poll", "max_intervals"),
        "cells": Output("matrix-cells", "data"),
        "key": Output("matrix-key", "children"),
        "curves": Output("matrix-curve-runs", "data"),
        "downloads": Output("matrix-downloads", "children"),
        "empty": Output("matrix-take", "hidden"),
    },
    inputs={
        "choices": [Input(*choice) for choice in CHOICES.values()],
        "_triggers": [Input("matrix-asked", "data"), Input("matrix-poll", "n_intervals")],
        "query": State(QUERY, "data"),
        "drawn": State("matrix-stage", "data"),
        "curves": State("matrix-curve-runs", "data"),
    },
    running=ui.paced("matrix-poll"),
)
def follow(choices: list[Any], _triggers: Any, query: Query, drawn: Any, curves: Any) -> dict[str, Any]:
    sheet, chosen = _sheet(query, tuple(choices)), dict(zip(CHOICES, choices, strict=True))
    # A choice that is undone counts too: the call in between has set the address and the map.
    chose = any(".".join(choice) in ctx.triggered_prop_ids for choice in CHOICES.values())
    if chose or (drawn and drawn["choices"] != choices):
        remember(query, **_changes(tuple(choices)))
    jobs = [*sheet.runs.values(), *sheet.tests]
    active = any(job.active for job in jobs)
    stage = {"choices": choices, "jobs": zlib.crc32(str([(job.id, job.status) for job in jobs]).encode())}
    update: dict[str, Any] = dict.fromkeys(("cells", "key", "curves", "downloads", "empty"), no_update)
    if chose or stage != drawn:
        wanted = network.draw_links(sheet, chosen["station"], chosen["show"])
        update = {
            "cells": table.table_data(sheet),
            "key": table.key(sheet),
            "curves": no_update if wanted == curves else wanted,
            "downloads": matrix_links(sheet.view.project_id, sheet.settings, sheet.links),
            "empty": not sheet.results,
        }
    idle = not (active and services.can_edit())
    return update | {"stage": stage, "state": _state(sheet), "idle": idle, "poll": ui.polling(active)}


def _state(sheet: Sheet) -> Any:
    total, ended = len(sheet.run_ids), sum(not run.active for run in sheet.runs.values())
    tested = sum(test.status == "done" for test in sheet.tests)
    filling, testing = ended < len(sheet.runs), any(test.active for test in sheet.tests)
    if filling or testing:
        if not services.runs().activity().workers:
            return ui.waiting_state(compact=True)
        title, done, count = (
            (_("Calibrating"), ended, total)
            if filling
            else (_("Testing connectivity"), tested, len(sheet.tests))
        )
        text = fill(_("{done:,} of {count:,} pairs"), done=done, count=count)
        return ui.running_state(title, done / count, text=text, compact=True)
    if ended < total:
        text = (
            _("Press “Fill the matrix” to calibrate them.")
            if services.can_edit()
            else _("An editor can calibrate them.")
        )
        return ui.empty_state(
            fill(_("Pairs not calibrated yet: {count:,}"), count=total - ended), text, compact=True
        )
    return html.P(" ".join(_notes(sheet)), className="muted small")


def _notes(sheet: Sheet) -> Iterator[str]:
    verdicts: Counter[Any] = Counter(
        each.connectivity and each.connectivity.verdict for each in sheet.results.values()
    )
    if verdicts[None]:
        yield _("Seasons alone make stations look related. “Test connectivity” tells which links are real.")
    elif verdicts:
        yield fill(
            _("Connected: {connected:,}. Unclear: {unclear:,}. Not connected: {unconnected:,}."),
            **{verdict: verdicts[verdict] for verdict in ("connected", "unclear", "unconnected")},
        )
    if sheet.links:
        yield _("Gauges on different branches also rise together. Their lag is not a travel time.")


@callback(
    Output("matrix-picture", "data"),
    *(Input(f"matrix-{kind}", "n_clicks") for kind in ("png", "svg")),
    State(QUERY, "data"),
    *(State(*choice) for choice in CHOICES.values()),
    prevent_initial_call=True,
)
def make_picture(_png: int, _svg: int, query: Query, *choices: Any) -> dict[str, Any]:
    sheet = _sheet(query, choices)
    figure = heat_map(
        sheet.cells, sheet.rows, sheet.columns, sheet.measure, synthetic=sheet.view.project.synthetic
    )
    return {"figure": figure, "format": str(ctx.triggered_id).removeprefix("matrix-"), "at": time.time()}


clientside_callback(
    ClientsideFunction("matrix", "draw"), Input("matrix-cells", "data"), prevent_initial_call=True
)
clientside_callback(
    ClientsideFunction("matrix", "save"), Input("matrix-picture", "data"), prevent_initial_call=True
)
clientside_callback(
    f"model => Array({len(TRANSFER_PARTS)}).fill(model !== '{TRANSFER}')",
    *(Output(f"matrix-{name}", "disabled") for name in TRANSFER_PARTS),
    Input("matrix-model", "value"),
)

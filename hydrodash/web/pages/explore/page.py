"""The layout of Explore. A choice or a click sets "explore-target", which `following` takes up."""

import time
from contextlib import suppress
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, ctx, dcc, html, no_update

from hydrodash.analysis.options import make_settings
from hydrodash.analysis.settings import Request
from hydrodash.messages import InputError, _
from hydrodash.store import Run
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.callbacks import callback, clientside_callback
from hydrodash.web.components.model_menus import model_menu
from hydrodash.web.navigation import QUERY, Query, remember
from hydrodash.web.pages.explore import advanced, plots
from hydrodash.web.pages.explore.details import FOLLOW_UPS
from hydrodash.web.pages.explore.following import QUICK_POLL_MS, Target
from hydrodash.web.pages.explore.form import FIELDS, field_id, filled_form, form_of
from hydrodash.web.view import View


def _target(project_id: str, input: str, output: str, run: Run | None, refusal: str | None = None) -> Target:
    run_id = run.id if run else None
    return Target(project=project_id, input=input, output=output, run=run_id, refusal=refusal, at=time.time())


def _earlier_run(project_id: str, request: Request) -> Run | None:
    [run] = services.runs().find(project_id, [request])
    return run if run and run.status != "cancelled" else None


def layout(view: View) -> html.Div:
    if view.input is None or view.output is None:
        text = _("Add a rain gauge and a flow or level gauge, or two gauges on one river.")
        return ui.empty_state(
            _("There is no pair to explore yet"),
            text,
            dcc.Link(_("Add your data"), href=view.url("data")),
            symbol="map",
        )
    request = (
        view.run.request
        if view.run
        else Request(input=view.input, output=view.output, settings=make_settings())
    )
    run = view.run or _earlier_run(view.project_id, request)
    form = form_of(request)
    toggle, panel = advanced.section(view.project, form)
    controls = [
        model_menu(field_id("family"), "family", form["family"]),
        dmc.Button(
            _("Calibrate"),
            id="explore-calibrate",
            leftSection=ui.icon("play"),
            disabled=not services.can_edit(),
        ),
        html.Div(
            dmc.Button(_("Cancel"), id="explore-cancel", variant="default"),
            id="explore-cancel-slot",
            hidden=True,
        ),
        toggle,
    ]
    pair = [
        ui.station_map(
            "explore-map", view.project, selected=(view.input, view.output), height="var(--map-height)"
        ),
        ui.card(*ui.pair_selects("explore", view.project, view.input, view.output), className="pair-selects"),
    ]
    answer = [
        ui.card(html.Div(controls, className="row fields"), panel, className="controls"),
        ui.card(html.Div(id="explore-state"), html.Div(id="explore-headline"), className="headline"),
        html.Div(id="explore-stats", className="stats result"),
        html.Div(plots.hydrograph_card(), className="result"),
    ]
    trust = ui.card(
        html.Div(id="explore-reasons", className="stack"), title=_("How far to trust it"), id="explore-trust"
    )
    below = [
        html.Div([plots.unit_hydrograph_card(), trust], className="columns"),
        html.Div(id="explore-tables", className="columns"),
        html.Div(id="explore-diagnostics"),
    ]
    return html.Div(
        [
            html.Div(
                [html.Div(pair, className="stack pair"), html.Div(answer, className="stack")],
                className="with-sidebar",
            ),
            html.Div(below, id="explore-below", className="stack result", hidden=True),
            dcc.Store(id="explore-target", data={**_target(view.project_id, view.input, view.output, run)}),
            *(dcc.Store(id=f"explore-{name}") for name in ("stage", "plotted", "done", "diagnosed")),
            ui.poller("explore-poll", QUICK_POLL_MS, on=False),
        ],
        className="stack explore",
    )


# A rain gauge becomes the input and a flow gauge the output. Picking the upstream gauge turns a link round.
clientside_callback(
    """({station, gauge}, input, output) =>
        gauge ? [station === input ? output : input, station] : [station, output]""",
    Output("explore-input", "value"),
    Output("explore-output", "value"),
    Input("explore-map-picked", "data"),
    State("explore-input", "value"),
    State("explore-output", "value"),
    prevent_initial_call=True,
)


@callback(
    Output("explore-target", "data"),
    Input("explore-input", "value"),
    Input("explore-output", "value"),
    Input("explore-calibrate", "n_clicks"),
    Input("explore-cancel", "n_clicks"),
    State("explore-target", "data"),
    State(QUERY, "data"),
    FIELDS,
    prevent_initial_call=True,
)
def act(
    input: str, output: str, _start: int, _cancel: int, target: Target, query: Query, _fields: Any
) -> Any:
    project_id, clicked = target["project"], ctx.triggered_prop_ids.values()
    if "explore-cancel" in clicked and target["run"]:
        services.editor().cancel(target["run"])
        return target | {"at": time.time()}
    project, run, refusal = services.projects().load(project_id), None, None
    if "explore-calibrate" in clicked:
        editor = services.editor()
        try:
            run = editor.submit(
                project_id, advanced.read_request(project, filled_form(), input, output), [*FOLLOW_UPS]
            )
        except InputError as error:
            refusal = str(error)
    elif (input, output) == (target["input"], target["output"]):
        return no_update
    else:
        with suppress(InputError):  # settings are judged when they are used
            run = _earlier_run(project_id, advanced.read_request(project, filled_form(), input, output))
    remember(query, input=input, output=output, run=run and run.id)
    return _target(project_id, input, output, run, refusal)

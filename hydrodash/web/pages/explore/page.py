"""The layout of Explore, and its two buttons."""

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, dcc, html

from hydrodash.analysis.request.settings import Request
from hydrodash.analysis.request.thiessen import with_thiessen_weights
from hydrodash.messages import InputError, _
from hydrodash.records.coordinates import position_of
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.callbacks import clientside_callback
from hydrodash.web.components.model_menus import model_menu
from hydrodash.web.navigation import go_to, in_address, remember
from hydrodash.web.pages.explore import advanced, answer, diagnostics, plots
from hydrodash.web.pages.explore.form import FIELDS, Form, field_id, filled, form_of
from hydrodash.web.pages.explore.ids import ExploreId
from hydrodash.web.pages.explore.shown import awaited_job, shown_run
from hydrodash.web.regions import Changes, action
from hydrodash.web.view import View


def layout(view: View) -> html.Div:
    if view.input is None or view.output is None:
        text = _("Add a rain gauge and a flow or level gauge, or two gauges on one river.")
        return ui.empty_state(
            _("There is no pair to explore yet"),
            text,
            dcc.Link(_("Add your data"), href=view.url("data")),
            symbol="map",
        )
    known = view.run or view.current
    usual = Request(input=view.input, output=view.output, settings=view.info.settings)
    form = form_of(known.request if known else usual)
    toggle, panel = advanced.section(view.project, form)
    controls = [
        model_menu(field_id("family"), "family", form["family"]),
        dmc.Button(
            _("Calibrate"),
            id=ExploreId.CALIBRATE,
            leftSection=ui.icon("play"),
            disabled=not services.can_edit(),
        ),
        html.Div(
            dmc.Button(_("Cancel"), id=ExploreId.CANCEL, variant="default"),
            id=ExploreId.CANCEL_SLOT,
            hidden=True,
        ),
        html.Div(id=ExploreId.ADOPTION, className="row adoption"),
        toggle,
    ]
    pair = [
        ui.station_map(
            ExploreId.MAP, view.project, selected=(view.input, view.output), height="var(--map-height)"
        ),
        ui.card(*ui.pair_selects("explore", view.project, view.input, view.output), className="pair-selects"),
    ]
    beside = [
        ui.card(html.Div(controls, className="row fields"), panel, className="controls"),
        *answer.places(),
        html.Div(plots.hydrograph_card(), className="result"),
    ]
    trust = ui.card(
        html.Div(id=ExploreId.REASONS, className="stack"), title=_("How far to trust it"), id=ExploreId.TRUST
    )
    below = [
        html.Div([plots.unit_hydrograph_card(), trust], className="columns"),
        html.Div(id=ExploreId.TABLES, className="columns"),
        diagnostics.panel(view.query.get("diagnostics")),
    ]
    return html.Div(
        [
            html.Div(
                [html.Div(pair, className="stack pair"), html.Div(beside, className="stack")],
                className="with-sidebar",
            ),
            html.Div(below, id=ExploreId.BELOW, className="stack result", hidden=True),
            dcc.Store(id=ExploreId.REFUSAL),
        ],
        className="stack explore",
    )


# A rain gauge becomes the input and a flow gauge the output. Picking the upstream gauge turns a link round.
clientside_callback(
    """({station, gauge}, input, output) =>
        gauge ? [station === input ? output : input, station] : [station, output]""",
    Output(ExploreId.INPUT, "value"),
    Output(ExploreId.OUTPUT, "value"),
    Input(f"{ExploreId.MAP}-picked", "data"),
    State(ExploreId.INPUT, "value"),
    State(ExploreId.OUTPUT, "value"),
    prevent_initial_call=True,
)
in_address({"input": ExploreId.INPUT, "output": ExploreId.OUTPUT}, "push", drop=["run", "before"])


@action(ExploreId.CALIBRATE, FIELDS)
def calibrate(view: View, fields: Form) -> Changes:
    editor, before = services.editor(), shown_run(view)
    try:
        request = advanced.read_request(view.project, filled(fields), str(view.input), str(view.output))
        run = editor.submit(view.project_id, request)
    except InputError as error:
        return {ExploreId.REFUSAL: {"data": {"pair": [view.input, view.output], "reason": str(error)}}}
    kept = before.id if before and run.active else None
    remember(view.query, input=view.input, output=view.output, run=run.id, before=kept)
    return {ExploreId.REFUSAL: {"data": None}}


@action(ExploreId.THIESSEN.of(ALL), FIELDS)
def calibrate_with_thiessen_weights(view: View, _key: str, fields: Form) -> None:
    """Without further gauges in the form, every rain gauge with a record and a position is a candidate."""
    placed = [each.id for each in view.project.recorded("rain") if position_of(each) and not each.areal]
    form = {"other_inputs": placed} | filled(fields)
    request = advanced.read_request(view.project, form, str(view.input), str(view.output))
    run = services.editor().submit(view.project_id, with_thiessen_weights(view.project, request))
    go_to(view.url("explore", input=run.input, run=run.id))


@action(ExploreId.CANCEL)
def cancel(view: View) -> None:
    if job := awaited_job(view):
        services.editor().cancel(job.id)

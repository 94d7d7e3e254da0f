"""Outlook: the flow to come against a gauge's thresholds, and the record with its gaps filled."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, dcc, html

from hydrodash.analysis.results.answer import model_name
from hydrodash.messages import N_, _, fill
from hydrodash.web import components as ui
from hydrodash.web import services, standing
from hydrodash.web.navigation import in_address
from hydrodash.web.pages.outlook import ahead, record
from hydrodash.web.pages.outlook.ids import OutlookId
from hydrodash.web.regions import Changes, action, region
from hydrodash.web.river_runs import calibrate_missing, run_for
from hydrodash.web.view import Page, View

TABS = {"ahead": N_("The flow to come"), "record": N_("Filled record and drift")}


def layout(view: View) -> Any:
    rain = [station.id for station in view.project.of_kind("rain")]
    if not rain or view.output is None:
        link = dcc.Link(_("Add your data"), href=view.url("data"))
        title = _("An outlook needs a rain gauge and a flow gauge")
        return ui.card(ui.empty_state(title, None, link, symbol="outlook"))
    has_rain = view.input in rain
    selects = ui.pair_selects(
        "outlook", view.project, view.input if has_rain else None, view.output, upstream=False
    )
    if not has_rain:
        state = ui.empty_state(_("Choose a rain gauge"), symbol="outlook")
        return ui.card(html.Div(selects, className="row fields"), state)
    tab = "record" if view.query.get("tab") == "record" else "ahead"
    controls, body = (record if tab == "record" else ahead).layout(view)
    columns = [
        html.Div([ui.card(html.Div(selects, className="stack tight")), *controls], className="stack"),
        html.Div(
            [html.Div(id=OutlookId.STATE), html.Div(body, id=OutlookId.BODY, className="stack", hidden=True)],
            className="stack tight",
        ),
    ]
    content = html.Div(columns, className="with-sidebar outlook")
    return dmc.Tabs(
        [
            dmc.TabsList([dmc.TabsTab(_(label), value=name) for name, label in TABS.items()]),
            *(dmc.TabsPanel(content if name == tab else None, value=name, pt="sm") for name in TABS),
        ],
        id=OutlookId.TAB,
        value=tab,
        activateTabWithKeyboard=False,
    )


@region(OutlookId.STATE, live=True)
def draw_state(view: View) -> Changes:
    """Draw the run that the page rests on, or the way to get one."""
    run = run_for(view, str(view.output))
    if run and (result := run.result):
        link = dcc.Link(_("See the fit"), href=view.url("explore", run=run.id))
        model = fill(_("Model: {model}."), model=model_name(result))
        line = html.P([model, " ", link, " ", *standing.marks(run)], className="muted small")
        state: Any = [standing.outdated_notice(run), line, ui.run_subject(result)]
    elif run and run.active:
        state = ui.card(ui.run_state(run))
    else:
        button = dmc.Button(
            _("Calibrate"), id=OutlookId.CALIBRATE.of("pair"), disabled=not services.can_edit()
        )
        reason = str(run.error) if run and run.error else None
        state = ui.card(
            ui.empty_state(_("This pair is not calibrated yet"), reason, button, symbol="outlook")
        )
    return {OutlookId.STATE: state, OutlookId.BODY: {"hidden": not (run and run.result)}}


@action(OutlookId.CALIBRATE.of(ALL))
def calibrate(view: View, _key: str) -> None:
    calibrate_missing(view, [str(view.output)])


in_address({"tab": OutlookId.TAB}, "open")
in_address({"input": OutlookId.INPUT, "output": OutlookId.OUTPUT}, "open", drop=["run", "before", "start"])

PAGE = Page(N_("Outlook"), layout)

"""The diagnostics under a result. Only the open tab is drawn.

Opening a tab draws its controls. The tab and its controls' values make "diagnostics-request", which draws
the body. No new request is made while one is under way, so a dragged slider never floods the server.
"""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, ctx, dcc, html, no_update, set_props

from hydrodash.messages import InputError, _
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.callbacks import callback, clientside_callback
from hydrodash.web.navigation import QUERY, Query, remember
from hydrodash.web.pages.explore.diagnostics import by_hand, fit, jobs
from hydrodash.web.pages.explore.diagnostics.tab import OPTION, Subject, Unfinished

TABS = fit.TABS | jobs.TABS | by_hand.TABS
FIRST_TAB = "residuals"


def panel(run_id: str, tab: str | None = None) -> html.Section:
    """For a done run. `tab` is the address's "diagnostics"."""
    tabs = dmc.Tabs(
        dmc.TabsList(
            [
                dmc.TabsTab(_(each.label), value=name, **ui.attributes(aria_controls="diagnostics-open"))
                for name, each in TABS.items()
            ]
        ),
        id="diagnostics-tab",
        value=tab if tab in TABS else FIRST_TAB,
        variant="pills",
        activateTabWithKeyboard=False,
    )
    parts = [
        html.P(id="diagnostics-help", className="muted small"),
        html.Div(id="diagnostics-controls"),
        html.Div(id="diagnostics-body", className="stack"),
    ]
    return ui.card(
        tabs,
        html.Div(parts, id="diagnostics-open", role="tabpanel", className="stack"),
        dcc.Store(id="diagnostics-run", data=run_id),
        *(dcc.Store(id=f"diagnostics-{name}") for name in ("opened", "request", "busy")),
        ui.poller("diagnostics-poll", 300, on=False),
        title=_("Diagnostics"),
        className="diagnostics",
        key=run_id,
    )


@callback(
    Output("diagnostics-help", "children"),
    Output("diagnostics-controls", "children"),
    Output("diagnostics-opened", "data"),
    Input("diagnostics-tab", "value"),
    State("diagnostics-run", "data"),
    State(QUERY, "data"),
)
def open_tab(name: str, run_id: str, query: Query) -> tuple[str, Any, dict[str, str]]:
    if ctx.triggered_id or name != query.get("diagnostics", FIRST_TAB):
        remember(query, replace=True, diagnostics=name)
    tab = TABS[name]
    controls = html.Div(tab.controls(Subject(run_id)), key=name) if tab.controls else None
    return _(tab.help), controls, {"run": run_id, "tab": name}


clientside_callback(
    f"""(opened, values, busy, last) => {{
        const fields = dash_clientside.callback_context.inputs_list[1];
        const options = Object.fromEntries(fields.map((field) => [field.id["{OPTION}"], field.value]));
        const request = {{...opened, options}};
        const same = JSON.stringify(request) === JSON.stringify(last);
        return !opened || busy || same ? dash_clientside.no_update : request;
    }}""",
    Output("diagnostics-request", "data"),
    Input("diagnostics-opened", "data"),
    Input({OPTION: ALL}, "value"),
    Input("diagnostics-busy", "data"),
    State("diagnostics-request", "data"),
)


@callback(
    Output("diagnostics-body", "children"),
    Output("diagnostics-poll", "max_intervals"),
    Input("diagnostics-request", "data"),
    Input("diagnostics-poll", "n_intervals"),
    running=[*ui.paced("diagnostics-poll"), (Output("diagnostics-busy", "data"), True, False)],
    prevent_initial_call=True,
)
def draw_body(request: dict[str, Any] | None, _ticks: int) -> tuple[Any, Any]:
    if not request:
        return no_update, no_update
    try:
        content = TABS[request["tab"]].draw(Subject(request["run"], request["options"]))
    except Unfinished as unfinished:
        job = unfinished.job
        again = dmc.Button(_("Try again"), id={"diagnostics-again": job.id}, disabled=not services.can_edit())
        return ui.run_state(job, *([] if job.active else [again]), title=_("Computing")), ui.polling(
            job.active
        )
    except InputError as error:
        return ui.empty_state(_("Nothing to show"), str(error)), ui.polling(False)
    return html.Div(content, className="stack", key=request["tab"]), ui.polling(False)


@callback(Input({"diagnostics-again": ALL}, "n_clicks"), prevent_initial_call=True)
def try_again(clicks: list[int | None]) -> None:
    if any(clicks) and ctx.triggered_id:
        services.editor().run_again(ctx.triggered_id["diagnostics-again"])
        set_props("diagnostics-poll", {"max_intervals": ui.polling(True)})

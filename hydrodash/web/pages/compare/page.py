"""The frame around every tab: the pair, the button, progress and cancel."""

import hashlib
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, ctx, dcc, html, no_update

from hydrodash.analysis.comparison import model_label, parts_in_use
from hydrodash.analysis.settings import Request
from hydrodash.core.objectives import OBJECTIVES
from hydrodash.core.optimizers import OPTIMIZERS
from hydrodash.messages import InputError, _, fill
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.callbacks import callback
from hydrodash.web.navigation import QUERY, Query, go_to, remember, url
from hydrodash.web.pages.compare.batch import Batch, Tab, base_request, option_text
from hydrodash.web.pages.compare.tabs import TABS
from hydrodash.web.view import View, open_view


def _tab(view: View) -> Tab:
    return TABS.get(view.query.get("tab", ""), next(iter(TABS.values())))


def _batch(view: View) -> Batch:
    requests = _tab(view).requests(view)
    return Batch(requests, services.runs().find(view.project_id, requests))


def layout(view: View) -> Any:
    if view.input is None or view.output is None:
        text = _("It needs a rain gauge and a flow gauge, or two flow gauges.")
        return ui.empty_state(
            _("There is nothing to compare"), text, dcc.Link(_("Add your data"), href=view.url("data"))
        )
    tab = _tab(view)
    links = [
        dcc.Link(_(each.label), href=view.url("compare", tab=each.name), className="current" * (each is tab))
        for each in TABS.values()
    ]
    source, output = ui.pair_selects("compare", view.project, view.input, view.output)
    buttons = [
        dmc.Button(_(tab.action), id="compare-start", leftSection=ui.icon("play"), disabled=True),
        dmc.Button(_("Cancel"), id="compare-cancel", variant="default", display="none"),
    ]
    fields = [
        html.Div(source, hidden=not tab.uses_input, className="field"),
        output,
        *tab.controls(view),
        html.Div(buttons, className="row push"),
    ]
    return html.Div(
        [
            ui.card(
                html.Nav(
                    links, className="nav compare-tabs", **ui.attributes(aria_label=_("What to compare"))
                ),
                html.Div(fields, className="row fields"),
                html.P(_basis(base_request(view), view), className="muted small"),
                className="stack",
            ),
            html.Div(id="compare-status"),
            html.Div(id="compare-results", className="stack"),
            dcc.Store(id="compare-shown"),
            dcc.Store(id="compare-asked"),
            ui.poller("compare-poll", 700, on=False),
        ],
        className="stack compare",
    )


def _basis(request: Request, view: View) -> list[Any]:
    settings = request.settings
    text = fill(
        _(
            "Starting from: {model}. Objective: {objective}. Optimiser: {optimizer}. "
            "Calibration on the first {split:.0%}."
        ),
        model=model_label(settings, parts_in_use(view.project, request.input)),
        objective=_(OBJECTIVES[settings.objective].label),
        optimizer=_(OPTIMIZERS[settings.optimizer].label),
        split=settings.split,
    )
    if request.other_inputs and _tab(view).uses_input:
        text += " " + fill(_("Rain is weighted over {count} gauges."), count=1 + len(request.other_inputs))
    return [text, " ", dcc.Link(_("Change this in Explore"), href=view.url("explore"))]


@callback(
    Input("compare-input", "value"),
    Input("compare-output", "value"),
    State(QUERY, "data"),
    prevent_initial_call=True,
)
def choose_pair(source: str | None, output: str | None, query: Query) -> None:
    view = open_view(query)
    if source and output and (source, output) != (view.input, view.output):
        kept = {key: value for key, value in query.items() if key not in ("page", "run")}
        go_to(url("compare", **kept | {"input": source, "output": output}))


def _options(controls: list[dict[str, Any]]) -> dict[str, str | None]:
    return {control["id"]["compare-option"]: option_text(control.get("value")) for control in controls}


@callback(Input({"compare-option": ALL}, "value"), State(QUERY, "data"), prevent_initial_call=True)
def choose_option(_values: list[Any], query: Query) -> None:
    remember(query, replace=True, **_options(ctx.inputs_list[0]))


@callback(
    Output("compare-asked", "data"),
    Input("compare-start", "n_clicks"),
    Input("compare-cancel", "n_clicks"),
    State({"compare-option": ALL}, "value"),
    State(QUERY, "data"),
    prevent_initial_call=True,
)
def start_or_cancel(
    starts: int | None, cancels: int | None, _values: list[Any], query: Query
) -> list[int | None]:
    chosen = query | _options(ctx.states_list[0])  # a quick click can come before the address has changed
    view = open_view({key: value for key, value in chosen.items() if value is not None})
    if ctx.triggered_id == "compare-start":
        services.editor().submit_many(view.project_id, _tab(view).requests(view))
    else:
        services.editor().cancel(*(run.id for run in _batch(view).active))
    return [starts, cancels]


@callback(
    Output("compare-status", "children"),
    Output("compare-results", "children"),
    Output("compare-shown", "data"),
    Output("compare-poll", "max_intervals"),
    Output("compare-start", "disabled"),
    Output("compare-cancel", "display"),
    Input("compare-poll", "n_intervals"),
    Input("compare-asked", "data"),
    Input(QUERY, "data"),
    State("compare-shown", "data"),
    running=ui.paced("compare-poll"),
)
def refresh(_ticks: int, _asked: object, query: Query, shown: str | None) -> tuple[Any, ...]:
    if query.get("page") != "compare":
        return (no_update,) * 6
    view = open_view(query)
    try:
        batch = _batch(view)
    except InputError as error:
        refusal = ui.card(ui.empty_state(_("There is nothing to compare"), str(error)))
        return refusal, None, None, ui.polling(False), True, "none"

    # The results stay as they are, with their zoom and focus, until a run ends.
    state = [
        query,
        bool(batch.active),
        [run and not run.active and (run.id, run.status) for run in batch.runs],
    ]
    signature = hashlib.sha256(repr(state).encode()).hexdigest()
    results: Any = no_update
    if signature != shown:
        results = _tab(view).results(view, batch) if _has_news(batch) else None
    can_start = services.can_edit() and not batch.active and len(batch.results) < len(batch.requests)
    return (
        _status(_tab(view), batch),
        results,
        signature,
        ui.polling(bool(batch.active)),
        not can_start,
        "block" if batch.active and services.can_edit() else "none",
    )


def _has_news(batch: Batch) -> bool:
    """The one run that the visitor came with is no comparison yet."""
    return batch.ended >= min(2, len(batch.requests)) and batch.ended > 0


def _status(tab: Tab, batch: Batch) -> Any:
    count = fill(_("{ended:,} of {count:,} runs have ended."), ended=batch.ended, count=len(batch.requests))
    if batch.active:
        if not services.runs().activity().workers:
            return ui.card(ui.waiting_state(compact=True))
        done = (batch.ended + sum(run.progress for run in batch.active)) / len(batch.requests)
        return ui.card(ui.running_state(_("Calibrating"), done, text=count, compact=True))
    if batch.complete:
        return None
    hint = (
        fill(_("Press “{button}”."), button=_(tab.action))
        if services.can_edit()
        else _("An editor can start it.")
    )
    if _has_news(batch):
        return ui.alert([_("This comparison is not complete."), " ", count, " ", hint], "info")
    runs = fill(_("Runs needed: {count:,}."), count=len(batch.requests))
    return ui.card(ui.empty_state(_(tab.label), f"{_(tab.intro)} {runs} {hint}", symbol="compare"))

"""The frame around every tab: the pair, the button, progress and cancel."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, dcc, html

from hydrodash.analysis.request.settings import Request
from hydrodash.analysis.rivals.comparison import model_label, parts_in_use
from hydrodash.core.fitting.objectives import OBJECTIVES
from hydrodash.core.optimizers import OPTIMIZERS
from hydrodash.messages import InputError, _, fill
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.navigation import in_address
from hydrodash.web.pages.compare.batch import Batch, Tab, base_request
from hydrodash.web.pages.compare.ids import CompareId
from hydrodash.web.pages.compare.ranking import overlay_cards
from hydrodash.web.pages.compare.tabs import TABS
from hydrodash.web.regions import Changes, action, region
from hydrodash.web.view import View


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
        dmc.Button(_(tab.action), id=CompareId.START, leftSection=ui.icon("play"), disabled=True),
        dmc.Button(_("Cancel"), id=CompareId.CANCEL, variant="default", display="none"),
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
            html.Div(id=CompareId.STATUS),
            html.Div(id=CompareId.RESULTS, className="stack"),
            overlay_cards(),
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


in_address({"input": CompareId.INPUT, "output": CompareId.OUTPUT}, "open", drop=["run"])
in_address({"options": Input(CompareId.OPTION.of(ALL), "value")})


@action(CompareId.START)
def start(view: View) -> None:
    services.editor().submit_many(view.project_id, _tab(view).requests(view))


@action(CompareId.CANCEL)
def cancel(view: View) -> None:
    services.editor().cancel(*(run.id for run in _batch(view).active))


@region(CompareId.STATUS, live=True)
def draw_status(view: View) -> Changes:
    try:
        batch = _batch(view)
        status = _status(_tab(view), batch)
    except InputError as error:
        batch, status = Batch([], []), ui.card(ui.empty_state(_("There is nothing to compare"), str(error)))
    can_start = services.can_edit() and not batch.active and len(batch.results) < len(batch.requests)
    return {
        CompareId.STATUS: status,
        CompareId.START: {"disabled": not can_start},
        CompareId.CANCEL: {"display": "block" if batch.active and services.can_edit() else "none"},
    }


@region(CompareId.RESULTS)
def draw_results(view: View) -> Changes:
    try:
        batch = _batch(view)
    except InputError:  # the status gives the reason
        return {CompareId.RESULTS: None}
    if not _has_news(batch):
        return {CompareId.RESULTS: None}
    subject = ui.project_subject(view.project, view.pair_name, _(_tab(view).label))
    return {CompareId.RESULTS: [*_tab(view).results(view, batch), subject]}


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

"""The diagnostics under a result. Only the open tab is drawn."""

from contextlib import suppress
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, html

from hydrodash.messages import InputError, _
from hydrodash.store import Run
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.navigation import in_address
from hydrodash.web.pages.explore.diagnostics import by_hand, fit, jobs
from hydrodash.web.pages.explore.diagnostics.tab import ShownRun, Unfinished
from hydrodash.web.pages.explore.ids import DiagnosticsId
from hydrodash.web.pages.explore.shown import shown_run
from hydrodash.web.regions import Changes, action, region
from hydrodash.web.view import View

TABS = fit.TABS | jobs.TABS | by_hand.TABS
FIRST_TAB = "residuals"


def panel(tab: str | None) -> html.Section:
    """Draw the tabs, with the one that the address's "diagnostics" names open."""
    tabs = dmc.Tabs(
        dmc.TabsList(
            [
                dmc.TabsTab(_(each.label), value=name, **ui.attributes(aria_controls=DiagnosticsId.OPEN))
                for name, each in TABS.items()
            ]
        ),
        id=DiagnosticsId.TAB,
        value=tab if tab in TABS else FIRST_TAB,
        variant="pills",
        activateTabWithKeyboard=False,
    )
    parts = [
        html.P(id=DiagnosticsId.HELP, className="muted small"),
        html.Div(id=DiagnosticsId.CONTROLS),
        html.Div(id=DiagnosticsId.BODY, className="stack"),
    ]
    return ui.card(
        tabs,
        html.Div(parts, id=DiagnosticsId.OPEN, role="tabpanel", className="stack"),
        title=_("Diagnostics"),
        className="diagnostics",
    )


in_address({"diagnostics": DiagnosticsId.TAB})


def _tab_name(view: View) -> str:
    return view.query["diagnostics"] if view.query.get("diagnostics") in TABS else FIRST_TAB


@region(DiagnosticsId.CONTROLS)
def draw_controls(view: View) -> Changes:
    name, run = _tab_name(view), shown_run(view)
    tab, controls = TABS[name], None
    if run and tab.controls:
        with suppress(InputError):  # the body gives the reason
            controls = html.Div(tab.controls(ShownRun(run.id)), key=f"{run.id} {name}")
    return {DiagnosticsId.HELP: _(tab.help), DiagnosticsId.CONTROLS: controls}


@region(DiagnosticsId.BODY, Input(DiagnosticsId.OPTION.of(ALL), "value"), late=True)
def draw_body(view: View, options: dict[str, Any]) -> Changes:
    name, run = _tab_name(view), shown_run(view)
    if run is None:
        return {DiagnosticsId.BODY: None}
    tab, shown = TABS[name], ShownRun(run.id, options)
    try:
        content = html.Div(tab.draw(shown), className="stack", key=f"{run.id} {name}")
    except Unfinished as unfinished:
        return {DiagnosticsId.BODY: _waiting(unfinished.job)}
    except InputError as error:
        return {DiagnosticsId.BODY: ui.empty_state(_("Nothing to show"), str(error))}
    return {DiagnosticsId.BODY: content, **tab.beside(shown)}


def _waiting(job: Run) -> Any:
    if job.status == "running":
        return ui.running_state(_("Computing"))
    again = dmc.Button(_("Try again"), id=DiagnosticsId.AGAIN.of(job.id), disabled=not services.can_edit())
    return ui.run_state(job, *([] if job.active else [again]))


@action(DiagnosticsId.AGAIN.of(ALL))
def try_again(_view: View, job_id: str) -> None:
    services.editor().run_again(job_id)

"""Runs as rows of a table."""

import datetime as dt
from collections.abc import Sequence
from typing import Any

from dash import dcc, html

from hydrodash.analysis.request.settings import Settings
from hydrodash.analysis.results.result import Result
from hydrodash.analysis.rivals.comparison import model_label, parts_in_use
from hydrodash.analysis.tasks import CALIBRATION
from hydrodash.core.fitting.objectives import OBJECTIVES
from hydrodash.core.optimizers import OPTIMIZERS
from hydrodash.messages import N_, _, fill, format_date, format_number, format_percent
from hydrodash.records.project import Project
from hydrodash.store import Run
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.components.run_status import status_badge
from hydrodash.web.downloads import run_links
from hydrodash.web.navigation import url
from hydrodash.web.pages.runs.ids import RunsId
from hydrodash.web.standing import adopt_button, marks, quoted

FOLLOW_UP_LABELS = {
    "uncertainty": N_("Uncertainty"),
    "connectivity": N_("Connectivity"),
    "stability": N_("Travel time by year"),
    "surface": N_("Response surface"),
    "storms": N_("Storms"),
}


def runs_table(runs: Sequence[Run], project: Project, zone: dt.tzinfo) -> html.Div:
    results, can_edit = services.runs().results(runs), services.can_edit()
    outdated = services.runs().outdated([run for run in runs if run.id in results])
    head = [_("Pair"), _("What was run"), _("Asked for"), _("Status"), _("Outcome"), _("Actions")]
    rows = [
        [
            dcc.Link(
                _pair(run, project),
                href=url("explore", run=run.parent_id or run.id),
                title=_("Open in Explore"),
            ),
            _subject(run, project),
            [html.Div(format_date(run.created_at.astimezone(zone))), _aside(run.user)],
            html.Div(
                [status_badge(run), *marks(run, outdated.get(run.id, ())), _aside(_effort(run))],
                className="row",
            ),
            _outcome(run, results.get(run.id)),
            html.Div(_actions(run, can_edit), className="row"),
        ]
        for run in runs
    ]
    return ui.table(head, rows)


def action_button(label: str, id: Any) -> html.Button:
    return html.Button(label, id=id, className="link-button")


def _aside(text: str | None) -> Any:
    return html.Div(text, className="muted small") if text else None


def _name(project: Project, id: str) -> str:
    return project.stations[id].label if id in project.stations else id


def _pair(run: Run, project: Project) -> str:
    source = _name(project, run.input)
    if run.kind == CALIBRATION and run.request.other_inputs:
        source = fill(_("{count} weighted gauges"), count=1 + len(run.request.other_inputs))
    return f"{source} → {_name(project, run.output)}"


def _subject(run: Run, project: Project) -> Any:
    if run.kind != CALIBRATION:
        return _(FOLLOW_UP_LABELS.get(run.kind, run.kind))
    settings, usual = run.request.settings, Settings()
    notes = [
        _(registry[name].label) if name in registry else name
        for registry, name, default in (
            (OPTIMIZERS, settings.optimizer, usual.optimizer),
            (OBJECTIVES, settings.objective, usual.objective),
        )
        if name != default
    ]
    if settings.seed != usual.seed:
        notes.append(fill(_("seed {seed}"), seed=settings.seed))
    if settings.fix or settings.bounds:
        notes.append(_("own bounds or fixed values"))
    if others := run.request.other_inputs:
        notes.append(", ".join(_name(project, id) for id in (run.input, *others)))
    return [
        html.Div(html.B(run.name)) if run.name else None,
        html.Div(model_label(settings, parts_in_use(project, run.input))),
        _aside(" · ".join(notes)),
        _aside(run.note),
    ]


def _effort(run: Run) -> str | None:
    if run.status == "running":
        return format_percent(run.progress)
    if run.status == "done" and run.started_at and run.finished_at:
        return f"{format_number((run.finished_at - run.started_at).total_seconds(), 1)}\N{NO-BREAK SPACE}s"
    return None


def _outcome(run: Run, result: Result | None) -> Any:
    if result is None:
        return str(run.error) if run.error else None
    text = _("Validation NSE {nse:.2f}") if result.scores.validation else _("Calibration NSE {nse:.2f}")
    words = [html.Div(quoted(result, with_badge=False)), _aside(fill(text, nse=result.nse))]
    return html.Div([html.Div(words), ui.time_badge(result)], className="row")


def _actions(run: Run, can_edit: bool) -> list[Any]:
    actions: list[Any] = []
    if can_edit:
        label, action = (_("Cancel"), RunsId.CANCEL) if run.active else (_("Run again"), RunsId.AGAIN)
        actions.append(action_button(label, action.of(run.id)))
    if run.result:
        actions.append(ui.disclosure(_("Download"), html.Div(run_links(run.id), className="stack tight")))
    if can_edit and run.kind == CALIBRATION and not run.active:
        actions += [adopt_button(run), action_button(_("Edit"), RunsId.EDIT.of(run.id))]
    return actions

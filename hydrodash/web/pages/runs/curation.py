"""Naming and deleting a run."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, State, html

from hydrodash.messages import _
from hydrodash.store import Run
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.pages.runs.ids import RunsId
from hydrodash.web.regions import action
from hydrodash.web.view import View


def editor_of(run: Run) -> html.Details:
    """Each field has a hidden twin with what was shown, so that a colleague's change is not undone."""
    fields = [
        dmc.TextInput(id=RunsId.NAME.of(run.id), label=_("Name"), value=run.name or "", size="xs"),
        dmc.Textarea(id=RunsId.NOTE.of(run.id), label=_("Note"), value=run.note or "", size="xs"),
        ui.held(RunsId.SEEN.of(run.id), {"name": run.name or "", "note": run.note or ""}),
        dmc.Button(_("Save"), id=RunsId.SAVE.of(run.id), size="xs", variant="light"),
        ui.confirmed_button(
            _("Delete"), RunsId.DELETE.of(run.id), _("Delete this run for good? This cannot be undone.")
        ),
    ]
    return ui.disclosure(_("Edit"), html.Div(fields, className="stack tight"))


@action(RunsId.SAVE.of(ALL), *(State(id.of(ALL), "value") for id in (RunsId.NAME, RunsId.NOTE, RunsId.SEEN)))
def save(
    _view: View, run_id: str, names: dict[str, str], notes: dict[str, str], seen: dict[str, Any]
) -> None:
    shown = ui.held_value(seen[run_id])
    services.editor().label_run(run_id, name=names[run_id] or "", note=notes[run_id] or "", seen=shown)


@action(RunsId.DELETE.of(ALL))
def delete(_view: View, run_id: str) -> None:
    services.editor().delete_runs([run_id])

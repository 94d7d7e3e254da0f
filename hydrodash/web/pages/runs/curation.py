"""The dialog in which a run is named or deleted. It lies outside the tables, which are often redrawn."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, State, dcc, html

from hydrodash.messages import InputError, _
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.pages.runs.ids import RunsId
from hydrodash.web.regions import Changes, action
from hydrodash.web.view import View


def dialog() -> dmc.Modal:
    question = _("Delete this run for good? This cannot be undone.")
    buttons = [
        dmc.Button(_("Save"), id=RunsId.SAVE),
        ui.delete_button(_("Delete"), RunsId.DELETE, question),
    ]
    fields = [
        dmc.TextInput(id=RunsId.NAME, label=_("Name")),
        dmc.Textarea(id=RunsId.NOTE, label=_("Note"), autosize=True, minRows=2),
        html.Div(buttons, className="row"),
        dcc.Store(id=RunsId.SEEN),  # The run, with its name and note as they were shown.
    ]
    return dmc.Modal(
        html.Div(fields, className="stack"),
        id=RunsId.DIALOG,
        title=_("Name and note"),
        keepMounted=True,
        closeButtonProps=ui.attributes(aria_label=_("Close")),
    )


@action(RunsId.EDIT.of(ALL))
def edit(_view: View, run_id: str) -> Changes:
    if (run := services.runs().get(run_id)) is None:
        raise InputError("There is no run {id}. Its project may have been deleted.", id=run_id)
    seen = {"id": run.id, "name": run.name or "", "note": run.note or ""}
    return {
        RunsId.NAME: {"value": seen["name"]},
        RunsId.NOTE: {"value": seen["note"]},
        RunsId.SEEN: {"data": seen},
        RunsId.DIALOG: {"opened": True},
    }


@action(RunsId.SAVE, State(RunsId.NAME, "value"), State(RunsId.NOTE, "value"), State(RunsId.SEEN, "data"))
def save(_view: View, name: str | None, note: str | None, seen: dict[str, Any]) -> Changes:
    services.editor().label_run(seen["id"], name=name or "", note=note or "", seen=seen)
    return {RunsId.DIALOG: {"opened": False}}


@action(RunsId.DELETE, State(RunsId.SEEN, "data"))
def delete(_view: View, seen: dict[str, Any]) -> Changes:
    services.editor().delete_runs([seen["id"]])
    return {RunsId.DIALOG: {"opened": False}}

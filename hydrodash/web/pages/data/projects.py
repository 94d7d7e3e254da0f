"""The Projects tab: create, rename, export, import and delete."""

from enum import auto
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, ctx, dcc, html

from hydrodash.core.progress import Progress
from hydrodash.messages import InputError, _, fill
from hydrodash.records.importing import without_series
from hydrodash.records.project import Project
from hydrodash.records.reading.limits import MEGABYTE
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.callbacks import callback
from hydrodash.web.errors import show_message
from hydrodash.web.ids import Ids
from hydrodash.web.navigation import QUERY, Query, go_to, url
from hydrodash.web.pages.data.dialogs import confirmation
from hydrodash.web.pages.data.transfer import Answer, Upload, drop_zone, export_url, receives
from hydrodash.web.regions import Changes, action, region
from hydrodash.web.view import View, open_view


def layout(view: View) -> html.Div:
    left = html.Div([_this_project(view), _all_projects(view)], className="stack")
    right = html.Div([_new_project(view), import_card()], className="stack")
    return html.Div(
        [left, right, confirmation("data-project-dialog", _("Delete this project?"))], className="columns"
    )


def _this_project(view: View) -> html.Section:
    locked = not services.can_edit()
    credit = ui.labelled(
        _("Credit"), _("Who the records belong to. It is shown under every page and in reports.")
    )
    buttons = [
        dmc.Button(_("Save"), id="data-rename", disabled=locked),
        ui.download_link(_("Export with its runs (zip)"), export_url(view.project_id)),
        ui.download_link(_("With the current runs only"), export_url(view.project_id, current_only=True)),
        dmc.Button(
            _("Delete the project"),
            id="data-delete-project",
            variant="outline",
            color="red.9",
            className="push",
            disabled=locked,
        ),
    ]
    parts = [
        dmc.TextInput(id="data-project-name", label=_("Name"), value=view.project.name, disabled=locked),
        dmc.Textarea(
            id="data-project-credit", label=credit, value=view.project.credit, autosize=True, disabled=locked
        ),
        html.Div(buttons, className="row"),
        dcc.Store(id="data-project-seen", data={"name": view.project.name, "credit": view.project.credit}),
        html.Div(id=SpaceId.USAGE, className="row small"),
    ]
    return ui.card(html.Div(parts, className="stack"), title=_("This project"))


class SpaceId(Ids):
    CLEAR = auto()
    USAGE = auto()


@region(SpaceId.USAGE)
def draw_usage(view: View) -> Changes:
    usage = services.projects().usage(view.project_id)
    text = fill(
        _("Its records take {records:.1f} MB, and its runs {runs:.1f} MB."),
        records=usage.records_bytes / MEGABYTE,
        runs=usage.runs_bytes / MEGABYTE,
    )
    count = len(services.editor().clearable_runs(view.project_id)) if services.can_edit() else 0
    button = ui.confirmed_button(
        fill(_("Clear old runs ({count:,})"), count=count),
        SpaceId.CLEAR.of(view.project_id),
        _("Delete every run that is not current, adopted or named? This cannot be undone."),
    )
    return {SpaceId.USAGE: [html.Span(text, className="muted"), button if count else None]}


@action(SpaceId.CLEAR.of(ALL))
def clear(_view: View, project_id: str) -> None:
    show_message(fill(_("Runs cleared: {count:,}."), count=services.editor().clear_runs(project_id)), "good")


def _all_projects(view: View) -> html.Section:
    rows = [
        [
            html.B(info.name)
            if info.id == view.project_id
            else dcc.Link(info.name, href=url("data", project=info.id, tab="projects")),
            ui.badge(_("Synthetic data"), "caution") if info.synthetic else "",
            fill("{count:,}", count=services.runs().count(info.id)),
        ]
        for info in services.projects().list()
    ]
    return ui.card(
        ui.table([_("Project"), _("Data"), _("Runs")], rows, numbers=(2,)), title=_("All projects")
    )


def _new_project(view: View) -> html.Section:
    locked = not services.can_edit()
    buttons = [
        dmc.Button(
            _("New project with these stations"),
            id="data-copy-project",
            disabled=locked or not view.project.stations,
        ),
        dmc.Button(_("New empty project"), id="data-create-project", variant="default", disabled=locked),
    ]
    note = _("With these stations, it keeps their positions and the map, and none of the series or runs.")
    parts = [
        dmc.TextInput(
            id="data-new-project",
            label=_("Name of the new project"),
            placeholder=_("New project"),
            disabled=locked,
        ),
        html.Div(buttons, className="row"),
        html.P(note, className="muted small"),
    ]
    return ui.card(html.Div(parts, className="stack"), title=_("New project"))


def import_card() -> html.Section:
    hint = _("An exported project, or any zipped folder with stations.csv and series.csv.")
    zone = drop_zone("project", _("Drop a project's zip here, or click to choose"), hint, None, many=False)
    return ui.card(zone, title=_("Import a project"))


@receives("project")
def import_project(uploads: list[Upload], _order: dict[str, Any], _progress: Progress) -> Answer:
    if len(uploads) != 1 or uploads[0].file is None:
        raise InputError("Import one project at a time.")
    with uploads[0].file as file:
        project_id = services.editor().import_project(file)
    count = len(services.projects().load(project_id).series)
    return Answer(go=url("data", project=project_id, tab="availability", imported=count))


@callback(
    Input("data-rename", "n_clicks"),
    State("data-project-name", "value"),
    State("data-project-credit", "value"),
    State("data-project-seen", "data"),
    State(QUERY, "data"),
    prevent_initial_call=True,
)
def rename(_clicks: int, name: str | None, credit: str | None, seen: dict[str, str], query: Query) -> None:
    services.editor().projects.rename(query["project"], name or "", (credit or "").strip(), seen)
    go_to(url("data", project=query["project"], tab="projects"))


@callback(
    Input("data-copy-project", "n_clicks"),
    Input("data-create-project", "n_clicks"),
    State("data-new-project", "value"),
    State(QUERY, "data"),
    prevent_initial_call=True,
)
def create(_copy: int, _create: int, name: str | None, query: Query) -> None:
    name = (name or "").strip() or _("New project")
    with_stations = ctx.triggered_id == "data-copy-project"
    project = without_series(open_view(query).project, name) if with_stations else Project(name, {}, {})
    go_to(url("data", project=services.editor().projects.create(project), tab="import"))


@callback(
    Output("data-project-dialog", "opened"),
    Output("data-project-dialog-text", "children"),
    Input("data-delete-project", "n_clicks"),
    Input("data-project-dialog-yes", "n_clicks"),
    Input("data-project-dialog-no", "n_clicks"),
    State(QUERY, "data"),
    prevent_initial_call=True,
)
def delete(_ask: int, _yes: int, _no: int, query: Query) -> tuple[bool, str]:
    view = open_view(query)
    text = fill(
        _("{name} will be deleted for good, with its series ({series:,}) and runs ({runs:,})."),
        name=view.project.name,
        series=len(view.project.series),
        runs=services.runs().count(view.project_id),
    )
    if ctx.triggered_id == "data-project-dialog-yes":
        services.editor().projects.delete(view.project_id)
        go_to(url("data", tab="projects"))
    return ctx.triggered_id == "data-delete-project", text

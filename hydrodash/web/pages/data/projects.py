"""The Projects tab: create, rename, export, import and delete."""

import dash_mantine_components as dmc
from dash import ALL, State, dcc, html

from hydrodash.core.progress import Progress
from hydrodash.messages import InputError, _, fill
from hydrodash.records.importing import without_series
from hydrodash.records.project import Project
from hydrodash.records.reading.limits import MEGABYTE
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.errors import show_message
from hydrodash.web.navigation import go_to, url
from hydrodash.web.pages.data.ids import DataId
from hydrodash.web.pages.data.protocol import Order, Reply, Upload
from hydrodash.web.pages.data.transfer import drop_zone, export_url, receives
from hydrodash.web.regions import Changes, action, region
from hydrodash.web.view import View


def layout(view: View) -> html.Div:
    left = html.Div([_this_project(view), _all_projects(view)], className="stack")
    right = html.Div([_new_project(view), import_card()], className="stack")
    return html.Div([left, right], className="columns")


def _this_project(view: View) -> html.Section:
    locked = not services.can_edit()
    credit = ui.labelled(
        _("Credit"), _("Who the records belong to. It is shown under every page and in reports.")
    )
    buttons = [
        dmc.Button(_("Save"), id=DataId.RENAME, disabled=locked),
        ui.download_link(_("Export with its runs (zip)"), export_url(view.project_id)),
        ui.download_link(_("With the current runs only"), export_url(view.project_id, current_only=True)),
    ]
    parts = [
        dmc.TextInput(id=DataId.PROJECT_NAME, label=_("Name"), value=view.project.name, disabled=locked),
        dmc.Textarea(
            id=DataId.PROJECT_CREDIT, label=credit, value=view.project.credit, autosize=True, disabled=locked
        ),
        html.Div(buttons, className="row"),
        dcc.Store(id=DataId.PROJECT_SEEN, data={"name": view.project.name, "credit": view.project.credit}),
        html.Div(id=DataId.USAGE, className="row small"),
    ]
    return ui.card(html.Div(parts, className="stack"), title=_("This project"))


@region(DataId.USAGE)
def draw_usage(view: View) -> Changes:
    usage = services.projects().usage(view.project_id)
    text = fill(
        _("Its records take {records:.1f} MB, and its runs {runs:.1f} MB."),
        records=usage.records_bytes / MEGABYTE,
        runs=usage.runs_bytes / MEGABYTE,
    )
    count = len(services.editor().clearable_runs(view.project_id)) if services.can_edit() else 0
    clear = ui.delete_button(
        fill(_("Clear old runs ({count:,})"), count=count),
        DataId.CLEAR.of(view.project_id),
        _("Delete every run that is not current, adopted or named? This cannot be undone."),
    )
    question = fill(
        _("{name} will be deleted for good, with its series ({series:,}) and runs ({runs:,})."),
        name=view.project.name,
        series=len(view.project.series),
        runs=services.runs().count(view.project_id),
    )
    label = [ui.icon("trash"), _("Delete the project")]
    delete = ui.delete_button(
        label, DataId.DELETE_PROJECT.of(view.project_id), question, disabled=not services.can_edit()
    )
    parts = [
        html.Span(text, className="muted"),
        clear if count else None,
        html.Span(delete, className="push"),
    ]
    return {DataId.USAGE: parts}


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
            id=DataId.COPY_PROJECT,
            disabled=locked or not view.project.stations,
        ),
        dmc.Button(_("New empty project"), id=DataId.CREATE_PROJECT, variant="default", disabled=locked),
    ]
    note = _("With these stations, it keeps their positions and the map, and none of the series or runs.")
    parts = [
        dmc.TextInput(
            id=DataId.NEW_PROJECT,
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
def import_project(uploads: list[Upload], _order: Order, _progress: Progress) -> Reply:
    if len(uploads) != 1 or uploads[0].file is None:
        raise InputError("Import one project at a time.")
    with uploads[0].file as file:
        project_id = services.editor().import_project(file)
    count = len(services.projects().load(project_id).series)
    return Reply(go=url("data", project=project_id, tab="availability", imported=count))


@action(
    DataId.RENAME,
    State(DataId.PROJECT_NAME, "value"),
    State(DataId.PROJECT_CREDIT, "value"),
    State(DataId.PROJECT_SEEN, "data"),
)
def rename(view: View, name: str | None, credit: str | None, seen: dict[str, str]) -> None:
    services.editor().projects.rename(view.project_id, name or "", (credit or "").strip(), seen)
    go_to(url("data", project=view.project_id, tab="projects"))


@action(DataId.COPY_PROJECT, State(DataId.NEW_PROJECT, "value"))
def create_with_stations(view: View, name: str | None) -> None:
    _create(view.project, name)


@action(DataId.CREATE_PROJECT, State(DataId.NEW_PROJECT, "value"))
def create_empty(_view: View, name: str | None) -> None:
    _create(Project("", {}, {}), name)


def _create(model: Project, name: str | None) -> None:
    project = without_series(model, (name or "").strip() or _("New project"))
    go_to(url("data", project=services.editor().projects.create(project), tab="import"))


@action(DataId.CLEAR.of(ALL))
def clear(_view: View, project_id: str) -> None:
    show_message(fill(_("Runs cleared: {count:,}."), count=services.editor().clear_runs(project_id)), "good")


@action(DataId.DELETE_PROJECT.of(ALL))
def delete(_view: View, project_id: str) -> None:
    services.editor().projects.delete(project_id)
    go_to(url("data", tab="projects"))

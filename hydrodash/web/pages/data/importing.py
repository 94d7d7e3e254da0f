"""The Import tab: drop files, see and correct what was understood, confirm."""

from dataclasses import replace
from pathlib import PurePath
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, ClientsideFunction, Input, State, html

from hydrodash.core.progress import Progress
from hydrodash.messages import InputError, Message, _, fill
from hydrodash.records.importing import Changes, without_series
from hydrodash.records.project import OUTPUT_KINDS, Project, Station
from hydrodash.store import ProjectInfo
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.callbacks import clientside_callback
from hydrodash.web.navigation import url
from hydrodash.web.pages.data import preview, weather
from hydrodash.web.pages.data.draft import Draft, File, NotSent, read_uploads, recent
from hydrodash.web.pages.data.transfer import Answer, Upload, drop_zone, receives
from hydrodash.web.view import View

_EDITABLE = ("include", "station_id", "name", "kind", "unit")
_GRID_ROWS = 10  # more than this scroll


def layout(view: View | None) -> html.Div:
    hint = _("CSV, text, spreadsheets, JSON, NetCDF or Parquet, as the agency or logger wrote them.")
    zone = drop_zone(
        "series", _("Drop files here, or click to choose"), hint, view.project_id if view else None
    )
    return html.Div(
        [
            ui.card(zone, html.Div(id="data-files", className="stack")),
            _guide(view),
            _draft(),
            weather.card(view),
        ],
        className="stack",
    )


def _guide(view: View | None) -> html.Div:
    matching = _("Columns go to the stations of the same code or name. Others become new stations.")
    if view and view.project.synthetic:
        matching = _("Your records go to a new project, which can keep the stations and map of this example.")
    steps = [
        (
            _("1. Drop your files"),
            _("A column for each station, a row for each value, or a yearbook's days by months."),
        ),
        (_("2. Check what was understood"), matching),
        (_("3. Confirm"), _("Nothing is stored before that. Earlier runs keep the data they used.")),
    ]
    cards = [ui.card(html.P(text, className="muted"), title=title) for title, text in steps]
    return html.Div(cards, id="data-guide", className="data-steps")


def _draft() -> html.Div:
    grid = ui.grid(
        "data-found",
        preview.columns(),
        getRowId="params.data.key",
        defaultColDef={"flex": 1, "cellDataType": False, "sortable": False},
        options={
            "singleClickEdit": True,
            "stopEditingWhenCellsLoseFocus": True,
            "rowSelection": {"mode": "singleRow", "checkboxes": False, "enableClickSelection": True},
            "rowHeight": 34,
            "headerHeight": 36,
            "tooltipShowDelay": 400,
        },
    )
    found = ui.card(
        html.Div([html.Div(id="data-fill", className="row fields"), grid], className="stack tight"),
        title=_("What was understood"),
        help=_("Click a code, name, variable or unit to correct it, and a row to plot it."),
        id="data-series",
    )
    buttons = [
        dmc.Button(_("Import"), id="data-confirm", **ui.attributes(data_action="confirm")),
        dmc.Button(_("Discard"), variant="default", **ui.attributes(data_action="discard")),
        html.Span(id="data-outcome", className="small", role="status"),
    ]
    name = dmc.TextInput(id="data-name", label=_("Name of the new project"), maw=360)
    confirm = ui.card(
        html.Div(
            [
                html.Div(id="data-decisions", className="stack"),
                html.Div(name, id="data-name-box"),
                html.Div(buttons, className="row"),
            ],
            className="stack",
        ),
        title=_("Confirm"),
    )
    columns = html.Div([html.Div(id="data-plot"), confirm], className="columns")
    return html.Div([found, columns], id="data-draft", className="stack", hidden=True)


@receives("series")
def review(uploads: list[Upload], order: dict[str, Any], progress: Progress) -> Answer:
    """Draw the draft, or store it if the order says so."""
    if not uploads:
        recent.forget(set(order.get("forget", ())))
        return Answer(
            {"data-draft": {"hidden": True}, "data-guide": {"hidden": False}, "data-files": {"children": []}}
        )
    menus = order.get("menus", {})
    try:
        files = read_uploads(uploads, menus, progress)
    except NotSent:
        return Answer(resend=True)
    edits = {
        key: {field: edit[field] for field in _EDITABLE if field in edit}
        for key, edit in order.get("edits", {}).items()
    }
    info = services.projects().get(order.get("project"))
    project = services.projects().load(info.id) if info else None
    destinations = _destinations(project)
    destination = menus.get("destination")
    if destination not in destinations:
        destination = _usual_destination(project, files)
    bases = {"here": project, "stations": project and without_series(project, "")}
    draft = Draft(bases.get(destination) or Project("", {}, {}), files, edits, menus)
    try:
        changes = draft.changes()
        obstacle = draft.obstacle(changes)
    except InputError as error:
        changes, obstacle = Changes(), error.message
    outcome = obstacle or _summary(draft, changes)
    here = info if destination == "here" else None
    if order.get("confirm") and obstacle is None:
        if here is None or here.revision == order.get("revision"):
            progress(1.0)
            name = (order.get("name") or "").strip() or _suggested_name(project, destination, files)
            return _store(draft, changes, here, name)
        outcome = Message("The project was changed meanwhile. Check the preview, and import again.")

    drawn = preview.Menus()
    decisions = [preview.overlap_question(draft, changes, drawn)]
    if len(destinations) > 1:
        decisions.insert(0, drawn.radios("destination", _("Import into"), destinations.items(), destination))
    props = _draw(draft, drawn, order.get("plotted")) | {
        "data-decisions": {"children": decisions},
        "data-name-box": {"hidden": destination == "here"},
        "data-name": {"placeholder": _suggested_name(project, destination, files)},
        "data-confirm": {"disabled": obstacle is not None},
        "data-outcome": {
            "children": str(outcome),
            "className": "small text-bad" if obstacle or order.get("confirm") else "small muted",
        },
    }
    digests = {file.key: file.digest for file in files}
    return Answer(props, digests=digests, shown=drawn.shown, revision=info.revision if info else None)


def _destinations(project: Project | None) -> dict[str, str]:
    choices = {}
    if project and not project.synthetic:
        choices["here"] = fill(_("This project, {name}"), name=project.name)
    if project and project.stations:
        choices["stations"] = fill(_("A new project with the stations and map of {name}"), name=project.name)
    return choices | {"new": _("A new, empty project")}


def _usual_destination(project: Project | None, files: list[File]) -> str:
    if project is None:
        return "new"
    if not project.synthetic:
        return "here"
    rows = Draft(project, files, {}, {}).rows
    return "stations" if any(row.target.station_id in project.stations for row in rows) else "new"


def _suggested_name(project: Project | None, destination: str, files: list[File]) -> str:
    if project and destination == "stations":
        return fill(_("{name}, own records"), name=project.name[:90])
    return (len(files) == 1 and PurePath(files[0].name).stem[:100].strip()) or _("New project")


def _summary(draft: Draft, changes: Changes) -> Message:
    return Message(
        "Series: {series:,}. Values: {values:,}. New stations: {stations:,}.",
        series=len(draft.included),
        values=sum(int(row.found.values.count()) for row in draft.included),
        stations=len(changes.stations.keys() - draft.base.stations.keys()),
    )


def _draw(draft: Draft, menus: preview.Menus, plotted: str | None) -> dict[str, dict[str, Any]]:
    shown = next(
        (row for row in draft.rows if row.key == plotted), next(iter(draft.included or draft.rows), None)
    )
    files = sorted(
        draft.files, key=lambda file: not isinstance(file.content, Message)
    )  # the unreadable first
    return {
        "data-guide": {"hidden": True},
        "data-draft": {"hidden": False},
        "data-series": {"hidden": not draft.rows},
        "data-files": {"children": [preview.file_summary(file, menus) for file in files]},
        "data-fill": {"children": preview.fill_menus(draft, menus)},
        "data-found": {
            "rowData": [preview.grid_row(row, draft) for row in draft.rows],
            "style": {"height": 56 + 34 * min(len(draft.rows), _GRID_ROWS)},
        },
        "data-plot": {"children": shown and preview.plot(shown), "hidden": shown is None},
    }


def _store(draft: Draft, changes: Changes, here: ProjectInfo | None, name: str) -> Answer:
    """Add to the project `here`, or else make a new one."""
    projects = services.editor().projects
    if here:
        project_id = here.id
        projects.update(
            project_id, stations=changes.stations.values(), series=changes.series, revision=here.revision
        )
    else:
        stations = {**draft.base.stations, **changes.stations}
        pair = _opening_pair(draft.base.default_pair, [stations[id] for id in changes.series])
        project = replace(draft.base, name=name, stations=stations, series=changes.series, default_pair=pair)
        project_id = projects.create(project)
    recent.forget({file.digest for file in draft.files})
    return Answer(go=url("data", project=project_id, tab="availability", imported=len(changes.series)))


def _opening_pair(usual: tuple[str, str] | None, recorded: list[Station]) -> tuple[str, str] | None:
    """A pair that has series, as a project made from another's stations has many that do not."""
    rain, gauges = ([s.id for s in recorded if s.kind in kinds] for kinds in (["rain"], OUTPUT_KINDS))
    if usual and usual[0] in rain and usual[1] in gauges:
        return usual
    return (rain[0], gauges[0]) if rain and gauges else None


def _in_browser(name: str, *dependencies: Any) -> None:
    clientside_callback(ClientsideFunction("data", name), *dependencies, prevent_initial_call=True)


_in_browser("edited", Input("data-found", "cellValueChanged"))
_in_browser("plot", Input("data-found", "selectedRows"))
_in_browser("chose", Input({"data-menu": ALL}, "value"), State({"data-menu": ALL}, "id"))

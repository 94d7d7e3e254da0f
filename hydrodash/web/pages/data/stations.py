"""The Stations tab: a grid to edit, and a map to place them on."""

import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, State, dcc, html

from hydrodash.messages import InputError, _, fill
from hydrodash.records.coordinates import misplaced
from hydrodash.records.limits import check_station_count
from hydrodash.records.project import Project, Station
from hydrodash.records.stations import with_cells
from hydrodash.records.units import KIND_LABELS
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.errors import show_message
from hydrodash.web.pages.data import station_grid
from hydrodash.web.pages.data.cells import (
    kind_options,
)
from hydrodash.web.pages.data.frame import frame_of
from hydrodash.web.pages.data.ids import DataId
from hydrodash.web.regions import Changes, action, region
from hydrodash.web.view import View, open_view

_PICKED = f"{DataId.MAP}-picked"
_SELECTED = State(DataId.STATIONS, "selectedRows")
_MODE = State(DataId.PLACER, "className")


def layout(view: View) -> html.Div:
    can_edit = services.can_edit()
    grid = ui.grid(
        DataId.STATIONS,
        [],
        height=440,
        getRowId="params.data.id",
        defaultColDef={"flex": 1, "minWidth": 84, "cellDataType": False, "wrapHeaderText": True},
        options={
            "stopEditingWhenCellsLoseFocus": True,
            "rowSelection": {"mode": "singleRow", "checkboxes": False, "enableClickSelection": True},
            "rowHeight": 34,
            "tooltipShowDelay": 400,
        },
    )
    needs_row: dict[str, Any] = {"size": "xs", "variant": "default", "disabled": True}
    actions = [
        dmc.Button(_("Place on the map"), id=DataId.PLACE, leftSection=ui.icon("map"), **needs_row),
        dmc.Button(_("Pick the gauge downstream"), id=DataId.LINK, **needs_row),
        html.Span(id=DataId.STATION_TOOLS),
    ]
    hint = _("Double-click a cell to edit it. Coordinates may be typed as -85.533 or as 85°32' W.")
    table = ui.card(
        html.Div(
            [
                html.Div(id=DataId.MISPLACED, className="stack tight"),
                grid,
                *([html.P(hint, className="muted small"), _add_form()] if can_edit else []),
            ],
            className="stack tight",
        ),
        title=_("Stations"),
        help=_("Changing a variable or unit says what the stored values are. It does not convert them."),
        actions=actions,
    )
    chart = html.Div(_map(view.project), id=DataId.MAP_BOX)
    side = html.Div([html.Div(id=DataId.PLACING_NOTE), chart], id=DataId.PLACER, className="stack tight")
    parts = [
        table,
        side,
        dcc.Store(id=DataId.MAP_CLICK),
        dcc.Store(id=DataId.EDITED),
    ]
    return html.Div(parts, className="data-split")


def _map(project: Project, selected: str | None = None) -> html.Div:
    return ui.station_map(
        DataId.MAP, project, selected=[selected], kinds=list(KIND_LABELS), height=470, frame=frame_of(project)
    )


def _warnings(project: Project) -> html.Div | None:
    if not (doubts := misplaced(project.stations.values())):
        return None
    button = dmc.Button(
        _("Correct the coordinates"), id=DataId.FIX, size="xs", disabled=not services.can_edit()
    )
    notices = ui.warnings_list(doubt.notice for doubt in doubts[:5])
    return html.Div([notices, button], className="alert tone-caution row")


def _add_form() -> html.Details:
    fields = [
        dmc.TextInput(id=DataId.NEW_CODE, label=_("Code"), className="field"),
        dmc.TextInput(id=DataId.NEW_NAME, label=_("Name"), className="field"),
        ui.select(DataId.NEW_KIND, _("Variable"), kind_options(), "rain"),
        dmc.Button(_("Add"), id=DataId.ADD_STATION, variant="default"),
    ]
    return ui.disclosure(_("Add a station"), html.Div(fields, className="row fields"))


def station_in(view: View, id: str | None) -> Station:
    if id is None or id not in view.project.stations:
        raise InputError("This project has no station {id}. It may have been deleted.", id=id or "")
    return view.project.stations[id]


def save(view: View, *stations: Station, seen: Station | None = None, remove: Sequence[str] = ()) -> View:
    """Store the fields that differ from the stations of `view`, or from `seen` as a form showed it."""
    shown = {**view.project.stations} | ({seen.id: seen} if seen else {})
    services.editor().projects.update(view.project_id, stations=stations, remove_stations=remove, seen=shown)
    return open_view(view.query)


@region(DataId.STATIONS, Input(DataId.EDITED, "data"))
def draw_grid(view: View, edited_at: float | None) -> Changes:
    # The time of the last edit makes the rows differ, so that they replace a text that was refused.
    rows = [row | {"edited_at": edited_at} for row in station_grid.rows(view.project)]
    return {
        DataId.STATIONS: {
            "columnDefs": station_grid.columns(view.project, services.can_edit()),
            "rowData": rows,
        },
        DataId.MISPLACED: _warnings(view.project),
    }


@region(DataId.PLACER, Input(DataId.STATIONS, "selectedRows"))
def draw_selection(view: View, rows: Any) -> Changes:
    station = view.project.stations.get(_chosen(rows) or "")
    locked = station is None or not services.can_edit()
    id, label = (station.id, station.label) if station else ("", "")
    question = fill(_("{station} and its series leave the project. Earlier runs still open."), station=label)
    delete = [ui.icon("trash"), _("Delete")]
    return {
        **ui.map_changes(DataId.MAP, view.project, selected=[id], kinds=list(KIND_LABELS)),
        DataId.PLACE: {"disabled": locked},
        DataId.LINK: {"disabled": locked},
        DataId.STATION_TOOLS: ui.delete_button(
            delete, DataId.DELETE_STATION.of(id), question, disabled=locked
        ),
    }


def _chosen(rows: Any) -> str | None:
    return rows[0]["id"] if isinstance(rows, list) and rows else None


def _select(id: str) -> Changes:
    return {DataId.STATIONS: {"selectedRows": {"ids": [id]}, "scrollTo": {"rowId": id}}}


@action([Input(DataId.STATIONS, "cellValueChanged")], State(DataId.STATIONS, "cellValueChanged"))
def edit(view: View, cells: list[dict[str, Any]]) -> Changes:
    changes: Changes = {DataId.EDITED: {"data": time.time()}}
    for cell in (cell for cell in cells if cell["colId"] in station_grid.EDITABLE):
        id, key = cell["data"]["id"], cell["colId"]
        try:
            seen = station_in(view, id)
            with suppress(InputError):  # The cell held a text that had been refused.
                seen = station_grid.edited(seen, key, str(cell.get("oldValue") or ""))
            view = save(view, station_grid.edited(seen, key, str(cell.get("value") or "")), seen=seen)
        except InputError as error:
            show_message(str(error))
        if key in ("latitude", "longitude"):
            changes[DataId.MAP_BOX] = _map(view.project, id)
    return changes


@action(DataId.FIX)
def correct_positions(view: View) -> Changes:
    stations = view.project.stations
    moved = [
        replace(stations[doubt.station_id], latitude=doubt.likely[0], longitude=doubt.likely[1])
        for doubt in misplaced(stations.values())
    ]
    return {DataId.MAP_BOX: _map(save(view, *moved).project)}


@action(
    DataId.ADD_STATION, *(State(id, "value") for id in (DataId.NEW_CODE, DataId.NEW_NAME, DataId.NEW_KIND))
)
def add(view: View, code: str | None, name: str | None, kind: str) -> Changes:
    name = (name or "").strip()
    station = with_cells(Station((code or "").strip() or name, "rain", name), {"kind": kind})
    if station.id in view.project.stations:
        raise InputError("The code “{id}” is used twice.", id=station.id)
    check_station_count(len(view.project.stations) + 1)
    # The new row must be in the grid before it can be selected.
    rows = {"rowData": station_grid.rows(save(view, station).project)}
    grid = rows | _select(station.id)[DataId.STATIONS]
    return {DataId.STATIONS: grid, DataId.NEW_CODE: {"value": ""}, DataId.NEW_NAME: {"value": ""}}


@action(DataId.DELETE_STATION.of(ALL))
def delete(view: View, id: str) -> None:
    save(view, remove=[station_in(view, id).id])


def _mode(name: str = "", hint: str | None = None) -> Changes:
    """Say what a click on the map does. While it is "placing", assets/data.js reports its position."""
    return {
        DataId.PLACER: {"className": f"stack tight {name}"},
        DataId.PLACING_NOTE: hint and ui.alert(hint, "info"),
    }


@action(DataId.PLACE, _MODE)
def start_placing(_view: View, mode: str) -> Changes:
    hint = _("Click the map where the selected station stands.")
    return _mode() if "placing" in mode else _mode("placing", hint)


@action(DataId.LINK, _MODE, _SELECTED)
def start_linking(view: View, mode: str, rows: Any) -> Changes:
    label = station_in(view, _chosen(rows)).label
    hint = fill(_("Click the first river gauge downstream of {station}."), station=label)
    return _mode() if "linking" in mode else _mode("linking", hint)


@action([Input(DataId.MAP_CLICK, "data")], State(DataId.MAP_CLICK, "data"), _SELECTED)
def place(view: View, click: dict[str, float], rows: Any) -> Changes:
    station = station_in(view, _chosen(rows))
    moved = replace(station, latitude=round(click["lat"], 5), longitude=round(click["lng"], 5))
    save(view, with_cells(moved, {}))
    return _mode()


@action([Input(_PICKED, "data")], State(_PICKED, "data"), _MODE, _SELECTED)
def pick_on_map(view: View, picked: dict[str, str], mode: str, rows: Any) -> Changes:
    if "linking" not in mode:
        return _select(picked["station"])
    save(view, replace(station_in(view, _chosen(rows)), flows_to=picked["station"]))
    return _mode()

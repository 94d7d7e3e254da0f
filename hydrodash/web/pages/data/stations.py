"""The Stations tab: a grid to edit, and a map to place them on."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, ctx, dcc, html, set_props

from hydrodash.messages import N_, InputError, _, fill
from hydrodash.records.coordinates import misplaced, parse_position, position_of
from hydrodash.records.limits import check_station_count
from hydrodash.records.project import NO_GAUGE, OUTPUT_KINDS, Project, Station
from hydrodash.records.stations import with_cells
from hydrodash.records.units import KIND_LABELS, UNITS, unit_of
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.callbacks import callback
from hydrodash.web.errors import show_message
from hydrodash.web.navigation import QUERY, Query
from hydrodash.web.pages.data.cells import (
    decimal_mark,
    editable_number,
    kind_column,
    kind_options,
    unit_column,
)
from hydrodash.web.pages.data.dialogs import confirmation
from hydrodash.web.pages.data.frame import frame_of
from hydrodash.web.view import View, open_view

MAP = "data-map"
_NUMBERS = ("latitude", "longitude", "elevation_m", "area_km2", "warning_flow")
_TEXTS = ("name", "kind", "unit", "source", "flows_to", "sampling")
_SAMPLINGS = {
    "auto": N_("Automatic"),
    "instant": N_("That moment"),
    "mean": N_("Mean until the next"),
    "mean_before": N_("Mean since the last"),
}


def layout(view: View) -> html.Div:
    can_edit = services.can_edit()
    grid = ui.grid(
        "data-stations",
        _columns(view.project, can_edit),
        _rows(view.project),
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
        dmc.Button(_("Place on the map"), id="data-place", leftSection=ui.icon("map"), **needs_row),
        dmc.Button(_("Pick the gauge downstream"), id="data-link", **needs_row),
        dmc.Button(_("Delete"), id="data-delete-station", leftSection=ui.icon("trash"), **needs_row),
    ]
    hint = _("Double-click a cell to edit it. Coordinates may be typed as -85.533 or as 85°32' W.")
    table = ui.card(
        html.Div(
            [
                html.Div(_warnings(view.project), id="data-misplaced", className="stack tight"),
                grid,
                *([html.P(hint, className="muted small"), _add_form()] if can_edit else []),
            ],
            className="stack tight",
        ),
        title=_("Stations"),
        help=_("Changing a variable or unit says what the stored values are. It does not convert them."),
        actions=actions,
    )
    chart = html.Div(_map(view.project), id="data-map-box")
    side = html.Div([html.Div(id="data-placing-note"), chart], id="data-placer", className="stack tight")
    parts = [
        table,
        side,
        dcc.Store(id="data-map-click"),
        confirmation("data-station-dialog", _("Delete this station?")),
    ]
    return html.Div(parts, className="data-split")


def _map(project: Project, selected: str | None = None) -> html.Div:
    return ui.station_map(
        MAP, project, selected=[selected], kinds=list(KIND_LABELS), height=470, frame=frame_of(project)
    )


def _columns(project: Project, can_edit: bool) -> list[dict[str, Any]]:
    def number(field: str, title: str, **more: Any) -> dict[str, Any]:
        return {"field": field, "headerName": title, "type": "rightAligned", "sortable": False, **more}

    def menu(field: str, title: str, help: str, choices: dict[str, str]) -> dict[str, Any]:
        editor = {"cellEditor": "agSelectCellEditor", "cellEditorParams": {"values": list(choices)}}
        return {
            "field": field,
            "headerName": title,
            "headerTooltip": help,
            "refData": choices,
            "minWidth": 120,
        } | editor

    gauges = {gauge.id: gauge.label for gauge in project.of_kind(*OUTPUT_KINDS)}
    editable = [
        {"field": "name", "headerName": _("Name"), "flex": 2, "minWidth": 150, "tooltipField": "name"},
        kind_column() | {"minWidth": 96},
        unit_column() | {"minWidth": 66},
        menu(
            "flows_to",
            _("Flows to"),
            _("The first river gauge downstream."),
            {"": _("Unknown"), NO_GAUGE: _("No gauge")} | gauges,
        ),
        number("latitude", _("Latitude")),
        number("longitude", _("Longitude"), minWidth=92),
        number("elevation_m", _("Elevation (m)")),
        number(
            "area_km2", _("Area (km²)"), minWidth=72, headerTooltip=_("The catchment area of a flow gauge.")
        ),
        number(
            "warning_flow",
            _("Warning flow"),
            headerTooltip=_("In the station's unit. Storms are compared with it."),
        ),
        menu(
            "sampling",
            _("A value is"),
            _("What a flow or level stands for, where the values are days apart."),
            {key: _(label) for key, label in _SAMPLINGS.items()},
        ),
        {"field": "source", "headerName": _("Source"), "tooltipField": "source", "minWidth": 76},
    ]
    code = {
        "field": "id",
        "headerName": _("Code"),
        "tooltipField": "id",
        "pinned": "left",
        "width": 96,
        "flex": None,
    }
    return [code, *(column | {"editable": can_edit} for column in editable)]


def _rows(project: Project) -> list[dict[str, Any]]:
    return [
        {
            "id": s.id,
            "name": s.name,
            "kind": s.kind,
            "unit": unit_of(s),
            "units": UNITS[s.kind],
            "source": s.source,
            "flows_to": s.flows_to,
            "sampling": s.sampling or "auto",
        }
        | {key: editable_number(getattr(s, key)) for key in _NUMBERS}
        for s in project.stations.values()
    ]


def _warnings(project: Project) -> list[Any]:
    doubts = misplaced(project.stations.values())
    button = dmc.Button(
        _("Correct the coordinates"), id="data-fix", size="xs", disabled=not services.can_edit()
    )
    notices = ui.warnings_list(doubt.notice for doubt in doubts[:5])
    return [html.Div([notices, button], className="alert tone-caution row", hidden=not doubts)]


def _add_form() -> html.Details:
    fields = [
        dmc.TextInput(id="data-new-code", label=_("Code"), className="field"),
        dmc.TextInput(id="data-new-name", label=_("Name"), className="field"),
        ui.select("data-new-kind", _("Variable"), kind_options(), "rain"),
        dmc.Button(_("Add"), id="data-add-station", variant="default"),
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


def _redraw(view: View, selected: str | None = None, *, reframe: bool = False) -> None:
    set_props("data-stations", {"rowData": _rows(view.project)})
    set_props("data-stations", {"columnDefs": _columns(view.project, services.can_edit())})
    set_props("data-misplaced", {"children": _warnings(view.project)})
    if reframe:
        set_props("data-map-box", {"children": _map(view.project, selected)})
        return
    ui.update_map(MAP, view.project, selected=[selected], kinds=list(KIND_LABELS))
    if all(map(position_of, view.project.stations.values())):
        set_props(f"{MAP}-unplaced", {"children": []})


def _edited(station: Station, key: str, typed: str) -> Station:
    if key in ("latitude", "longitude") and (pair := parse_position(typed)):
        return with_cells(replace(station, latitude=pair[0], longitude=pair[1]), {})
    if key == "kind" and unit_of(station) not in UNITS.get(typed, ()):  # type: ignore[call-overload]
        station = replace(station, unit="")
    return with_cells(station, {key: typed.strip()}, decimal_mark(typed))


@callback(Input("data-stations", "cellValueChanged"), State(QUERY, "data"), prevent_initial_call=True)
def edit(changes: list[dict[str, Any]] | None, query: Query) -> None:
    view = open_view(query)
    for change in changes or []:
        id, key = change["data"]["id"], change["colId"]
        try:
            if key in (*_NUMBERS, *_TEXTS):
                station = seen = station_in(view, id)
                with suppress(InputError):  # the cell held text that had been refused
                    seen = _edited(station, key, str(change.get("oldValue") or ""))
                view = save(view, _edited(seen, key, str(change.get("value") or "")), seen=seen)
        except InputError as error:
            show_message(str(error))
        _redraw(view, id, reframe=key in ("latitude", "longitude"))


@callback(Input("data-fix", "n_clicks"), State(QUERY, "data"), prevent_initial_call=True)
def correct_positions(clicks: int | None, query: Query) -> None:
    if clicks:
        view = open_view(query)
        moved = [
            replace(
                view.project.stations[doubt.station_id], latitude=doubt.likely[0], longitude=doubt.likely[1]
            )
            for doubt in misplaced(view.project.stations.values())
        ]
        _redraw(save(view, *moved), reframe=True)


@callback(
    Output("data-new-code", "value"),
    Output("data-new-name", "value"),
    Input("data-add-station", "n_clicks"),
    State("data-new-code", "value"),
    State("data-new-name", "value"),
    State("data-new-kind", "value"),
    State(QUERY, "data"),
    prevent_initial_call=True,
)
def add(_clicks: int, code: str | None, name: str | None, kind: str, query: Query) -> tuple[str, str]:
    view, name = open_view(query), (name or "").strip()
    station = with_cells(Station((code or "").strip() or name, "rain", name), {"kind": kind})
    if station.id in view.project.stations:
        raise InputError("The code “{id}” is used twice.", id=station.id)
    check_station_count(len(view.project.stations) + 1)
    _redraw(save(view, station))
    _select(station.id)
    return "", ""


def _select(id: str) -> None:
    set_props("data-stations", {"selectedRows": {"ids": [id]}, "scrollTo": {"rowId": id}})


def _chosen(rows: Any) -> str | None:
    return rows[0]["id"] if isinstance(rows, list) and rows else None


@callback(
    Input(f"{MAP}-picked", "data"),
    State("data-placer", "className"),
    State("data-stations", "selectedRows"),
    State(QUERY, "data"),
    prevent_initial_call=True,
)
def pick_on_map(picked: dict[str, str] | None, classes: str, rows: Any, query: Query) -> None:
    if picked and "linking" in classes:
        view = open_view(query)
        station = station_in(view, _chosen(rows))
        _redraw(save(view, replace(station, flows_to=picked["station"])), station.id)
        set_props("data-placer", {"className": "stack tight"})
        set_props("data-placing-note", {"children": None})
    elif picked:
        _select(picked["station"])


@callback(
    Output("data-place", "disabled"),
    Output("data-link", "disabled"),
    Output("data-delete-station", "disabled"),
    Input("data-stations", "selectedRows"),
    State(QUERY, "data"),
    prevent_initial_call=True,
)
def show_selection(rows: Any, query: Query) -> tuple[bool, ...]:
    ui.update_map(MAP, open_view(query).project, selected=[_chosen(rows)], kinds=list(KIND_LABELS))
    disabled = _chosen(rows) is None or not services.can_edit()
    return disabled, disabled, disabled


@callback(
    Output("data-placer", "className"),
    Output("data-placing-note", "children"),
    Input("data-place", "n_clicks"),
    Input("data-link", "n_clicks"),
    Input("data-map-click", "data"),
    State("data-placer", "className"),
    State("data-stations", "selectedRows"),
    State(QUERY, "data"),
    prevent_initial_call=True,
)
def place(
    _place: int, _link: int, click: dict[str, float], classes: str, rows: Any, query: Query
) -> tuple[str, Any]:
    """A button turns its mode on and off. While placing is on, assets/data.js reports a click on the map."""
    view = open_view(query)
    station = station_in(view, _chosen(rows))
    if ctx.triggered_id == "data-map-click":
        moved = replace(station, latitude=round(click["lat"], 5), longitude=round(click["lng"], 5))
        _redraw(save(view, with_cells(moved, {})), station.id)
    elif ctx.triggered_id == "data-link" and "linking" not in classes:
        hint = fill(_("Click the first river gauge downstream of {station}."), station=station.label)
        return "stack tight linking", ui.alert(hint, "info")
    elif ctx.triggered_id == "data-place" and "placing" not in classes:
        return "stack tight placing", ui.alert(_("Click the map where the selected station stands."), "info")
    return "stack tight", None


@callback(
    Output("data-station-dialog", "opened"),
    Output("data-station-dialog-text", "children"),
    Input("data-delete-station", "n_clicks"),
    Input("data-station-dialog-yes", "n_clicks"),
    Input("data-station-dialog-no", "n_clicks"),
    State("data-stations", "selectedRows"),
    State(QUERY, "data"),
    prevent_initial_call=True,
)
def delete(_ask: int, _yes: int, _no: int, rows: Any, query: Query) -> tuple[bool, str]:
    view = open_view(query)
    station = station_in(view, _chosen(rows))
    if ctx.triggered_id == "data-station-dialog-yes":
        _redraw(save(view, remove=[station.id]))
    text = fill(
        _("{station} and its series leave the project. Earlier runs still open."), station=station.label
    )
    return ctx.triggered_id == "data-delete-station", text

"""The columns and rows of the grid of stations, and what an edited cell means."""

from dataclasses import replace
from typing import Any

from hydrodash.messages import N_, _
from hydrodash.records.coordinates import parse_position
from hydrodash.records.project import NO_GAUGE, OUTPUT_KINDS, Project, Station
from hydrodash.records.stations import with_cells
from hydrodash.records.units import UNITS, unit_of
from hydrodash.web.pages.data.cells import (
    decimal_mark,
    editable_number,
    kind_column,
    unit_column,
)

_NUMBERS = ("latitude", "longitude", "elevation_m", "area_km2", "warning_flow")
EDITABLE = (*_NUMBERS, "name", "kind", "unit", "source", "flows_to", "sampling")
_SAMPLINGS = {
    "auto": N_("Automatic"),
    "instant": N_("That moment"),
    "mean": N_("Mean until the next"),
    "mean_before": N_("Mean since the last"),
}


def columns(project: Project, can_edit: bool) -> list[dict[str, Any]]:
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


def rows(project: Project) -> list[dict[str, Any]]:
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


def edited(station: Station, key: str, typed: str) -> Station:
    """Return the station with this text typed into the column `key`."""
    if key in ("latitude", "longitude") and (pair := parse_position(typed)):
        return with_cells(replace(station, latitude=pair[0], longitude=pair[1]), {})
    if key == "kind" and unit_of(station) not in UNITS.get(typed, ()):  # type: ignore[call-overload]
        station = replace(station, unit="")
    return with_cells(station, {key: typed.strip()}, decimal_mark(typed))

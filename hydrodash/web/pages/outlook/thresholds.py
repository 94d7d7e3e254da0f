"""The form for a gauge's demand, environmental flow and warning."""

import dash_mantine_components as dmc
from dash import ALL, State, html

from hydrodash.messages import N_, _, current_language, format_unit
from hydrodash.messages.formats import localise_digits
from hydrodash.records.project import Station
from hydrodash.records.stations import with_cells
from hydrodash.records.units import unit_of
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.pages.outlook.ids import OutlookId
from hydrodash.web.regions import Changes, action, region
from hydrodash.web.view import View

_FIELDS = {
    "demand": (N_("Demand"), N_("What is withdrawn: one value, or twelve from January to December.")),
    "environmental_flow": (
        N_("Environmental flow"),
        N_("What must stay in the river: one value, or twelve from January to December."),
    ),
    "warning_flow": (N_("Warning"), N_("The river is in flood above this.")),
}


def card() -> html.Section:
    return ui.card(
        html.Div(id=OutlookId.THRESHOLDS, className="stack tight"), title=_("Thresholds of the gauge")
    )


def _cells(station: Station) -> dict[str, str]:
    warning = () if station.warning_flow is None else (station.warning_flow,)
    values = dict(zip(_FIELDS, (station.demand, station.environmental_flow, warning), strict=True))
    return {key: " ".join(localise_digits(f"{value:.15g}") for value in each) for key, each in values.items()}


@region(OutlookId.THRESHOLDS)
def draw(view: View) -> Changes:
    station, locked = view.project.stations[str(view.output)], not services.can_edit()
    cells = _cells(station)
    fields = [
        dmc.TextInput(
            id=OutlookId.THRESHOLD.of(key),
            label=ui.labelled(f"{_(label)} ({format_unit(unit_of(station))})", _(help)),
            value=cells[key],
            disabled=locked,
        )
        for key, (label, help) in _FIELDS.items()
    ]
    button = dmc.Button(_("Save"), id=OutlookId.SAVE.of("thresholds"), variant="light", disabled=locked)
    return {
        OutlookId.THRESHOLDS: [*fields, ui.held(OutlookId.SEEN.of("thresholds"), cells), html.Div(button)]
    }


@action(
    OutlookId.SAVE.of(ALL),
    State(OutlookId.THRESHOLD.of(ALL), "value"),
    State(OutlookId.SEEN.of(ALL), "value"),
)
def save(view: View, key: str, typed: dict[str, str], held: dict[str, str]) -> None:
    station, decimal = view.project.stations[str(view.output)], "," if current_language() == "es" else None
    shown = ui.held_value(held[key])
    seen = with_cells(station, shown, decimal)
    edited = with_cells(seen, {name: text or "" for name, text in typed.items() if text != shown[name]})
    services.editor().projects.update(view.project_id, stations=[edited], seen={station.id: seen})

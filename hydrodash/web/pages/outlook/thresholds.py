"""The form for a gauge's demand, environmental flow and warning."""

import dash_mantine_components as dmc
from dash import ALL, State, dcc, html, set_props

from hydrodash.messages import N_, _, current_language, format_unit
from hydrodash.messages.formats import localise_digits
from hydrodash.records.project import Station
from hydrodash.records.stations import with_cells
from hydrodash.records.units import unit_of
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.pages.outlook.ids import OutlookId
from hydrodash.web.regions import Changes, action
from hydrodash.web.view import View

_FIELDS = {
    "demand": (N_("Demand"), N_("What is withdrawn: one value, or twelve from January to December.")),
    "environmental_flow": (
        N_("Environmental flow"),
        N_("What must stay in the river: one value, or twelve from January to December."),
    ),
    "warning_flow": (N_("Warning"), N_("The river is in flood above this.")),
}


def _cells(station: Station) -> dict[str, str]:
    warning = () if station.warning_flow is None else (station.warning_flow,)
    values = dict(zip(_FIELDS, (station.demand, station.environmental_flow, warning), strict=True))
    return {key: " ".join(localise_digits(f"{value:.15g}") for value in each) for key, each in values.items()}


def card(view: View) -> html.Section:
    """Draw the thresholds' form.

    It is drawn once, so that a colleague's change does not wipe what is being typed.
    """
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
    button = dmc.Button(_("Save"), id=OutlookId.SAVE, variant="light", disabled=locked)
    parts = [*fields, dcc.Store(id=OutlookId.SEEN, data=cells), html.Div(button)]
    return ui.card(html.Div(parts, className="stack tight"), title=_("Thresholds of the gauge"))


@action(OutlookId.SAVE, State(OutlookId.THRESHOLD.of(ALL), "value"), State(OutlookId.SEEN, "data"))
def save(view: View, typed: dict[str, str], shown: dict[str, str]) -> Changes:
    station, decimal = view.project.stations[str(view.output)], "," if current_language() == "es" else None
    seen = with_cells(station, shown, decimal)
    edited = with_cells(seen, {name: text or "" for name, text in typed.items() if text != shown[name]})
    services.editor().projects.update(view.project_id, stations=[edited], seen={station.id: seen})
    cells = _cells(services.projects().load(view.project_id).stations[station.id])
    for name, text in cells.items():
        set_props(OutlookId.THRESHOLD.of(name), {"value": text})
    return {OutlookId.SEEN: {"data": cells}}

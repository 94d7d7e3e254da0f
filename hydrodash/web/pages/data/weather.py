"""Get weather here: a service's daily weather for a station's position, sent through the import preview."""

import datetime as dt
import io
from enum import auto

import dash_mantine_components as dmc
import pandas as pd
from dash import ClientsideFunction, Input, State, dcc, html

from hydrodash.messages import InputError, _
from hydrodash.records.coordinates import position_of
from hydrodash.records.project import Station
from hydrodash.web import components as ui
from hydrodash.web import services, weather
from hydrodash.web.callbacks import clientside_callback
from hydrodash.web.ids import Ids
from hydrodash.web.pages.data.cells import typed_day
from hydrodash.web.pages.data.stations import station_in
from hydrodash.web.regions import Changes, action, region
from hydrodash.web.view import View

_HEADINGS = {"temperature": "temperature (°C)", "pet": "PET (mm)", "rain": "rain (mm)"}


class WeatherId(Ids):
    FILE = auto()
    FIRST = auto()
    GET = auto()
    LAST = auto()
    PROVIDER = auto()
    RAIN = auto()
    STATION = auto()
    TERMS = auto()


def card(view: View | None) -> html.Section | None:
    if not (view and weather.is_on() and services.can_edit()) or view.project.synthetic:
        return None
    placed = [station for station in view.project.stations.values() if position_of(station)]
    if not placed:
        return None
    today = dt.datetime.now(dt.UTC).date()
    first, last = view.project.span() or (dt.date(today.year - 10, 1, 1), today)
    providers = [{"value": key, "label": each.name} for key, each in weather.PROVIDERS.items()]
    fields = [
        ui.select(WeatherId.STATION, _("Station"), ui.station_options(placed), placed[0].id, searchable=True),
        ui.select(WeatherId.PROVIDER, _("Service"), providers, providers[0]["value"]),
        dmc.TextInput(id=WeatherId.FIRST, label=_("First day"), value=str(first), className="field"),
        dmc.TextInput(id=WeatherId.LAST, label=_("Last day"), value=str(last), className="field"),
        dmc.Button(_("Get the weather"), id=WeatherId.GET, variant="light"),
    ]
    rain_help = _("Modelled rain misses many storms, so it is poor ground for a travel time.")
    parts = [
        html.Div(fields, className="row fields"),
        dmc.Checkbox(id=WeatherId.RAIN, label=ui.labelled(_("Also the rain"), rain_help), checked=False),
        html.P(id=WeatherId.TERMS, className="muted small"),
        dcc.Store(id=WeatherId.FILE),
    ]
    return ui.card(
        html.Div(parts, className="stack tight"),
        title=_("Get weather here"),
        help=_("Daily temperature and PET for a station's position. Nothing is stored until you confirm."),
    )


@region(WeatherId.TERMS, Input(WeatherId.PROVIDER, "value"))
def draw_terms(_view: View, key: str) -> Changes:
    provider = _provider(key)
    return {WeatherId.TERMS: f"{_(provider.about)} {weather.disclosure(provider)}"}


def _provider(key: str) -> weather.Provider:
    if key not in weather.PROVIDERS:
        raise InputError("Choose a weather service.")
    return weather.PROVIDERS[key]


@action(
    WeatherId.GET,
    *(State(id, "value") for id in (WeatherId.STATION, WeatherId.PROVIDER, WeatherId.FIRST, WeatherId.LAST)),
    State(WeatherId.RAIN, "checked"),
)
def get(view: View, id: str, key: str, first: str, last: str, with_rain: bool) -> Changes:
    station, provider = station_in(view, id), _provider(key)
    days = weather.past_weather(provider, station, typed_day(first), typed_day(last))
    text = weather_table(days if with_rain else days.drop(columns="rain"), station, provider)
    return {WeatherId.FILE: {"data": {"name": f"{provider.model}.csv", "text": text}}}


def weather_table(days: pd.DataFrame, station: Station, provider: weather.Provider) -> str:
    """Return a CSV file whose head says where the values hold and that they are modelled."""
    text = io.StringIO()
    facts = {
        "Station": f"{' '.join(station.label.split())} {provider.model}",
        "Latitude": station.latitude,
        "Longitude": station.longitude,
        "Modelled by": provider.credit,
    }
    text.writelines(f"# {name}: {value}\n" for name, value in facts.items())
    days.rename(columns=_HEADINGS).to_csv(text, index_label="date", float_format="%.2f", lineterminator="\n")
    return text.getvalue()


clientside_callback(
    ClientsideFunction("data", "addFile"), Input(WeatherId.FILE, "data"), prevent_initial_call=True
)

"""Weather for a position from outside services. Nothing is requested but by an editor's click."""

import datetime as dt

import pandas as pd

from hydrodash.messages import InputError, _, fill
from hydrodash.records.project import Station
from hydrodash.web import services
from hydrodash.web.weather import providers
from hydrodash.web.weather.providers import PROVIDERS, Position, Provider

__all__ = ["PROVIDERS", "Provider", "disclosure", "is_on", "past_weather", "rain_forecast"]


def is_on() -> bool:
    """Tell whether the operator allows requests. If not, a page offers none."""
    return services.config().weather


def disclosure(provider: Provider = providers.OPEN_METEO) -> str:
    """Return what a request sends, to whom and on what terms. It belongs beside the button that sends it."""
    config = services.config()
    sent = fill(
        _(
            "A click sends the station's position and the dates from this server to {service}, and no "
            "records."
        ),
        service=provider.recipient(config),
    )
    return f"{sent} {_(provider.terms(config))}"


def past_weather(provider: Provider, station: Station, first: dt.date, last: dt.date) -> pd.DataFrame:
    """Fetch daily `rain` and `pet` in mm and mean `temperature` in °C, as far as the service has them."""
    position = _permitted_position(station)
    if first > last:
        raise InputError("The first day must not come after the last.")
    start, end = provider.cover()
    if last < start or first > end:
        raise InputError(
            "{service} covers {start} to {end}. Choose days within that.",
            service=provider.name,
            start=start,
            end=end,
        )
    return provider.past(services.config(), position, max(first, start), min(last, end))


def rain_forecast(station: Station, first: dt.date) -> pd.Series:
    """Fetch Open-Meteo's rain in mm for each local day from `first` to about 16 days from now, without gaps.

    Days before today come from its past forecasts, which bridge the time since a record ended.
    """
    return providers.open_meteo_forecast(services.config(), _permitted_position(station), first)


def _permitted_position(station: Station) -> Position:
    services.editor()
    if not is_on():
        raise InputError("Weather services are switched off on this server.")
    if station.latitude is None or station.longitude is None:
        raise InputError(
            "{station} has no position. Give it one under Data > Stations.", station=station.label
        )
    return Position(round(station.latitude, 3), round(station.longitude, 3))

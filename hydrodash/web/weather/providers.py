"""What to ask Open-Meteo and NASA POWER, and how to read their replies."""

import datetime as dt
import io
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple
from urllib.parse import urlencode, urlsplit

import numpy as np
import pandas as pd

from hydrodash.config import Config
from hydrodash.core.weather.pet import hargreaves_mm_per_day
from hydrodash.messages import N_, InputError
from hydrodash.web.weather.transport import fetch

FORECAST_DAYS = 16
MOST_PAST_DAYS = 92  # that a forecast can reach back
POWER_MISSING = -999

# The service's name for each column, and the unit that it must state.
_OPEN_METEO_COLUMNS = {
    "rain": ("precipitation_sum", "mm"),
    "pet": ("et0_fao_evapotranspiration", "mm"),
    "temperature": ("temperature_2m_mean", "°C"),
}
_POWER_COLUMNS = {"PRECTOTCORR": "rain", "T2M": "temperature", "T2M_MAX": "highest", "T2M_MIN": "lowest"}


class Position(NamedTuple):
    latitude: float
    longitude: float


@dataclass(frozen=True)
class Provider:
    name: str
    model: str  # short, for the names of its series
    credit: str  # kept as the source of each series
    about: str
    first_day: dt.date
    days_late: int
    url: Callable[[Config], str]
    terms: Callable[[Config], str]
    past: Callable[[Config, Position, dt.date, dt.date], pd.DataFrame]

    def cover(self) -> tuple[dt.date, dt.date]:
        return self.first_day, _today() - dt.timedelta(self.days_late)

    def recipient(self, config: Config) -> str:
        """Return the service, or the server that the operator has put in its place."""
        host = urlsplit(self.url(config)).hostname or ""
        return self.name if host.endswith((".open-meteo.com", ".nasa.gov")) else f"{host} ({self.name})"


def open_meteo_url(config: Config, route: str = "archive") -> str:
    host = "customer-" * bool(config.open_meteo_key) + "archive-" * (route == "archive")
    return f"{config.open_meteo_url or f'https://{host}api.open-meteo.com'}/v1/{route}"


def power_url(config: Config) -> str:
    return f"{config.nasa_power_url or 'https://power.larc.nasa.gov'}/api/temporal/daily/point"


def open_meteo_forecast(config: Config, position: Position, first: dt.date) -> pd.Series:
    """Fetch daily rain in mm, from `first` until the first day without a value."""
    past_days = (_today() - first).days + 1  # east of Greenwich it may be tomorrow already
    earliest = _today() - dt.timedelta(MOST_PAST_DAYS - 1)
    latest = _today() + dt.timedelta(FORECAST_DAYS - 1)
    if not earliest <= first <= latest:
        raise InputError(
            "A forecast fetched today covers {start} to {end}, so it cannot start on {day}.",
            start=earliest,
            end=latest,
            day=first,
        )
    days = {"past_days": max(past_days, 0), "forecast_days": FORECAST_DAYS}
    rain_mm = _open_meteo(config, "forecast", position, ["rain"], days)["rain"]
    rain_mm = rain_mm.reindex(pd.date_range(first, latest + dt.timedelta(1)))
    if not len(unbroken_mm := rain_mm[rain_mm.notna().cummin()]):
        raise _empty(OPEN_METEO)
    return unbroken_mm


def _open_meteo_past(config: Config, position: Position, first: dt.date, last: dt.date) -> pd.DataFrame:
    # Without a named model the service joins several, which would put breaks in the record.
    period = {"start_date": first, "end_date": last, "models": "era5"}
    return _open_meteo(config, "archive", position, list(_OPEN_METEO_COLUMNS), period)


def _open_meteo(
    config: Config, route: str, position: Position, columns: list[str], more: Mapping[str, object]
) -> pd.DataFrame:
    wanted = {column: _OPEN_METEO_COLUMNS[column] for column in columns}
    query = {**position._asdict(), "daily": ",".join(name for name, _unit in wanted.values())}
    query |= {"timezone": "auto", **more}
    if config.open_meteo_key:
        query["apikey"] = config.open_meteo_key

    def read(body: bytes) -> pd.DataFrame:
        reply = json.loads(body)
        daily, units = reply["daily"], reply["daily_units"]
        if any(units[name] != unit and _has_values(daily[name]) for name, unit in wanted.values()):
            raise ValueError("other units")
        values = {column: daily[name] for column, (name, _unit) in wanted.items()}
        if any(len(column) != len(daily["time"]) for column in values.values()):
            raise ValueError("columns of other lengths")
        return pd.DataFrame(values, pd.to_datetime(daily["time"], format="%Y-%m-%d"), dtype=float)

    return _table(OPEN_METEO, config, open_meteo_url(config, route), query, read)


def _has_values(column: list[float | None]) -> bool:
    return any(value is not None for value in column)


def _power_past(config: Config, position: Position, first: dt.date, last: dt.date) -> pd.DataFrame:
    query = {
        "parameters": ",".join(_POWER_COLUMNS),
        "community": "AG",
        **position._asdict(),
        "start": f"{first:%Y%m%d}",
        "end": f"{last:%Y%m%d}",
        "format": "csv",
        "time-standard": "LST",
    }

    def read(body: bytes) -> pd.DataFrame:
        rows = pd.read_csv(io.BytesIO(body.rpartition(b"-END HEADER-")[2]), dtype=float)
        day_of_year = rows["DOY"].to_numpy()
        days = pd.to_datetime((rows["YEAR"] * 1000 + day_of_year).astype(int).astype(str), format="%Y%j")
        table = rows[list(_POWER_COLUMNS)].rename(columns=_POWER_COLUMNS).set_axis(pd.DatetimeIndex(days))
        table = table.mask(table == POWER_MISSING)
        extremes_c = table["highest"].to_numpy(), table["lowest"].to_numpy()
        table["pet"] = hargreaves_mm_per_day(*extremes_c, day_of_year, position.latitude).round(2)
        return table[["rain", "pet", "temperature"]]

    return _table(NASA_POWER, config, power_url(config), query, read)


def _table(
    provider: Provider,
    config: Config,
    url: str,
    query: Mapping[str, object],
    read: Callable[[bytes], pd.DataFrame],
) -> pd.DataFrame:
    """Return the reply, on rising days, without the days and columns that have no value."""
    body = fetch(provider.name, f"{url}?{urlencode(query, safe=',')}", config.secrets)
    if body.strip() in (b"", b"{}"):
        raise _empty(provider)
    try:
        table = read(body)
        if not (table.index.is_monotonic_increasing and table.index.is_unique) or np.isinf(table).any(
            axis=None
        ):
            raise ValueError("not a daily record")
    except (ValueError, LookupError, TypeError, ArithmeticError, RecursionError):
        raise InputError(
            "The reply of {service} is not the daily weather that was asked for. Try again later.",
            service=provider.name,
        ) from None
    if (table := table.dropna(how="all").dropna(how="all", axis="columns")).empty:
        raise _empty(provider)
    return table


def _empty(provider: Provider) -> InputError:
    return InputError("{service} has no values for this position and these days.", service=provider.name)


def _today() -> dt.date:
    return dt.datetime.now(dt.UTC).date()


def _open_meteo_terms(config: Config) -> str:
    if config.open_meteo_key:
        return N_("This server's key is sent too. Credit Open-Meteo for the data (CC BY 4.0).")
    if config.open_meteo_url:
        return N_("Credit Open-Meteo for the data (CC BY 4.0).")
    return N_("The free service is for non-commercial use only. Credit Open-Meteo for the data (CC BY 4.0).")


OPEN_METEO = Provider(
    "Open-Meteo",
    "ERA5",
    "ERA5 reanalysis, through Open-Meteo (CC BY 4.0)",
    N_("The ERA5 reanalysis in cells of about 25 km, from 1940. PET is the FAO reference rate."),
    first_day=dt.date(1940, 1, 1),
    days_late=5,
    url=open_meteo_url,
    terms=_open_meteo_terms,
    past=_open_meteo_past,
)
NASA_POWER = Provider(
    "NASA POWER",
    "POWER",
    "MERRA-2 reanalysis, through NASA POWER",
    N_("The MERRA-2 reanalysis in cells of about 60 km, from 1981. PET comes from Hargreaves' formula."),
    first_day=dt.date(1981, 1, 1),
    days_late=2,
    url=power_url,
    terms=lambda config: N_("The data are free to use. NASA asks that you cite the POWER project."),
    past=_power_past,
)
PROVIDERS = {"open-meteo": OPEN_METEO, "nasa-power": NASA_POWER}

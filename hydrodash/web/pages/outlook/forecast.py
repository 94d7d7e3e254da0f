"""The rain forecast for an outlook's first days: typed, uploaded or fetched."""

import base64
from typing import Any, TypedDict

import dash_mantine_components as dmc
import pandas as pd
from dash import ALL, Input, State, dcc, html

from hydrodash.analysis.prediction.forecast_rain import daily_forecast, on_steps, read_forecast, typed_depths
from hydrodash.analysis.prediction.outlook import MOST_DAYS, Forecaster
from hydrodash.core.arrays import Floats
from hydrodash.messages import InputError, _, fill
from hydrodash.web import components as ui
from hydrodash.web import services, weather
from hydrodash.web.navigation import in_address
from hydrodash.web.pages.outlook.ids import OutlookId
from hydrodash.web.regions import Changes, action, region
from hydrodash.web.river_runs import fitted_model, run_for
from hydrodash.web.view import View

MOST_VALUES = 24 * MOST_DAYS


class Held(TypedDict):
    """An uploaded or fetched forecast. The browser keeps it, and it is never stored."""

    source: str
    time: list[str]
    rain_mm: list[float | None]
    notes: list[str]


def controls(view: View) -> list[Any]:
    typed = dmc.TextInput(
        id=OutlookId.RAIN,
        label=ui.labelled(_("Rain forecast (mm a day)"), _("One depth for each day from the first day on.")),
        value=view.query.get("rain_mm", ""),
        placeholder="0 12 30 5",
        debounce=600,
    )
    upload = html.Button([ui.icon("upload"), _("From a file")], className="link-button")
    buttons: list[Any] = [dcc.Upload(upload, id=OutlookId.UPLOAD)]
    if weather.is_on() and services.can_edit():
        fetch = html.Button(_("From Open-Meteo"), id=OutlookId.FETCH, className="link-button")
        buttons += [fetch, ui.help_tip(weather.disclosure())]
    return [
        typed,
        html.Div(buttons, className="row"),
        html.Div(id=OutlookId.FORECAST_NOTE, className="small"),
        dcc.Store(id=OutlookId.FORECAST),
    ]


in_address({"rain_mm": OutlookId.RAIN})


def start_of(view: View) -> str | None:
    """Return the typed first day. None stands for the day after the last rain."""
    return view.query.get("start", "").strip() or None


def rain_of(
    view: View, held: Held | None, forecaster: Forecaster, step: int
) -> tuple[Floats | None, list[Any]]:
    """Return the forecast on the run's steps, and what was noticed about it.

    A held one goes before a typed one.
    """
    if held:
        is_zoned = pd.Timestamp(held["time"][0]).tz is not None
        rain = pd.Series(held["rain_mm"], pd.to_datetime(held["time"], utc=is_zoned), dtype=float)
    elif depths_mm := typed_depths(view.query.get("rain_mm", "")):
        rain = daily_forecast(depths_mm, forecaster.time_of(step))
    else:
        return None, []
    on_run_steps, notices = on_steps(rain, forecaster, step)
    return on_run_steps, [*notices, *(held["notes"] if held else ())]


def _hold(source: str, rain: pd.Series, notes: list[str]) -> Changes:
    if not 0 < len(rain) <= MOST_VALUES:
        raise InputError(
            "A rain forecast has 1 to {most:,} values, not {count:,}.", most=MOST_VALUES, count=len(rain)
        )
    index = pd.DatetimeIndex(rain.index)
    if index.tz and not (index == index.normalize()).all():
        time = [moment.isoformat() for moment in index]
    else:  # A day keeps its date in any zone.
        time = [moment.isoformat() for moment in index.tz_localize(None)]
    depths_mm = [None if pd.isna(depth) else float(depth) for depth in rain]
    return {OutlookId.FORECAST: {"data": Held(source=source, time=time, rain_mm=depths_mm, notes=notes)}}


@action(
    [Input(OutlookId.UPLOAD, "contents")],
    State(OutlookId.UPLOAD, "contents"),
    State(OutlookId.UPLOAD, "filename"),
)
def upload(_view: View, contents: str, name: str) -> Changes:
    rain, notices = read_forecast(name, base64.b64decode(contents.partition(",")[2]))
    # Emptying the control lets the same file be chosen again.
    return _hold(name, rain, [*map(str, notices)]) | {OutlookId.UPLOAD: {"contents": None}}


@action(OutlookId.FETCH)
def fetch(view: View) -> Changes:
    run = run_for(view, str(view.output))
    if run is None or run.result is None:
        raise InputError("Calibrate the pair first.")
    forecaster = Forecaster(fitted_model(run.id), view.project)
    first = forecaster.time_of(forecaster.start_step(start_of(view)))
    rain = weather.rain_forecast(view.project.stations[str(view.input)], first.date())
    note = _("This forecast is a weather model's rain, which can differ much from what the gauge catches.")
    return _hold("Open-Meteo", rain, [note])


@action(OutlookId.FORGET.of(ALL))
def forget(_view: View, _key: str) -> Changes:
    return {OutlookId.FORECAST: {"data": None}}


@region(OutlookId.FORECAST_NOTE, Input(OutlookId.FORECAST, "data"))
def draw_note(_view: View, held: Held | None) -> Changes:
    note = None
    if held:
        button = html.Button(_("Remove"), id=OutlookId.FORGET.of("held"), className="link-button")
        note = [fill(_("The forecast comes from {source}."), source=held["source"]), " ", button]
    return {OutlookId.FORECAST_NOTE: note, OutlookId.RAIN: {"disabled": bool(held)}}

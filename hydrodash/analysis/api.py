"""The functions of the Python interface: pandas series or a file in, a result or a DataFrame out."""

import functools
import inspect
import math
import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, ParamSpec, TypeVar

import pandas as pd

from hydrodash.analysis.fitting.calibration import calibrate_pair
from hydrodash.analysis.prediction.frames import annotated
from hydrodash.analysis.request.matrix import matrix_requests
from hydrodash.analysis.request.options import check_choice, make_settings
from hydrodash.analysis.request.settings import Request, Settings
from hydrodash.analysis.results.answer import answer_of
from hydrodash.analysis.results.result import Result
from hydrodash.examples import example_folder, open_project
from hydrodash.messages import N_, InputError, Notice
from hydrodash.records.containers import by_time, gauges_in
from hydrodash.records.project import Kind, Project, Sampling, Station
from hydrodash.records.reading import Choices, read_file
from hydrodash.records.reading.found import Blanks, DateOrder, DecimalMark, Repeats
from hydrodash.records.reading.limits import check_file_size
from hydrodash.records.stations import parse_sampling
from hydrodash.records.units import UNITS, parse_unit, unit_of

_Arguments = ParamSpec("_Arguments")
_Returned = TypeVar("_Returned")
_PLACE = ("latitude", "longitude", "elevation_m", "area_km2")


def _naming_unknown_options(function: Callable[_Arguments, _Returned]) -> Callable[_Arguments, _Returned]:
    """A misspelt option is bad input like any other, and its error lists the right ones."""
    known = list(inspect.signature(function).parameters)

    @functools.wraps(function)
    def checked(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Returned:
        for name in options:
            check_choice("option", name, known)
        return function(*arguments, **options)

    return checked


def _settings_among(arguments: Mapping[str, Any]) -> Settings:
    options = {name: value for name, value in arguments.items() if name in Settings.model_fields}
    return make_settings(arguments["preset"], **options)


@_naming_unknown_options
def calibrate(
    rain: pd.Series | pd.DataFrame,
    flow: pd.Series,
    pet: pd.Series | None = None,
    temperature: pd.Series | None = None,
    area_km2: float | None = None,
    flow_unit: str = "m3/s",
    family: str | None = None,
    *,
    temperature_max: pd.Series | None = None,
    temperature_min: pd.Series | None = None,
    input_unit: str = "mm",
    flow_sampling: Sampling = "",
    latitude: float | None = None,
    weights: pd.Series | None = None,
    response_time: bool = True,
    intervals: bool = False,
    connectivity: bool = False,
    preset: str | None = None,
    model: str | None = None,
    structure: str | None = None,
    loss: str | None = None,
    snow: Literal["auto", "on", "off"] | bool | None = None,
    optimizer: str | None = None,
    objective: str | None = None,
    warmup_days: float | None = None,
    split: float | None = None,
    calibration: str | None = None,
    validation: str | None = None,
    seed: int | None = None,
    budget: int | None = None,
    fix: Mapping[str, float] | None = None,
    bounds: Mapping[str, tuple[float, float]] | None = None,
    optimizer_options: Mapping[str, float | Sequence[float]] | None = None,
    combined_weights: Sequence[float] | None = None,
    topographic_index: Sequence[tuple[float, float]] | None = None,
) -> Result:
    """Calibrate a model from `rain` to `flow`.

    Every series is indexed by time, and NaN is missing. An option left as None takes the preset's value, or
    else its default. `hydrodash calibrate --help` lists the choices of each.

    Args:
        rain: A total for each step, in `input_unit`. The columns of a DataFrame are gauges, whose weights are
            calibrated. With a flow unit as `input_unit`, it is an upstream flow gauge.
        flow: The flow in `flow_unit`, or a water level if that is "m", "cm" or "ft".
        pet: Potential evapotranspiration, in mm a step.
        temperature: The mean of each step, in degrees Celsius. It drives snow, and PET where there is none.
        area_km2: The catchment's area. A conceptual model and the blend need it, unless the flow is in mm.
        family: The shape of the travel-time distribution. The default is "lognormal".
        temperature_max: Each day's highest temperature. With `temperature_min` it gives Hargreaves' PET.
        flow_sampling: Whether a flow is an "instant", or the "mean" of the step that its date starts, or of
            the one that it ends ("mean_before"). By default the records decide.
        latitude: In degrees north, for PET from temperature.
        weights: The weight of each step in the objective. A step that is not listed has weight 1.
        response_time: False asks for the bare fit, which is quicker.
        intervals: Also bootstrap the parameters' intervals.
        connectivity: Also fit the input of other years, to illustrate the connectivity test.
        model: "transfer" by default, a conceptual model such as "gr4j", or "blend" for the best flow.
        split: The share of the record to calibrate on. The default is 0.8.
        calibration: The first and last day to calibrate on, as "2001-01-01/2010-12-31", in place of a split.
        validation: The days to validate on, in the same form.
        budget: The most model runs that the search may make.
        fix: Values at which to hold parameters.
        bounds: The lowest and highest value to search, by parameter.

    Raises:
        InputError: A ValueError that names the cause of bad input.
    """
    settings = _settings_among(locals())
    if area_km2 is not None and not 0 < area_km2 < math.inf:
        raise InputError("The area must be above zero, not {area}.", area=area_km2)
    if latitude is not None and not -90 <= latitude <= 90:
        raise InputError("The latitude must be from -90 to 90, not {latitude}.", latitude=latitude)
    if (temperature_max is None) != (temperature_min is None):
        raise InputError("Give both temperature_max and temperature_min, or neither.")
    stations: dict[str, Station] = {}
    series: dict[str, pd.Series] = {}

    def add(role: str, values: pd.Series, kind: Kind, **facts: Any) -> str:
        timed = by_time(values, role)
        id = role if timed.name is None else str(timed.name)
        while id in stations:
            id = f"{id}_{role}"
        series[id], stations[id] = timed, Station(id, kind, latitude=latitude, **facts)
        return id

    input_kind = _kind_of(input_unit, "rain", "discharge")
    inputs = [add("rain", gauge, input_kind, unit=input_unit) for gauge in gauges_in(rain)]
    by_period = isinstance(getattr(flow, "index", None), pd.PeriodIndex)
    sampling = parse_sampling(flow_sampling or ("mean" if by_period else ""))
    output_kind = _kind_of(flow_unit, "discharge", "level")
    output = add("flow", flow, output_kind, unit=flow_unit, area_km2=area_km2, sampling=sampling)
    weather: dict[Kind, pd.Series | None] = {
        "pet": pet,
        "temperature": temperature,
        "temperature_max": temperature_max,
        "temperature_min": temperature_min,
    }
    for kind, values in weather.items():
        if values is not None:
            add(kind, values, kind)
    synthetic = any(getattr(values, "attrs", {}).get("synthetic") is True for values in (rain, flow))
    return calibrate_pair(
        Project("", stations, series, synthetic=synthetic),
        Request(input=inputs[0], output=output, other_inputs=inputs[1:], settings=settings),
        intervals=intervals,
        connectivity=connectivity,
        weights=None if weights is None else by_time(weights, "weights"),
    )


def _kind_of(unit: str, *kinds: Kind) -> Kind:
    for kind in kinds:
        if parse_unit(unit, kind):
            return kind
    choices = list(dict.fromkeys(known for kind in kinds for known in UNITS[kind]))
    raise InputError(
        "“{unit}” is not a unit that fits here. Choose from: {choices}.", unit=unit, choices=choices
    )


@_naming_unknown_options
def matrix(
    folder: str | os.PathLike[str],
    *,
    links: bool = False,
    response_time: bool = True,
    preset: str | None = None,
    model: str | None = None,
    family: str | None = None,
    structure: str | None = None,
    loss: str | None = None,
    snow: Literal["auto", "on", "off"] | bool | None = None,
    optimizer: str | None = None,
    objective: str | None = None,
    warmup_days: float | None = None,
    split: float | None = None,
    calibration: str | None = None,
    validation: str | None = None,
    seed: int | None = None,
    budget: int | None = None,
    fix: Mapping[str, float] | None = None,
    bounds: Mapping[str, tuple[float, float]] | None = None,
) -> pd.DataFrame:
    """Calibrate every rain gauge of a project folder, or of an example, against every river gauge.

    With `links`, flow gauges are inputs too. The other options are those of `calibrate`.

    Returns:
        A row for each pair: input, output, response_time_days with its 90% interval (low_days, high_days),
        quotable, rating, median_days, nse, and the error of a pair that could not be calibrated.
    """
    settings = _settings_among(locals())
    project = open_project(folder)
    if not (requests := matrix_requests(project, settings, links, keep_reversed=True)):
        raise InputError("A matrix needs at least one rain gauge and one flow or level gauge.")
    rows = []
    for request in requests:
        row: dict[str, Any] = {"input": request.input, "output": request.output, "quotable": False}
        try:
            rows.append(row | _matrix_cells(calibrate_pair(project, request)))
        except InputError as error:
            rows.append(row | {"error": str(error)})
    times = ["response_time_days", "low_days", "high_days"]
    columns = ["input", "output", *times, "quotable", "rating", "median_days", "nse", "error"]
    frame = pd.DataFrame(rows, columns=columns).astype(dict.fromkeys([*times, "median_days", "nse"], float))
    return annotated(frame, [], synthetic=project.synthetic)


def _matrix_cells(result: Result) -> dict[str, Any]:
    answer = answer_of(result)
    cells = {"quotable": answer.quotable, "rating": answer.rating, "nse": result.nse}
    if result.response_time_days:
        cells |= {
            "response_time_days": answer.days,
            "low_days": answer.low_days,
            "high_days": answer.high_days,
        }
    return cells | {"median_days": result.travel_time_days.median}


def read(
    path: str | os.PathLike[str],
    *,
    date_order: DateOrder | None = None,
    decimal: DecimalMark | None = None,
    repeats: Repeats | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    first_year: int | None = None,
    blanks: Blanks | None = None,
    tip_mm: float | None = None,
) -> pd.DataFrame:
    """Read every series in a file or a project folder. The options are those of `hydrodash inspect`.

    Returns:
        A column for each series, in the file's own unit. `attrs["stations"]` gives each column's name, kind,
        unit, position and area where they are known. A guess is raised as a warning and listed in
        `attrs["warnings"]`.
    """
    file = Path(path)
    if file.is_dir():
        return _project_frame(open_project(file))
    try:
        check_file_size(file.stat().st_size)
        content = file.read_bytes()
    except OSError as error:
        raise InputError("{file} cannot be opened: {cause}.", file=str(file), cause=error.strerror) from None
    choices = Choices(date_order, decimal, repeats, encoding, sheet, first_year, blanks, tip_mm)
    reading = read_file(file.name, content, choices)
    stations = {
        found.name: _facts(found, name=found.station_name or found.name, unit=found.unit)
        for found in reading.series
    }
    frame, notices = _side_by_side({found.name: found.values for found in reading.series})
    return annotated(frame, [*reading.notices, *notices], depth=2, stations=stations)


def example(name: str = "tempisque") -> pd.DataFrame:
    """Read a bundled example as `read` would: "tempisque", which is synthetic, or "lahn".

    `attrs["credit"]` holds the source and licence.
    """
    return _project_frame(open_project(example_folder(name)))


def _project_frame(project: Project) -> pd.DataFrame:
    recorded = [station for station in project.stations.values() if station.id in project.series]
    stations = {each.id: _facts(each, name=each.label, unit=unit_of(each)) for each in recorded}
    frame, notices = _side_by_side({id: project.series[id] for id in stations})
    facts = {"stations": stations, "synthetic": project.synthetic, "credit": project.credit}
    return annotated(frame, [*project.notices, *notices], 3, **facts)


def _facts(station: Any, **named: str | None) -> dict[str, Any]:
    return named | {fact: getattr(station, fact) for fact in ("kind", *_PLACE)}


def _side_by_side(series: dict[str, pd.Series]) -> tuple[pd.DataFrame, list[Notice]]:
    zoned = [name for name, values in series.items() if values.index.tz is not None]
    notices = []
    if 0 < len(zoned) < len(series):
        text = N_(
            "Only some series have a time zone, so these keep their standard time and lose it: {names}."
        )
        notices.append(Notice("mixed_zones", text, names=zoned))
        for name in zoned:
            instants = series[name].index.tz_convert(None)
            offset = (series[name].index.tz_localize(None) - instants).min()
            series = series | {name: series[name].set_axis(instants + offset)}
    return pd.concat(series, axis=1, sort=True).rename_axis("date"), notices

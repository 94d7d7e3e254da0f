"""`hydrodash.calibrate`: pandas series in, a result out."""

import math
from typing import Any

import pandas as pd

from hydrodash.analysis.assessment import assess_pair
from hydrodash.analysis.options import make_settings
from hydrodash.analysis.result import Result
from hydrodash.analysis.settings import Request
from hydrodash.messages import InputError
from hydrodash.records.project import Kind, Project, Station
from hydrodash.records.units import UNITS, parse_unit


def calibrate(
    rain: pd.Series | pd.DataFrame,
    flow: pd.Series,
    pet: pd.Series | None = None,
    temperature: pd.Series | None = None,
    area_km2: float | None = None,
    flow_unit: str = "m3/s",
    family: str | None = None,
    *,
    input_unit: str = "mm",
    latitude: float | None = None,
    weights: pd.Series | None = None,
    intervals: bool = False,
    connectivity: bool = False,
    preset: str | None = None,
    **options: Any,
) -> Result:
    """Calibrate a model from `rain` to `flow`. Every series is indexed by time; NaN is missing.

    rain: a total for each step. The columns of a DataFrame are gauges, whose weights are calibrated.
        With a flow unit as `input_unit`, it is an upstream flow gauge.
    flow: a mean for each step in `flow_unit`, or a water level if that is "m", "cm" or "ft".
    pet, temperature: in mm a step and in degrees Celsius. `latitude` improves PET from temperature.
    weights: of each step in the sum of squares; a step that is not listed has weight 1.
    intervals, connectivity: also run the bootstrap and the connectivity test.
    options: model, structure, loss, snow, optimizer, objective, warmup_days, split, seed, budget, fix,
        bounds, optimizer_options, combined_weights and topographic_index, as on the command line.

    Raises InputError, a ValueError, that names the cause of bad input.
    """
    settings = make_settings(preset, family=family, **options)
    if area_km2 is not None and not 0 < area_km2 < math.inf:
        raise InputError("The area must be above zero, not {area}.", area=area_km2)
    if latitude is not None and not -90 <= latitude <= 90:
        raise InputError("The latitude must be from -90 to 90, not {latitude}.", latitude=latitude)
    stations: dict[str, Station] = {}
    series: dict[str, pd.Series] = {}

    def add(role: str, values: pd.Series, kind: Kind, **facts: Any) -> str:
        series_name = getattr(values, "name", None)
        id = role if series_name is None else str(series_name)
        while id in stations:
            id = f"{id}_{role}"
        series[id] = _by_time(values, role)
        stations[id] = Station(id, kind, latitude=latitude, **facts)
        return id

    gauges = [column for _name, column in rain.items()] if isinstance(rain, pd.DataFrame) else [rain]
    if not gauges:
        raise InputError("{role} must be a pandas Series indexed by time.", role="rain")
    input_kind = _kind_of(input_unit, "rain", "discharge")
    inputs = [add("rain", gauge, input_kind, unit=input_unit) for gauge in gauges]
    output = add("flow", flow, _kind_of(flow_unit, "discharge", "level"), unit=flow_unit, area_km2=area_km2)
    if pet is not None:
        add("pet", pet, "pet")
    if temperature is not None:
        add("temperature", temperature, "temperature")
    return assess_pair(
        Project("", stations, series),
        Request(input=inputs[0], output=output, other_inputs=inputs[1:], settings=settings),
        intervals=intervals,
        connectivity=connectivity,
        weights=None if weights is None else _by_time(weights, "weights"),
    )


def _kind_of(unit: str, *kinds: Kind) -> Kind:
    for kind in kinds:
        if parse_unit(unit, kind):
            return kind
    choices = list(dict.fromkeys(known for kind in kinds for known in UNITS[kind]))
    raise InputError(
        "“{unit}” is not a unit that fits here. Choose from: {choices}.", unit=unit, choices=choices
    )


def _by_time(values: pd.Series, role: str) -> pd.Series:
    """Floats on a sorted index of unique times."""
    not_timed = InputError("{role} must be a pandas Series indexed by time.", role=role)
    if not isinstance(values, pd.Series) or pd.api.types.is_numeric_dtype(values.index):
        raise not_timed
    index = values.index.to_timestamp() if isinstance(values.index, pd.PeriodIndex) else values.index
    if not isinstance(index, pd.DatetimeIndex):
        try:
            index = pd.to_datetime(
                index, format="ISO8601"
            )  # any other order of day and month would be a guess
        except (ValueError, TypeError):
            raise not_timed from None
    try:
        timed = pd.Series(values.to_numpy(dtype=float, na_value=math.nan), index)
    except (ValueError, TypeError):
        raise InputError("{role} has a value that is not a number.", role=role) from None
    if index.is_monotonic_increasing and index.is_unique:
        return timed
    by_time = timed[index.notna()].groupby(level=0)
    if (clashes := by_time.nunique() > 1).any():
        raise InputError("{role} has two different values for {date}.", role=role, date=clashes.idxmax())
    return by_time.first()

"""A fit run on all the rain there is or on other rain, and the flow record that it fills."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from hydrodash.analysis.fitting import gaps
from hydrodash.analysis.prediction.rain_checks import missing_notices, range_notices, require_step
from hydrodash.analysis.prediction.record import FittedModel, Record
from hydrodash.core.arrays import Floats, Mask
from hydrodash.core.prediction.errors import autocorrelation, bridge
from hydrodash.core.uncertainty.bootstrap import LEVEL
from hydrodash.messages import N_, Days, InputError, Message, Notice
from hydrodash.records.project import Corrections, Kind, Project, Station
from hydrodash.records.units import KIND_LABELS

NOTABLE_SHARE = 0.05  # of the steps, that must lack weather before it is worth a warning


@dataclass(frozen=True)
class Table:
    frame: pd.DataFrame
    notices: list[Notice]


def simulate_record(model: FittedModel, project: Project | None = None) -> Table:
    """Simulate the flow and its band at every step of the rain that is on record."""
    record = model.record_in(project)
    flow = model.flow_through(record, model.forcing(record))
    return _simulation(model, record, flow, _span(record.has_rain))


def simulate_rain(
    model: FittedModel, gauges: Sequence[pd.Series], weather: Mapping[Kind, pd.Series] | None = None
) -> Table:
    """Simulate the flow and its band from other rain, in the units that `hydrodash.calibrate` takes.

    One series stands for all the gauges of a weighted run. Weather that is not given is the run's own.
    """
    result, own = model.result, model.record
    ids = [station.id for station in own.inputs]
    by_name = {str(gauge.name): gauge for gauge in gauges}
    if len(gauges) > 1 and set(by_name) != set(ids):
        raise InputError("Give one series of rain, or a column for each of: {ids}.", ids=ids)
    series = by_name if len(gauges) > 1 else dict.fromkeys(ids, gauges[0])
    for id, rain in series.items():
        if rain.isna().all():
            raise InputError("The rain has no value: all of it is missing.")
        require_step(rain, result, own.project.series[id])
    stations = {s.id: replace(s, unit="mm") if s.kind == "rain" else s for s in own.inputs}
    for station in own.inputs:
        if series[station.id].dropna().equals(own.project.series[station.id].dropna()):
            stations[station.id] = station  # The run's own rain keeps its unit.
    table = _simulate_with(model, stations, series, weather or {})
    if any(station.corrections.shift_steps for station in own.inputs):
        return table
    return replace(table, frame=_on_dates_of(table.frame, gauges[0]))


def simulate_gauge(model: FittedModel, project: Project, id: str) -> Table:
    """Simulate the flow and its band with another station of the project in place of the run's input."""
    if id not in project.stations:
        raise InputError(
            "There is no station “{id}”. The stations are {ids}.", id=id, ids=list(project.stations)[:30]
        )
    other, inputs = project.stations[id], model.record.inputs
    if other.kind != inputs[0].kind or id not in project.series:
        raise InputError(
            "{station} has no series of the kind “{kind}”, which this fit takes.",
            station=other.label,
            kind=Message(KIND_LABELS[inputs[0].kind]),
        )
    if other.kind != "rain" and (other.unit or "m3/s") != (inputs[0].unit or "m3/s"):
        raise InputError("{station} is not in {unit}.", station=other.label, unit=model.result.input_unit)
    stations = {station.id: replace(other, id=station.id) for station in inputs}
    return _simulate_with(model, stations, dict.fromkeys(stations, project.series[id]), {})


def _simulate_with(
    model: FittedModel,
    stations: Mapping[str, Station],
    series: Mapping[str, pd.Series],
    weather: Mapping[Kind, pd.Series],
) -> Table:
    own = model.record
    stations, series = {**own.project.stations, **stations}, {**own.project.series, **series}
    support = {station.kind: station for station in own.support}
    for kind, values in weather.items():
        station = support.get(kind) or Station(f"given {kind}", kind, latitude=own.inputs[0].latitude)
        if station.id not in series or not values.dropna().equals(series[station.id].dropna()):
            station = replace(station, unit="", corrections=Corrections())
        support[kind], stations[station.id], series[station.id] = station, station, values
    project = replace(own.project, stations=stations, series=series, notices=())
    record = Record.of(project, model.result, list(support.values()))
    span = _span(record.has_rain)
    given = record.aligned.values[record.inputs[0].id][span]
    notices = [notice for notice in record.aligned.notices if notice not in own.aligned.notices]
    notices += range_notices(given, record.time[span], model.result)
    if weather.keys() - _kinds_used(model):
        unused = [Message(KIND_LABELS[kind]) for kind in weather if kind not in _kinds_used(model)]
        notices.append(Notice("unused_series", "This fit makes no use of: {kinds}.", kinds=unused))

    before = pd.DataFrame(own.aligned.values, own.time).reindex(record.time[: span.start])
    if span.start and np.isfinite(before[own.inputs[0].id].iloc[-1]):
        for station in own.inputs:  # The run's own rain leads up to the given rain, and warms the model up.
            record.aligned.values[station.id][: span.start] = before[station.id]
        record = replace(record)
    forcing, first = model.forcing(record), int(record.has_rain.argmax())
    if _starts_as_the_run(record, own):
        flow = model.flow_through(record, forcing)
    else:
        flow = np.r_[np.full(first, np.nan), model.flow(forcing.part(slice(first, None)))]
        if first == span.start and (warmup_days := model.result.settings.warmup_days):
            text = N_("The model starts from typical stores, so the first {days} are a warm-up.")
            notices.append(Notice("cold_start", text, days=Days(warmup_days)))
    table = _simulation(model, record, flow, span)
    return replace(table, notices=[*notices, *table.notices])


def _kinds_used(model: FittedModel) -> set[Kind]:
    source = model.result.pet_source
    kinds: set[Kind] = {"pet"} if source == "series" else set()
    if source in ("temperature", "hargreaves") or model.result.settings.snow == "on":
        kinds |= {"temperature", "temperature_max", "temperature_min"}
    return kinds


def _starts_as_the_run(record: Record, own: Record) -> bool:
    """Tell whether the rain has the run's first step and agrees with the run's over its first year."""
    id, steps = own.inputs[0].id, own.steps_in(365)
    given, used = (each.aligned.values[id][each.run][:steps] for each in (record, own))
    known = np.isfinite(given[: used.size])
    return bool(known[:1].any() and np.allclose(given[: used.size][known], used[: given.size][known]))


def _on_dates_of(frame: pd.DataFrame, rain: pd.Series) -> pd.DataFrame:
    """Give the frame the rain's own stamps, zone and all, where they match the steps one for one."""
    valid = _span(rain.notna().to_numpy())
    if valid.stop - valid.start != len(frame):
        return frame
    return frame.set_axis(rain.index[valid]).reindex(rain.index).rename_axis("date")


def _span(present: Mask) -> slice:
    steps = np.flatnonzero(present)
    return slice(int(steps[0]), int(steps[-1]) + 1)


def _simulation(model: FittedModel, record: Record, flow: Floats, span: slice) -> Table:
    low, high = model.result.band(flow[span])
    frame = pd.DataFrame(
        {"simulated": flow[span], "low": low, "high": high}, record.time[span].rename("date")
    )
    notices = missing_notices(int(np.count_nonzero(~record.has_rain[span])))
    return Table(frame, notices + _weather_notices(model, record, span))


def _weather_notices(model: FittedModel, record: Record, span: slice) -> list[Notice]:
    notices = []
    for station in record.support:
        missing = np.isnan(record.aligned.values[station.id][span])
        if station.kind in _kinds_used(model) and missing.mean() > NOTABLE_SHARE:
            text = N_(
                "{kind} is missing on {share:.0%} of these steps. The mean of each month stands in for it."
            )
            kind = Message(KIND_LABELS[station.kind])
            notices.append(Notice("filled_weather", text, kind=kind, share=float(missing.mean())))
    return notices


def fill_record(model: FittedModel, project: Project | None = None) -> Table:
    """Return the flow, its band and its source, from the first value of rain or flow to the last.

    A gap takes the simulation, plus the AR(1) bridge between the model's errors at the gap's two ends.
    """
    record, root = model.record_in(project), model.transform
    observed, forcing = record.observed, model.forcing(record)
    simulated = model.flow_through(record, forcing, join=model.warm_from)
    if first := int(record.has_rain.argmax()):
        simulated[:first] = model.flow(forcing)[:first]
    unsure = gaps.spoiled_by(~record.has_rain)
    phi = autocorrelation(np.where(unsure, np.nan, model.errors(record.trusted, simulated)))
    shift, spread = bridge(model.errors(observed, simulated), phi)
    middle = root.forward(simulated)
    low, high = model.result.band(simulated)
    if unsure.any():  # Without its rain, the model knows no more than the season does.
        by_month = pd.Series(observed).groupby(record.time.month)
        low = np.where(unsure, np.fmin(low, by_month.transform("quantile", (1 - LEVEL) / 2)), low)
        high = np.where(unsure, np.fmax(high, by_month.transform("quantile", (1 + LEVEL) / 2)), high)
    known = np.isfinite(observed)
    columns = {
        name: np.where(known, observed, root.inverse(middle + shift + spread * (root.forward(end) - middle)))
        for name, end in (("flow", simulated), ("low", low), ("high", high))
    }
    source = np.full(known.size, "extended")
    source[_span(known)] = "filled"
    source[known] = "observed"
    frame = pd.DataFrame(columns | {"source": source}, record.time.rename("date"))
    notices = missing_notices(int(np.count_nonzero(~record.has_rain & ~known)))
    return Table(frame, notices + _weather_notices(model, record, slice(None)))

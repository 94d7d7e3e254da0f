"""A pair's records made ready for a model: aligned, filled and cut into periods."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hydrodash.analysis.fitting import gaps
from hydrodash.analysis.fitting.periods import CALIBRATION, VALIDATION, assign_periods, choose_warmup_days
from hydrodash.analysis.fitting.weather import PetSource, modelled_rain_notices, weather_of
from hydrodash.analysis.request.options import check_settings
from hydrodash.analysis.request.settings import TRANSFER, Request, Settings
from hydrodash.analysis.request.stations import catchment_notices, stations_needed
from hydrodash.core.arrays import Floats, Mask
from hydrodash.core.forcing import Forcing
from hydrodash.core.models import MODELS
from hydrodash.core.transfer_function.losses import LOSSES
from hydrodash.core.weather import snow
from hydrodash.messages import InputError, Notice
from hydrodash.records.align import Aligned, align
from hydrodash.records.checks import doubt_notices
from hydrodash.records.project import Project, Station

LONGEST_SNOW_STEP_DAYS = 7


@dataclass(frozen=True)
class Pair:
    inputs: list[Station]
    output: Station
    settings: Settings  # with automatic choices settled
    synthetic: bool
    time: pd.DatetimeIndex
    forcing: Forcing  # gaps filled; with several gauges, their plain mean
    gauges: dict[str, Floats]  # empty with one input
    filled: Mask  # steps whose input was missing
    observed: Floats
    period: np.ndarray
    scored: Mask
    weights: Floats | None  # of each step in the objective
    pet_source: PetSource | None
    notices: list[Notice]

    @property
    def step_days(self) -> float:
        return self.forcing.step_days

    @property
    def is_link(self) -> bool:
        return self.inputs[0].kind != "rain"

    @property
    def calibrated(self) -> Mask:
        return self.scored & (self.period == CALIBRATION)

    @property
    def validated(self) -> Mask:
        return self.scored & (self.period == VALIDATION)

    @property
    def steps_through_calibration(self) -> int:
        return int(np.flatnonzero(self.period == CALIBRATION)[-1]) + 1


def prepare_pair(project: Project, request: Request, weights: pd.Series | None = None) -> Pair:
    settings = request.settings
    check_settings(settings)
    needed = [project.stations[id] for id in stations_needed(project, request)]
    count = len(request.other_inputs) + 1
    inputs, output, support = needed[:count], needed[count], needed[count + 1 :]
    main_ids = [station.id for station in (*inputs, output)]
    aligned = align(project, main_ids, [station.id for station in support], daily=settings.model != TRANSFER)
    time, step_days, notices = aligned.time, aligned.step_days, list(aligned.notices)

    water, gauges, filled = fill_input(inputs, aligned)
    observed = aligned.values[output.id]
    step_weights = None if weights is None else _step_weights(weights, time)
    usable = np.isfinite(observed) & ~gaps.spoiled_by(filled) & ~_excluded([*inputs, output], time, notices)
    if step_weights is not None:
        usable &= step_weights > 0
    warmup_days = choose_warmup_days(settings.warmup_days, len(time), step_days, notices)
    period = assign_periods(time, step_days, usable, water, settings, warmup_days, notices)
    in_use = (period == CALIBRATION) | (period == VALIDATION)
    scored = usable & in_use
    if filled.any():
        notices.append(_filling_notice(inputs, filled, np.isfinite(observed) & in_use))
    _refuse_flat(inputs[0], water[scored & (period == CALIBRATION)])
    _refuse_flat(output, observed[scored & (period == CALIBRATION)])

    first, last = time[in_use][[0, -1]]
    for station in (*inputs, output):
        notices += doubt_notices(station, project.series[station.id], first, last)

    weather = weather_of(project, [*inputs, output], support, aligned, notices)
    temperature_c = weather.temperature_c
    notices += [*modelled_rain_notices(inputs), *catchment_notices(project, request)]
    settings = _settle(settings, inputs[0], water, temperature_c, step_days, warmup_days, notices)
    source: PetSource | None = None
    pet_mm = np.zeros(len(time))
    if settings.model != TRANSFER or LOSSES[settings.loss].uses_pet:
        source, pet_mm = weather.pet_mm(time, step_days, notices)
    forcing = Forcing(water, pet_mm, temperature_c, step_days)
    return Pair(
        inputs, output, settings, project.synthetic, time, forcing, gauges, filled, observed, period, scored,
        step_weights, source, notices,
    )  # fmt: skip


def fill_input(inputs: list[Station], aligned: Aligned) -> tuple[Floats, dict[str, Floats], Mask]:
    """Return the input without gaps, each gauge's own series if there are several, and the filled steps."""
    if len(inputs) == 1:
        values = aligned.values[inputs[0].id]
        if inputs[0].kind == "rain":
            return gaps.fill_by_month(values, aligned.time), {}, np.isnan(values)
        values = np.where(values < 0, np.nan, values)
        if np.isnan(values).all():
            raise InputError("{station} has no valid value.", station=inputs[0].label)
        return gaps.fill_by_line(values), {}, np.isnan(values)
    borrowed = gaps.fill_from_neighbours({station.id: aligned.values[station.id] for station in inputs})
    gauges = {id: gaps.fill_by_month(values, aligned.time) for id, values in borrowed.items()}
    return np.mean(list(gauges.values()), axis=0), gauges, np.isnan(borrowed[inputs[0].id])


def _filling_notice(inputs: list[Station], filled: Mask, observed: Mask) -> Notice:
    counts = {
        "station": [station.label for station in inputs],
        "count": int(filled.sum()),
        "dropped": int((gaps.spoiled_by(filled) & observed).sum()),
    }
    if inputs[0].kind == "rain":
        return Notice(
            "filled_input",
            "Missing steps of {station}, filled with the mean of their month: {count:,}. "
            "Steps left out of the scores because of them: {dropped:,}.",
            **counts,
        )
    return Notice(
        "filled_input",
        "Missing steps of {station}, filled along a straight line: {count:,}. "
        "Steps left out of the scores because of them: {dropped:,}.",
        **counts,
    )


def _step_weights(weights: pd.Series, time: pd.DatetimeIndex) -> Floats:
    values = weights.reindex(time).to_numpy(dtype=float, copy=True)
    if np.isnan(values).all():
        raise InputError("No date of the weights is the start of a step of the records.")
    if (values < 0).any() or np.isinf(values).any():
        raise InputError("Weights must be finite, and 0 or more.")
    return np.nan_to_num(values, nan=1.0)


def _excluded(stations: list[Station], time: pd.DatetimeIndex, notices: list[Notice]) -> Mask:
    excluded = np.zeros(len(time), dtype=bool)
    for station in stations:
        for first, last in station.excluded:
            days = time.to_numpy().astype("datetime64[D]")
            excluded |= (days >= np.datetime64(first)) & (days <= np.datetime64(last))
    if count := int(excluded.sum()):
        notices.append(Notice("excluded", "Steps left out of the scores on request: {count:,}.", count=count))
    return excluded


def _refuse_flat(station: Station, values: Floats) -> None:
    if values.min() < values.max():
        return
    if station.kind == "rain" and not values.any():
        raise InputError("{station} has no rain in the calibration period.", station=station.label)
    raise InputError(
        "{station} is flat: it is constant at {value} through the calibration period, so "
        "there is nothing to fit.",
        station=station.label,
        value=float(values[0]),
    )


def _settle(
    settings: Settings,
    source: Station,
    water: Floats,
    temperature_c: Floats | None,
    step_days: float,
    warmup_days: float,
    notices: list[Notice],
) -> Settings:
    settled: dict[str, object] = {"warmup_days": warmup_days}
    if source.kind != "rain":
        return settings.model_copy(update=settled | {"loss": "none", "structure": "single", "snow": "off"})
    model = MODELS.get(settings.model)
    if temperature_c is None and (settings.snow == "on" or (model and model.needs_temperature)):
        if cause := next((notice for notice in notices if notice.code == "wrong_unit"), None):
            raise InputError(cause.template, **cause.values)
        raise InputError(
            "This model needs temperature, and the temperature series covers too little of the record."
        )
    if settings.snow == "auto":
        snowy = temperature_c is not None and snow.is_snowy(water, temperature_c)
        settled["snow"] = "on" if snowy and step_days <= LONGEST_SNOW_STEP_DAYS else "off"
    return settings.model_copy(update=settled)

"""All that is on record for a run's stations, and the run's model driven by it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from hydrodash.analysis.fitting.pair import fill_input
from hydrodash.analysis.fitting.periods import CALIBRATION, WARMUP
from hydrodash.analysis.fitting.setup import build_model, output_per_input
from hydrodash.analysis.fitting.weather import covers_enough, weather_of
from hydrodash.analysis.request.settings import TRANSFER
from hydrodash.analysis.request.stations import stations_needed
from hydrodash.analysis.results.result import Result
from hydrodash.core.arrays import Floats, Mask
from hydrodash.core.fitting.problem import simulate
from hydrodash.core.forcing import Forcing
from hydrodash.core.prediction.errors import OFFSET_SHARE, RootTransform
from hydrodash.core.weather.water_input import WaterInput
from hydrodash.messages import Days, InputError
from hydrodash.records.align import Aligned, align
from hydrodash.records.project import Project, Station
from hydrodash.records.steps import MONTH_DAYS
from hydrodash.records.units import unit_of


@dataclass(frozen=True)
class Record:
    """The series of a run's stations on its step, from the first value of rain or flow to the last."""

    result: Result
    project: Project
    inputs: list[Station]
    output: Station
    support: list[Station]  # The stations that give PET and temperature.
    aligned: Aligned

    @classmethod
    def of(cls, project: Project, result: Result, support: list[Station] | None = None) -> Self:
        """Gather the run's series.

        Without `support`, it takes the weather stations that cover enough of the run.
        """
        needed = [project.stations[id] for id in stations_needed(project, result.request)]
        count = len(result.other_inputs) + 1
        inputs, output = needed[:count], needed[count]
        weather = needed[count + 1 :] if support is None else support
        pair_ids, weather_ids = ([s.id for s in group] for group in ([*inputs, output], weather))
        aligned = align(project, pair_ids, weather_ids, daily=result.settings.model != TRANSFER, whole=True)
        if not np.isclose(aligned.step_days, result.step_days):
            raise InputError(
                "The fit has a step of {step}, and these records have one of {other}. Calibrate again.",
                step=Days(result.step_days),
                other=Days(aligned.step_days),
            )
        record = cls(result, project, inputs, output, weather, aligned)
        if support is not None or record.run.start == record.run.stop:
            return record
        return replace(
            record, support=[s for s in weather if covers_enough(aligned.values[s.id][record.run])]
        )

    @property
    def time(self) -> pd.DatetimeIndex:
        return self.aligned.time

    @property
    def observed(self) -> Floats:
        return self.aligned.values[self.output.id]

    @cached_property
    def has_rain(self) -> Mask:
        rain = [self.aligned.values[station.id] for station in self.inputs]
        return np.asarray(np.isfinite(rain).any(axis=0))

    @cached_property
    def run(self) -> slice:
        """The steps that the run covered."""
        first, last = self.result.arrays.time[[0, -1]]
        return slice(self.step_at(first), int(self.time.searchsorted(last, "right")))

    @cached_property
    def trusted(self) -> Floats:
        """The observed flow without the periods that a user excluded."""
        observed, days = self.observed.copy(), self.time.to_numpy().astype("datetime64[D]")
        for first, last in self.output.excluded:
            observed[(days >= np.datetime64(first)) & (days <= np.datetime64(last))] = np.nan
        return observed

    def step_at(self, moment: pd.Timestamp | np.datetime64) -> int:
        """Return the first step that starts at this moment or later."""
        return int(self.time.searchsorted(moment))

    def steps_in(self, days: float) -> int:
        return max(1, round(days / self.result.step_days))

    def times_from(self, step: int, count: int) -> pd.DatetimeIndex:
        """Return the starts of `count` steps from this one, which may lie beyond the record."""
        step_days = self.result.step_days
        if np.isclose(step_days, MONTH_DAYS):
            return pd.date_range(self.time[step - 1], periods=count + 1, freq="MS", name="date")[1:]
        length = pd.Timedelta(seconds=round(step_days * 86_400))
        return pd.date_range(self.time[step - 1] + length, periods=count, freq=length, name="date")

    def part(self, steps: slice) -> Self:
        values = {id: series[steps] for id, series in self.aligned.values.items()}
        return replace(self, aligned=replace(self.aligned, time=self.time[steps], values=values))

    def water_input(self) -> WaterInput:
        """Return rain and weather as the run's model takes them. Gaps are filled from these steps alone."""
        result, aligned = self.result, self.aligned
        for station in self.inputs:
            if np.isnan(aligned.values[station.id]).all():
                raise InputError("{station} has no valid value.", station=station.label)
        water, gauges, _filled = fill_input(self.inputs, aligned)
        main = [*self.inputs, self.output]
        weather = weather_of(self.project, main, self.support, aligned, [], least_share=0.0)
        with_snow = result.settings.snow == "on"
        if with_snow and weather.temperature_c is None:
            raise InputError("This fit has snow, so it needs temperature.")
        pet_mm = np.zeros(water.size)
        if result.pet_source:
            source, pet_mm = weather.limited_to(result.pet_source).pet_mm(self.time, result.step_days, [])
            if source != result.pet_source and result.pet_source == "series":
                raise InputError("This fit was made with a PET series, so it needs one.")
            if source != result.pet_source:
                raise InputError(
                    "This fit took its PET from temperature, so it needs the same kind of series."
                )
        return WaterInput(Forcing(water, pet_mm, weather.temperature_c, result.step_days), with_snow, gauges)


class FittedModel:
    """A run's model with its parameters. Not for use by two threads at once."""

    def __init__(self, result: Result) -> None:
        self.result = result
        self.record = record = Record.of(result.own_records, result)
        self.values = {name: estimate.value for name, estimate in result.parameters.items()}
        series = result.arrays
        calibration = np.flatnonzero(series.period == CALIBRATION)
        self.warm_from = series.time[np.argmax(series.period != WARMUP)]
        self.last_calibrated = series.time[calibration[-1]]
        early = record.part(record.run).water_input().first(int(calibration[-1]) + 1)
        self._output_per_mm = output_per_input(record.inputs[0], record.output, result.step_days) or 1.0
        self._model = build_model(result.settings, early, self._output_per_mm)
        mean_flow = float(series.observed[calibration][series.scored[calibration]].mean())
        self.transform = RootTransform(
            OFFSET_SHARE * mean_flow if result.output_kind == "discharge" else None
        )

    def record_in(self, project: Project | None) -> Record:
        """Return the run's stations as a project holds them now, or else as the run had them."""
        if project is None:
            return self.record
        record = Record.of(project, self.result)
        for now, then in ((record.output, self.record.output), (record.inputs[0], self.record.inputs[0])):
            if now.kind != then.kind or (now.kind != "rain" and unit_of(now) != unit_of(then)):
                raise InputError(
                    "The kind or unit of {station} has changed since this fit. Calibrate again.",
                    station=now.label,
                )
        return record

    def forcing(self, record: Record) -> Forcing:
        """Return the basin's rain and weather at every step.

        Within the run, gaps are filled as they were for it.
        """
        whole, run = self._weighted(record.water_input()), record.run
        if run.stop - run.start == len(record.time) or run.start == run.stop:
            return whole
        within = record.part(run)
        if not all(np.isfinite(within.aligned.values[s.id]).any() for s in (*record.inputs, *record.support)):
            return whole
        return whole.with_part(run, self._weighted(within.water_input()))

    def flow(self, forcing: Forcing) -> Floats:
        """Return the flow in the output's unit, from stores in their initial state."""
        model = self._model.driven_by(WaterInput(forcing, self._model.water_input.with_snow))
        flow = simulate(model, self.values, self._output_per_mm).total
        if not np.isfinite(flow).all():
            raise InputError("This rain gives a flow that is not finite. Check its values and its unit.")
        return flow

    def flow_through(self, record: Record, forcing: Forcing, join: np.datetime64 | None = None) -> Floats:
        """Return the flow from the first rain on, and NaN before it.

        The model starts afresh where the run did, so as to give the run's series. Rain older than the run
        has a simulation of its own, which is used up to `join`, or else up to the run's start.
        """
        first = int(record.has_rain.argmax())
        restart = max(record.run.start, first)
        flow = np.full(len(record.time), np.nan)
        if len(record.time) - restart < min(record.steps_in(365), len(self.result.arrays.time)):
            restart = first
        flow[restart:] = self.flow(forcing.part(slice(restart, None)))
        if first < restart:
            stop = restart if join is None else max(restart, record.step_at(join))
            flow[first:stop] = self.flow(forcing.part(slice(first, None)))[: stop - first]
        return flow

    def errors(self, observed: Floats, simulated: Floats) -> Floats:
        return self.transform.forward(observed) - self.transform.forward(simulated)

    def basin_rain(self, gauges: list[Floats]) -> Floats:
        """Return the weighted mean of the run's gauges, given in their order."""
        return np.dot(list(self._model.water_input.shares(self.values).values()) or [1.0], gauges)

    def _weighted(self, water_input: WaterInput) -> Forcing:
        return replace(water_input.forcing, rain_mm=water_input.rain_mm(self.values))

"""The flow to come: today's state of the model, run on with the weather of each earlier year."""

import datetime as dt
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hydrodash.analysis.fitting import gaps
from hydrodash.analysis.prediction.rain_checks import range_notices
from hydrodash.analysis.prediction.record import FittedModel, Record
from hydrodash.core.arrays import Floats
from hydrodash.core.forcing import Forcing
from hydrodash.core.model import YEAR_DAYS
from hydrodash.core.prediction.errors import ErrorModel
from hydrodash.core.prediction.verification import BAND, quantiles
from hydrodash.messages import N_, Days, InputError, Notice
from hydrodash.records.project import Project, Station

USUAL_DAYS = 90
MOST_DAYS = 366
MOST_YEARS = 40
FEW_YEARS = 10
SHIFT_DAYS = 14
MOST_MISSING_RAIN = 0.1  # of an earlier year's steps, for its weather to count
RECENT_FLOW_DAYS = 31  # An older flow corrects nothing.
ERROR_MEMORY_DAYS = 30
SPIN_UP_DAYS = 5 * YEAR_DAYS
USUAL_WINDOW_DAYS = 7  # on each side of a date
SHOWN_PAST_DAYS = 60

DISCLAIMER = N_("This supports decisions. It is not an official warning.")

Moment = str | dt.date | np.datetime64


@dataclass(frozen=True)
class Ensemble:
    firsts: list[int]  # Each member has the weather that began at this step.
    years: int  # The count of earlier years that gave it.
    flow: Floats  # A row is a member, and a column a step.
    corrected_from: int | None  # The step of the observed flow that corrects it.


@dataclass(frozen=True)
class Outlook:
    """The flow to come at one gauge. Flows are in the gauge's unit."""

    station: Station
    unit: str
    step_days: float
    synthetic: bool
    members: pd.DataFrame  # A column is named by the date on which its weather began.
    years: int
    usual: pd.DataFrame  # Low, median and high of earlier years, over the recent past and the outlook.
    recent: pd.Series  # The flow observed before the start.
    forecast_steps: int  # The first steps, which have forecast rain.
    corrected_from: pd.Timestamp | None
    notices: list[Notice]

    def fan(self) -> pd.DataFrame:
        """Return the median of the members, and the ends of their 80% band."""
        rows = quantiles(self.members.to_numpy().T, (BAND[0], 0.5, BAND[1]))
        return pd.DataFrame(rows.T, self.members.index, ["low", "median", "high"])

    def mean_flow(self) -> Floats:
        """Return the 10%, 50% and 90% points of the members' means over the whole outlook."""
        return quantiles(self.members.to_numpy().mean(axis=0), (BAND[0], 0.5, BAND[1]))


class Forecaster:
    """A maker of outlooks from one run. `project` may hold newer records than the run had."""

    def __init__(self, model: FittedModel, project: Project | None = None) -> None:
        if model.result.input_kind != "rain":
            raise InputError("An outlook needs a run from a rain gauge.")
        self.model, self.record = model, model.record_in(project)
        first, last = np.flatnonzero(self.record.has_rain)[[0, -1]]
        warmup_steps = self.record.steps_in(model.result.settings.warmup_days or 0)
        self._warm = min(int(first) + warmup_steps, int(last) + 1)
        self.last_start = int(last) + 1

    def time_of(self, step: int) -> pd.Timestamp:
        return self.record.times_from(step, 1)[0]

    def start_limits(self) -> tuple[pd.Timestamp, pd.Timestamp]:
        return self.time_of(self._warm), self.time_of(self.last_start)

    def start_step(self, start: Moment | None) -> int:
        """Return the step in which `start` falls. Without one, it is the step after the last rain."""
        if start is None:
            return self.last_start
        moment, (earliest, latest) = self._on_own_clock(start), self.start_limits()
        if moment >= self.time_of(self.last_start) + pd.Timedelta(days=self.model.result.step_days):
            raise InputError(
                "The rain ends on {last}, so an outlook cannot start after {latest}. Import newer rain "
                "first.",
                last=self.time_of(self.last_start - 1),
                latest=latest,
            )
        if moment < earliest:
            raise InputError(
                "The model needs its warm-up, so an outlook cannot start before {earliest}.",
                earliest=earliest,
            )
        if moment >= latest:
            return self.last_start
        return int(self.record.time.searchsorted(moment, "right")) - 1

    def _on_own_clock(self, start: Moment) -> pd.Timestamp:
        try:
            moment = pd.Timestamp(dt.datetime.fromisoformat(start) if isinstance(start, str) else start)
        except (ValueError, TypeError):
            moment = pd.NaT
        if pd.isna(moment) or isinstance(start, int | float):
            raise InputError("“{text}” is not a date. Write it as in 2021-01-31.", text=str(start))
        return self.without_zone(pd.DatetimeIndex([moment]))[0]

    def without_zone(self, index: pd.DatetimeIndex) -> pd.DatetimeIndex:
        """Move zoned stamps to the run's own clock, which keeps standard time. A day keeps its date."""
        record = self.record
        zones = [record.project.series[station.id].index.tz for station in (record.output, *record.inputs)]
        zone = next(filter(None, zones), None)
        if index.tz is None or zone is None or self.model.result.step_days >= 1:
            return index.tz_localize(None)
        standard = min(pd.Timestamp(index[0].year, month, 1, tz=zone).utcoffset() for month in (1, 7))
        return index.tz_convert(None) + standard

    def outlook(
        self, start: Moment | None = None, days: float = USUAL_DAYS, rain: Floats | None = None
    ) -> Outlook:
        """Make the outlook without reading any value from `start` on.

        `rain` is a forecast for the first steps, in mm.
        """
        if not 0 < days <= MOST_DAYS:
            raise InputError("An outlook covers 1 to {most} days, not {days}.", most=MOST_DAYS, days=days)
        step, result = self.start_step(start), self.model.result
        steps = self.record.steps_in(days)
        rain = np.empty(0) if rain is None else rain[:steps]
        known, time = self.record.part(slice(step)), self.record.times_from(step, steps)
        ensemble = self.ensemble(step, steps, rain)
        if not ensemble.years:
            raise InputError(
                "No earlier year has rain for the {days} from {start}, so there is no weather to run the "
                "model on. Shorten the outlook, or give a rain forecast for all of it.",
                days=Days(days),
                start=time[0],
            )
        past = slice(max(0, step - known.steps_in(min(SHOWN_PAST_DAYS, max(days / 2, 7)))), step)
        weather_from = pd.Index(known.time[ensemble.firsts].strftime("%Y-%m-%d"), name="weather_from")
        return Outlook(
            station=known.output,
            unit=result.output_unit,
            step_days=result.step_days,
            synthetic=result.synthetic,
            members=pd.DataFrame(ensemble.flow.T, time, weather_from),
            years=ensemble.years,
            usual=_usual_range(known, known.time[past].append(time)),
            recent=pd.Series(known.observed[past], known.time[past]),
            forecast_steps=rain.size,
            corrected_from=None if ensemble.corrected_from is None else known.time[ensemble.corrected_from],
            notices=[
                *self._notices(known, ensemble, time[0]),
                *(range_notices(rain, time[: rain.size], result) if rain.size else ()),
            ],
        )

    def ensemble(self, step: int, steps: int, rain: Floats) -> Ensemble:
        """Return the members for `steps` steps from `step`.

        The record is cut there before anything is done with it.
        """
        model, known = self.model, self.record.part(slice(step))

        def has_rain(first: int) -> bool:
            return (~known.has_rain[first + rain.size : first + steps]).sum() <= MOST_MISSING_RAIN * steps

        usable = (list(filter(has_rain, year)) for year in earlier_starts(known, self.time_of(step), steps))
        by_year = [year for year in usable if year]
        if not by_year and rain.size == steps:  # The latest weather has to go with the forecast rain.
            by_year = [[step - steps]]
        if not by_year:
            return Ensemble([], 0, np.empty((0, steps)), None)
        windows = np.maximum(np.concatenate(by_year)[:, None] + np.arange(steps), 0)
        forcing = model.forcing(known)
        simulated = model.flow_through(known, forcing, join=model.warm_from)
        flows = self._run_on(forcing, simulated, int(known.has_rain.argmax()), windows, rain)

        errors = model.errors(known.trusted, simulated)
        errors[: self._warm] = np.nan
        observed = np.flatnonzero(np.isfinite(errors))
        recent_steps = math.ceil(RECENT_FLOW_DAYS / model.result.step_days)
        last = int(observed[-1]) if observed.size and observed[-1] >= step - recent_steps else None
        root = model.transform
        error_model = ErrorModel(
            errors,
            root.forward(simulated),
            ~gaps.spoiled_by(~known.has_rain),
            steps + recent_steps,
            known.steps_in(ERROR_MEMORY_DAYS),
            YEAR_DAYS / model.result.step_days,
        )
        roots = error_model.members(root.forward(flows), windows[:, 0], last)
        return Ensemble(windows[:, 0].tolist(), len(by_year), root.inverse(roots), last)

    def _run_on(
        self, forcing: Forcing, simulated: Floats, first: int, windows: np.ndarray, rain: Floats
    ) -> Floats:
        """Return the flow after the record's end, a row for the weather of each window.

        Models keep no state, so each member repeats the last years as a spin-up. What older years still add
        to the flow is taken from the full simulation, and held.
        """
        end, steps = simulated.size, windows.shape[1]
        past = np.arange(max(first, end - self.record.steps_in(SPIN_UP_DAYS)), end)
        order = np.hstack([np.tile(past, (len(windows), 1)), windows])
        # After a whole spin-up nothing is left of the member before, so one run of the model serves all.
        batches = [order] if past[0] > first else list(order[:, None])
        rows = []
        for batch in batches:
            chained = forcing.part(batch.ravel())
            chained.rain_mm.reshape(batch.shape)[:, past.size : past.size + rain.size] = rain
            rows.append(self.model.flow(chained).reshape(batch.shape))
        flows = np.vstack(rows)
        return flows[:, -steps:] + (simulated[-1] - flows[:, [past.size - 1]])

    def _notices(self, known: Record, ensemble: Ensemble, start: pd.Timestamp) -> Iterator[Notice]:
        if ensemble.corrected_from is None:
            yield Notice(
                "no_recent_flow",
                "No flow was observed in the {days} days before the start, so the outlook is not corrected "
                "with it.",
                days=RECENT_FLOW_DAYS,
            )
        if missing := np.count_nonzero(~known.has_rain[-known.steps_in(RECENT_FLOW_DAYS) :]):
            yield Notice(
                "recent_rain_missing",
                "Steps without rain data in the {days} days before the start: {count:,}. The mean of the "
                "month stands in, so the starting state is less sure.",
                days=RECENT_FLOW_DAYS,
                count=missing,
            )
        if ensemble.years < FEW_YEARS:
            yield Notice(
                "few_years",
                "Too few earlier years ({count}) to show all that the weather can do. The band is too narrow "
                "and the chances are rough.",
                count=ensemble.years,
            )
        if start <= self.model.last_calibrated:
            yield Notice(
                "start_in_calibration",
                "The model was calibrated on flow up to {last}, which was not known at this start. The "
                "outlook may look better than it would have been.",
                last=pd.Timestamp(self.model.last_calibrated),
            )
        if self.model.result.flow_verdict.rating == "unreliable":
            yield Notice("unreliable_fit", "The fit behind this outlook is rated unreliable.")


def earlier_starts(known: Record, start: pd.Timestamp, steps: int) -> list[list[int]]:
    """List, for each earlier year, the steps that stand in for `start` and have `steps` steps on record.

    They are its date and two weeks on either side. A few years hold few storms, and the shifts let each
    fall on a wetter or drier basin.
    """
    day = min(start.day, 28) if start.month == 2 else start.day
    dates = [start.replace(year=year, day=day) for year in range(known.time[0].year, start.year)]
    on_record = range(len(known.time) - steps + 1)
    found = known.time.searchsorted(pd.DatetimeIndex(dates), "right") - 1
    firsts = [first for first in found.tolist() if first in on_record][-MOST_YEARS:]
    shift = round(SHIFT_DAYS / known.result.step_days)
    return [
        [each for each in sorted({first - shift, first, first + shift}) if each in on_record]
        for first in firsts
    ]


def _usual_range(known: Record, time: pd.DatetimeIndex) -> pd.DataFrame:
    """Return the 10%, 50% and 90% points of the flow near each date of the year, before `time` begins."""
    before = known.part(slice(known.step_at(time[0] - pd.Timedelta(days=USUAL_WINDOW_DAYS))))
    present = np.isfinite(before.trusted)
    flow, day = before.trusted[present], before.time.day_of_year.to_numpy()[present]
    days, position = np.unique(time.day_of_year, return_inverse=True)
    rows = np.full((days.size, 3), np.nan)
    for row, each in zip(rows, days, strict=True):
        if (near := flow[np.abs((day - each + 183) % 366 - 183) <= USUAL_WINDOW_DAYS]).size > 2:
            row[:] = np.quantile(near, (BAND[0], 0.5, BAND[1]))
    return pd.DataFrame(rows[position], time, ["low", "median", "high"])

"""Putting the series of several stations on one time axis."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from hydrodash.core.arrays import Floats
from hydrodash.messages import Days, InputError, Message, Notice
from hydrodash.records.corrections import corrected
from hydrodash.records.grid import LEAST_COVER, Grid, Track
from hydrodash.records.project import OUTPUT_KINDS, TEMPERATURE_KINDS, Project, Station
from hydrodash.records.screening import screen
from hydrodash.records.steps import DAY, DAY_S, FIVE_MINUTES, HOUR, MONTH, Seconds, Step, moment_at
from hydrodash.records.timing.clocks import Clock, day_notices, without_summer_time, zone_notices
from hydrodash.records.timing.readings import Readings
from hydrodash.records.timing.sampling import gauging_step, settle_sampling, stamped_at_start
from hydrodash.records.timing.step_changes import on_one_step
from hydrodash.records.units import convert, is_total, mm_per_step, unit_of

MAX_STEPS = 20_000_000
_USUAL_STEPS = (FIVE_MINUTES, Step(900), HOUR, Step(6 * 3600), DAY, Step(7 * DAY_S), MONTH)


@dataclass(frozen=True)
class Aligned:
    """Series on shared steps.

    Rain and PET are in mm per step, temperature in degC, discharge and level in the station's unit.
    """

    time: pd.DatetimeIndex  # the start of each step, or the date of a day, without a zone
    step_days: float
    values: dict[str, Floats]  # by station id; NaN is missing
    notices: list[Notice]
    screened: dict[str, Readings] = field(default_factory=dict)  # each main series, on its own step


@dataclass(frozen=True)
class _Record:
    """A station's valid values."""

    station: Station
    readings: Readings
    instants: bool = False  # The values are spot gaugings, further apart than the pair's step.

    @property
    def step(self) -> Step | None:
        return self.readings.step

    @property
    def is_tip_log(self) -> bool:
        return self.step is None and self.station.kind == "rain" and self.readings.spacing_days < 1

    @property
    def finest_step(self) -> Step | None:
        """The shortest step that this can fill. A tip log fills any."""
        if self.instants:
            return gauging_step(self.readings)
        if self.step or self.is_tip_log:
            return self.step
        return next((step for step in _USUAL_STEPS if step.days >= self.readings.spacing_days), MONTH)

    @property
    def has_days(self) -> bool:
        """Whether each value stands for a date, and not for a moment or a shorter step."""
        return self.readings.is_daily and not self.is_tip_log and self.finest_step != HOUR

    def seconds_on(self, clock: Clock) -> Seconds:
        return clock.starts(self.readings) if self.has_days else clock.instants(self.readings)


def align(
    project: Project,
    main_ids: Sequence[str],
    support_ids: Sequence[str] = (),
    daily: bool = False,
    whole: bool = False,
) -> Aligned:
    """Screen series, and line them up over the span in which the first and last of `main_ids` have values.

    The step is the coarsest of the main series, or a day if `daily`. A support series is spread over
    shorter steps where it must be, and is all NaN where it has nothing. With `whole`, the span is all that
    any main series covers, and they need not overlap.
    """
    notices = list(project.notices)
    records = _records(project, main_ids, support_ids, notices)
    if len(main_ids) > 1:
        records[main_ids[-1]] = _as_sampled(records[main_ids[0]], records[main_ids[-1]], notices)
    main = {id: records[id] for id in main_ids}
    pacer, step = _common_step(list(main.values()), daily)
    clock = _common_clock(project, pacer, step, main, records, notices)
    on_own_grid = step == pacer.step and not pacer.instants
    grid = Grid.through(step, pacer.seconds_on(clock)) if on_own_grid else Grid(step)
    tracks = {id: _track(record, clock, grid, notices) for id, record in records.items()}

    ends = (main_ids[0], main_ids[-1])
    firsts, lasts = zip(*(tracks[id].extent(grid) for id in (main if whole else ends)), strict=True)
    first, last = (min(firsts), max(lasts)) if whole else (max(firsts), min(lasts))
    count = max(0, last - first + 1)
    if count > MAX_STEPS:
        raise InputError(
            "The records span {count:,} steps of {step}; the limit is {limit:,}. Look for a mistyped year.",
            count=count,
            step=step.label,
            limit=MAX_STEPS,
        )
    placed = {id: track.on(grid, first, count) for id, track in tracks.items()}
    valid = np.isfinite([placed[id][0] for id in (main if whole else ends)])
    shared = np.flatnonzero(valid.any(axis=0) if whole else valid.all(axis=0))
    if not len(shared):
        raise _no_overlap(main[ends[0]], main[ends[1]], step)
    span = slice(shared[0], shared[-1] + 1)

    time = grid.index(np.arange(first + span.start, first + span.stop))
    values = {id: np.full(len(time), np.nan) for id in support_ids}
    for id, (placed_values, cover) in placed.items():
        values[id] = placed_values[span] + 0.0  # a copy, in which a trace is plain zero
        if id in main and not whole and np.isnan(values[id]).all():
            raise _no_overlap(main[id], main[ends[1]], step)
        notices += _regridding_notices(records[id].station, tracks[id], grid, cover[span])
    return Aligned(time, step.days, values, notices, {id: main[id].readings for id in main})


def _records(
    project: Project, main_ids: Sequence[str], support_ids: Sequence[str], notices: list[Notice]
) -> dict[str, _Record]:
    """Return the screened records, each on one step. A support series with no valid value is left out."""
    screened: dict[str, Readings] = {}
    for id in dict.fromkeys([*main_ids, *(id for id in support_ids if id in project.series)]):
        if id not in project.stations:
            raise InputError(
                "There is no station “{id}”. The stations are {ids}.", id=id, ids=list(project.stations)[:30]
            )
        station, series = project.stations[id], project.series.get(id)
        if series is None:
            raise InputError("{station} has no series.", station=station.label)
        screening = screen(station, series)
        notices += screening.notices
        if len(screening.readings.values):
            screened[id] = screening.readings
        elif id in main_ids:
            cause = Message("{station} has no valid value.", station=station.label)
            if screening.notices:
                raise InputError("{cause} {reason}", cause=cause, reason=screening.notices[-1])
            raise InputError("{cause}", cause=cause)
    records = {}
    for id, readings in without_summer_time(project.stations, screened, notices).items():
        station = project.stations[id]
        readings, changes = on_one_step(station, readings)
        notices += changes
        records[id] = _Record(
            station, stamped_at_start(readings) if station.sampling == "mean_before" else readings
        )
    return records


def _as_sampled(source: _Record, output: _Record, notices: list[Notice]) -> _Record:
    """Return the output, marked as spot gaugings if that is what it holds and the input is finer."""
    if output.station.kind not in OUTPUT_KINDS:
        return output
    source_days, output_days = (
        0.0 if each.is_tip_log else each.step.days if each.step else each.readings.spacing_days
        for each in (source, output)
    )
    if source_days > max(output_days, 1.0):
        notices.append(
            Notice(
                "coarse_input",
                "The values of {station} are about {spacing} apart. Each is taken to stand for all of its "
                "step; if it is a single reading, the time is wrong.",
                station=source.station.label,
                spacing=Days(source_days),
            )
        )
    if output_days < 1.5 * max(source_days, HOUR.days):
        return output
    offsets = output.readings.utc_offset_s, source.readings.utc_offset_s
    lead_s = 0 if offsets[0] is None or offsets[1] is None else offsets[0] - offsets[1]
    sampling, said = settle_sampling(output.station, output.readings, source.readings, lead_s)
    notices += said
    return replace(output, instants=sampling == "instant")


def _common_step(main: list[_Record], daily: bool) -> tuple[_Record, Step]:
    """Return the step, and the record that sets it. Among equals that is the output."""
    steps = [(record, step) for record in reversed(main) if (step := record.finest_step)]
    pacer, step = max(steps, key=lambda pair: pair[1].days, default=(main[-1], DAY))
    if step.days > 31:
        raise InputError(
            "{station} has a step of {step}. The longest step that can be used is a month.",
            station=pacer.station.label,
            step=step.label,
        )
    if daily and step.days > 1:
        raise InputError(
            "This model needs daily values, but {station} has a step of {step}.",
            station=pacer.station.label,
            step=step.label,
        )
    return pacer, DAY if daily else max(step, FIVE_MINUTES, key=lambda step: step.days)


def _common_clock(
    project: Project,
    pacer: _Record,
    step: Step,
    main: dict[str, _Record],
    records: dict[str, _Record],
    notices: list[Notice],
) -> Clock:
    """Return the pacer's zone and, on daily steps, its days. Spot gaugings have no days of their own."""
    periods = [record for record in main.values() if not record.instants]
    pacer = periods[0] if pacer.instants else pacer
    readings = {id: record.readings for id, record in records.items()}
    clock = Clock.of([pacer.readings, *readings.values()], step.days >= 1 and pacer.has_days)
    notices += zone_notices(project.stations, readings, clock)
    if step == DAY:
        for record in periods:
            notices += day_notices(pacer.station, record.station, record.readings, clock)
    return clock


def _track(record: _Record, clock: Clock, grid: Grid, notices: list[Notice]) -> Track:
    """Return the record on its own grid, in the unit in which it is used, with its corrections."""
    station, unit = record.station, unit_of(record.station)
    seconds = record.seconds_on(clock)
    if record.step and not record.instants:
        grid = Grid.through(record.step, seconds)
    elif (finest := record.finest_step) and finest.days > grid.step.days:
        grid = Grid(finest)
    total = is_total(station.kind, unit) and not record.instants
    track = Track.gather(grid, seconds, record.readings.values, total)
    if station.kind in TEMPERATURE_KINDS:
        track = replace(track, values=convert(track.values, "temperature", unit, "degC"))
    elif station.kind in ("rain", "pet") and unit != "mm":
        depth = track.values * (mm_per_step(unit, None, 1.0) or 1.0)
        if not track.total:
            depth *= grid.length_days(track.numbers)
        track = replace(track, values=depth, total=True)
    if record.is_tip_log:
        track = _with_dry_steps(track, station)
        text = Message("its tips are summed, and a step without a tip counts as dry")
    else:
        text = Message("the values within each step are combined")
    if record.step is None and not record.instants:
        notices.append(
            Notice("irregular", "{station} has no regular step: {rule}.", station=station.label, rule=text)
        )
    track, applied = corrected(track, station)
    notices += applied
    return track


def _with_dry_steps(track: Track, station: Station) -> Track:
    first, last = track.numbers[[0, -1]]
    if last - first > MAX_STEPS:
        raise InputError(
            "The record of {station} is too long. Look for a mistyped year.", station=station.label
        )
    rain = np.zeros(last - first + 1)
    rain[track.numbers - first] = track.values
    return replace(track, numbers=np.arange(first, last + 1), values=rain)


def _regridding_notices(station: Station, track: Track, grid: Grid, cover: Floats) -> list[Notice]:
    if track.grid == grid:
        return []
    names = {"station": station.label, "own": track.grid.step.label, "step": grid.step.label}
    if track.grid.step.days >= grid.step.days:
        return [Notice("spread", "{station} ({own}) is spread evenly over the steps of {step}.", **names)]
    partial = cover[(cover > 0) & (cover < 1 - 1e-9)]
    dropped = np.count_nonzero(partial < LEAST_COVER - 1e-9)
    notices = [
        Notice("aggregated", "{station} is summed from steps of {own} to steps of {step}.", **names)
        if track.total
        else Notice("aggregated", "{station} is averaged from steps of {own} to steps of {step}.", **names)
    ]
    if len(partial):
        notices.append(
            Notice(
                "incomplete_steps",
                "{station} has incomplete steps. Those with under {share:.0%} of their values are missing "
                "({dropped:,}); the others are completed at their own mean rate ({kept:,}).",
                station=station.label,
                share=LEAST_COVER,
                dropped=dropped,
                kept=len(partial) - dropped,
            )
        )
    return notices


def _no_overlap(one: _Record, other: _Record, step: Step) -> InputError:
    return InputError(
        "{one} ({one_first} to {one_last}) and {other} ({other_first} to {other_last}) do not overlap: "
        "no step of {step} has a value at both.",
        one=one.station.label,
        one_first=moment_at(one.readings.starts[0]),
        one_last=moment_at(one.readings.starts[-1]),
        other=other.station.label,
        other_first=moment_at(other.readings.starts[0]),
        other_last=moment_at(other.readings.starts[-1]),
        step=step.label,
    )

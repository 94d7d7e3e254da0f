"""Putting the series of several stations on one time axis."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from hydrodash.core.arrays import Floats
from hydrodash.messages import InputError, Message, Notice
from hydrodash.records.corrections import corrected
from hydrodash.records.grid import LEAST_COVER, Grid, Track
from hydrodash.records.project import Project, Station
from hydrodash.records.steps import (
    DAY,
    DAY_S,
    FIVE_MINUTES,
    HOUR,
    MONTH,
    Seconds,
    Step,
    clock_seconds,
    step_of,
    utc_seconds,
)
from hydrodash.records.units import convert, is_total, mm_per_step, unit_of

MAX_STEPS = 20_000_000
_USUAL_STEPS = (FIVE_MINUTES, Step(900), HOUR, Step(6 * 3600), DAY, Step(7 * DAY_S), MONTH)


@dataclass(frozen=True)
class Aligned:
    """Rain and PET are in mm per step, temperature in degC, discharge and level in the station's unit."""

    time: pd.DatetimeIndex  # the start of each step, without a zone
    step_days: float
    values: dict[str, Floats]  # by station id; NaN is missing
    notices: list[Notice]


@dataclass(frozen=True)
class _Record:
    """A station's valid values."""

    station: Station
    index: pd.DatetimeIndex
    values: Floats
    step: Step | None

    @property
    def spacing_days(self) -> float:
        return float(np.median(np.diff(utc_seconds(self.index)))) / DAY_S if len(self.index) > 1 else 1.0

    @property
    def is_tip_log(self) -> bool:
        return self.step is None and self.station.kind == "rain" and self.spacing_days < 1

    @property
    def finest_step(self) -> Step | None:
        """The shortest step that this can fill. A tip log fills any."""
        if self.step or self.is_tip_log:
            return self.step
        spacing_days = self.spacing_days
        return next((step for step in _USUAL_STEPS if step.days >= spacing_days), MONTH)


def align(
    project: Project,
    main_ids: Sequence[str],
    support_ids: Sequence[str] = (),
    daily: bool = False,
    whole: bool = False,
) -> Aligned:
    """Line series up over the span in which the first and last of `main_ids` both have values.

    The step is the coarsest of the main series, or a day if `daily`. A support series is spread over
    shorter steps where it must be, and is all NaN where it has nothing. With `whole`, the span is all that
    any main series covers, and they need not overlap.
    """
    notices = list(project.notices)
    main = {id: _record(project, id, notices) for id in main_ids}
    support = {
        id: _record(project, id, notices) for id in support_ids if id not in main and _has_values(project, id)
    }
    pacer, step = _common_step(list(main.values()), daily)
    records = main | support
    seconds = _on_one_clock(records, pacer, notices)
    grid = Grid.through(step, seconds[pacer.station.id]) if step == pacer.step else Grid(step)
    tracks = {id: _track(record, seconds[id], grid, notices) for id, record in records.items()}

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
    return Aligned(time, step.days, values, notices)


def _has_values(project: Project, id: str) -> bool:
    return id in project.series and bool(_usable(project.stations[id], project.series[id]).any())


def _usable(station: Station, series: pd.Series) -> np.ndarray:
    values = series.to_numpy(dtype=float)
    return np.isfinite(values) & (values >= 0) if station.kind == "rain" else np.isfinite(values)


def _record(project: Project, id: str, notices: list[Notice]) -> _Record:
    if id not in project.stations:
        raise InputError(
            "There is no station “{id}”. The stations are {ids}.", id=id, ids=list(project.stations)[:30]
        )
    station, series = project.stations[id], project.series.get(id)
    if series is None:
        raise InputError("{station} has no series.", station=station.label)
    usable, values, index = _usable(station, series), series.to_numpy(dtype=float), series.index
    if not usable.any():
        raise InputError("{station} has no valid value.", station=station.label)
    if not usable.all():
        if impossible := np.count_nonzero(~usable & ~np.isnan(values)):
            notices.append(
                Notice(
                    "impossible_values",
                    "Impossible values of {station} are taken as missing: {count:,}.",
                    station=station.label,
                    count=impossible,
                )
            )
        values, index = values[usable], index[usable]
    return _Record(station, index, values, step_of(index))


def _common_step(main: list[_Record], daily: bool) -> tuple[_Record, Step]:
    """The step, and the record that sets it. Among equals that is the output."""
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


def _on_one_clock(records: dict[str, _Record], pacer: _Record, notices: list[Notice]) -> dict[str, Seconds]:
    """Zoned stamps go to one zone's standard time, which has no clock change. A day keeps its date."""
    zoned = [record for record in (pacer, *records.values()) if record.index.tz is not None]
    if not zoned:
        return {id: utc_seconds(record.index) for id, record in records.items()}
    offset = int((clock_seconds(zoned[0].index) - utc_seconds(zoned[0].index)).min())
    zone = str(dt.timezone(dt.timedelta(seconds=offset)))
    if unzoned := [record.station.label for record in records.values() if record.index.tz is None]:
        notices.append(
            Notice(
                "mixed_zones",
                "{zoned} has a time zone and {unzoned} has none. All are read as {zone}; "
                "if that is wrong, so is the travel time.",
                zoned=zoned[0].station.label,
                unzoned=unzoned,
                zone=zone,
            )
        )
    return {
        id: clock_seconds(record.index)
        if record.index.tz is None or (record.step and record.step.days >= 1)
        else utc_seconds(record.index) + offset
        for id, record in records.items()
    }


def _track(record: _Record, seconds: Seconds, grid: Grid, notices: list[Notice]) -> Track:
    """The record on its own grid, in the unit in which it is used, with its corrections."""
    station, unit = record.station, unit_of(record.station)
    if record.step:
        grid = Grid.through(record.step, seconds)
    elif (finest := record.finest_step) and finest.days > grid.step.days:
        grid = Grid(finest)
    track = Track.gather(grid, seconds, record.values, is_total(station.kind, unit))
    if station.kind == "temperature":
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
    if record.step is None:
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
        one_first=one.index[0],
        one_last=one.index[-1],
        other=other.station.label,
        other_first=other.index[0],
        other_last=other.index[-1],
        step=step.label,
    )

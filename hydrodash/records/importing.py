"""From the series found in files to changes in a project. Nothing here stores anything."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from hydrodash.messages import InputError, Message
from hydrodash.records.grid import Grid
from hydrodash.records.limits import check_station_count
from hydrodash.records.merging import Overlap, Policy, merge, overlap
from hydrodash.records.project import Corrections, Project, Station
from hydrodash.records.proposing import Target
from hydrodash.records.reading import FoundSeries
from hydrodash.records.reading.limits import check_value_count
from hydrodash.records.stations import checked
from hydrodash.records.steps import DAY, FIVE_MINUTES, clock_seconds, step_of, utc_seconds
from hydrodash.records.units import KIND_LABELS, UNITS, convert, unit_of


@dataclass
class Changes:
    stations: dict[str, Station] = field(default_factory=dict)
    series: dict[str, pd.Series] = field(default_factory=dict)
    overlaps: dict[str, Overlap] = field(default_factory=dict)  # with stored data, by station id


def without_series(project: Project, name: str) -> Project:
    """Return a start for other records: the stations and the map, with the credit for those alone."""
    stations = {id: replace(s, excluded=(), corrections=Corrections()) for id, s in project.stations.items()}
    credit = re.search(r"\b(Stations|Map): .*", project.credit, re.DOTALL)
    return Project(
        name, stations, {}, dict(project.layers), credit[0] if credit else "", False, project.default_pair
    )


def with_listed(project: Project, listed: Iterable[Station]) -> dict[str, Station]:
    """Take in stations from an uploaded list.

    One that has a series keeps its kind, unit and what the list omits.
    """
    stations = {}
    for station in listed:
        if station.id in project.series:
            blank = Station(station.id, station.kind, unit=station.unit)
            given = {key: value for key, value in vars(station).items() if value != getattr(blank, key)}
            station = replace(project.stations[station.id], **given)
        stations[station.id] = station
    return stations


def problem_with(target: Target, stations: Mapping[str, Station]) -> Message | None:
    """Return what the user must still settle before this series can be imported."""
    if not target.include:
        return None
    if not target.station_id.strip():
        return Message("Give the station a code.")
    if target.kind is None:
        return Message("Choose the variable.")
    if target.unit not in UNITS[target.kind]:
        return Message("Choose the unit.")
    station = stations.get(target.station_id)
    if station and station.kind != target.kind:
        return Message(
            "{id} holds another variable ({kind}). Give this series its own code.",
            id=station.id,
            kind=Message(KIND_LABELS[station.kind]),
        )
    return None


def plan_import(
    stations: Mapping[str, Station],
    stored: Mapping[str, pd.Series],
    incoming: Sequence[tuple[FoundSeries, Target]],
    policy: Policy,
) -> Changes:
    """Return the stations and series after an import.

    `stored` needs only the series that the targets name.
    """
    changes = Changes()
    for found, target in incoming:
        if not target.include:
            continue
        id = target.station_id
        try:
            station = _station_for(found, target, changes.stations.get(id) or stations.get(id))
            if id not in stored and id not in changes.series:
                station = _in_unit(station, target.unit or "")
            values = _converted(_tidied(found), station, target.unit or "")
            changes.series[id] = _joined(changes.series[id], values) if id in changes.series else values
        except InputError as error:
            raise InputError("{name}: {cause}", name=found.name, cause=error.message) from None
        changes.stations[id] = station
    check_station_count(len(stations.keys() | changes.stations.keys()))
    for id, values in changes.series.items():
        if id in stored:
            changes.overlaps[id] = overlap(stored[id], values)
            changes.series[id] = merge(stored[id], values, policy)
        check_value_count(id, int(changes.series[id].count()))
    return changes


def _station_for(found: FoundSeries, target: Target, existing: Station | None) -> Station:
    """Return the station of a series. What the file says of it fills only what the project lacks."""
    problem = problem_with(target, {existing.id: existing} if existing else {})
    if problem or target.kind is None:
        raise InputError("{cause}", cause=problem)
    station = checked(
        existing or Station(target.station_id, target.kind, target.name, unit=target.unit or "")
    )
    if found.modelled_by:
        station = replace(station, modelled=True, source=station.source or found.modelled_by)
    for keys in (("latitude", "longitude"), ("elevation_m",), ("area_km2",)):
        if all(getattr(station, key) is None for key in keys):
            with suppress(InputError):  # nonsense in a file's heading is no reason to refuse its values
                station = checked(replace(station, **{key: getattr(found, key) for key in keys}))
    return station


def _in_unit(station: Station, unit: str) -> Station:
    """A station's first series keeps the file's unit, unless a warning flow is set in the old one."""
    return station if station.warning_flow is not None else replace(station, unit=unit)


def _tidied(found: FoundSeries) -> pd.Series:
    """Stamp days and months at their start, so that two files meet, and sum tips to five minutes."""
    series = found.values.dropna()
    index = series.index
    if found.tips:
        grid = Grid(FIVE_MINUTES)
        numbers = grid.number(utc_seconds(index))
        check_value_count(found.name, int(numbers[-1] - numbers[0]) + 1)
        time = grid.index(np.arange(numbers[0], numbers[-1] + 1))
        time = time if index.tz is None else time.tz_localize("UTC").tz_convert(index.tz)
        return pd.Series(np.bincount(numbers - numbers[0], series.to_numpy()), time)
    step = step_of(index)
    if step and step.days >= 1:
        grid = Grid.through(step, clock_seconds(index))
        time = grid.index(grid.number(clock_seconds(index)))
        if time.is_unique:
            return series.set_axis(time)
    return series


def _converted(series: pd.Series, station: Station, unit: str) -> pd.Series:
    if unit == unit_of(station):
        return series
    step = step_of(series) or DAY
    seconds = clock_seconds(series.index)
    grid = Grid.through(step, seconds)
    days = grid.length_days(grid.number(seconds))
    values = convert(series.to_numpy(), station.kind, unit, unit_of(station), station.area_km2, days)
    return pd.Series(values, series.index)


def _joined(one: pd.Series, other: pd.Series) -> pd.Series:
    if overlap(one, other).needs_choice:
        raise InputError(
            "Another series of this import goes to the same station, with other values or another step. "
            "Leave one out, or give it its own code."
        )
    return merge(one, other, "keep")

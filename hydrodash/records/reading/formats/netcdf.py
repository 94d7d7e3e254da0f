"""NetCDF time series are read by the CF conventions: any variable that runs along a time is a series."""

import importlib.util
import io
import json
import os
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from hydrodash.core.progress import Progress
from hydrodash.messages import InputError, Message, Notice
from hydrodash.records.reading import limits
from hydrodash.records.reading.cells.grid import Array, groups_of
from hydrodash.records.reading.files.signatures import damaged, missing_library
from hydrodash.records.reading.formats.typed_tables import text_of
from hydrodash.records.reading.notes import Notes
from hydrodash.records.reading.series.segments import Segment
from hydrodash.records.reading.times.dates import DAY_SECONDS, NO_ZONE
from hydrodash.records.reading.vocabulary.metadata import METADATA_ROLES, STATION_ROLES, Metadata, metadata_of
from hydrodash.records.reading.vocabulary.words import TIME_ROLES, Role, plain, role_of

_EARLIEST_S, _LATEST_S = (np.datetime64(year, "s").astype(np.int64) for year in ("1700", "2201"))


@dataclass(frozen=True, eq=False)
class _Variable:
    name: str
    group: str
    dimensions: list[str]
    attributes: dict[str, str]
    is_time: bool  # then the data are seconds since 1970
    offset_s: int | None  # of that clock from UTC, if the file states it
    data: Array

    @property
    def role(self) -> Role | None:
        if self.attributes.get("cf_role") == "timeseries_id":
            return Role.NAME if role_of(self.name) is Role.NAME else Role.STATION
        if {"flag_values", "flag_masks"} & self.attributes.keys():
            return Role.FLAG
        if {"sample_dimension", "instance_dimension"} & self.attributes.keys():
            return Role.COUNTER
        return role_of(self.name) or role_of(self.attributes.get("standard_name", ""))

    def text(self, index: dict[str, int]) -> str:
        value = self.data[tuple(index[dimension] for dimension in self.dimensions)].item()
        return text_of(round(value, 6) if isinstance(value, float) else value)


def read_netcdf(content: bytes, sheet: str, notes: Notes, progress: Progress) -> list[Segment]:
    """Take a segment from each variable at each station or grid cell."""
    notes.describe(Message("NetCDF"))
    attributes, variables = _load(content)
    bounds = {variable.attributes.get("bounds") for variable in variables}
    times = [v for v in variables if v.is_time and v.name not in bounds and v.dimensions]
    times.sort(key=lambda time: (plain(time.name) not in ("valid time", "time", "date"), -time.data.size))
    measured = [
        (variable, time)
        for variable in variables
        if variable.data.dtype.kind == "f" and not variable.is_time and variable.name not in bounds
        if variable.role in (None, Role.VALUE)
        or (variable.role not in {*Role} - TIME_ROLES and "units" in variable.attributes)
        if (time := next((t for t in times if set(t.dimensions) <= set(variable.dimensions)), None))
    ]
    if not measured:
        raise InputError(
            "The NetCDF file has no variable along a time with units such as “days since 1980-01-01”. "
            "It has: {names}.",
            names=[variable.name for variable in variables[:10]] or ["–"],
        )
    limits.check_series_count(
        sum(v.data.size // v.data.shape[v.dimensions.index(t.dimensions[-1])] for v, t in measured)
    )
    facts = [
        (role, key, text) for key, text in attributes.items() if (role := role_of(key)) in METADATA_ROLES
    ]
    shared = metadata_of(fact for fact in facts if fact[1] not in ("id", "name"))
    shared = replace(shared, title=attributes.get("title", ""))
    segments: list[Segment] = []
    for at, (variable, time) in enumerate(measured):
        progress(at / len(measured))
        segments += _segments(variable, _at_day_starts(time, variables), variables, shared, sheet, notes)
        limits.check_series_count(len(segments))
    return segments


def _load(content: bytes) -> tuple[dict[str, str], list[_Variable]]:
    if importlib.util.find_spec("netCDF4") is None:
        raise missing_library("NetCDF")
    script = Path(__file__).with_name("netcdf_process.py")
    allowed_s = limits.NETCDF_SECONDS + len(content) // limits.MEGABYTE
    try:
        done = subprocess.run(
            [sys.executable, "-P", str(script), str(limits.MAX_ARRAY_VALUES)],
            input=content,
            capture_output=True,
            timeout=allowed_s,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        )
    except subprocess.TimeoutExpired:
        raise InputError(
            "The NetCDF file could not be opened within {seconds} s. It may be damaged.", seconds=allowed_s
        ) from None
    if done.returncode:
        raise damaged("NetCDF")
    arrays = np.load(io.BytesIO(done.stdout))
    contents = json.loads(arrays["contents"].item())
    limits.check_array_values(contents["count"])
    variables = [_Variable(**listed, data=arrays[str(at)]) for at, listed in enumerate(contents["variables"])]
    return contents["attributes"], [v for v in variables if len(set(v.dimensions)) == v.data.ndim]


def _at_day_starts(time: _Variable, variables: list[_Variable]) -> _Variable:
    """Date a day or a month by its lower bound, since its stamp may be its middle or its end."""
    for bounds in variables:
        named = bounds.name == time.attributes.get("bounds") and bounds.is_time
        if (
            named
            and bounds.data.shape == (*time.data.shape, 2)
            and (np.diff(bounds.data) >= DAY_SECONDS).all()
        ):
            return replace(time, data=bounds.data[..., 0])
    return time


def _places(
    variable: _Variable, along: str, variables: list[_Variable]
) -> Iterator[tuple[dict[str, int], Array | slice]]:
    """List each station's index in the other dimensions, with its rows along the time."""
    for other in variables:  # In a ragged array, the stations follow one another along one dimension.
        if other.data.ndim != 1 or other.data.dtype.kind != "f" or variable.dimensions != [along]:
            continue
        numbers = np.nan_to_num(other.data).clip(0, limits.MAX_ARRAY_VALUES).astype(np.int64)
        if along.endswith(f"/{other.attributes.get('sample_dimension')}"):
            limits.check_series_count(len(numbers))
            for at, stop in enumerate(np.cumsum(numbers)):
                yield {other.dimensions[0]: at}, slice(stop - numbers[at], stop)
            return
        if other.dimensions == [along] and (instance := other.attributes.get("instance_dimension")):
            for rows in groups_of(numbers):
                yield {f"{along.rpartition('/')[0]}/{instance}": int(numbers[rows[0]])}, rows
            return
    sizes = {
        name: size
        for name, size in zip(variable.dimensions, variable.data.shape, strict=True)
        if name != along
    }
    for index in np.ndindex(*sizes.values()):
        yield dict(zip(sizes, index, strict=True)), slice(None)


def _segments(
    variable: _Variable,
    time: _Variable,
    variables: list[_Variable],
    shared: Metadata,
    sheet: str,
    notes: Notes,
) -> Iterator[Segment]:
    along, attributes = time.dimensions[-1], variable.attributes
    meaning = " ".join(attributes.get(key, "") for key in ("long_name", "standard_name", "cell_methods"))
    described = Metadata(unit=attributes.get("units", ""), legend={plain(variable.name): meaning.strip()})
    places = list(_places(variable, along, variables))
    names: set[tuple[str, str]] = set()
    for index, rows in places:
        values, seconds = (v.data[tuple(index.get(d, rows) for d in v.dimensions)] for v in (variable, time))
        dated = (seconds >= _EARLIEST_S) & (seconds < _LATEST_S)
        if lost := int((~dated & ~np.isnan(values)).sum()):
            notes.warn(
                Notice(
                    "unread_dates",
                    "Values of {name} without a real date were left out. Values: {count:,}.",
                    name=variable.name,
                    count=lost,
                )
            )
        if np.isnan(values[dated]).all() and (len(places) > 1 or not dated.any()):
            continue
        station = _station(index, variable.group, variables).over(shared)
        if (len(places) > 1 and not (station.code or station.name)) or (station.code, station.name) in names:
            station = replace(station, code="", name=_position_name(station, index, variables))
        names.add((station.code, station.name))
        days, clock = np.divmod(seconds[dated].astype(np.int64), DAY_SECONDS)
        zones = np.full(len(days), NO_ZONE if time.offset_s is None else time.offset_s, np.int32)
        yield Segment(
            variable.name,
            described.over(station),
            days.astype("M8[D]"),
            clock,
            zones,
            values[dated],
            np.zeros(len(days), bool),
            np.flatnonzero(dated) + 1,
            sheet,
        )


def _coordinates(index: dict[str, int], variables: list[_Variable]) -> Iterator[_Variable]:
    for other in variables:
        sizes = zip(other.dimensions, other.data.shape, strict=True)
        if not other.is_time and all(index.get(dimension, size) < size for dimension, size in sizes):
            yield other


def _station(index: dict[str, int], group: str, variables: list[_Variable]) -> Metadata:
    facts = []
    for other in _coordinates(index, [v for v in variables if v.group in ("", group)]):
        names_rows = other.data.dtype.kind == "U" and len(other.dimensions) == 1
        role = other.role or (
            Role.STATION if names_rows and other.dimensions[0].endswith(f"/{other.name}") else None
        )
        if role in METADATA_ROLES:
            facts.append(
                (
                    role,
                    other.attributes.get("units", "") * (role is Role.AREA or role is Role.ELEVATION),
                    other.text(index),
                )
            )
    facts.sort(key=lambda fact: fact[0] is Role.STATION)
    station = metadata_of(
        (role, label, _signed(text) if role is Role.LONGITUDE else text) for role, label, text in facts
    )
    return station if STATION_ROLES & {fact[0] for fact in facts} else replace(station, name=group)


def _signed(longitude: str) -> str:
    """Bring longitudes within -180 to 180, as many grids count them from 0 to 360."""
    degrees = pd.to_numeric(longitude, errors="coerce")
    return f"{degrees - 360:.6f}" if degrees > 180 else longitude


def _position_name(station: Metadata, index: dict[str, int], variables: list[_Variable]) -> str:
    """Name a grid cell or an ensemble's member by its coordinates, or by its numbers where it has none."""
    axes = {
        v.dimensions[0]: v for v in _coordinates(index, variables) if v.dimensions == [f"/{v.group}/{v.name}"]
    }
    parts = [
        f"{dimension.rpartition('/')[2]} {f'{axes[dimension].text(index)}' if dimension in axes else at + 1}"
        for dimension, at in index.items()
    ]
    return " ".join(filter(None, [station.code or station.name, *parts]))

"""The stored form of a project: its stations, and digests in place of its series and layers."""

from collections.abc import Iterable, Mapping
from typing import Any, NotRequired, TypedDict

import pandas as pd

from hydrodash.records.coordinates import misplaced
from hydrodash.records.packing import (
    pack_layer,
    pack_series,
    station_from_json,
    station_to_json,
)
from hydrodash.records.project import Project, Station


class Contents(TypedDict):
    """A project as it is stored. A run's snapshot has the same form, with only the stations that it used."""

    stations: list[dict[str, Any]]
    series: dict[str, str]  # digests by station id
    layers: dict[str, str]  # digests by name
    credit: str
    default_pair: list[str] | None
    notices: NotRequired[list[dict[str, Any]]]  # from reading its folder


def pack_project(project: Project) -> tuple[Contents, dict[str, bytes]]:
    """Return the stored form, and the bytes of each version that it names."""
    contents, data = pack_records(project.stations.values(), project.series, project.layers)
    contents["credit"] = project.credit
    contents["default_pair"] = list(project.default_pair) if project.default_pair else None
    if project.notices:
        contents["notices"] = [notice.to_stored() for notice in project.notices]
    return contents, data


def pack_records(
    stations: Iterable[Station], series: Mapping[str, pd.Series], layers: Mapping[str, dict[str, Any]]
) -> tuple[Contents, dict[str, bytes]]:
    packed_series = {name: pack_series(values) for name, values in series.items()}
    packed_layers = {name: pack_layer(layer) for name, layer in layers.items()}
    contents = Contents(
        stations=[station_to_json(station) for station in stations],
        series={name: digest for name, (digest, _data) in packed_series.items()},
        layers={name: digest for name, (digest, _data) in packed_layers.items()},
        credit="",
        default_pair=None,
    )
    return contents, dict([*packed_series.values(), *packed_layers.values()])


def notices_still_true(old: Contents, new: Contents) -> list[dict[str, Any]]:
    """Those on a position go when it is put right, and all go when none of the old series is left."""
    notices = old.get("notices", [])
    if not notices or not old["series"].items() & new["series"].items():
        return []
    before, after = (
        [doubt.notice.to_stored() for doubt in misplaced([*map(station_from_json, contents["stations"])])]
        for contents in (old, new)
    )
    return [notice for notice in notices if notice in after or notice not in before]

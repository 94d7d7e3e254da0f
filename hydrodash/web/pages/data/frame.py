"""Where the maps of the Data page open."""

from collections.abc import Iterable
from typing import Any

from hydrodash.records.coordinates import position_of
from hydrodash.records.layers import bounds_of
from hydrodash.records.project import Project

_WORLD = [(-120.0, -45.0), (60.0, 55.0)]


def frame_of(project: Project, shown: Iterable[dict[str, Any]] = ()) -> list[tuple[float, float]]:
    """Find the coordinates to open a map on: the stations and `shown`, else any layer, else the world."""
    stations = [position[::-1] for station in project.stations.values() if (position := position_of(station))]
    corners = [
        corner
        for layer in shown or ([] if stations else project.layers.values())
        for corner in bounds_of(layer)
    ]
    return stations + corners or _WORLD

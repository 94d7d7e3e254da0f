"""Where stations go on a drawing. Coordinates are pixels, y downwards."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from hydrodash.records.layers.basemap import Bounds
from hydrodash.records.project import Station

KM_PER_DEGREE = 111.2
MARGINS = (0.16, 0.11)  # shares of the width and height kept for labels


@dataclass(frozen=True)
class Projection:
    """An equirectangular projection about the map's centre, which is true enough over one river basin."""

    centre: np.ndarray  # longitude and latitude
    size: np.ndarray
    pixels_per_degree: float  # of latitude

    @classmethod
    def onto(cls, bounds: Bounds, size: np.ndarray, margins: tuple[float, float] = MARGINS) -> Self:
        corners = np.reshape(bounds, (2, 2))
        centre = corners.mean(axis=0)
        span = np.abs((corners[1] - corners[0]) * _stretch(centre))
        return cls(centre, size, float((size * (1 - 2 * np.array(margins)) / span).min()))

    @property
    def pixels_per_km(self) -> float:
        return self.pixels_per_degree / KM_PER_DEGREE

    def __call__(self, degrees: np.ndarray) -> np.ndarray:
        return self.size / 2 + self.pixels_per_degree * (degrees - self.centre) * _stretch(self.centre)

    def bounds(self, times: float = 1.0) -> Bounds:
        """Return what the drawing shows, or one that is `times` as wide and high."""
        half = times * self.size / 2 / self.pixels_per_degree / np.abs(_stretch(self.centre))
        (west, south), (east, north) = self.centre - half, self.centre + half
        return west, south, east, north


def _stretch(centre: np.ndarray) -> np.ndarray:
    return np.array([max(math.cos(math.radians(centre[1])), 0.05), -1])


def mapped(
    stations: Sequence[Station], projection: Projection, em: float, linked: Collection[str]
) -> tuple[dict[str, np.ndarray], bool]:
    """Return each station's point, and whether one had to be moved off another marker.

    River gauges choose first. A rain gauge in `linked` moves far enough for its link to show.
    """
    points: dict[str, np.ndarray] = {}
    moved = False
    angles = np.radians([-135, -45, 135, 45, -90, 90, 180, 0])
    ring = np.column_stack([np.cos(angles), np.sin(angles)])
    for station in sorted(stations, key=lambda station: (station.kind == "rain", station.id not in linked)):
        point = projection(np.array([station.longitude, station.latitude], float))
        taken = np.array(list(points.values())).reshape(-1, 2)
        if (np.linalg.norm(taken - point, axis=1) < em).any():
            apart = (3.2 if station.kind == "rain" and station.id in linked else 1.4) * em
            room = np.linalg.norm((point + apart * ring)[:, None] - taken, axis=2).min(axis=1)
            point, moved = point + apart * ring[np.minimum(room, 0.9 * apart).argmax()], True
        points[station.id] = point
    return points, moved


def schematic(stations: Sequence[Station], size: np.ndarray) -> dict[str, np.ndarray]:
    """Place rain gauges down the left and river gauges down the right."""
    columns = [[s for s in stations if (s.kind == "rain") == is_rain] for is_rain in (True, False)]
    return {
        station.id: size * [x, (row + 1) / (len(column) + 1)]
        for x, column in zip((0.27, 0.68), columns, strict=True)
        for row, station in enumerate(column)
    }

"""Where stations go on a drawing. Coordinates are pixels, y downwards."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hydrodash.records.project import Station

KM_PER_DEGREE = 111.2
SMALLEST_SPAN_DEGREES = 0.05
MARGINS = np.array([0.17, 0.13])  # shares of the width and height kept for labels
CLOSEST_PIXELS = 12


@dataclass(frozen=True)
class Projection:
    """Equirectangular about the stations, which is true enough over one river basin."""

    centre: np.ndarray  # longitude and latitude
    size: np.ndarray
    pixels_per_degree: float  # of latitude

    @property
    def pixels_per_km(self) -> float:
        return self.pixels_per_degree / KM_PER_DEGREE

    def __call__(self, degrees: np.ndarray) -> np.ndarray:
        return self.size / 2 + self.pixels_per_degree * _flatten(degrees, self.centre)


def _flatten(degrees: np.ndarray, centre: np.ndarray) -> np.ndarray:
    return (degrees - centre) * [math.cos(math.radians(centre[1])), -1]


def has_position(station: Station) -> bool:
    return station.latitude is not None and station.longitude is not None


def _degrees(stations: Sequence[Station]) -> np.ndarray:
    return np.array([(station.longitude, station.latitude) for station in stations], float)


def fit(stations: Sequence[Station], size: np.ndarray) -> Projection:
    degrees = _degrees(stations)
    centre = (degrees.min(axis=0) + degrees.max(axis=0)) / 2
    span = np.maximum(np.ptp(_flatten(degrees, centre), axis=0), SMALLEST_SPAN_DEGREES)
    return Projection(centre, size, float((size * (1 - 2 * MARGINS) / span).min()))


def mapped(
    stations: Sequence[Station], projection: Projection, apart: float
) -> tuple[dict[str, np.ndarray], bool]:
    """Each station's point, and whether a rain gauge had to be moved off another marker."""
    points: dict[str, np.ndarray] = {}
    moved = False
    angles = np.radians([-135, -45, 135, 45, -90, 90, 180, 0])
    around = apart * np.column_stack([np.cos(angles), np.sin(angles)])
    for station in sorted(stations, key=lambda station: station.kind == "rain"):
        point = projection(_degrees([station]))[0]
        if station.kind == "rain" and points:
            taken = np.array(list(points.values()))
            if np.linalg.norm(taken - point, axis=1).min() < CLOSEST_PIXELS:
                room = np.linalg.norm((point + around)[:, None] - taken, axis=2).min(axis=1)
                point, moved = point + around[np.minimum(room, 0.9 * apart).argmax()], True
        points[station.id] = point
    return points, moved


def schematic(stations: Sequence[Station], size: np.ndarray) -> dict[str, np.ndarray]:
    """Rain gauges down the left and river gauges down the right."""
    columns = [[s for s in stations if (s.kind == "rain") == is_rain] for is_rain in (True, False)]
    return {
        station.id: size * [x, 0.05 + 0.8 * (row + 1) / (len(column) + 1)]
        for x, column in zip((0.25, 0.72), columns, strict=True)
        for row, station in enumerate(column)
    }

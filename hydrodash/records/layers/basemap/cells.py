"""The format of world.zip: the world at three levels of detail, each cut into square cells.

A member "LEVEL/COLUMN_ROW.json" maps each kind of feature to rows of [name, rank, run, ...]. A run is a
point, a line or a ring, as whole thousandths of a degree: east and north of its first point, then each step
to the next. A polygon's first run is its shell.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

Bounds = tuple[float, float, float, float]  # west, south, east and north, in degrees

UNITS_PER_DEGREE = 1000
AREAS = ("sea", "lake", "urban", "country")
POINTS = ("town", "country_name")


@dataclass(frozen=True)
class Level:
    name: str
    cell_degrees: int
    tolerance_degrees: float  # by which its lines may leave their source's

    def cells(self, bounds: Bounds) -> Iterator[tuple[str, Bounds]]:
        """Return the member name and bounds of each cell that reaches into `bounds`."""
        west, south, east, north = bounds
        size = self.cell_degrees
        for column in range(
            math.floor((max(west, -180) + 180) / size), math.ceil((min(east, 180) + 180) / size)
        ):
            for row in range(
                math.floor((max(south, -90) + 90) / size), math.ceil((min(north, 90) + 90) / size)
            ):
                left, bottom = column * size - 180, row * size - 90
                yield f"{self.name}/{column}_{row}.json", (left, bottom, left + size, bottom + size)


LEVELS = (Level("world", 180, 0.08), Level("region", 20, 0.015), Level("basin", 5, 0.0015))
COUNTRIES = "countries.json"


@dataclass(frozen=True)
class Feature:
    kind: str
    shape: shapely.Geometry
    name: str = ""
    rank: int = 0  # the higher, the sooner it is named; of a town, 10 log10 of its population


def encode(features: list[Feature]) -> dict[str, list[Any]]:
    """Encode features, which must have single parts."""
    rows: dict[str, list[Any]] = {}
    for feature in features:
        parts = shapely.get_rings(feature.shape) if feature.kind in AREAS else [feature.shape]
        points = [np.rint(shapely.get_coordinates(part) * UNITS_PER_DEGREE).astype(int) for part in parts]
        runs = [np.diff(each, axis=0, prepend=0).ravel().tolist() for each in points]
        rows.setdefault(feature.kind, []).append([feature.name, feature.rank, *runs])
    return rows


def decode(rows: dict[str, list[Any]]) -> list[Feature]:
    return [
        Feature(kind, shape, name, rank)
        for kind, of_kind in rows.items()
        for (name, rank, *_runs), shape in zip(of_kind, _shapes(kind, of_kind), strict=True)
    ]


def _shapes(kind: str, rows: list[Any]) -> np.ndarray:
    runs = [run for row in rows for run in row[2:]]
    counts = np.array([len(run) // 2 for run in runs])
    totals = np.array([number for run in runs for number in run]).reshape(-1, 2).cumsum(axis=0)
    before_each_run = np.vstack([[0, 0], totals])[counts.cumsum() - counts]
    points = (totals - before_each_run.repeat(counts, axis=0)) / UNITS_PER_DEGREE
    if kind in POINTS:
        return shapely.points(points)
    run_of_point = np.arange(len(runs)).repeat(counts)
    if kind not in AREAS:
        return shapely.linestrings(points, indices=run_of_point)
    row_of_ring = np.arange(len(rows)).repeat([len(row) - 2 for row in rows])
    return shapely.polygons(shapely.linearrings(points, indices=run_of_point), indices=row_of_ring)

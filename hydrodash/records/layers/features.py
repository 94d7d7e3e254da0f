"""Checking GeoJSON, and reaching all of its points at once."""

import math
from typing import Any

import numpy as np

from hydrodash.core.arrays import Floats
from hydrodash.messages import InputError, Notice
from hydrodash.records.limits import MAX_DRAWN_POINTS, MAX_LAYER_POINTS
from hydrodash.records.matching import fold

# How many lists lie between a geometry's coordinates and a run of points.
_DEPTHS = {
    "Point": -1,
    "MultiPoint": 0,
    "LineString": 0,
    "MultiLineString": 1,
    "Polygon": 1,
    "MultiPolygon": 2,
}
_NAME_FIELDS = ("name", "nombre", "nome", "nom", "label")
_DRAWN_AS_HTML = ("tooltip", "popup")  # by the map library


class Features:
    """A checked FeatureCollection. `runs` are its own lists of points: changing them changes it."""

    def __init__(self, document: Any) -> None:
        self.runs: list[list[list[float]]] = []
        self.lines: list[list[list[float]]] = []  # the runs that are lines or rings
        kind = document.get("type") if isinstance(document, dict) else None
        if kind == "FeatureCollection" and isinstance(document.get("features"), list):
            self.collection = document
        elif kind == "Feature":
            self.collection = {"type": "FeatureCollection", "features": [document]}
        elif kind in (*_DEPTHS, "GeometryCollection"):
            self.collection = {
                "type": "FeatureCollection",
                "features": [{"type": "Feature", "geometry": document}],
            }
        else:
            raise InputError("The file is JSON, but not GeoJSON.")
        self.declared_system = _declared(document.pop("crs", None))
        kept = []
        for number, feature in enumerate(self.collection["features"], 1):
            try:
                if feature["geometry"] is not None and self._add(feature["geometry"]):
                    kept.append(
                        feature | {"type": "Feature", "properties": _properties(feature.get("properties"))}
                    )
            except (KeyError, TypeError, ValueError, AttributeError, OverflowError, RecursionError):
                raise InputError(
                    "Feature {number} of the layer has a damaged geometry.", number=number
                ) from None
        self.collection["features"] = kept
        if not kept:
            raise InputError("The layer has nothing to draw.")
        if self.count > MAX_LAYER_POINTS:
            raise InputError("The layer has more than the limit of {limit:,} points.", limit=MAX_LAYER_POINTS)

    def _add(self, geometry: dict[str, Any]) -> bool:
        """Add a geometry, and tell whether it has any point."""
        if geometry["type"] == "GeometryCollection":
            geometry["geometries"] = [part for part in geometry["geometries"] if self._add(part)]
            return bool(geometry["geometries"])
        depth = _DEPTHS[geometry["type"]]
        if not geometry["coordinates"]:
            return False
        coordinates = geometry["coordinates"] = _as_lists(geometry["coordinates"], depth + 1)
        runs = [[coordinates]] if depth < 0 else [coordinates]
        for _level in range(depth):
            runs = [run for part in runs for run in part]
        self.runs += runs
        if "Point" not in geometry["type"]:
            self.lines += runs
        return True

    @property
    def count(self) -> int:
        return sum(map(len, self.runs))

    def points(self) -> Floats:
        return np.array([point for run in self.runs for point in run], dtype=float)

    def move_to(self, points: Floats) -> None:
        self.collection.pop("bbox", None)
        for point, moved in zip((point for run in self.runs for point in run), points.tolist(), strict=True):
            point[:] = moved


def _as_lists(coordinates: Any, depth: int) -> list[Any]:
    if isinstance(coordinates, str) or not coordinates:
        raise ValueError
    if depth:
        return [_as_lists(part, depth - 1) for part in coordinates]
    x, y = map(float, coordinates[:2])
    if not math.isfinite(x + y):
        raise ValueError
    return [x, y]


def _declared(crs: Any) -> str | None:
    properties = crs.get("properties") if isinstance(crs, dict) else None
    name = properties.get("name") or properties.get("code") if isinstance(properties, dict) else None
    return str(name) if name else None


def _properties(found: Any) -> dict[str, Any]:
    """Keep plain values only, with the feature's name under "name", where the map looks for it."""
    properties = {
        key: value if isinstance(value, str | int | float | None) else str(value)
        for key, value in (found.items() if isinstance(found, dict) else ())
        if key not in _DRAWN_AS_HTML and not (isinstance(value, float) and not math.isfinite(value))
    }
    if "name" not in properties:
        names = (v for word in _NAME_FIELDS for k, v in properties.items() if v and word in fold(k).split())
        if (name := next(names, None)) is not None:
            properties["name"] = str(name)
    return properties


def thin(features: Features) -> list[Notice]:
    """Drop the points of lines that lie closest together, until a browser can draw the layer."""
    before = features.count
    if before <= MAX_DRAWN_POINTS:
        return []
    lines = [line for line in features.lines if len(line) > 4]
    points = np.array([point for line in lines for point in line]).reshape(-1, 2)
    lengths = np.array([len(line) for line in lines], dtype=int)
    ends = np.cumsum(lengths)
    for cell_degrees in 1e-5 * 2.0 ** np.arange(12):
        keep = np.diff(np.floor(points / cell_degrees), axis=0, prepend=np.nan).any(axis=1)
        for share in (1, 2 / 3, 1 / 3):  # a ring needs four points
            keep[ends - np.ceil(lengths * share).astype(int)] = True
        keep[ends - 1] = True
        if before - np.count_nonzero(~keep) <= MAX_DRAWN_POINTS:
            break
    else:
        raise InputError("The layer has too many features to draw. Clip it to your basin in a GIS.")
    for line, end, length in zip(lines, ends, lengths, strict=True):
        line[:] = points[end - length : end][keep[end - length : end]].tolist()
    return [
        Notice(
            "thinned",
            "The layer was thinned from {before:,} to {after:,} points, to a detail of about {metres:.0f} m.",
            before=before,
            after=features.count,
            metres=float(cell_degrees) * 111_000,
        )
    ]

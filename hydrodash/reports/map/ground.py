"""A project's GeoJSON layers as SVG."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from markupsafe import Markup

from hydrodash.reports.map.layout import Projection
from hydrodash.reports.markup import tag

LAND = "#F3F1EA"
WATER = "#CFE4F2"
RIVER = "#7DB4D8"
MOST_PLACES = 60
_FILLS = {"land": LAND, "sea": WATER, "lake": WATER}


@dataclass(frozen=True)
class Place:
    name: str
    kind: str
    points: np.ndarray  # a point, or the part of a river that is in view


def _parts(geometry: Mapping[str, Any] | None) -> Iterator[tuple[str, list[Any]]]:
    """Each Point, LineString and Polygon, as a list of coordinate lists."""
    if not geometry:
        return
    for member in geometry.get("geometries", ()):
        yield from _parts(member)
    shape, coordinates = geometry["type"], geometry.get("coordinates")
    for part in (coordinates if shape.startswith("Multi") else [coordinates]) if coordinates else ():
        single = shape.removeprefix("Multi")
        yield single, {"Point": [[part]], "LineString": [part]}.get(single, part)


def _path(lines: list[np.ndarray], closed: bool) -> str:
    steps = []
    for line in lines:
        pixels = line.round(1)
        moves = np.append(True, np.diff(line.round(), axis=0).any(axis=1))  # skip what no pixel would show
        steps.append("M" + " ".join(f"{x:g},{y:g}" for x, y in pixels[moves]) + "Z" * closed)
    return "".join(steps)


def draw_layers(
    layers: Mapping[str, Mapping[str, Any]], projection: Projection
) -> tuple[list[Markup], list[Place]]:
    """The shapes in view, bottom first, and the named places that the map may label."""
    ground, outlines, size = [], [], projection.size
    places: dict[str, Place] = {}
    for layer in layers.values():
        for feature in layer.get("features", [layer]):
            properties = feature.get("properties") or {}
            kind, name = str(properties.get("kind")), str(properties.get("name") or "")
            for shape, coordinates in _parts(feature.get("geometry", feature)):
                lines = [projection(np.array([xy[:2] for xy in line], float)) for line in coordinates if line]
                points = np.vstack(lines) if lines else np.empty((0, 2))
                near = (
                    len(points)
                    and (points.max(axis=0) > -size).all()
                    and (points.min(axis=0) < 2 * size).all()
                )
                if not near:
                    continue
                in_view = points[((points > 0) & (points < size)).all(axis=1)]
                if name and len(in_view) and (shape == "Point" or kind == "river"):
                    places.setdefault(name, Place(name, kind, in_view))
                if shape == "Polygon" and kind in _FILLS:
                    ground.append(tag("path", d=_path(lines, True), fill=_FILLS[kind], fill_rule="evenodd"))
                elif shape != "Point":
                    colour, width = ("#A9A48F", 1) if shape == "Polygon" else (RIVER, 1.8)
                    d = _path(lines, shape == "Polygon")
                    outlines.append(tag("path", d=d, fill="none", stroke=colour, stroke_width=width))
    return ground + outlines, list(places.values())[:MOST_PLACES]

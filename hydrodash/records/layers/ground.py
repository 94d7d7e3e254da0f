"""What a map shows under its stations: the base map and a project's own layers, cut to one view."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from hydrodash.records.layers import basemap
from hydrodash.records.layers.basemap import Bounds, Feature

WATER_AND_LAND = ("sea", "lake", "land")
TOLERANCE_PX = 0.7  # by which a drawn line may leave its course
MOST_OWN_NAMES = 60
SHORTEST_NAMED_PX = 50  # across a river or a lake
_BOTTOM_FIRST = ("urban", "road", "sea", "lake", "border", "river", "area", "catchment", "line", "schematic")
# For points, lines and polygons: the kinds that a layer may name, and last the one that all others get.
_OWN_KINDS = (("volcano", "town", "place"), ("river", "schematic", "line"), (*WATER_AND_LAND, "area"))


@dataclass(frozen=True)
class Place:
    name: str
    kind: str
    points: np.ndarray  # longitudes and latitudes at which the name may stand, the best first
    own: bool  # from the project's layers


@dataclass(frozen=True)
class Ground:
    """What a map draws under the stations.

    Shapes come bottom first, and places with the most important first.
    """

    base: list[Feature]
    own: list[Feature]
    places: list[Place]


def shape_of(feature: Mapping[str, Any]) -> shapely.Geometry:
    """Return the geometry of a GeoJSON feature; empty if it has too few points for its type."""
    try:
        return shapely.force_2d(
            shapely.geometry.shape(feature.get("geometry") or {"type": "GeometryCollection"})
        )
    except (ValueError, IndexError, shapely.errors.ShapelyError):
        return shapely.GeometryCollection()


def own_features(layers: Mapping[str, Mapping[str, Any]]) -> list[Feature]:
    """Return the features of a project's layers, each with a kind that the map can paint."""
    found = []
    for layer in layers.values():
        for feature in layer.get("features", ()):
            properties = feature.get("properties") or {}
            for shape in _of_one_dimension(shape_of(feature)):
                kinds = _OWN_KINDS[shapely.get_dimensions(shape)]
                kind = properties["kind"] if properties.get("kind") in kinds else kinds[-1]
                if kind != "land":  # Land is the map's background.
                    found.append(Feature(kind, shape, str(properties.get("name") or "")))
    return found


def _of_one_dimension(shape: shapely.Geometry) -> Iterator[shapely.Geometry]:
    if shape.geom_type in ("GeometryCollection", "MultiPoint"):
        for part in shape.geoms:
            yield from _of_one_dimension(part)
    elif not shape.is_empty:
        yield shapely.make_valid(shape, method="structure", keep_collapsed=False) if shape.area else shape


def ground_in(own: Sequence[Feature], bounds: Bounds, degrees_per_pixel: float, spacing_px: float) -> Ground:
    """Return the part within `bounds`, at the detail that a pixel can show.

    Towns stand `spacing_px` apart.
    """
    base = _cut(basemap.features_in(bounds, degrees_per_pixel), bounds, degrees_per_pixel)
    own = _cut(own, bounds, degrees_per_pixel)
    mine = [*_waters(own, degrees_per_pixel, own=True), *_points(own, own=True)[:MOST_OWN_NAMES]]
    towns = _spaced([each for each in base if _is_point(each)], spacing_px * degrees_per_pixel)
    named = {place.name for place in mine}
    others = [*_waters(base, degrees_per_pixel, own=False), *_points(towns, own=False)]
    return Ground(_shapes(base), _shapes(own), mine + [each for each in others if each.name not in named])


def _is_point(feature: Feature) -> bool:
    return feature.kind not in _BOTTOM_FIRST


def _cut(features: Sequence[Feature], bounds: Bounds, degrees_per_pixel: float) -> list[Feature]:
    shapes = shapely.clip_by_rect([each.shape for each in features], *bounds)
    shapes = shapely.simplify(shapes, TOLERANCE_PX * degrees_per_pixel, preserve_topology=False)
    cut = zip(features, shapes, strict=True)
    return [replace(each, shape=shape) for each, shape in cut if not shape.is_empty]


def _shapes(features: Sequence[Feature]) -> list[Feature]:
    shapes = (each for each in features if not _is_point(each))
    return sorted(shapes, key=lambda each: _BOTTOM_FIRST.index(each.kind))


def _points(features: Sequence[Feature], *, own: bool) -> list[Place]:
    points = filter(_is_point, features)
    return [Place(each.name, each.kind, shapely.get_coordinates(each.shape), own) for each in points]


def _waters(features: Sequence[Feature], degrees_per_pixel: float, *, own: bool) -> list[Place]:
    """Return each named river and lake once, on its longest piece."""
    longest: dict[str, Feature] = {}
    for feature in sorted(features, key=lambda each: -each.shape.length):
        is_water = feature.kind in ("river", "schematic", "lake")
        across_px = math.dist(feature.shape.bounds[:2], feature.shape.bounds[2:]) / degrees_per_pixel
        if is_water and feature.name and across_px > SHORTEST_NAMED_PX:
            longest.setdefault(feature.name, feature)
    places = []
    for feature in list(longest.values())[:MOST_OWN_NAMES]:
        if feature.kind == "lake":
            points = feature.shape.representative_point()
        else:
            shares = [0.5, 0.35, 0.65, 0.2, 0.8, 0.08, 0.92]
            points = shapely.line_interpolate_point(feature.shape, shares, normalized=True)
        places.append(Place(feature.name, "water", shapely.get_coordinates(points), own))
    return places


def _spaced(towns: Sequence[Feature], apart_degrees: float) -> list[Feature]:
    """Return the most important towns that stand apart.

    No suburb is named in place of a town that had no room.
    """
    towns = sorted(towns, key=lambda town: -town.rank)
    points = shapely.get_coordinates([town.shape for town in towns])
    kept, free = [], np.ones(len(towns), dtype=bool)
    while free.any():
        best = int(free.argmax())
        east, north = (points - points[best]).T
        distances = np.hypot(east * math.cos(math.radians(points[best, 1])), north) / apart_degrees
        is_suburb = (distances[:best] < 0.5).any()
        free &= distances > (0.5 if is_suburb else 1)
        kept += [] if is_suburb else [towns[best]]
    return kept

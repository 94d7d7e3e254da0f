"""Catchment outlines: polygons of a layer that are tied to river gauges, and what follows from them.

A polygon is tied to the gauge whose id is in its property "gauge", so the tie travels with its layer.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from hydrodash.messages import InputError
from hydrodash.records.coordinates import position_of
from hydrodash.records.layers.ground import WATER_AND_LAND, shape_of
from hydrodash.records.network import Network
from hydrodash.records.project import OUTPUT_KINDS, Project, Station

GAUGE_PROPERTY = "gauge"
WEIGHT_DECIMALS = 3

OutlineKey = tuple[str, int]  # the name of a layer, and the index of a feature in it


@dataclass(frozen=True)
class Outline:
    key: OutlineKey
    name: str
    shape: shapely.Geometry  # in degrees
    gauge: str = ""

    @cached_property
    def area_km2(self) -> float:
        return area_km2(self.shape)

    def edge_km(self, station: Station) -> float:
        """Return the distance from a station to the outline's edge; infinite without a position."""
        if station.latitude is None or station.longitude is None:
            return math.inf
        return _in_km(self.shape.boundary, station.longitude, station.latitude).distance(shapely.Point(0, 0))


def area_km2(shape: shapely.Geometry) -> float:
    """Return the area of a shape in degrees, on the WGS 84 ellipsoid."""
    import pyproj

    area_m2, _perimeter = pyproj.Geod(ellps="WGS84").geometry_area_perimeter(shapely.orient_polygons(shape))
    return area_m2 / 1e6


def _in_km(shape: shapely.Geometry, longitude: float, latitude: float) -> shapely.Geometry:
    """Return the shape in Lambert's equal-area projection about a place."""
    import pyproj

    project = pyproj.Proj(f"+proj=laea +lon_0={longitude} +lat_0={latitude} +ellps=WGS84 +units=km")
    return shapely.transform(shape, lambda points: np.column_stack(project(*points.T.tolist())))


def outlines(project: Project, *, tied_only: bool = False) -> Iterator[Outline]:
    """Return the polygons of the project's layers that could be catchments."""
    gauges = {station.id for station in project.of_kind(*OUTPUT_KINDS)}
    for layer, collection in project.layers.items():
        for index, feature in enumerate(collection.get("features", ())):
            properties = feature.get("properties") or {}
            gauge = _gauge_of(properties) if _gauge_of(properties) in gauges else ""
            if not gauge and (tied_only or properties.get("kind") in WATER_AND_LAND):
                continue
            if "Polygon" in (feature.get("geometry") or {}).get("type", ""):
                shape = shapely.make_valid(shape_of(feature), method="structure", keep_collapsed=False)
                if shape.area:
                    yield Outline((layer, index), str(properties.get("name") or index + 1), shape, gauge)


def _gauge_of(properties: Mapping[str, Any]) -> str:
    value = properties.get(GAUGE_PROPERTY)
    return "" if value is None else str(value)


def catchments(project: Project) -> dict[str, shapely.Geometry]:
    """Return the catchment of each gauge that has an outline.

    It includes the outlines of the gauges upstream, so a layer may hold whole catchments or sub-basins.
    """
    tied, network = list(outlines(project, tied_only=True)), Network(project.stations)
    return {
        gauge: shapely.union_all(
            [each.shape for each in tied if gauge in (each.gauge, *network.downstream(each.gauge))]
        )
        for gauge in dict.fromkeys(each.gauge for each in tied)
    }


def tied_layers(project: Project, ties: Mapping[str, OutlineKey | None]) -> dict[str, dict[str, Any]]:
    """Return the layers that change when each gauge is tied to one outline, or with None to no outline."""
    wanted = {key: gauge for gauge, key in ties.items() if key}
    if wanted.keys() - {outline.key for outline in outlines(project)}:
        raise InputError("That outline is no longer in the project.")
    changed = {}
    for layer, collection in project.layers.items():
        features = list(collection.get("features", ()))
        for index, feature in enumerate(features):
            properties = dict(feature.get("properties") or {})
            if (layer, index) in wanted:
                features[index] = feature | {
                    "properties": properties | {GAUGE_PROPERTY: wanted[layer, index]}
                }
            elif _gauge_of(properties) in ties:
                del properties[GAUGE_PROPERTY]
                features[index] = feature | {"properties": properties}
        if features != collection.get("features", []):
            changed[layer] = collection | {"features": features}
    return changed


def thiessen_weights(catchment: shapely.Geometry, gauges: Sequence[Station]) -> dict[str, float]:
    """Return the share of a catchment that lies nearest to each gauge (Thiessen 1911), the largest first.

    Gauges at one position share its polygon equally. Those with no position, or no share, are left out.
    """
    sites: dict[tuple[float, float], list[str]] = {}
    for gauge in gauges:
        if position := position_of(gauge):
            sites.setdefault(position[::-1], []).append(gauge.id)
    if not sites:
        return {}
    centre = catchment.centroid
    area = shapely.make_valid(_in_km(catchment, centre.x, centre.y))
    points = _in_km(shapely.MultiPoint(list(sites)), centre.x, centre.y)
    cells = shapely.voronoi_polygons(points, extend_to=area, ordered=True).geoms if len(sites) > 1 else [area]
    weights = {
        id: round((cell & area).area / area.area / len(ids), WEIGHT_DECIMALS)
        for ids, cell in zip(sites.values(), cells, strict=True)
        for id in ids
    }
    return {id: weight for id, weight in sorted(weights.items(), key=lambda item: -item[1]) if weight}

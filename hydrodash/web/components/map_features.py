"""Stations, links and catchments as the GeoJSON that assets/map.js draws."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from hydrodash.messages import N_, _
from hydrodash.records.network import Network
from hydrodash.records.project import OUTPUT_KINDS, TEMPERATURE_KINDS, Project, Station
from hydrodash.reports.map import look

SYMBOL_NAMES = {
    "rain": N_("Rain gauge"),
    "areal": N_("Mean rain over an area"),
    "discharge": N_("Flow gauge"),
    "level": N_("Level gauge"),
    "pet": N_("Evaporation station"),
    "temperature": N_("Temperature station"),
}
FAN_SPACING_PX = 26  # between the markers of stations that share a position
TOUCHING_SHARE = 0.01  # of the stations' extent
MOST_TOUCHING_DEGREES = 0.01
MOST_LABELLED_LINKS = 60
OUTLINE_DETAIL = 500  # An outline is simplified to this share of its width.


@dataclass(frozen=True)
class Link:
    input: str
    output: str
    label: str = ""  # beside the line: a time
    strength: float = 0.5  # 0 to 1, the line's width
    doubtful: bool = False  # drawn grey and dashed
    description: str = ""  # on hover
    href: str | None = None  # opened by a click


def network_links(project: Project) -> list[Link]:
    """Return a link from each station to the gauge that it is said to flow to."""
    return [
        Link(s.id, s.flows_to, strength=0.3)
        for s in project.stations.values()
        if s.flows_to in project.stations
    ]


def symbol_of(station: Station) -> str:
    if station.kind in TEMPERATURE_KINDS:
        return "temperature"
    return "areal" if station.kind == "rain" and station.areal else station.kind


def point_of(station: Station) -> tuple[float, float] | None:
    """Return a station's longitude and latitude."""
    return (
        None
        if station.longitude is None or station.latitude is None
        else (station.longitude, station.latitude)
    )


def describe(station: Station) -> str:
    return f"{station.label} · {_(SYMBOL_NAMES[symbol_of(station)])}"


def with_roles(project: Project, links: Sequence[Link]) -> list[tuple[Link, look.Role]]:
    """Return the links that can be drawn, the most important first. The project's network decides how."""
    network, placed = (
        Network(project.stations),
        {id for id, each in project.stations.items() if point_of(each)},
    )
    return [
        (link, role)
        for link in sorted(links, key=lambda link: (link.doubtful, -link.strength))
        if link.output in placed and (role := look.role_of(network, link.input, link.output))
    ]


def network(
    stations: Sequence[Station],
    selected: Collection[str | None],
    links: Sequence[tuple[Link, look.Role]],
    catchments: Sequence[shapely.Geometry] = (),
) -> dict[str, Any]:
    positions = {station.id: position for station in stations if (position := point_of(station))}
    rain = {station.id for station in stations if station.kind == "rain"}
    features = [*map(_catchment_feature, catchments)]
    for rank, (link, role) in enumerate(links):
        if end := positions.get(link.output):
            line, mark = _link_features(link, role, positions.get(link.input, end), end, link.input in rain)
            features += [line] * (positions.get(link.input, end) != end) + [mark] * (
                rank < MOST_LABELLED_LINKS
            )
    for group in _huddles([station for station in stations if station.id in positions]):
        for index, station in enumerate(group):
            chosen = station.id in selected
            properties = {
                "station": station.id,
                "symbol": symbol_of(station),
                "label": station.label,
                "description": describe(station),
                "selected": chosen,
                "priority": 7 if chosen else 6 if station.kind in OUTPUT_KINDS else 4,
                "offset": _fan(index),
            }
            features.append(_feature("Point", positions[station.id], properties))
    return {"type": "FeatureCollection", "features": features}


def _huddles(stations: list[Station]) -> list[list[Station]]:
    """Group the stations whose markers would cover each other when the map opens, river gauges first."""
    if not stations:
        return []
    stations = sorted(stations, key=lambda station: station.kind not in OUTPUT_KINDS)
    points = np.array([point_of(station) for station in stations])
    reach = np.clip(TOUCHING_SHARE * np.ptp(points, axis=0).max(), 1e-4, MOST_TOUCHING_DEGREES)
    huddles, free = [], np.ones(len(stations), dtype=bool)
    for index, point in enumerate(points):
        if free[index]:
            near = free & (np.abs(points - point).max(axis=1) <= reach)
            huddles.append([stations[each] for each in np.flatnonzero(near)])
            free &= ~near
    return huddles


def _fan(index: int) -> tuple[int, int]:
    """Return the first station of a position stays on it; the others stand in rings of six round it."""
    ring, place = divmod(index + 5, 6)
    angle = math.radians(60 * place - 120)
    return round(ring * FAN_SPACING_PX * math.cos(angle)), round(ring * FAN_SPACING_PX * math.sin(angle))


def _link_features(
    link: Link, role: look.Role, start: tuple[float, float], end: tuple[float, float], from_rain: bool
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the line, and a mark that bears the label and, where water is known to flow, an arrowhead."""
    colour = look.DOUBTFUL if link.doubtful else look.link_colour(role)
    width = 1.2 + 3 * min(max(link.strength, 0), 1) ** 2
    dashes = f"0.1 {2 * width + 2:.1f}" if role == "stand_in" else "4 6" if link.doubtful else None
    style = {
        "color": colour,
        "weight": width + (role == "stand_in"),
        "opacity": 0.8,
        "dashArray": dashes,
        "className": f"link {role}",
    }
    east, north = end[0] - start[0], end[1] - start[1]
    shared = {"description": link.description, "href": link.href}
    mark = {
        "label": link.label,
        "colour": colour,
        "solid": from_rain and not link.doubtful,
        "arrow": role == "upstream" and start != end,
        "priority": 3 if link.doubtful else 5,
        "bearing": math.degrees(math.atan2(east * math.cos(math.radians(start[1])), north)),
    }
    return (
        _feature("LineString", [start, end], shared | {"style": style}),
        _feature("Point", [start[0] + 0.5 * east, start[1] + 0.5 * north], shared | mark),
    )


def _catchment_feature(shape: shapely.Geometry) -> dict[str, Any]:
    plain = shape.simplify(math.sqrt(shape.envelope.area) / OUTLINE_DETAIL)
    geometry = shapely.transform(plain, lambda points: points.round(5)).__geo_interface__
    style = leaflet_style(look.PAINTS["catchment"]) | {"interactive": False, "className": "catchment"}
    return {"type": "Feature", "geometry": geometry, "properties": {"style": style}}


def leaflet_style(paint: look.Paint) -> dict[str, Any]:
    return {
        "color": paint.stroke,
        "weight": paint.width,
        "dashArray": paint.dashes,
        "fill": paint.fill is not None,
        "fillColor": paint.fill,
        "fillOpacity": paint.fill_opacity,
    }


def _feature(shape: str, coordinates: Any, properties: dict[str, Any]) -> dict[str, Any]:
    return {
        "type": "Feature",
        "geometry": {"type": shape, "coordinates": coordinates},
        "properties": properties,
    }

"""Stations, links and layers as the GeoJSON that assets/map.js draws."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from hydrodash.figures import theme
from hydrodash.messages import N_, _
from hydrodash.records.project import OUTPUT_KINDS, TEMPERATURE_KINDS, Project, Station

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


@dataclass(frozen=True)
class Link:
    input: str
    output: str
    label: str = ""  # beside the line: a travel time
    strength: float = 0.5  # 0 to 1, the line's width
    doubtful: bool = False  # drawn grey and dashed
    description: str = ""  # on hover
    href: str | None = None  # opened by a click


def symbol_of(station: Station) -> str:
    if station.kind in TEMPERATURE_KINDS:
        return "temperature"
    return "areal" if station.kind == "rain" and station.areal else station.kind


def point_of(station: Station) -> tuple[float, float] | None:
    """Longitude and latitude."""
    return (
        None
        if station.longitude is None or station.latitude is None
        else (station.longitude, station.latitude)
    )


def describe(station: Station) -> str:
    return f"{station.label} · {_(SYMBOL_NAMES[symbol_of(station)])}"


def network(
    stations: Sequence[Station], selected: Collection[str | None], links: Sequence[Link]
) -> dict[str, Any]:
    positions = {station.id: position for station in stations if (position := point_of(station))}
    features = []
    for rank, link in enumerate(sorted(links, key=lambda link: (link.doubtful, -link.strength))):
        start, end = positions.get(link.input), positions.get(link.output)
        if start and end and start != end:
            features += _link_features(link, start, end)[: 2 if rank < MOST_LABELLED_LINKS else 1]
    for group in _huddles([station for station in stations if station.id in positions]):
        for index, station in enumerate(group):
            chosen = station.id in selected
            properties = {
                "station": station.id,
                "symbol": symbol_of(station),
                "label": station.label,
                "description": describe(station),
                "selected": chosen,
                "priority": 5 if chosen else 4 if station.kind in OUTPUT_KINDS else 3,
                "offset": _fan(index),
            }
            features.append(_feature("Point", positions[station.id], properties))
    return {"type": "FeatureCollection", "features": features}


def ground(project: Project) -> dict[str, Any]:
    """The project's layers, areas under lines, with only the two properties that are drawn."""
    features = []
    for layer in project.layers.values():
        for feature in layer.get("features", []):
            if geometry := feature.get("geometry"):
                given = feature.get("properties") or {}
                properties = {key: str(given.get(key) or "") for key in ("name", "kind")}
                features.append({"type": "Feature", "geometry": geometry, "properties": properties})
    features.sort(
        key=lambda each: (
            each["properties"]["kind"] not in ("land", "sea"),
            "Polygon" not in each["geometry"]["type"],
        )
    )
    return {"type": "FeatureCollection", "features": features}


def _huddles(stations: list[Station]) -> list[list[Station]]:
    """Stations whose markers would cover each other when the map opens, river gauges first."""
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
    """The first station of a position stays on it; the others stand in rings of six round it."""
    ring, place = divmod(index + 5, 6)
    angle = math.radians(60 * place - 120)
    return round(ring * FAN_SPACING_PX * math.cos(angle)), round(ring * FAN_SPACING_PX * math.sin(angle))


def _link_features(link: Link, start: tuple[float, float], end: tuple[float, float]) -> list[dict[str, Any]]:
    """The line, and an arrow with the label."""
    colour = "#8B95A3" if link.doubtful else theme.TOTAL
    style = {
        "color": colour,
        "weight": 1 + 4 * min(max(link.strength, 0), 1) ** 2,
        "opacity": 0.5,
        "dashArray": "4 6" if link.doubtful else None,
    }
    east, north = end[0] - start[0], end[1] - start[1]
    shared = {"description": link.description, "href": link.href}
    arrow = {
        "label": link.label,
        "colour": colour,
        "priority": 1 if link.doubtful else 2,
        "bearing": math.degrees(math.atan2(east * math.cos(math.radians(start[1])), north)),
    }
    return [
        _feature("LineString", [start, end], shared | {"style": style}),
        _feature("Point", [start[0] + 0.45 * east, start[1] + 0.45 * north], shared | arrow),
    ]


def _feature(shape: str, coordinates: Any, properties: dict[str, Any]) -> dict[str, Any]:
    return {
        "type": "Feature",
        "geometry": {"type": shape, "coordinates": coordinates},
        "properties": properties,
    }

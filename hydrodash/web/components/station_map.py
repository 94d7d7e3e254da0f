"""The map of a project's stations. assets/map.js draws it, and fetches its ground from `web.maps`."""

import json
import zlib
from collections.abc import Collection, Sequence
from typing import Any

import dash_leaflet as dl
from dash import dcc, html

from hydrodash.messages import _
from hydrodash.records.layers.catchments import catchments
from hydrodash.records.project import OUTPUT_KINDS, Kind, Project, Station
from hydrodash.reports.map import look
from hydrodash.web import services
from hydrodash.web.components.basics import attributes
from hydrodash.web.components.map_features import (
    SYMBOL_NAMES,
    Link,
    describe,
    leaflet_style,
    network,
    point_of,
    symbol_of,
    with_roles,
)
from hydrodash.web.components.map_tiles import base_credit, online_tiles
from hydrodash.web.navigation import url

PAIR_KINDS: tuple[Kind, ...] = ("rain", *OUTPUT_KINDS)
_COLOURS = {
    "--map-land": look.LAND,
    "--map-water-name": look.WATER_NAME,
    "--map-place-name": look.PLACE_NAME,
    "--map-volcano": look.VOLCANO,
    "--map-river": look.RIVER,
    "--map-catchment": look.PAINTS["catchment"].stroke,
    "--map-link": look.link_colour("upstream"),
    "--map-stand-in": look.link_colour("stand_in"),
}


def station_map(
    id: str,
    project: Project,
    *,
    selected: Collection[str | None] = (),
    links: Sequence[Link] = (),
    kinds: Sequence[Kind] = PAIR_KINDS,
    height: int | str = 400,
    frame: Sequence[tuple[float, float]] = (),
) -> html.Div:
    """Draw the map. A click on a station sets the data of the store "<id>-picked" to {"station": its id}.

    The map opens on the stations and their catchments, or on the longitudes and latitudes of `frame`.
    """
    places = map_changes(id, project, selected=selected, links=links, kinds=kinds)
    points = [*frame] or _extent(project, kinds)
    parts: list[Any] = [dcc.Store(id=f"{id}-picked")]
    foot = [html.Div(places[f"{id}-key"], id=f"{id}-key", className="map-key")]
    if points:
        west, south, east, north = look.frame_around(points)
        drawn = dl.LayerGroup(places[f"{id}-network"], id=f"{id}-network")
        parts.append(
            dl.MapContainer(
                [
                    dl.Pane(drawn, name="network", style={"zIndex": 420}),
                    dl.ScaleControl(imperial=False, position="topright"),
                    dl.AttributionControl(prefix=False),
                ],
                bounds=[[south, west], [north, east]],
                boundsOptions={"padding": [40, 40]},
                maxBounds=[[-86, -200], [86, 200]],
                zoomSnap=0.1,
                maxZoom=16,
                zoomAnimation=False,  # an animation that outlives its page raises an error in Leaflet
                attributionControl=False,
                trackViewport=False,
                trackResize=False,  # assets/map.js does that. Leaflet's own timer would outlive the page.
                style={"height": height},
            )
        )
        foot.append(html.Div(className="map-online"))
    parts.append(html.Div(places[f"{id}-unplaced"], id=f"{id}-unplaced", className="map-unplaced"))
    parts.append(html.Div(foot, className="map-foot"))
    more = attributes(aria_label=_("Map of the stations"), data_setup=json.dumps(_setup()))
    # The key gives each project a new map, framed on its own stations.
    key = f"{id} {zlib.crc32(repr((project.name, points, [*project.layers])).encode())}"
    return html.Div(parts, id=id, key=key, className="map", role="group", style=_COLOURS, **more)


def map_changes(
    id: str,
    project: Project,
    *,
    selected: Collection[str | None] = (),
    links: Sequence[Link] = (),
    kinds: Sequence[Kind] = PAIR_KINDS,
) -> dict[Any, Any]:
    """Return a region's changes that draw another selection or other links, and keep the view."""
    stations, drawn = project.of_kind(*kinds), with_roles(project, links)
    outlines = [shape for gauge, shape in catchments(project).items() if gauge in selected]
    placed = {station.id: point for station in stations if (point := point_of(station))}
    roles = {role for link, role in drawn if placed.get(link.input) not in (None, placed.get(link.output))}
    return {
        f"{id}-network": _layer(id, network(stations, selected, drawn, outlines)),
        f"{id}-unplaced": _unplaced(stations, selected),
        f"{id}-key": _key(project, stations, roles, bool(outlines)),
    }


def _extent(project: Project, kinds: Sequence[Kind]) -> list[tuple[float, float]]:
    corners = [
        corner for shape in catchments(project).values() for corner in (shape.bounds[:2], shape.bounds[2:])
    ]
    return [point for station in project.of_kind(*kinds) if (point := point_of(station))] + corners


def _setup() -> dict[str, Any]:
    """Return what assets/map.js needs besides the features."""
    return {
        "ground": url("map/ground"),
        "locator": url("map/locator"),
        "paints": {kind: leaflet_style(paint) for kind, paint in look.PAINTS.items()},
        "credit": base_credit(),
        "tiles": online_tiles(services.config()),
        "words": {
            "in": _("Zoom in"),
            "out": _("Zoom out"),
            "locator": _("Where this lies in its country"),
            "online": _("Online map"),
            "failed": _("The online map did not load."),
        },
    }


def _key(
    project: Project, stations: Sequence[Station], roles: Collection[str], has_catchment: bool
) -> list[Any]:
    symbols = set(map(symbol_of, stations))
    entries = {f"symbol {symbol}": name for symbol, name in SYMBOL_NAMES.items() if symbol in symbols}
    entries |= {f"sample {role}": name for role, name in look.ROLE_NAMES.items() if role in roles}
    features = (feature for layer in project.layers.values() for feature in layer.get("features", ()))
    is_schematic = any((each.get("properties") or {}).get("kind") == "schematic" for each in features)
    shown = {"schematic": is_schematic, "catchment": has_catchment}
    entries |= {f"sample {kind}": name for kind, name in look.PAINT_NAMES.items() if shown[kind]}
    return [html.Span([html.Span(className=classes), _(name)]) for classes, name in entries.items()]


def _layer(id: str, features: dict[str, Any]) -> dl.GeoJSON:
    """Make a layer whose id follows its features, because a layer that is still loading drops new data."""
    return dl.GeoJSON(
        id=f"{id}-{zlib.crc32(repr(features).encode())}",
        data=features,
        style=_script("style"),
        pointToLayer=_script("point"),
        onEachFeature=_script("feature"),
    )


def _script(name: str) -> dict[str, str]:
    return {"variable": f"hydrodash.map.{name}"}


def _unplaced(stations: Sequence[Station], selected: Collection[str | None]) -> list[Any]:
    buttons = [
        html.Button(
            [html.Span(className=f"symbol {symbol_of(station)}"), station.label],
            className="link-button",
            title=describe(station),
            **attributes(data_station=station.id, aria_pressed=station.id in selected),
        )
        for station in stations
        if point_of(station) is None
    ]
    note = html.P(_("Not on the map, as they have no coordinates:"), className="muted small")
    return [note, *buttons] if buttons else []

"""The map of a project's stations. It works offline; online tiles load only once they are switched on."""

import zlib
from collections.abc import Collection, Sequence
from typing import Any

import dash_leaflet as dl
import dash_mantine_components as dmc
from dash import MATCH, Input, Output, dcc, html, set_props

from hydrodash.messages import _
from hydrodash.records.project import OUTPUT_KINDS, Kind, Project, Station
from hydrodash.web.callbacks import callback
from hydrodash.web.components.basics import attributes
from hydrodash.web.components.map_features import (
    SYMBOL_NAMES,
    Link,
    describe,
    ground,
    network,
    point_of,
    symbol_of,
)

PAIR_KINDS: tuple[Kind, ...] = ("rain", *OUTPUT_KINDS)
TILES = "https://{s}.tile.opentopomap.org/{z}/{x}/{y}.png"
TILES_CREDIT = "© OpenStreetMap contributors, SRTM; style © OpenTopoMap (CC BY-SA)"
SMALLEST_VIEW_DEGREES = 0.1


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
    """A click on a station sets the data of the store "<id>-picked" to {"station": its id}.

    The map opens on the stations, or on the longitudes and latitudes of `frame`.
    """
    stations = project.of_kind(*kinds)
    positions = [*frame] or [position for station in stations if (position := point_of(station))]
    parts: list[Any] = [dcc.Store(id=f"{id}-picked")]
    foot: list[Any] = [
        html.Span([html.Span(className=f"symbol {symbol}"), _(name)])
        for symbol, name in SYMBOL_NAMES.items()
        if symbol in map(symbol_of, stations)
    ]
    if positions:
        layers = [
            dl.GeoJSON(
                data=ground(project),
                style=_script("groundStyle"),
                pointToLayer=_script("groundPoint"),
                onEachFeature=_script("groundFeature"),
            ),
            dl.Pane(dl.LayerGroup(id={"map-tiles": id}), name="tiles", style={"zIndex": 410}),
            dl.Pane(
                dl.LayerGroup(_layer(id, network(stations, selected, links)), id=f"{id}-network"),
                name="network",
                style={"zIndex": 420},
            ),
            dl.ScaleControl(imperial=False, position="topright"),
            dl.AttributionControl(prefix=False),
        ]
        parts.append(
            dl.MapContainer(
                layers,
                bounds=_bounds(positions),
                boundsOptions={"padding": [44, 44]},
                zoomSnap=0.1,
                maxZoom=16,
                zoomAnimation=False,  # an animation that outlives its page raises an error in Leaflet
                attributionControl=False,
                trackViewport=False,
                style={"height": height},
            )
        )
        foot.append(
            dmc.Checkbox(
                id={"map-online": id}, label=_("Online map"), size="xs", className="push", checked=False
            )
        )
    parts.append(html.Div(_unplaced(stations, selected), id=f"{id}-unplaced", className="map-unplaced"))
    parts.append(html.Div(foot, className="map-foot"))
    label = attributes(
        aria_label=_("Map of the stations"), data_zoom_in=_("Zoom in"), data_zoom_out=_("Zoom out")
    )
    # The key gives each project a new map, framed on its own stations.
    return html.Div(parts, id=id, key=f"{id} {positions}", className="map", role="group", **label)


def update_map(
    id: str,
    project: Project,
    *,
    selected: Collection[str | None] = (),
    links: Sequence[Link] = (),
    kinds: Sequence[Kind] = PAIR_KINDS,
) -> None:
    """From a callback: draw another selection or other links, keeping the view."""
    stations = project.of_kind(*kinds)
    if any(map(point_of, stations)):
        set_props(f"{id}-network", {"children": _layer(id, network(stations, selected, links))})
    if not all(map(point_of, stations)):
        set_props(f"{id}-unplaced", {"children": _unplaced(stations, selected)})


@callback(
    Output({"map-tiles": MATCH}, "children"),
    Input({"map-online": MATCH}, "checked"),
    prevent_initial_call=True,
)
def show_tiles(online: bool) -> list[dl.TileLayer]:
    return [dl.TileLayer(url=TILES, attribution=TILES_CREDIT, referrerPolicy="origin")] if online else []


def _layer(id: str, features: dict[str, Any]) -> dl.GeoJSON:
    """Other features get another id, and so a new layer: one that is still loading drops new data."""
    return dl.GeoJSON(
        id=f"{id}-{zlib.crc32(repr(features).encode())}",
        data=features,
        style=_script("linkStyle"),
        pointToLayer=_script("point"),
        onEachFeature=_script("feature"),
    )


def _script(name: str) -> dict[str, str]:
    return {"variable": f"hydrodash.map.{name}"}


def _bounds(positions: list[tuple[float, float]]) -> list[list[float]]:
    def span(values: Sequence[float]) -> tuple[float, float]:
        margin = max(SMALLEST_VIEW_DEGREES - (max(values) - min(values)), 0) / 2
        return min(values) - margin, max(values) + margin

    (west, east), (south, north) = map(span, zip(*positions, strict=True))
    return [[south, west], [north, east]]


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

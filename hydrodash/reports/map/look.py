"""The look of every map. The pages' map and the drawings both paint from these tables."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from hydrodash.figures import theme
from hydrodash.messages import N_
from hydrodash.records.layers.basemap import Bounds
from hydrodash.records.network import Network

LAND = "#F4F2EA"
WATER = "#C9E0EF"
RIVER = "#6FAAD2"
WATER_NAME = "#2F6C99"
PLACE_NAME = "#6B6656"
VOLCANO = "#A8896B"
STAND_IN = "#6B4FA3"
DOUBTFUL = "#8B95A3"

TOWN_SPACING_EM = 7.5  # in heights of the map's type
LONE_SPAN_DEGREES = 0.4  # A map of one site shows this much, so that the site can be recognised.
ONE_SITE_DEGREES = 0.004
MOST_WIDENING = 3


@dataclass(frozen=True)
class Paint:
    stroke: str
    width: float = 1.0
    dashes: str | None = None
    fill: str | None = None
    fill_opacity: float = 1.0


# The sea's edge has its own colour, which hides the seams between the base map's cells.
PAINTS = {
    "urban": Paint("#EAE4D6", 0.5, fill="#EAE4D6"),
    "road": Paint("#DDD0B6", 1.1),
    "sea": Paint(WATER, 1.0, fill=WATER),
    "lake": Paint(WATER, 1.0, fill=WATER),
    "border": Paint("#A39AA8", 1.2, "7 3 2 3"),
    "river": Paint(RIVER, 1.6),
    "line": Paint(RIVER, 1.1),
    "schematic": Paint(RIVER, 2.0, "7 4"),
    "area": Paint("#9AA58A", 0.9, fill="#9AA58A", fill_opacity=0.06),
    "catchment": Paint("#3E8E6E", 1.5, fill="#3E8E6E", fill_opacity=0.14),
}
PAINT_NAMES = {"schematic": N_("River, drawn schematically"), "catchment": N_("Catchment")}

Role = Literal["upstream", "unknown", "stand_in"]
ROLE_NAMES: dict[Role, str] = {
    "upstream": N_("Drains to the gauge"),
    "unknown": N_("Not known whether it drains there"),
    "stand_in": N_("Stand-in from outside the catchment"),
}


def role_of(network: Network, input: str, output: str) -> Role | None:
    """Tell how a link is drawn: as an arrow, as a plain line, or as a row of dots.

    None means not at all: the input is a river whose water does not pass the output.
    """
    if input not in network.stations or output not in network.stations:
        return None
    relation = network.relation(input, output)
    if relation == "outside":
        return "stand_in" if network.stations[input].kind == "rain" else None
    return "upstream" if relation == "inside" else "unknown"


def link_colour(role: Role) -> str:
    return STAND_IN if role == "stand_in" else theme.TOTAL


def frame_around(points: Sequence[tuple[float, float]]) -> Bounds:
    """Return the view that a map opens on, around some longitudes and latitudes."""
    longitudes, latitudes = zip(*points, strict=True)
    west, south, east, north = min(longitudes), min(latitudes), max(longitudes), max(latitudes)
    shrink = max(math.cos(math.radians((south + north) / 2)), 0.05)
    extent = max((east - west) * shrink, north - south)
    span = (
        LONE_SPAN_DEGREES if extent < ONE_SITE_DEGREES else min(MOST_WIDENING * extent, LONE_SPAN_DEGREES / 2)
    )
    wider, taller = max(span / shrink - (east - west), 0) / 2, max(span - (north - south), 0) / 2
    return west - wider, max(south - taller, -90), east + wider, min(north + taller, 90)

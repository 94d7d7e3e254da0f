"""The credits of the base map and of the operator's online tiles, as HTML for the map's corner."""

import re
from typing import Any

from markupsafe import Markup

from hydrodash.config import Config
from hydrodash.records.layers.basemap import CREDITS
from hydrodash.reports.markup import tag

DEFAULT_TILES_CREDIT = (
    "© [OpenStreetMap](https://www.openstreetmap.org/copyright) contributors, SRTM; "
    "style © [OpenTopoMap](https://opentopomap.org) ([CC BY-SA](https://creativecommons.org/licenses/by-sa/3.0/))"
)
_LINK = re.compile(r"\[([^\[\]]+)\]\((https?://[^\s()]+)\)")


def base_credit() -> Markup:
    return Markup(", ").join(_link(name, address) for name, address in CREDITS.items())


def online_tiles(config: Config) -> dict[str, Any] | None:
    """Return what assets/map.js needs to offer them, or None if the operator has turned them off."""
    if not config.tiles_url:
        return None
    credit = with_links(config.tiles_credit or DEFAULT_TILES_CREDIT)
    return {"url": config.tiles_url, "credit": credit, "maxZoom": config.tiles_max_zoom}


def with_links(text: str) -> Markup:
    """Return each [words](https://address) becomes a link, and all else stays text."""
    first, *rest = _LINK.split(text)
    pieces = zip(rest[::3], rest[1::3], rest[2::3], strict=True)
    return Markup("").join([first, *(_link(words, address) + after for words, address, after in pieces)])


def _link(words: str, address: str) -> Markup:
    return tag("a", words, href=address, target="_blank", rel="noopener noreferrer")

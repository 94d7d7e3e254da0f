"""Routes that send a page's map the ground in its view, and the small map that locates it."""

import json
import math
from functools import lru_cache
from typing import Any

import shapely
from flask import Blueprint, Response, abort, request

from hydrodash.messages import InputError
from hydrodash.records.layers.basemap import Bounds, Feature
from hydrodash.records.layers.ground import ground_in, own_features
from hydrodash.reports.map import ground, look
from hydrodash.web import services
from hydrodash.web.view import open_view

WORLD = "-180,-90,180,90"
TYPE_PX = 11  # the size of the names on the map
MOST_PIXELS = 8000  # across a view; this bounds the work of one request
FINEST_DEGREES = 1e-6

blueprint = Blueprint("maps", __name__)


@blueprint.get("/map/ground")
def send_ground() -> Response:
    """Serve the ground within `view` (west,south,east,north), for a `pixel` of that height in degrees."""
    west, south, east, north = bounds = _view()
    pixel = request.args.get("pixel", 0.5, type=float)
    if not math.isfinite(pixel):
        abort(400)
    pixel = max(pixel, (east - west) / MOST_PIXELS, (north - south) / MOST_PIXELS, FINEST_DEGREES)
    try:
        info = open_view({key: request.args[key] for key in ("project", "run") if key in request.args}).info
    except InputError:
        abort(404)
    own = _own_features(info.id, info.revision)
    found = ground_in(own, bounds, pixel, look.TOWN_SPACING_EM * TYPE_PX)
    decimals = max(math.ceil(-math.log10(pixel / 3)), 0)

    def shapes(features: list[Feature]) -> list[dict[str, Any]]:
        rounded = shapely.transform([each.shape for each in features], lambda points: points.round(decimals))
        return [
            {
                "type": "Feature",
                "geometry": json.loads(text),
                "properties": {"kind": each.kind, "name": each.name},
            }
            for each, text in zip(features, shapely.to_geojson(rounded), strict=True)
        ]

    places = [vars(place) | {"points": place.points.round(decimals).tolist()} for place in found.places]
    answer = {"base": shapes(found.base), "own": shapes(found.own), "places": places}
    return Response(json.dumps(answer, separators=(",", ":")), mimetype="application/json")


@blueprint.get("/map/locator")
def send_locator() -> Response:
    """Return an SVG drawing, or nothing for a view that needs none."""
    return Response(ground.locator(_view()) or "", mimetype="image/svg+xml")


def _view() -> Bounds:
    try:
        west, south, east, north = map(float, request.args.get("view", WORLD).split(","))
    except ValueError:
        abort(400)
    west, south, east, north = max(west, -180), max(south, -90), min(east, 180), min(north, 90)
    if not (west < east and south < north):
        abort(400)
    return west, south, east, north


@lru_cache(4)
def _own_features(project_id: str, _revision: int) -> list[Feature]:
    return own_features(services.projects().load(project_id).layers)

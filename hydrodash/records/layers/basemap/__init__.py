"""The offline base map of the world: coast, lakes, main rivers, borders, main roads and towns.

scripts/make_basemap.py makes its file, and NOTICE.md gives its sources and licences.
"""

import json
import zipfile
from dataclasses import replace
from functools import cache, lru_cache
from pathlib import Path

import numpy as np
import shapely

from hydrodash.messages import current_language
from hydrodash.records.layers.basemap.cells import COUNTRIES, LEVELS, Bounds, Feature, decode

__all__ = ["CREDITS", "FILE", "Bounds", "Feature", "countries", "country_at", "features_in"]

FILE = Path(__file__).with_name("world.zip")
CREDITS = {
    "GSHHG": "https://www.soest.hawaii.edu/pwessel/gshhg/",
    "Natural Earth": "https://www.naturalearthdata.com/",
    "GeoNames": "https://www.geonames.org/",
}
COARSEST_PX = 2  # A level serves while its tolerance is at most this on the screen.
COAST_MARGIN_DEGREES = 0.3  # A place on the shore may lie outside its country's simplified outline.


def features_in(bounds: Bounds, degrees_per_pixel: float) -> list[Feature]:
    """Read the features that reach into `bounds`, at the detail that suits a pixel of that height."""
    fine_enough = (each for each in LEVELS if each.tolerance_degrees <= COARSEST_PX * degrees_per_pixel)
    level = next(fine_enough, LEVELS[-1])
    found = []
    for name, _bounds in level.cells(bounds):
        features, tree = _member(name)
        found += [features[index] for index in np.sort(tree.query(shapely.box(*bounds)))]
    return [*map(_in_language, found)]


def countries(bounds: Bounds) -> list[Feature]:
    """Return the parts of countries that reach into `bounds`, simplified to about 3 km."""
    features, tree = _member(COUNTRIES)
    return [_in_language(features[index]) for index in np.sort(tree.query(shapely.box(*bounds)))]


def country_at(longitude: float, latitude: float) -> Feature | None:
    """Return the mainland or island of a country on which a place lies."""
    features, tree = _member(COUNTRIES)
    near = tree.query_nearest(shapely.Point(longitude, latitude), COAST_MARGIN_DEGREES)
    return _in_language(features[near[0]]) if len(near) else None


@cache
def _archive() -> zipfile.ZipFile:
    return zipfile.ZipFile(FILE)


@lru_cache(24)
def _member(name: str) -> tuple[list[Feature], shapely.STRtree]:
    features = decode(json.loads(_archive().read(name)))
    return features, shapely.STRtree([feature.shape for feature in features])


def _in_language(feature: Feature) -> Feature:
    if not feature.kind.startswith("country"):
        return feature
    english, spanish = feature.name.split("|")
    return replace(feature, name=spanish if current_language() == "es" else english)

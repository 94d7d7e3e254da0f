"""The offline base map, against facts of geography, and the part of it that a view gets."""

import pytest
import shapely

from hydrodash.messages import use_language
from hydrodash.records.layers import basemap
from hydrodash.records.layers.basemap.cells import Feature, decode, encode
from hydrodash.records.layers.ground import ground_in, own_features


def view(longitude, latitude, span=1.0, own=()):
    bounds = (longitude - span / 2, latitude - span / 2, longitude + span / 2, latitude + span / 2)
    return ground_in(own, bounds, span / 600, spacing_px=80)


def kinds_at(ground, longitude, latitude):
    return {each.kind for each in ground.base if each.shape.intersects(shapely.Point(longitude, latitude))}


def test_it_is_small_and_names_its_sources():
    assert basemap.FILE.stat().st_size < 15e6
    notice = basemap.FILE.with_name("NOTICE.md").read_text("utf-8")
    assert all(f"[{name}]({address})" in notice for name, address in basemap.CREDITS.items())


def test_the_format_gives_back_what_was_put_in():
    ring = shapely.box(-1, -2, 3, 4) - shapely.box(0, 0, 1.001, 1)
    features = [
        Feature("lake", ring, "Ring"),
        Feature("lake", shapely.box(5, 5, 6, 6)),
        Feature("river", shapely.LineString([(-179.999, 0), (179.999, 1)])),
        Feature("town", shapely.Point(7.125, -8), "Ñ", 40),
    ]
    assert decode(encode(features)) == features


@pytest.mark.parametrize(
    ("gauge", "town", "country"),
    [
        ((-55.4281, -20.4481), "Aquidauana", "Brazil"),
        ((-2.32, 52.38), "Birmingham", "United Kingdom"),
        ((-85.591, 10.5616), "Liberia", "Costa Rica"),
        ((102.6, 17.95), "Vientiane", "Laos"),
    ],
)
def test_a_gauge_finds_its_river_its_town_and_its_country(gauge, town, country):
    ground = view(*gauge)
    rivers = shapely.union_all([each.shape for each in ground.base if each.kind == "river"])
    assert rivers.distance(shapely.Point(gauge)) < 0.03
    assert town in [place.name for place in ground.places]
    assert basemap.country_at(gauge[0], gauge[1] + 0.1).name == country
    frame = shapely.Point(gauge).buffer(0.5001, cap_style="square")
    assert all(frame.contains(each.shape) for each in ground.base)


@pytest.mark.parametrize("span", [1, 12, 100])
def test_sea_land_and_lakes_lie_where_they_do_at_every_level(span):
    places = {(-30, 30): {"sea"}, (10, 25): set(), (33, -1.2): {"lake"}, (179.9, 0): {"sea"}, (0, -82): set()}
    for (longitude, latitude), kinds in places.items():
        assert kinds_at(view(longitude, latitude, span), longitude, latitude) == kinds


def test_the_whole_world_is_light_and_in_the_readers_language():
    with use_language("es"):
        ground = ground_in([], (-180, -90, 180, 90), 0.3, 80)
    assert sum(shapely.get_num_coordinates(each.shape) for each in ground.base) < 30_000
    assert "Rusia" in [place.name for place in ground.places]


def test_a_projects_layers_of_every_geometry_join_it():
    ring = [[10.0, 60.0, 5], [10.1, 60.0, 5], [10.1, 60.1, 5], [10.0, 60.0, 5]]
    shapes = [
        {"type": "MultiPolygon", "coordinates": [[ring], [ring]]},
        {"type": "GeometryCollection", "geometries": [{"type": "LineString", "coordinates": ring}]},
        {"type": "MultiPoint", "coordinates": [[10.05, 60.01]]},
        {"type": "Polygon", "coordinates": [[[10, 60], [10.1, 60.1], [10.1, 60], [10, 60.1], [10, 60]]]},
        {"type": "LineString", "coordinates": [[100, 0], [101, 1]]},
        {"type": "LineString", "coordinates": [[10, 60]]},
        {"type": "Polygon", "coordinates": [[[10, 60], [10.1, 60]]]},
        {"type": "Polygon", "coordinates": [[[10, 60], [10.1, 60], [10.2, 60], [10, 60]]]},
        {"type": "Polygon", "coordinates": []},
        None,
    ]
    features = [{"geometry": shape, "properties": {"name": "Drammen", "kind": 7}} for shape in shapes]
    ground = view(10, 60, own=own_features({"mine": {"features": features}}))
    assert [each.kind for each in ground.own] == ["area", "area", "line"]
    assert [place.own for place in ground.places if place.name == "Drammen"] == [True]
    assert "Drammen" in [place.name for place in view(10, 60).places]

"""Outlines tied to gauges: areas, Thiessen weights and the network that they suggest."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

from hydrodash.analysis.fitting.calibration import calibrate_pair
from hydrodash.analysis.request.gauges import weights
from hydrodash.analysis.request.settings import Request, Settings
from hydrodash.analysis.request.thiessen import with_thiessen_weights
from hydrodash.examples import load_examples
from hydrodash.messages import InputError
from hydrodash.records.coordinates import distance_km
from hydrodash.records.folder import read_folder, write_folder
from hydrodash.records.layers.catchments import area_km2, catchments, thiessen_weights, tied_layers
from hydrodash.records.layers.drainage import propose
from hydrodash.records.project import Project, Station

TEMPISQUE = load_examples()[0]


def layer(*shapes, **ties):
    """The polygons are named by their index. `ties` gives each gauge's."""
    gauges = {index: gauge for gauge, index in ties.items()}
    features = [
        {
            "type": "Feature",
            "geometry": json.loads(shapely.to_geojson(shape)),
            "properties": {"gauge": gauges[index]} if index in gauges else {},
        }
        for index, shape in enumerate(shapes)
    ]
    return {"type": "FeatureCollection", "features": features}


def river(id, east, north=0.05, **fields):
    return Station(id, "discharge", latitude=north, longitude=east, **fields)


def rain(id, east, north=0.05, **fields):
    return Station(id, "rain", latitude=north, longitude=east, **fields)


def project_of(stations, outlines):
    return Project("", {station.id: station for station in stations}, {}, {"outlines": outlines})


def proposed(project, field="flows_to"):
    return {station.id: getattr(station, field) for station in propose(project).stations}


UPPER, WHOLE, LOWER = (
    shapely.box(0, 0.02, 0.1, 0.08),
    shapely.box(0, 0, 0.3, 0.1),
    shapely.box(0.1, 0, 0.3, 0.1),
)


def test_an_area_agrees_with_the_closed_form_whichever_way_its_rings_run():
    """Between two meridians and two parallels of an ellipsoid; Snyder (1987), equation 3-12."""
    a, e = 6378.137, 0.0818191908426

    def q(degrees):
        sine = math.sin(math.radians(degrees))
        return (1 - e**2) * (sine / (1 - (e * sine) ** 2) + math.atanh(e * sine) / e)

    box, hole = shapely.box(8, 50, 9, 51).segmentize(0.01), shapely.box(8.25, 50, 8.75, 51).segmentize(0.01)
    exact = a**2 / 2 * math.radians(1) * (q(51) - q(50))
    assert [area_km2(box), area_km2(box.reverse()), 2 * area_km2(box - hole)] == pytest.approx(
        [exact] * 3, 1e-5
    )


def test_thiessen_weights_agree_with_counting_the_nearest_gauge():
    rng = np.random.default_rng(1)
    catchment = shapely.Point(10, 60).buffer(0.3) - shapely.box(10, 60, 11, 61)
    gauges = [rain(f"P{n}", *rng.uniform((9.6, 59.6), (10.4, 60.4))) for n in range(6)] + [
        rain("far", 20, 60)
    ]
    east, north = np.meshgrid(np.linspace(9.7, 10.3, 70), np.linspace(59.7, 60.3, 70))
    inside = shapely.contains_xy(catchment, east, north)
    counted = dict.fromkeys((gauge.id for gauge in gauges), 0.0)
    for point in zip(north[inside], east[inside], strict=True):
        nearest = min(gauges, key=lambda gauge: distance_km(point, (gauge.latitude, gauge.longitude)))
        counted[nearest.id] += math.cos(math.radians(point[0]))
    found = thiessen_weights(catchment, gauges)
    assert "far" not in found and list(found.values()) == sorted(found.values(), reverse=True)
    for id, count in counted.items():
        assert found.get(id, 0) == pytest.approx(count / sum(counted.values()), abs=0.006)


def test_one_gauge_two_gauges_and_gauges_at_one_site():
    assert thiessen_weights(WHOLE, [rain("A", 5), Station("B", "rain")]) == {"A": 1}
    gauges = [rain("A", 0), rain("B", 0), rain("C", 0.2)]
    assert thiessen_weights(WHOLE, gauges) == {"C": 0.667, "A": 0.167, "B": 0.167}


def test_nested_outlines_give_ties_areas_and_the_network():
    stations = [river("U", 0.1), river("D", 0.301), rain("high", 0.05), rain("low", 0.2), rain("out", 0.5)]
    project = project_of(stations, layer(WHOLE, UPPER, shapely.box(1, 1, 2, 2)))
    assert {id: outline.key[1] for id, outline in propose(project).ties.items()} == {"D": 0, "U": 1}
    assert proposed(project) == {"U": "D", "D": "none", "high": "U", "low": "D", "out": "none"}
    assert proposed(project, "area_km2")["D"] == pytest.approx(0.03 * 111.32 * 110.57, rel=1e-3)

    done = propose(project)
    settled = replace(project, stations={s.id: s for s in done.stations}, layers=done.layers)
    assert (propose(settled).ties, propose(settled).stations) == ({}, [])


def test_what_outlines_cannot_settle_stays_unknown():
    stations = [river("U", 0.1), river("D", 0.3), rain("high", 0.05), rain("out", 0.5)]
    assert proposed(project_of(stations, layer(WHOLE))) == {"U": "D", "D": ""}  # D gains its area only.
    assert propose(project_of([river("D", 0.3, area_km2=50)], layer(WHOLE))).ties == {}
    assert propose(project_of([river("D", 0.3)], layer(WHOLE, LOWER))).ties == {}


def test_sub_basins_add_up_once_the_network_is_known():
    stations = [river("U", 0.1), river("D", 0.3)]
    project = project_of(stations, layer(UPPER, LOWER, U=0, D=1))
    assert proposed(project)["U"] == "" and proposed(project, "area_km2")["D"] is None
    joined = project_of([replace(stations[0], flows_to="D"), stations[1]], project.layers["outlines"])
    assert proposed(joined, "area_km2")["D"] == pytest.approx(area_km2(UPPER) + area_km2(LOWER), rel=1e-3)


def test_a_tie_moves_is_undone_and_travels_with_a_folder(tmp_path):
    gauge = shapely.box(-85.49, 10.66, -85.3, 10.83)
    project = replace(TEMPISQUE, layers={"outlines": layer(WHOLE, gauge, TBCA2=0)})
    moved = replace(project, layers=tied_layers(project, {"TBCA2": ("outlines", 1)}))
    write_folder(moved, tmp_path)
    assert catchments(read_folder(tmp_path))["TBCA2"].equals(gauge)
    assert catchments(project)["TBCA2"].equals(WHOLE)
    assert catchments(replace(moved, layers=tied_layers(moved, {"TBCA2": None}))) == {}
    with pytest.raises(InputError, match="no longer"):
        tied_layers(project, {"TBCA2": ("outlines", 2)})


def test_a_run_keeps_its_thiessen_weights():
    request = Request(
        input="TBRN1", other_inputs=["TBRN5", "TBRN8"], output="TBCA2", settings=Settings(response_time=False)
    )
    with pytest.raises(InputError, match="need the catchment of Coyolar"):
        with_thiessen_weights(TEMPISQUE, request)
    # The two gauges stand on one parallel, so the meridian midway between them parts their polygons.
    outline = shapely.box(-85.41665, 10.7, -85.31665, 10.8)
    project = replace(TEMPISQUE, layers={"outlines": layer(outline, TBCA2=0)})
    result = calibrate_pair(project, with_thiessen_weights(project, request))
    assert weights(result) == pytest.approx({"TBRN5": 0.75, "TBRN8": 0.25})


def test_the_tempisque_network_follows_from_its_real_outlines(reference_data):
    outlines = json.loads((reference_data / "layers" / "gauged_catchments.geojson").read_text("utf-8"))
    truth = {station.id: station for station in TEMPISQUE.of_kind("rain", "discharge")}
    for forgotten in ({"flows_to": ""}, {"flows_to": "", "area_km2": None}):
        project = project_of([replace(station, **forgotten) for station in truth.values()], outlines)
        assert {id: each.name for id, each in propose(project).ties.items()} == {
            "TBCA2": "colorado",
            "TBCA3": "salitral",
        }
        assert proposed(project) == {id: station.flows_to for id, station in truth.items()}
    areas = proposed(project, "area_km2")
    assert [areas["TBCA2"], areas["TBCA3"]] == pytest.approx([128.2, 26.2], rel=0.03)

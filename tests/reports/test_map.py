"""The drawn map, and the picture of each river system."""

import itertools
import math
from dataclasses import replace
from functools import cache
from xml.etree import ElementTree

import numpy as np
import pytest

from hydrodash.analysis.fitting.calibration import calibrate_pair
from hydrodash.analysis.request.options import make_settings
from hydrodash.analysis.request.settings import Request
from hydrodash.examples import load_examples
from hydrodash.records.project import Project, Station
from hydrodash.reports.map import travel_time_map
from hydrodash.reports.map.labels import Labels
from hydrodash.reports.map.system_picture import system_picture
from hydrodash.reports.map.systems import river_systems
from hydrodash.reports.rivers import rivers_of
from tests.analysis.pairs import ONE_PATH
from tests.web.basins import generated_project

TEMPISQUE, LAHN = load_examples()
RAIN, RIVER = Station("A", "rain", "<A&\x00>", 60.1, 10.0), Station("Q", "discharge", "", 60.0, 10.2)


@cache
def fitted(source):
    """P0 feeds the river, and P1 sees other storms."""
    request = Request(input=source, output="Q0", settings=make_settings(**ONE_PATH))
    return calibrate_pair(generated_project("Fitted"), request)


def result(input="A", output="Q", days=3.0, *, kind="rain", trusted=True):
    base = fitted("P0" if trusted else "P1")
    time = base.response_time_days.model_copy(update={"value": days, "low": 0.9 * days, "high": 1.1 * days})
    names = {"input": input, "output": output, "names": {input: input, output: output}}
    return base.model_copy(update=names | {"input_kind": kind, "response_time_days": time})


def project_of(*stations, **fields):
    return Project("", {station.id: station for station in stations}, {}, **fields)


def read(svg):
    root = ElementTree.fromstring(svg)
    return root, " | ".join(each.text for each in root.iter("{http://www.w3.org/2000/svg}text")).replace(
        "\xa0", " "
    )


def drawing(project, *results):
    return read(travel_time_map(project, rivers_of(results), 800, 500, 16))


def links(root):
    """The role of each link on the map, without the legend's samples."""
    return [line.get("class") for line in root.findall("{*}line[@class]") if float(line.get("y1")) < 500]


def markers(root):
    points = [(float(each.get("cx")), float(each.get("cy"))) for each in root.findall("{*}circle")]
    return [point for point in points if point[1] < 500]


def test_the_map_is_true_to_scale_and_gives_only_trusted_times():
    other, poor = Station("B", "rain", "", 60.0, 10.0), Station("R", "discharge", "", 60.05, 10.1)
    project = project_of(RAIN, other, RIVER, poor, synthetic=True)
    root, words = drawing(project, result(), result("B", "R", 7.0, trusted=False))
    assert {"3.0 d", "<A& >", "Synthetic data", "Norway", "R"} <= set(words.split(" | "))
    assert "7.0" not in words and links(root) == ["unknown"]
    north, south = markers(root)
    km = float(next(text for text in words.split(" | ") if text.endswith(" km")).split()[0])
    pixels = float(root.find("{*}rect[@id='scale']").get("width"))
    assert north[1] < south[1]
    assert math.dist(north, south) * km / pixels == pytest.approx(11.1, rel=0.01)


def test_arrows_follow_the_network_and_a_stand_in_has_none():
    root, words = drawing(TEMPISQUE, result("TBRN5", "TBCA2"), result("TBRN1", "TBCA3"))
    assert links(root) == ["upstream", "stand_in"]
    assert all(each in words for each in ("Stand-in", "Río Colorado", "schematically", "Costa Rica"))
    uphill = result("TBCA2", "TBCA3", 5.0, kind="discharge")
    root, words = drawing(TEMPISQUE, uphill)
    assert links(root) == [] and "5.0 d" not in words


def test_coinciding_stations_are_drawn_apart():
    stations = [replace(RIVER, id=id, kind="rain") for id in "ABC"]
    root, words = drawing(project_of(*stations, RIVER), result())
    assert min(itertools.starmap(math.dist, itertools.combinations(markers(root), 2))) > 18
    assert "drawn beside it" in words


def test_it_is_a_map_while_a_river_gauge_has_coordinates_and_else_a_diagram():
    _root, words = drawing(project_of(Station("A", "rain"), RIVER), result())
    assert "not on the map: A." in words and " km" in words and "3.0 d" in words
    _root, words = drawing(project_of(RAIN, Station("Q", "discharge")), result())
    assert "not a map" in words and " km" not in words and "3.0 d" in words


def test_no_label_covers_another_however_many_want_one_place():
    labels, half = Labels(400, 300), np.array([40.0, 12.0])
    centres = [labels.near(np.array([200.0, 150.0]), half, 10) for _label in range(40)]
    placed = [centre for centre in centres if centre is not None]
    assert 10 < len(placed) < 40
    assert all((np.abs(one - other) >= 2 * half).any() for one, other in itertools.combinations(placed, 2))


def test_a_time_that_finds_no_room_is_given_in_a_note():
    gauges = [replace(RIVER, id=f"Gauge {n}", longitude=10.2 + n / 1e4) for n in range(30)]
    results = [result(output=gauge.id, days=10 + n) for n, gauge in enumerate(gauges)]
    assert "No room for: Gauge" in drawing(project_of(RAIN, *gauges), *results)[1]


def lahn_system(rain_days, link_days):
    results = [result(f"P_{name}", f"Q_{name}", days) for name, days in rain_days.items()]
    results += [result(f"Q_{a}", f"Q_{b}", days, kind="discharge") for (a, b), days in link_days.items()]
    [system] = river_systems(LAHN, rivers_of(results))
    return system


def test_a_system_reads_from_upstream_with_the_warning_that_each_gauge_gives():
    system = lahn_system(
        {"MARB": 2, "ASSL": 2.5, "LEUN": 3, "KALK": 4}, {("MARB", "LEUN"): 0.5, ("MARB", "KALK"): 1}
    )
    assert [(stop.gauge.id, stop.lane) for stop in system.stops] == [
        ("Q_MARB", 0),
        ("Q_ASSL", 1),
        ("Q_LEUN", 0),
        ("Q_KALK", 0),
    ]
    assert not any(stop.flags for stop in system.stops)
    _root, words = read(system_picture(system, 680, 12))
    assert "12 h (11 to 13 h) of warning for Leun (Lahn) | 24 h (22 to 26 h) of warning for Kalkofen" in words
    assert "Aßlar (Dill) · 692 km² | (2.2 to 2.8 d) after rain at P_ASSL | 2.5 d | Flows to Leun" in words


def test_times_that_do_not_grow_downstream_are_flagged():
    system = lahn_system(
        {"MARB": 4, "ASSL": 2, "LEUN": 3.9, "KALK": 2.5}, {("ASSL", "LEUN"): 1, ("ASSL", "KALK"): 0.5}
    )
    marburg, asslar, leun, kalkofen = (" ".join(stop.flags) for stop in system.stops)
    assert marburg == asslar == ""
    assert "than Marburg (Lahn) upstream, though their ranges overlap" in leun
    assert "than Marburg (Lahn), which lies upstream" in kalkofen
    assert "A rise at Aßlar (Dill) shows here no later than at Leun (Lahn)" in kalkofen
    assert "though their ranges overlap" in read(system_picture(system, 680, 12))[1]


def test_an_unknown_network_is_said_to_be_unknown():
    project = replace(LAHN, stations={id: replace(s, flows_to="") for id, s in LAHN.stations.items()})
    both_ways = [result(*pair, kind="discharge") for pair in itertools.permutations(["Q_MARB", "Q_LEUN"])]
    [system] = river_systems(project, rivers_of(both_ways))
    assert "not known" in system.title and not read(system_picture(system, 680, 12))[0].findall("{*}path")
    [words] = [line for stop in system.stops for line in stop.reach_words]
    assert words.endswith("to Leun (Lahn), if it flows there")
    assert river_systems(TEMPISQUE, []) == []

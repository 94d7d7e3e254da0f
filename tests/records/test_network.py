import random
import shutil
from dataclasses import replace

import pytest

from hydrodash.analysis.request.matrix import matrix_requests
from hydrodash.analysis.request.settings import Request, Settings
from hydrodash.analysis.request.stations import catchment_notices
from hydrodash.examples import FOLDERS, load_examples
from hydrodash.messages import InputError
from hydrodash.records.folder import read_folder
from hydrodash.records.network import Network, check_network, stations_alone, without_stations
from hydrodash.records.project import Project, Station
from hydrodash.records.stations import station_rows, stations_from_rows

TEMPISQUE, LAHN = load_examples()


def by_id(*stations):
    return {station.id: station for station in stations}


def forgotten(project):
    return replace(project, stations={id: replace(s, flows_to="") for id, s in project.stations.items()})


def pairs(project, **options):
    return [(each.input, each.output) for each in matrix_requests(project, Settings(), **options)]


def links(project, **options):
    return [pair for pair in pairs(project, links=True, **options) if pair not in pairs(project)]


def warned(project, input, output):
    return [str(notice) for notice in catchment_notices(project, Request(input=input, output=output))]


def test_the_examples_know_which_rain_reaches_which_river():
    assert [pair for pair in pairs(TEMPISQUE) if not warned(TEMPISQUE, *pair)] == [
        ("TBRN5", "TBCA2"),
        ("TBRN6", "TBCA3"),
    ]
    assert [rain for rain, river in pairs(LAHN) if river == "Q_MARB" and warned(LAHN, rain, river)] == [
        "P_ASSL",
        "P_LEUN",
        "P_KALK",
    ]
    assert not any(warned(LAHN, rain.id, "Q_KALK") for rain in LAHN.of_kind("rain"))


def test_links_run_only_down_the_network():
    assert links(TEMPISQUE) == links(TEMPISQUE, keep_reversed=True) == []
    assert links(LAHN) == [
        ("Q_MARB", "Q_LEUN"),
        ("Q_MARB", "Q_KALK"),
        ("Q_ASSL", "Q_LEUN"),
        ("Q_ASSL", "Q_KALK"),
        ("Q_LEUN", "Q_KALK"),
    ]


def test_without_a_network_area_and_elevation_rule_out():
    assert set(links(forgotten(LAHN))) == {*links(LAHN), ("Q_ASSL", "Q_MARB")}
    assert len(links(forgotten(LAHN), keep_reversed=True)) == 12
    unknown = forgotten(TEMPISQUE)
    assert (
        "Liberia (85 m) lies below El Ponchote (Río Salitral) (258 m)" in warned(unknown, "TBRN1", "TBCA3")[0]
    )
    assert Network(unknown.stations).relation("TBRN1", "TBCA2") == "unknown"


def test_rivers_are_ordered_downstream_whatever_the_order_of_the_file():
    backwards = replace(LAHN, stations=dict(reversed(LAHN.stations.items())))
    assert pairs(backwards) == pairs(LAHN)
    assert Network(backwards.stations).systems() == [["Q_MARB", "Q_ASSL", "Q_LEUN", "Q_KALK"]]


def test_a_partly_known_network():
    network = Network(
        by_id(
            Station("P", "rain", flows_to="A"),
            Station("A", "discharge", latitude=1, longitude=1, area_km2=50, flows_to="C"),
            Station("H", "level", latitude=1, longitude=1),
            Station("B", "discharge", flows_to="C"),
            Station("C", "discharge", area_km2=200),
            Station("small", "discharge", area_km2=100),
            Station("large", "discharge", area_km2=900),
        )
    )
    found = [network.relation("P", gauge) for gauge in ("C", "H", "B", "small", "large")]
    assert found == ["inside", "inside", "outside", "outside", "unknown"]


def test_a_run_s_own_stations_give_the_warning_of_the_whole_network():
    draw = random.Random(1)
    for _case in range(300):
        ids = ["P", "A", "B", "C", "D"]
        stations = {
            id: Station(
                id,
                "rain" if id == "P" else "discharge",
                elevation_m=draw.choice([None, 0, 100]),
                area_km2=draw.choice([None, 10, 20]),
                flows_to=draw.choice(["", "none", *ids[n + 1 :]]),
            )
            for n, id in enumerate(ids)
        }
        input = draw.choice(ids)
        output = draw.choice([id for id in ids[1:] if id != input])
        alone = by_id(*stations_alone(stations, [input, output], output))
        check_network(alone)
        assert warned(Project("", alone, {}), input, output) == warned(
            Project("", stations, {}), input, output
        )


def test_water_passes_a_gauge_that_is_removed():
    kept = without_stations(LAHN.stations, {"Q_LEUN", "Q_MARB"})
    assert [kept[id].flows_to for id in ("P_MARB", "Q_ASSL", "P_ASSL")] == ["Q_KALK", "Q_KALK", "Q_ASSL"]
    assert without_stations(LAHN.stations, {"Q_KALK"})["Q_LEUN"].flows_to == "none"


@pytest.mark.parametrize(
    ("target", "named"),
    [
        ("Q_MARB", ["loop", "Q_MARB", "Q_LEUN", "Kalkofen"]),
        ("Q_KALK", ["loop", "Kalkofen"]),
        ("Q_RHINE", ["Q_RHINE", "Kalkofen"]),
        ("P_ASSL", ["Dill", "P_ASSL", "Kalkofen"]),
    ],
)
def test_a_wrong_target_is_refused_by_name(target, named, tmp_path):
    file = shutil.copytree(FOLDERS[1], tmp_path / "lahn") / "stations.csv"
    file.write_bytes(file.read_bytes().replace(b",none,", f",{target},".encode()))
    with pytest.raises(InputError) as refusal:
        read_folder(file.parent)
    assert all(word in str(refusal.value) for word in named)


@pytest.mark.parametrize(
    ("cell", "meant"),
    [("054", "054"), ("54.0", "054"), ("haw bridge", "054"), ("None", "none"), ("NA", ""), ("", "")],
)
def test_a_target_as_people_and_programs_write_it(cell, meant):
    text = f"id,name,kind,flows_to\nP,Haw Bridge,rain,{cell}\n054,Haw Bridge,discharge,\n"
    assert stations_from_rows("stations.csv", station_rows(text.encode()))["P"].flows_to == meant

from dataclasses import replace

import numpy as np
import pytest

from hydrodash.examples import FOLDERS
from hydrodash.messages import InputError
from hydrodash.records.folder import read_folder
from hydrodash.records.importing import plan_import, problem_with, with_listed, without_series
from hydrodash.records.project import Station
from hydrodash.records.proposing import prepared, propose
from hydrodash.records.reading import FoundSeries, read_file
from hydrodash.records.steps import step_of
from tests.records.made import dated, project, series

EMPTY = project()


def plan(records, *files, policy="keep"):
    targets = propose(records.stations, files)
    incoming = [
        pair for file, row in zip(files, targets, strict=True) for pair in zip(file, row, strict=True)
    ]
    return plan_import(records.stations, records.series, incoming, policy)


def read(name, content):
    return prepared(name, read_file(name, content).series)


def rain(values, name="P", **more):
    return FoundSeries(name, values, "rain", **{"unit": "mm"} | more)


@pytest.mark.parametrize(
    ("policy", "expected"), [("keep", [1, 2, 7, 4, 5, 9]), ("replace", [1, 6, 7, 4, 5, 9])]
)
def test_overlap_is_counted_and_a_gap_never_erases(policy, expected):
    stored = project(P=series([1, 2, np.nan, 4, 5]))
    changes = plan(stored, [rain(series([6, 7, np.nan, 5, 9], "2021-01-02"))], policy=policy)
    assert changes.series["P"].tolist() == expected
    assert (changes.overlaps["P"].shared, changes.overlaps["P"].different) == (2, 1)


def test_series_of_different_steps_are_never_mixed():
    stored, hourly = project(P=series([1, 2, 3])), [rain(series([1] * 50, freq="h"))]
    assert plan(stored, hourly).overlaps["P"].needs_choice
    assert [len(plan(stored, hourly, policy=policy).series["P"]) for policy in ("keep", "replace")] == [3, 50]


def test_days_stamped_at_seven_meet_days_stamped_at_midnight():
    changes = plan(project(P=series([1, 2, 3])), [rain(series([2, 3, 4], "2021-01-02 07:00"))])
    assert changes.series["P"].tolist() == [1, 2, 3, 4]


def test_new_values_are_converted_to_the_stored_unit():
    changes = plan(project(P=series([1, 2, 3])), [rain(series([1, -0.0, 2], "2021-01-04"), unit="in")])
    assert changes.series["P"].tolist() == [1, 2, 3, 25.4, 0, 50.8]
    assert np.signbit(changes.series["P"].iloc[4])


def test_a_file_a_year_makes_one_station_but_two_gauges_make_two():
    years = [[rain(series([1] * 365, str(year)), "Lluvia")] for year in (2021, 2022)]
    assert [len(values) for values in plan(EMPTY, *years).series.values()] == [730]
    gauges = [[rain(series([value] * 9), "Lluvia")] for value in (1, 2)]
    assert list(plan(EMPTY, *gauges).series) == ["Lluvia", "Lluvia_2"]


def test_a_file_that_names_no_station_takes_its_own_name():
    files = [
        read(name, f"fecha,lluvia (mm)\n{year}-01-01,1\n{year}-01-02,2\n".encode())
        for name, year in (
            ("Liberia_2020.csv", 2020),
            ("Liberia_2021.csv", 2021),
            ("lluvia fortuna.csv", 1990),
        )
    ]
    changes = plan(project(Station("TBRN10", "rain", "Fortuna")), *files)
    assert {id: len(values) for id, values in changes.series.items()} == {"Liberia": 4, "TBRN10": 2}


def test_daily_extremes_of_temperature_are_kept_as_such():
    file = read(
        "Liberia.csv", b"date,Tmax (C),Tmin (C)\n2021-01-01,30,20\n2021-01-02,34,22\n2021-01-03,,21\n"
    )
    changes = plan(EMPTY, file)
    assert {changes.stations[id].kind: values.tolist() for id, values in changes.series.items()} == {
        "temperature_max": [30, 34],
        "temperature_min": [20, 22, 21],
    }


def test_modelled_weather_is_marked_and_does_not_join_a_gauge():
    file = read("a.csv", b"Station: Liberia\nModelled by: ERA5\ndate,Rain (mm)\n2021-01-01,3\n2021-01-02,0\n")
    (station,) = plan(project(Station("Liberia", "rain")), file).stations.values()
    assert (station.id, station.modelled, station.source) == ("Liberia_P", True, "ERA5")


def test_two_files_that_disagree_on_one_station_are_refused():
    files = [[rain(series([value] * 9))] for value in (1, 2)]
    with pytest.raises(InputError, match="goes to the same station"):
        plan(project(Station("P", "rain")), *files)


def test_tips_are_summed_to_five_minutes():
    tips = dated({"2021-01-01 00:01:10": 0.2, "2021-01-01 00:03:00": 0.2, "2021-01-01 00:16:00": 0.2})
    assert plan(EMPTY, [rain(tips, tips=True)]).series["P"].tolist() == [0.4, 0, 0, 0.2]


def test_what_the_file_leaves_open_must_be_settled():
    unknown = FoundSeries("A", series([1, 2]))
    ((target,),) = propose({}, [[unknown]])
    assert str(problem_with(target, {})) == "Choose the variable."
    assert str(problem_with(replace(target, kind="discharge"), {})) == "Choose the unit."
    with pytest.raises(InputError, match="A: Choose the variable"):
        plan(EMPTY, [unknown])


def test_a_files_position_fills_only_what_the_project_lacks():
    found = rain(series([1, 2]), latitude=1.0, longitude=2.0, elevation_m=30.0, area_km2=-1.0)
    station = plan(project(Station("P", "rain", latitude=10, longitude=-85)), [found]).stations["P"]
    assert (station.latitude, station.elevation_m, station.area_km2) == (10, 30, None)


def test_a_station_list_cannot_change_what_stored_values_mean():
    stored = project(Station("Q", "discharge", "Old", area_km2=5, unit="l/s"), Q=series([1]))
    listed = with_listed(stored, [Station("Q", "level", "New", unit="m")])
    assert listed["Q"] == replace(stored.stations["Q"], name="New")


def test_a_new_project_keeps_the_stations_and_map_and_nothing_synthetic():
    example = read_folder(FOLDERS[0])
    fresh = without_series(example, "Ours")
    assert (fresh.stations, fresh.layers, fresh.series, fresh.synthetic) == (
        example.stations,
        example.layers,
        {},
        False,
    )
    assert "GSHHG" in fresh.credit and "ynthetic" not in fresh.credit


def test_every_agency_sample_imports_with_its_totals(reference_data):
    for file in sorted((reference_data / "formats").iterdir()):
        if file.name == "answers.csv":
            continue
        found = read(file.name, file.read_bytes())
        (targets,) = propose({}, [found])
        ready = [(f, t) for f, t in zip(found, targets, strict=True) if t.include and not problem_with(t, {})]
        changes = plan_import({}, {}, ready, "keep")
        assert len(changes.series) == len(ready), file.name
        for one, target in ready:
            assert changes.series[target.station_id].sum() == pytest.approx(one.values.sum())
            assert step_of(changes.series[target.station_id]), (file.name, one.name)
        if "pressure" in file.name:
            assert not [t for t in targets if t.include and t.kind in ("rain", "discharge")]

from dataclasses import replace

import pandas as pd
import pytest
from sqlalchemy import func, insert, select

from hydrodash.examples import load_examples
from hydrodash.messages import InputError, Notice
from hydrodash.records.coordinates import misplaced
from hydrodash.records.packing import pack_series, unpack_series
from hydrodash.records.project import Station
from hydrodash.store import Store, tables
from tests.store.samples import assert_same_records, awkward_basin, basin, request


@pytest.fixture
def projects(job_queue):
    return job_queue.store.projects


def test_another_process_reads_a_project_exactly_as_it_was_given(projects, store_config):
    project_id = projects.create(awkward_basin())
    other = Store(store_config)
    assert_same_records(other.projects.load(project_id), awkward_basin())
    assert project_id == "rio-n-b"
    other.database.close()


@pytest.mark.parametrize("zone", [None, "UTC", "+01:00", "-03:30", "America/Costa_Rica"])
def test_a_series_keeps_its_clock(zone):
    series = pd.Series([1.0, 2.0], pd.date_range("1950-01-01", periods=2, freq="h", tz=zone))
    digest, data = pack_series(series)
    back = unpack_series(data)
    assert [moment.isoformat() for moment in back.index] == [moment.isoformat() for moment in series.index]
    assert pack_series(back)[0] == digest == pack_series(series.set_axis(series.index.as_unit("ns")))[0]


def test_a_trace_is_another_version_than_a_dry_day():
    index = pd.date_range("2000", periods=1)
    assert pack_series(pd.Series([0.0], index))[0] != pack_series(pd.Series([-0.0], index))[0]


def test_a_caller_cannot_alter_the_cached_series(projects):
    project_id = projects.create(basin())
    series = projects.load(project_id).series["Q0"]
    series.iloc[0] = -99.0
    assert projects.load(project_id).series["Q0"].iloc[0] == basin().series["Q0"].iloc[0]


def test_an_update_is_all_or_nothing(projects):
    project = awkward_basin()
    project_id = projects.create(project)
    before = projects.get(project_id).revision
    new, rain = Station("P9", "rain"), project.series["P0"] + 1

    with pytest.raises(InputError, match="no station: stray"):
        projects.update(project_id, stations=[new], series={"P9": rain, "stray": rain}, synthetic=True)
    with pytest.raises(InputError, match="Real and synthetic"):
        projects.update(project_id, stations=[new], series={"P9": rain})
    assert projects.update(project_id, stations=[project.stations["P0"]]) == before
    assert_same_records(projects.load(project_id), project)

    after = projects.update(
        project_id,
        stations=[new],
        series={"P9": rain},
        remove_stations=["P0"],
        remove_layers=["Pueblos"],
        synthetic=True,
        revision=before,
    )
    changed = projects.load(project_id)
    assert after == projects.get(project_id).revision > before
    assert list(changed.stations) == ["P1", "Q0", "=H 1", "P9"] and set(changed.series) == set(
        changed.stations
    )
    assert (changed.default_pair, dict(changed.layers)) == (None, {})
    with pytest.raises(InputError, match="changed meanwhile"):
        projects.update(project_id, remove_stations=["P9"], revision=before)


def test_naming_and_deleting(projects, job_queue):
    ids = [projects.create(basin(name)) for name in ("Toro", "Toro", "水")]
    assert [(info.id, info.name) for info in projects.list()] == [
        ("toro", "Toro"),
        ("toro-2", "Toro 2"),
        ("project", "水"),
    ]
    projects.rename("toro-2", " Alto  Toro ")
    assert projects.load("toro-2").name == "Alto Toro"
    for name, reason in [("Toro", "already"), (" ", "needs a name"), ("x" * 121, "needs a name")]:
        with pytest.raises(InputError, match=reason):
            projects.rename("toro-2", name)

    revision = projects.get("toro").revision
    for project_id in ids:
        projects.delete(project_id)
    with job_queue.store.database.read() as connection:
        assert connection.scalar(select(func.count()).select_from(tables.versions)) == 0
    for absent in ("toro", None, "a\0'; --", ["toro"]):
        with pytest.raises(InputError, match="no project"):
            projects.load(absent)
    assert projects.get(projects.create(basin("Toro"))).revision > revision


def test_a_folder_replaces_its_project_only_when_it_has_changed(projects):
    project_id = projects.refresh(basin(), "/a")
    projects.update(project_id, stations=[Station("added", "pet")])
    assert projects.refresh(basin(), "/a") == project_id
    assert "added" in projects.load(project_id).stations

    assert projects.refresh(basin(days=800), "/a") == project_id
    assert_same_records(projects.load(project_id), basin(days=800))
    assert projects.refresh(replace(basin(), synthetic=False), "/a") != project_id


def test_doubts_from_reading_a_folder_stay_for_as_long_as_they_hold(projects, job_queue):
    project = basin(gauges=5)
    stations = {**project.stations, "P4": replace(project.stations["P4"], longitude=85.0)}
    [position] = [doubt.notice for doubt in misplaced(stations.values())]
    dates = Notice("date_order", "Read as day first.")
    project_id = projects.create(replace(project, stations=stations, notices=(dates, position)))
    run = job_queue.submit(project_id, request())

    projects.update(project_id, series={"P0": project.series["P0"] + 1}, synthetic=True)
    assert projects.load(project_id).notices == (dates, position)
    projects.update(project_id, stations=[project.stations["P4"]])
    assert projects.load(project_id).notices == (dates,)
    projects.update(project_id, series={id: s + 2 for id, s in project.series.items()}, synthetic=True)
    assert projects.load(project_id).notices == ()
    assert job_queue.store.runs.project(run.id).notices == (dates, position)


def test_a_deleted_example_stays_deleted(projects):
    assert projects.add_examples(lambda: [basin("Z"), basin("A")]) == ["z", "a"]
    projects.delete("a")
    assert projects.add_examples(lambda: [basin("Z"), basin("A")]) == []
    assert [info.id for info in projects.list()] == ["z"]


def test_an_example_of_the_first_release_gets_its_river_network_once(projects, job_queue):
    example = load_examples()[0]
    bare = {id: replace(station, flows_to="") for id, station in example.stations.items()}
    id = projects.create(replace(example, stations=bare))
    with job_queue.store.database.write() as connection:
        connection.execute(insert(tables.facts).values(name="examples", value="added"))
    assert projects.add_examples(load_examples) == []
    assert projects.load(id).stations == example.stations != bare
    projects.update(id, stations=bare.values())
    projects.add_examples(load_examples)
    assert projects.load(id).stations == bare

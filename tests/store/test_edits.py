"""Two editors who start from the same project never undo each other."""

import datetime as dt
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from hydrodash.messages import InputError
from hydrodash.records.project import Corrections, Station
from hydrodash.records.stations import with_cells
from hydrodash.store import EditConflict
from tests.store.samples import awkward_basin, basin

SEEN = basin(outlets=2).stations


@pytest.fixture
def projects(job_queue):
    job_queue.store.projects.create(basin("A", outlets=2))
    return job_queue.store.projects


def save(projects, id="P0", seen=SEEN, **cells):
    projects.update("a", stations=[with_cells(seen[id], cells)], seen=seen)
    return projects.load("a").stations[id]


def test_changes_to_different_fields_of_a_station_are_all_kept(projects):
    typed = {
        "catch_factor": "1.2",
        "trace_mm": "0.1",
        "name": "Liberia",
        "latitude": "10.5",
        "unit": "in",
        "flows_to": "Q0",
        "excluded": "2001-02-01/2001-02-03",
    }
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda key: save(projects, **{key: typed[key]}), typed))
    assert projects.load("a").stations["P0"] == with_cells(SEEN["P0"], typed)


def test_a_second_value_for_one_field_is_refused_whole_and_names_both(projects):
    save(projects, catch_factor="1.2")
    with pytest.raises(EditConflict, match=r"to “1\.2”, so your “1\.3”"):
        save(projects, catch_factor="1.3", trace_mm="0.1", name="Lost")
    assert save(projects, catch_factor="1.2") == replace(
        SEEN["P0"], corrections=Corrections(catch_factor=1.2)
    )


def test_both_editors_add_and_lift_excluded_periods(projects):
    seen = {"P0": save(projects, excluded="2001-01-01/2001-01-02")}
    save(projects, seen=seen, excluded="2001-01-01/2001-01-02 2001-03-01/2001-03-05")
    save(projects, seen=seen, excluded="")
    station = save(projects, seen=seen, excluded="2001-01-01/2001-01-02 2001-03-04/2001-03-09")
    assert station.excluded == ((dt.date(2001, 3, 1), dt.date(2001, 3, 9)),)


def test_lifting_a_period_leaves_the_days_that_a_colleague_joined_to_it(projects):
    seen = {"P0": save(projects, excluded="2001-01-10/2001-01-20")}
    save(projects, seen=seen, excluded="2001-01-08/2001-01-25")
    expected = with_cells(SEEN["P0"], {"excluded": "2001-01-08/2001-01-09 2001-01-21/2001-01-25"})
    assert save(projects, seen=seen, excluded="") == expected


def test_changes_that_make_no_sense_together_are_refused(projects):
    save(projects, "Q0", flows_to="Q1")
    with pytest.raises(InputError, match="loop"):
        save(projects, "Q1", flows_to="Q0")
    save(projects, "P1", unit="in")
    with pytest.raises(EditConflict):
        save(projects, "P1", kind="discharge")

    projects.update("a", remove_stations=["Q1"], stations=[Station("N", "rain")], seen=SEEN)
    assert projects.load("a").stations["Q0"].flows_to == ""
    with pytest.raises(InputError, match="may have been deleted"):
        save(projects, "Q1", name="Back again")
    with pytest.raises(InputError, match="used twice"):
        projects.update("a", stations=[Station("N", "pet")], seen=SEEN)
    projects.update("a", layers=awkward_basin().layers)
    with pytest.raises(InputError, match="already a layer"):
        projects.update("a", layers={"Pueblos": {"type": "FeatureCollection", "features": []}})


def test_a_rename_keeps_a_colleagues_credit(projects):
    seen = {"name": "A", "credit": ""}
    projects.rename("a", "A", "ICE", seen)
    projects.rename("a", "B", "", seen)
    with pytest.raises(EditConflict):
        projects.rename("a", "C", "", seen)
    assert (projects.load("a").name, projects.load("a").credit) == ("B", "ICE")

import datetime as dt
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from hydrodash.records.checks import check_station
from hydrodash.records.checks.availability import availability, extent_of
from hydrodash.records.checks.finding import StationRecord
from hydrodash.records.checks.neighbours import runoff_ratios
from hydrodash.records.folder import read_folder
from hydrodash.records.project import Corrections, Station
from tests.records.made import basin, dated, project, series


def findings(records, id):
    return {finding.code: finding for finding in check_station(records, id)}


def days(finding):
    return [(str(first.date()), str(last.date())) for first, last in finding.periods]


@pytest.mark.parametrize("seed", range(3))
def test_sound_records_raise_nothing(seed):
    records = basin(seed)
    assert [finding for id in records.stations for finding in check_station(records, id)] == []


@pytest.mark.parametrize(
    ("id", "first", "last", "values", "code"),
    [
        ("P0", "2003-02-01", "2003-02-10", np.nan, "gaps"),
        ("P0", "2003-02-01", "2003-02-01", -3, "impossible_values"),
        ("P0", "2003-02-01", "2003-02-01", 2500, "impossible_values"),
        ("P0", "2003-02-01", "2003-02-06", 12.345, "flat"),
        ("Q", "2003-02-01", "2003-03-15", 1.2345, "flat"),
        ("Q", "2003-02-01", "2003-02-20", np.linspace(9, 4, 20).round(3), "straight_line"),
    ],
)
def test_a_planted_fault_is_found_on_its_days(id, first, last, values, code):
    records = basin()
    records.series[id][first:last] = values
    assert days(findings(records, id)[code]) == [(first, last)]


def test_a_year_of_zeros_is_doubted():
    records = basin()
    records.series["P0"]["2003":"2004"] = 0
    assert "long_dry" in findings(records, "P0")


def test_a_recession_is_not_a_straight_line():
    for decimals in (2, 3, 5):
        flow = series((8 * np.exp(-np.arange(400) / 150)).round(decimals))
        assert "straight_line" not in findings(project(Q=flow), "Q")


def test_a_copied_year_is_found():
    records = basin()
    records.series["P1"]["2007"] = records.series["P1"]["2002"].to_numpy()
    found = findings(records, "P1")["repeated"]
    assert days(found) == [("2007-01-01", "2007-12-31")]
    assert "those of 1 Jan 2002" in str(found.notice)


@pytest.mark.parametrize("blank", [0, np.nan])
def test_rain_of_several_days_entered_on_one(blank):
    records = basin()
    for id in ("P1", "P2", "P3"):
        records.series[id]["2004-06-01":"2004-06-04"] = [20, 25, 30, 2]
    records.series["P0"]["2004-05-31":"2004-06-04"] = [1, blank, blank, blank, 80]
    assert days(findings(records, "P0")["accumulated"]) == [("2004-06-01", "2004-06-04")]


def test_an_observer_who_skips_sundays():
    rain = basin().series["P0"]
    sundays = rain.where(rain.index.day_of_week == 6, 0)
    assert "unread_sundays" in findings(project(P=rain - sundays + sundays.shift(1, fill_value=0)), "P")


def test_a_moved_gauge_bends_its_own_double_mass_curve():
    records = basin()
    records.series["P2"]["2006":] *= 0.7
    values = findings(records, "P2")["double_mass"].notice.values
    assert values["ratio"] == pytest.approx(0.7, abs=0.04)
    assert abs(values["day"] - dt.datetime(2006, 1, 1)).days < 100
    assert "double_mass" not in findings(records, "P1")


def test_runoff_ratios_show_a_wrong_unit_and_an_odd_year():
    records = basin()
    assert runoff_ratios(records, "Q")[1]["ratio"].median() == pytest.approx(0.5, abs=0.04)
    records.series["Q"]["2005"] *= 3
    assert days(findings(records, "Q")["runoff_ratio_year"]) == [("2005-01-01", "2005-12-31")]
    records.series["Q"][:] *= 35.3  # cubic feet taken for cubic metres
    assert "runoff_ratio" in findings(records, "Q")


def test_flow_before_rain_is_found_and_a_shift_clears_it():
    records = basin()
    late = project(P=records.series["P0"].shift(1, freq="D"), Q=records.series["Q"])
    assert "rises 24\N{NO-BREAK SPACE}h before the rain" in str(findings(late, "Q")["early_flow"].notice)
    late.stations["P"] = replace(late.stations["P"], corrections=Corrections(shift_steps=-1))
    assert findings(late, "Q") == {}


@pytest.mark.parametrize("id", ["P", "Q", "H", "E", "T"])
@pytest.mark.parametrize(
    "values",
    [
        series([1]),
        series([np.nan] * 3),
        series([0] * 800),
        series(np.arange(80) % 7, freq="MS"),
        series(np.arange(9), freq="YS"),
        series(np.arange(900) % 11, freq="h", tz="Europe/Berlin"),
        dated({"2021-01-01 00:03": 1, "2021-01-01 04:10": 2, "2021-03-09 11:47": 3, "2021-03-09 11:49": 3}),
    ],
)
def test_any_record_can_be_checked(id, values):
    records = project(Station("Q2", "discharge", area_km2=10), **{id: values, "P2": values, "Q2": values})
    assert all(finding.title and "{" not in str(finding.notice) for finding in check_station(records, id))
    assert "impossible_values" not in findings(records, "P2")


def test_availability_is_the_share_of_each_month():
    rain = series(np.ones(1826), "2001")
    rain["2001-04-16":"2001-05-31"] = np.nan
    record = StationRecord.of(Station("P", "rain"), rain)
    edges, shares = availability([record])
    assert (len(edges), str(edges[-1].date())) == (61, "2006-01-01")
    assert shares[0, 2:6].tolist() == [1, 0.5, 0, 1]
    assert extent_of(record).missing_share == pytest.approx(46 / 1826)


def test_the_straight_line_at_guardia(reference_data):
    found = findings(read_folder(reference_data / "basins" / "cr_guardia_level"), "H")
    assert days(found["straight_line"]) == [("2018-12-25", "2019-02-08")]


def test_the_gaps_of_aquidauana(reference_data):
    folder = reference_data / "basins" / "aquidauana"
    records, table = read_folder(folder), pd.read_csv(folder / "series.csv", index_col=0)
    for station in records.of_kind("rain"):
        column = table[station.id]
        empty = column.loc[column.first_valid_index() : column.last_valid_index()].isna()
        periods = days(findings(records, station.id)["gaps"])
        assert [day for first, last in periods for day in empty[first:last].index] == list(empty.index[empty])

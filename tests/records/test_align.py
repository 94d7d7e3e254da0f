import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from hydrodash.messages import InputError
from hydrodash.records.align import align
from hydrodash.records.project import Corrections, Station
from tests.records.made import codes, dated, project, series

PAIR = ["P", "Q"]
NAN = np.nan


def test_missing_rows_become_missing_days():
    rain = dated({"2021-01-01": 1, "2021-01-02": 2, "2021-01-05": 3, "2021-01-06": 4})
    aligned = align(project(P=rain, Q=series([9] * 20, "2020-12-25")), PAIR)
    assert_array_equal(aligned.values["P"], [1, 2, NAN, NAN, 3, 4])
    assert list(aligned.time) == list(pd.date_range("2021-01-01", periods=6))
    assert (aligned.step_days, aligned.notices) == (1, [])


def test_the_arrays_are_the_callers_own():
    records = project(P=series([1, 2, 3]), Q=series([1, 2, 3]))
    align(records, PAIR).values["P"][0] = 99
    assert records.series["P"].iloc[0] == 1


def test_zoned_series_meet_at_the_same_instants_across_a_clock_change():
    instants = series(np.arange(72), "2021-03-27", "h", "UTC")
    for zone in ("Europe/Berlin", "UTC+01:00"):
        aligned = align(project(P=instants, Q=instants.tz_convert(zone)), PAIR)
        assert_array_equal(aligned.values["P"], np.arange(72))
        assert_array_equal(aligned.values["Q"], np.arange(72))
        assert list(aligned.time) == list(pd.date_range("2021-03-27 01:00", periods=72, freq="h"))
        assert aligned.notices == []


def test_a_zoned_day_keeps_its_date():
    rain = series([1, 2, 3, 4], "2021-03-27", tz="Europe/Berlin")
    aligned = align(project(P=rain, Q=series([1, 2, 3, 4], "2021-03-27", tz="UTC")), PAIR)
    assert_array_equal(aligned.values["P"], aligned.values["Q"])


def test_zoned_mixed_with_unzoned_gets_a_message():
    aligned = align(project(P=series([1] * 9, freq="h", tz="UTC-06:00"), Q=series([1] * 9, freq="h")), PAIR)
    assert "P has a time zone and Q has none. All are read as UTC-06:00" in str(aligned.notices[0])
    assert len(aligned.time) == 9


@pytest.mark.parametrize(("fine", "coarse"), [("5min", "h"), ("h", "D"), ("D", "MS")])
@pytest.mark.parametrize(
    ("id", "unit", "how"),
    [("P", "mm", "sum"), ("Q", "m3/s", "mean"), ("Q", "mm", "sum"), ("H", "mm", "mean")],
)
def test_aggregation_matches_pandas(fine, coarse, id, unit, how):
    edges = pd.date_range("2020-01-01", periods=15, freq=coarse)
    index = pd.date_range(edges[0], edges[-1], freq=fine, inclusive="left")
    values = pd.Series(np.random.default_rng(0).random(len(index)), index)
    kind = project(**{id: values}).stations[id].kind
    records = project(Station(id, kind, unit=unit), **{id: values, "Q2": pd.Series(1.0, edges[:-1])})
    aligned = align(records, [id, "Q2"])
    assert_allclose(aligned.values[id], values.resample(coarse).agg(how))
    assert codes(aligned.notices) == ["sampling_assumed"] * (coarse == "MS") + ["aggregated"]


def test_a_step_needs_nine_tenths_of_its_values():
    rain = series(np.ones(96), freq="h")
    rain.iloc[[30, 31, 50, 51, 52]] = NAN
    aligned = align(project(P=rain, Q=series([1] * 4)), PAIR)
    assert_allclose(aligned.values["P"], [24, 24, NAN, 24])
    assert "are missing (1); the others are completed at their own mean rate (1)" in str(aligned.notices[1])


def test_steps_that_do_not_nest_keep_the_volume():
    rain = series(np.random.default_rng(0).random(60), freq="10min")
    aligned = align(project(P=rain, Q=series([1] * 40, freq="15min")), PAIR)
    assert aligned.values["P"].sum() == pytest.approx(rain.sum())
    assert aligned.values["P"][0] == pytest.approx(rain.iloc[0] + rain.iloc[1] / 2)


def test_a_daily_model_aggregates_hours_and_refuses_months():
    hourly = project(P=series([1] * 48, freq="h"), Q=series([2] * 48, freq="h"))
    assert align(hourly, PAIR).step_days == pytest.approx(1 / 24)
    daily = align(hourly, PAIR, daily=True)
    assert_allclose([daily.values["P"], daily.values["Q"]], [[24, 24], [2, 2]])
    assert "P is summed from steps of 1 hour to steps of 1 day." in map(str, daily.notices)
    with pytest.raises(InputError, match="needs daily values, but Q has a step of 1 month"):
        align(project(P=series([1] * 90), Q=series([1] * 3, freq="MS")), PAIR, daily=True)


def test_coarser_support_is_spread_and_converted():
    records = project(
        Station("T", "temperature", unit="degF"),
        Station("E2", "pet", unit="mm/day"),
        Station("E3", "pet"),
        P=series([1] * 59),
        Q=series([1] * 59),
        E=series([62, 84, 93], freq="ME"),
        E2=series([2, 3, 3], freq="MS"),
        T=series([50, 68, 68], freq="MS"),
    )
    aligned = align(records, PAIR, ["E", "E2", "E3", "T"])
    assert_allclose(aligned.values["E"], [2] * 31 + [3] * 28)
    assert_allclose(aligned.values["E2"], aligned.values["E"])
    assert_allclose(aligned.values["T"], [10] * 31 + [20] * 28)
    assert np.isnan(aligned.values["E3"]).all()


def test_rain_comes_in_millimetres_and_flow_in_its_own_unit():
    stations = Station("P", "rain", unit="in"), Station("Q", "discharge", unit="ft3/s")
    aligned = align(project(*stations, P=series([1, 2]), Q=series([3, 4])), PAIR)
    assert_allclose([aligned.values["P"], aligned.values["Q"]], [[25.4, 50.8], [3, 4]])


def test_between_tips_it_is_dry():
    stamps = ["00:10:03", "00:11:40", "00:47:12", "03:05:51", "03:06:30"]
    tips = dated({f"2021-01-01 {stamp}": 0.2 for stamp in stamps})
    aligned = align(project(P=tips, Q=series([1] * 9, freq="h")), PAIR)
    assert_allclose(aligned.values["P"], [0.6, 0, 0, 0.4])
    assert codes(aligned.notices) == ["irregular"]


def test_negative_rain_is_missing_and_reported():
    aligned = align(project(P=series([1, -5, np.inf, 2, 3]), Q=series([1] * 5)), PAIR)
    assert_array_equal(aligned.values["P"], [1, NAN, NAN, 2, 3])
    assert codes(aligned.notices) == ["impossible_values"]


def test_corrections_are_off_until_asked_for_and_then_reported():
    records = {"P": series([10, -0.0, 0, 5]), "Q": series([1] * 9)}
    plain = align(project(**records), PAIR)
    assert_array_equal(plain.values["P"], [10, 0, 0, 5])
    assert not np.signbit(plain.values["P"]).any()

    fixes = Corrections(trace_mm=0.1, wetting_loss_mm=0.2, catch_factor=1.5, shift_steps=2)
    aligned = align(project(Station("P", "rain", corrections=fixes), **records), PAIR)
    assert_allclose(aligned.values["P"], [15.3, 0.1, 0, 7.8])
    assert aligned.time[0] == pd.Timestamp("2021-01-03")
    assert codes(aligned.notices) == ["corrected"]
    assert records["P"].iloc[0] == 10


def test_wetting_loss_is_added_once_a_day_to_hourly_rain():
    station = Station("P", "rain", corrections=Corrections(wetting_loss_mm=0.5))
    aligned = align(project(station, P=series([1] * 48, freq="h"), Q=series([1, 1])), PAIR)
    assert_allclose(aligned.values["P"], [24.5, 24.5])


@pytest.mark.parametrize(
    ("flow", "message"),
    [
        (series([1, 2], "2022-05-01"), r"P \(1 Jan 2021 to 3 Jan 2021\) and Q \(1 May 2022 to 2 May 2022\)"),
        (series([NAN, NAN]), "Q has no valid value"),
        (series([1, 2, 3], freq="YS"), "longest step that can be used is a month"),
        (None, "Q has no series"),
    ],
)
def test_what_cannot_be_aligned_is_named(flow, message):
    records = {"P": series([1, 2, 3])} | ({} if flow is None else {"Q": flow})
    with pytest.raises(InputError, match=message):
        align(project(Station("Q", "discharge"), **records), PAIR)

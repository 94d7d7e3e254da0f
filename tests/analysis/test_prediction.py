"""A fit put to use: simulation, gap filling, the outlook, drift, and saving."""

import zipfile
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import hydrodash
from benchmarks.synthetic import ar1
from hydrodash import InputError
from hydrodash.analysis.prediction.hindcast import track_record, track_record_words
from hydrodash.analysis.prediction.outlook import Forecaster
from hydrodash.analysis.prediction.record import FittedModel
from hydrodash.analysis.prediction.thresholds import crossings, needed_flow, outlook_sentences
from hydrodash.analysis.request.options import CHOICES
from hydrodash.core.prediction.verification import crps
from tests.analysis.pairs import ONE_PATH
from tests.web.basins import generated_project

PROJECT = generated_project("Use", rain_gauges=2, steps=12 * 365)
RAIN, FLOW = PROJECT.series["P0"], PROJECT.series["Q0"]
PET = pd.Series(2 + np.sin(np.arange(len(RAIN)) * 2 * np.pi / 365.25), RAIN.index)
START = "2011-03-01"


@cache
def fitted(model="transfer"):
    return hydrodash.calibrate(
        RAIN[:1500], FLOW[:1500], PET[:1500], 15 + PET[:1500], area_km2=86.4, model=model, budget=1200
    )


@pytest.fixture(scope="module")
def result():
    return hydrodash.calibrate(RAIN, FLOW, loss="none", split=0.5)


@pytest.mark.parametrize("model", CHOICES["model"])
def test_its_own_rain_gives_the_run_back_also_after_saving(model, tmp_path):
    result = fitted(model)
    result.save(tmp_path / "fit")
    loaded = hydrodash.load(tmp_path / "fit")
    for simulation in (result.simulate(), loaded.simulate(), loaded.simulate(RAIN[:1500])):
        np.testing.assert_allclose(simulation["simulated"], result.arrays.simulated, rtol=1e-6)
    assert loaded.to_dict() == result.to_dict()


def test_weighted_gauges_and_snow_are_simulated_alike():
    temperature = pd.Series(10 * np.sin(np.arange(1500) * 2 * np.pi / 365.25) + 3, RAIN.index[:1500])
    rain = pd.DataFrame({id: PROJECT.series[id][:1500] for id in ("P0", "P1")})
    result = hydrodash.calibrate(rain, FLOW[:1500], temperature=temperature, snow="on", latitude=45)
    np.testing.assert_allclose(result.simulate()["simulated"], result.arrays.simulated, rtol=1e-6)


def test_a_linear_fit_answers_one_pulse_with_its_unit_hydrograph():
    result = hydrodash.calibrate(RAIN, FLOW, **ONE_PATH)
    dry = pd.Series(0.0, pd.date_range("2030-01-01", periods=900))
    with pytest.warns(UserWarning):
        rise = (result.simulate(dry.mask(dry.index == dry.index[800], 10.0)) - result.simulate(dry))[
            "simulated"
        ]
    expected = 10 * result.parameters["gain"].value * result.unit_hydrograph()["total"].to_numpy()
    np.testing.assert_allclose(rise[800:810], expected[:10], rtol=1e-4)


@pytest.mark.parametrize(
    ("rain", "words"),
    [(RAIN * np.nan, "missing"), (RAIN.resample("MS").sum(), "too coarse")],
)
def test_unfit_rain_is_refused_with_the_cause(result, rain, words):
    with pytest.raises(InputError, match=words):
        result.simulate(rain)


def test_rain_far_outside_the_calibration_is_named(result):
    with pytest.warns(UserWarning) as caught:
        result.simulate(RAIN * 25.4)
    assert any("Check that its unit is mm" in str(each.message) for each in caught)


def test_a_gap_joins_the_record_at_both_ends_and_beats_a_line():
    drifting = FLOW * 2 ** (0.4 * ar1(len(FLOW), 0.98, 0))  # As in a real river, the errors persist.
    gap = (FLOW.index >= "2010-06-01") & (FLOW.index <= "2010-06-30")
    result = hydrodash.calibrate(RAIN, drifting.mask(gap)[:-50], loss="none")
    filled = result.filled()
    assert list(filled["source"]) == [*np.where(gap, "filled", "observed")[:-50], *["extended"] * 50]
    np.testing.assert_array_equal(filled["flow"][~gap][:-50], drifting[~gap][:-50])
    # Beside each end, the filled value carries most of the error that the model has just outside the gap.
    ratio = (filled["flow"] / result.simulate()["simulated"]).to_numpy()
    first, last = np.flatnonzero(gap)[[0, -1]]
    np.testing.assert_allclose(ratio[[first, last]], ratio[[first - 1, last + 1]], rtol=0.08)
    assert abs(np.log(ratio[[first - 1, last + 1]])).max() > 0.15
    line = drifting.mask(gap).interpolate()
    assert ((filled["flow"] - drifting) ** 2)[gap].mean() < 0.36 * ((line - drifting) ** 2)[gap].mean()


def test_nothing_on_or_after_the_start_reaches_an_outlook_or_its_record(result):
    model = FittedModel(result)
    records = result.own_records
    later = {
        id: each.where(each.index < START, 3 * each[::-1].to_numpy() + 1)
        for id, each in records.series.items()
    }
    one, other = Forecaster(model), Forecaster(model, replace(records, series=later))
    first, second = one.outlook(START, 60), other.outlook(START, 60)
    pd.testing.assert_frame_equal(first.members, second.members)
    pd.testing.assert_frame_equal(first.usual, second.usual)
    step = one.start_step(START)
    assert track_record(one, step, 30) == track_record(other, step, 30)
    assert not one.outlook("2011-03-02", 60).members.equals(other.outlook("2011-03-02", 60).members)


def test_each_earlier_year_lends_its_date_and_two_weeks_on_either_side(result):
    outlook = Forecaster(FittedModel(result)).outlook(START, 30)
    years = range(RAIN.index[0].year, 2011)
    dates = [pd.Timestamp(year, 3, 1) + pd.Timedelta(days=shift) for year in years for shift in (-14, 0, 14)]
    assert list(outlook.members) == [f"{date:%Y-%m-%d}" for date in dates]
    assert outlook.years == len(years)
    # This river has no losses, so a member's flow follows the rain of the dates at its head.
    rain = [RAIN[date:][:30].sum() for date in dates]
    assert np.corrcoef(rain, outlook.members.sum())[0, 1] > 0.8


@pytest.mark.parametrize(
    ("short", "words"),
    [(0, "under 10%"), (1, "under 10%"), (9, "is 33%"), (26, "over 90%"), (27, "over 90%")],
)
def test_a_chance_is_no_surer_than_its_years_allow(result, short, words):
    outlook = Forecaster(FittedModel(result)).outlook(START, 1)
    members = pd.DataFrame([[1.0] * short + [3.0] * (27 - short)], outlook.members.index)
    station = replace(outlook.station, demand=(2.0,))
    [sentence] = outlook_sentences(replace(outlook, members=members, years=9, station=station))
    assert f"{words} (from 9 years of weather)" in sentence


def test_members_that_only_repeat_the_usual_flow_have_no_skill(result, monkeypatch):
    forecaster = Forecaster(FittedModel(result))
    real, flow = forecaster.ensemble, forecaster.record.observed

    def usual(step, steps, rain):
        found = real(step, steps, rain)
        return replace(found, flow=flow[np.array(found.firsts)[:, None] + np.arange(steps)])

    monkeypatch.setattr(forecaster, "ensemble", usual)
    skills = track_record(forecaster, forecaster.last_start, 30).skills
    assert [skill.over_climatology for skill in skills] == pytest.approx([0, 0], abs=1e-9)


def test_given_the_true_rain_the_outlook_follows_the_river(result):
    members = result.outlook(START, 10, RAIN[START:][:10])
    np.testing.assert_allclose(members.median(axis=1), FLOW[START:][:10], rtol=0.2)


def test_a_start_without_recent_flow_says_that_it_is_not_corrected():
    result = hydrodash.calibrate(RAIN, FLOW[:-100], loss="none")
    with pytest.warns(UserWarning, match="not corrected"):
        assert result.outlook(days=30).index[0] == RAIN.index[-1] + pd.Timedelta(days=1)


def test_the_chance_of_a_shortfall_counts_the_members_that_fall_short(result):
    outlook = Forecaster(FittedModel(result)).outlook(START, 30)
    lows = np.sort(outlook.members.min())
    needed = (lows[2] + lows[3]) / 2
    station = replace(outlook.station, demand=(needed - 0.1,), environmental_flow=(0.1,), warning_flow=1e6)
    shortfall, flood = crossings(replace(outlook, station=station))
    assert (shortfall.count, shortfall.members, flood.count) == (3, len(lows), 0)
    monthly = replace(station, demand=tuple(range(12)))
    assert needed_flow(monthly, pd.to_datetime(["2020-01-31", "2020-12-01"])) == pytest.approx([0.1, 11.1])


def test_the_sentence_counts_the_hindcasts_of_the_horizon_that_it_quotes(result):
    forecaster = Forecaster(FittedModel(result))
    record = track_record(forecaster, forecaster.last_start, 90)
    week, month, season = record.skills
    assert week.hindcasts > season.hindcasts
    good = {"over_climatology": 0.3, "over_persistence": 0.3}
    record = record.model_copy(update={"skills": [week, month, season.model_copy(update=good)]})
    assert f"In {season.hindcasts} hindcasts" in track_record_words(record)


def test_a_short_record_is_not_given_a_skill():
    forecaster = Forecaster(FittedModel(fitted()))
    assert "too few years" in track_record_words(track_record(forecaster, forecaster.last_start, 90))


def test_growing_withdrawals_stand_out_and_a_steady_river_does_not(result):
    assert "no drift stands out" in result.drift().attrs["finding"]
    drawn = FLOW * np.where(FLOW.index >= "2007-01-01", 0.75, 1)
    finding = hydrodash.calibrate(RAIN, drawn, loss="none", split=0.5).drift().attrs["finding"]
    assert "lower" in finding and "does not name the cause" in finding


def test_a_damaged_file_is_refused_and_a_saved_one_holds_no_pickle(result, tmp_path):
    result.save(path := tmp_path / "fit")
    with zipfile.ZipFile(path) as saved:
        assert not any(saved.read(name).startswith(b"\x80") for name in saved.namelist())
    path.write_bytes(path.read_bytes()[:2000])
    with pytest.raises(InputError, match="damaged"):
        hydrodash.load(path)


def test_a_result_shows_itself_briefly_and_keeps_names_as_text():
    result = hydrodash.calibrate(RAIN.rename("<b>P</b>"), FLOW, **ONE_PATH)
    assert len(repr(result)) < 120 and "<b>P" not in result._repr_html_()
    assert "Observed" in [trace.name for trace in result.plot().data]
    assert "crests" in result.summary()


def test_the_crps_of_many_members_is_that_of_their_normal_distribution():
    members = stats.norm.ppf((np.arange(2000) + 0.5) / 2000)
    closed_form = 0.7 * (2 * stats.norm.cdf(0.7) - 1) + 2 * stats.norm.pdf(0.7) - np.pi**-0.5
    assert crps(members, 0.7) == pytest.approx(closed_form, abs=1e-3)


def test_the_crps_of_few_members_is_the_integral_that_defines_it():
    members, grid = np.array([3.0, 0.5, 1.0, 1.0]), np.arange(0, 4, 0.001) + 0.0005
    squares = ((members[:, None] <= grid).mean(axis=0) - (grid >= 2)) ** 2
    assert crps(members, 2.0) == pytest.approx(squares.sum() * 0.001)

import datetime as dt
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

from hydrodash.analysis.fitting.calibration import calibrate_pair
from hydrodash.analysis.request.options import make_settings
from hydrodash.analysis.request.settings import Request
from hydrodash.analysis.storms.record import StormRecord
from hydrodash.analysis.storms.scenario import (
    GROUNDS,
    PastPeaks,
    Scenarios,
    beyond_record,
    ensemble_storm_flow,
)
from hydrodash.analysis.storms.storm_flow import Spread, StormFlow, length
from hydrodash.analysis.storms.words import answer
from hydrodash.core.storms.model import StormModel
from hydrodash.examples import load_examples
from hydrodash.messages import InputError, use_language
from tests.web.basins import generated_project

STORM = np.array([40.0])


def scenarios_of(project, input="P0", output="Q0", **options):
    request = Request(input=input, output=output, settings=make_settings(**options))
    return Scenarios(project, calibrate_pair(project, request))


@cache
def boriquen(**options):
    return scenarios_of(load_examples()[0], "TBRN6", "TBCA3", **options)


def codes(scenario):
    return {warning.code for warning in scenario.warnings}


def test_the_rise_is_that_of_the_store_that_made_the_flow():
    project, constant = generated_project(""), 3.0
    leaves = 1 - np.exp(-1 / constant)
    ordinates = np.r_[1 - constant * leaves, constant * leaves**2 * np.exp(-np.arange(200) / constant)]
    rain = project.series["P0"]
    flow = pd.Series(1 + 0.6 * np.convolve(rain, ordinates)[: len(rain)], rain.index)
    project = replace(project, series={**project.series, "Q0": flow})
    scenarios = scenarios_of(project, family="exponential", loss="none", structure="single")
    start = scenarios.states[0]
    rise = scenarios.flow_from(start, STORM) - scenarios.flow_from(start, 0 * STORM)
    np.testing.assert_allclose(rise[:16], np.r_[0, 0.6 * 40 * ordinates[:15]], atol=1e-3)


@pytest.mark.parametrize("options", [{}, {"loss": "wetness"}, {"model": "gr4j"}])
def test_a_storm_put_back_in_its_place_gives_the_runs_own_flow(options):
    scenarios = boriquen(**options)
    series, event = scenarios.result.arrays, scenarios.events[20]
    flow = scenarios.flow_from(event.start, series.input[event.window])
    expected = series.simulated[event.start - 1 : event.stop]
    np.testing.assert_allclose(flow[: len(expected)], expected, rtol=1e-6)


def test_wetter_ground_and_more_rain_give_higher_peaks():
    dry, typical, wet = (boriquen().run(STORM, ground).storm_flow.peak for ground in GROUNDS)
    assert dry.value < typical.value < wet.value
    assert typical.low < typical.value < typical.high
    assert boriquen().run(2 * STORM, "typical").storm_flow.peak.value > typical.value


def test_the_range_holds_about_nine_in_ten_peaks_of_other_storms():
    generator = np.random.default_rng(0)
    simulated = generator.lognormal(1, 1, 1400)
    observed = simulated * generator.lognormal(0.1, 1 / (1 + simulated))  # small peaks err most
    past = PastPeaks(observed[:400], simulated[:400], np.zeros(400), floor=0.0)
    peaks = [past.storm_flow(1.0, 0.0, np.array([value])).peak for value in simulated[400:]]
    held = np.array([peak.low <= seen <= peak.high for peak, seen in zip(peaks, observed[400:], strict=True)])
    assert 0.85 < held.mean() < 0.95
    assert 0.8 < held[simulated[400:] > 8].mean() < 0.98


def test_a_storm_beyond_the_record_is_named():
    assert not {"storm_beyond_record", "peak_beyond_record"} & codes(boriquen().run(STORM, "typical"))
    assert {"storm_beyond_record", "peak_beyond_record"} <= codes(boriquen().run(30 * STORM, "typical"))


def test_a_long_storm_can_be_beyond_the_record_when_no_day_of_it_is():
    record = np.array([0, 50, 0, 30, 30, 0.0])
    assert beyond_record(np.array([30, 30.0]), record, 1.0) is None
    assert "80.0 mm in 2 days, against at most 60.0 mm" in str(
        beyond_record(np.array([40, 40.0]), record, 1.0)
    )


def test_the_answer_is_one_sentence_in_either_language():
    scenario = boriquen().run(np.array([150.0]), "wet")
    sentence = answer(boriquen().result, scenario, "wet")
    assert sentence.startswith(
        "If 150 mm falls at Boriquén in 1 day, on wet ground, the river at El Ponchote"
    )
    assert f"about {scenario.storm_flow.flow.max():.1f}\N{NO-BREAK SPACE}m³/s (likely" in sentence
    with use_language("es"):
        assert answer(boriquen().result, scenario, "wet").startswith("Si caen 150 mm en Boriquén")


def test_an_answer_from_a_poor_fit_says_so_first():
    scenarios = scenarios_of(generated_project(""), "P1", budget=150)
    scenario = scenarios.run(STORM, "typical")
    assert answer(scenarios.result, scenario, "typical").startswith("Do not rely on this answer.")
    assert "score" in codes(scenario)


def test_a_levels_range_does_not_depend_on_its_datum():
    project, peaks = generated_project(""), []
    stations = {**project.stations, "Q0": replace(project.stations["Q0"], kind="level", unit="m")}
    for datum in (-50, 300):
        series = {**project.series, "Q0": project.series["Q0"] + datum}
        level = replace(project, stations=stations, series=series)
        peak = scenarios_of(level, family="exponential", loss="none").run(STORM, "typical").storm_flow.peak
        peaks.append(np.array([peak.low, peak.value, peak.high]) - datum)
    np.testing.assert_allclose(*peaks, rtol=1e-3)


def test_a_link_between_rivers_takes_no_storm():
    with pytest.raises(InputError, match="rain gauge"):
        scenarios_of(generated_project("", rain_gauges=1, rivers=2), "Q0", "Q1")


def test_peak_and_times_by_hand():
    flow = np.array([2.0, 8, 6, 3])
    storm_flow = StormFlow(1.0, 1.0, flow, np.outer([0.5, 1, 2], flow), np.array([1.0, 1, 2]))
    assert storm_flow.peak == Spread(8, 4, 16)
    assert storm_flow.steps_to_peak == Spread(1, 1, 2)
    assert storm_flow.steps_above(5) == Spread(2, 0, 3)


def test_the_ensemble_stands_on_the_base_flow():
    model = StormModel(np.array([0.1, 0.3]), np.zeros(2), np.array([[0.5, 0], [1, 0], [3, 0]]))
    like = StormFlow(1.0, 2.0, np.zeros(3), np.zeros((0, 3)), np.zeros(0))
    storm_flow = ensemble_storm_flow(model, np.array([10.0]), 1.0, like, totals=False)
    assert storm_flow.flow.tolist() == [3, 5, 2]
    assert storm_flow.peak == Spread(5, 3.5, 11)
    # From half-days to days, a flow is averaged and a depth is summed.
    assert ensemble_storm_flow(model, np.array([10.0]), 0.5, like, totals=False).flow.tolist() == [4, 2, 2]
    assert ensemble_storm_flow(model, np.array([10.0]), 0.5, like, totals=True).flow.tolist() == [6, 2, 2]


@pytest.mark.parametrize(
    ("steps", "step_days", "words"),
    [(1, 1, "1 day"), (3, 1, "3 days"), (6, 1 / 24, "6 hours"), (3, 1 / 288, "15 min")],
)
def test_times_are_no_finer_than_the_record(steps, step_days, words):
    assert str(length(steps, step_days)) == words


def test_storms_in_an_excluded_period_are_passed_over():
    project = generated_project("")
    period = ((dt.date(2001, 1, 1), dt.date(2001, 12, 31)),)
    marked = replace(
        project, stations={**project.stations, "Q0": replace(project.stations["Q0"], excluded=period)}
    )

    def years(record):
        return {record.time[event.start].item().year for event in record.events()}

    assert years(StormRecord.of(project, "P0", "Q0")) - years(StormRecord.of(marked, "P0", "Q0")) == {2001}


def test_ranges_agree_with_the_band_even_for_a_model_that_is_always_low():
    late = np.r_[np.zeros(30), np.full(9, 6.0)]  # In some events a later storm gave the highest flow.
    past = PastPeaks(np.linspace(100, 160, 39), np.full(39, 100.0), late, floor=0.0)
    answer = past.storm_flow(1.0, 5.0, np.array([20.0, 100, 80, 30, 10, 6, 5, 5, 5]))
    low, high = answer.band
    assert answer.peak.value == pytest.approx(130)
    assert (answer.peak.low, answer.peak.high) == pytest.approx((low.max(), high.max()))
    assert (answer.steps_to_peak.low, answer.steps_to_peak.high) == (1, 2)

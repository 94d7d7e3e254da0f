"""Flow made independently, at a finer step, gives back what made it."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from benchmarks import coverage
from benchmarks.synthetic import routed, soil_runoff, storms
from hydrodash import calibrate
from hydrodash.core.fitting.objectives import OBJECTIVES
from tests.analysis.pairs import FLOW, NOISY, ONE_PATH, RAIN, TRUTH, codes

SHAPES = {
    "lognormal": lambda scale: stats.lognorm(0.8, scale=scale),
    "gamma": lambda scale: stats.gamma(2, scale=scale),
    "weibull": lambda scale: stats.weibull_min(1.5, scale=scale),
    "normal": lambda scale: stats.truncnorm(-1.5, np.inf, 1.5 * scale, scale),
    "beta": lambda scale: stats.beta(2, 5, scale=scale),
    "exponential": lambda scale: stats.expon(scale=scale),
    "scs": lambda scale: stats.triang(1 / 2.67, scale=scale),
}


@pytest.mark.parametrize("median", [0.4, 0.8, 3, 20])
@pytest.mark.parametrize("family", SHAPES)
def test_median_travel_time(family, median):
    truth = SHAPES[family](median / SHAPES[family](1).median())
    result = calibrate(RAIN, routed(RAIN, truth), **ONE_PATH | {"family": family})
    assert result.travel_time_days.median == pytest.approx(median, rel=0.05)
    assert result.nse > 0.999


def test_the_default_model_finds_both_paths_and_the_soil():
    rain, flow, median, _options = coverage.default_model(0)
    result = calibrate(rain, flow, flow_unit="mm")
    assert result.travel_time_days.median == pytest.approx(median, rel=0.02)
    assert [path.median for path in result.paths.values()] == pytest.approx([2, 30], rel=0.02)
    assert result.parameters["capacity"].value == pytest.approx(200, rel=0.02)
    series = result.arrays
    among = series.period == 1
    fast = 0.6 * routed(soil_runoff(rain, 200, 2.5, 3), coverage.FAST)[among].sum() / flow[among].sum()
    assert result.shares == pytest.approx({"fast": fast, "slow": 1 - fast, "base": 0}, abs=0.01)
    assert series.unit_hydrograph_fast.sum() == pytest.approx(0.6, abs=0.01)
    assert (series.unit_hydrograph_fast + series.unit_hydrograph_slow).sum() == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize(
    ("options", "structure"),
    [({"preset": "classic"}, "switch"), ({"loss": "none"}, "switch"), ({"loss": "none"}, "threshold")],
)
def test_a_threshold_is_found(options, structure):
    heavy = RAIN.where(RAIN > 20, 0) if structure == "switch" else (RAIN - 20).clip(lower=0)
    flow = routed(heavy, coverage.FAST) + routed(RAIN - heavy, coverage.SLOW)
    result = calibrate(RAIN, flow, structure=structure, **options)
    assert result.parameters["threshold"].value == pytest.approx(20, rel=0.05)
    assert result.paths["fast"].median == pytest.approx(2, rel=0.05)


@pytest.mark.parametrize("objective", [name for name in OBJECTIVES if name != "pbias"])
def test_each_objective_finds_the_truth(objective):
    result = calibrate(RAIN, FLOW, objective=objective, **ONE_PATH)
    assert result.travel_time_days.median == pytest.approx(TRUTH.median(), rel=0.02)
    assert result.parameters["gain"].value == pytest.approx(0.5, rel=0.02)


@pytest.mark.parametrize("objective", ["kge", "log_nse", "combined"])
def test_an_objective_beats_least_squares_on_its_own_score(objective):
    own, squares = (calibrate(RAIN, NOISY, objective=name, **ONE_PATH) for name in (objective, "ssq"))
    assert getattr(own.scores.calibration, objective) > getattr(squares.scores.calibration, objective)


@pytest.mark.parametrize(
    ("freq", "step_days", "steps"), [("h", 1 / 24, 3000), ("5min", 1 / 288, 3000), ("MS", 30.44, 300)]
)
def test_lags_scale_with_the_step(freq, step_days, steps):
    rain = storms(steps, freq=freq)
    result = calibrate(rain, routed(rain, TRUTH), warmup_days=60 * step_days, **ONE_PATH)
    assert result.travel_time_days.mean == pytest.approx(6 * step_days, rel=0.005)


def test_a_daily_model_aggregates_hours_and_says_so():
    rain = storms(24 * 200, freq="h") / 24
    result = calibrate(rain, routed(rain, stats.gamma(2, scale=30), 2), flow_unit="mm", model="gr4j")
    assert result.step_days == 1
    assert "aggregated" in codes(result)


def test_one_cubic_metre_a_second_on_86_km2_is_a_millimetre_a_day():
    in_mm = calibrate(RAIN, FLOW, flow_unit="mm", **ONE_PATH)
    for unit, factor in (("m3/s", 1), ("l/s", 1000), ("ft3/s", 35.31467)):
        result = calibrate(RAIN, FLOW * factor, area_km2=86.4, flow_unit=unit, **ONE_PATH)
        assert result.parameters["gain"].value == pytest.approx(0.5, rel=1e-3)
        assert result.runoff_ratio == pytest.approx(in_mm.runoff_ratio)
    assert in_mm.runoff_ratio == pytest.approx(FLOW[365:].sum() / RAIN[365:].sum())
    without_area = calibrate(RAIN, FLOW, **ONE_PATH)
    assert (without_area.runoff_ratio, without_area.parameters["gain"].unit) == (None, "m3/s per mm")


def test_a_level_may_have_a_negative_base():
    result = calibrate(RAIN, FLOW - 30, flow_unit="m", **ONE_PATH)
    assert result.parameters["base"].value == pytest.approx(-29, abs=0.01)
    assert result.scores.validation.kge is None


def test_gauge_weights_are_found_despite_gaps():
    gauges = pd.DataFrame({name: storms(1500, seed) for seed, name in enumerate("abc")})
    flow = routed(0.7 * gauges.a + 0.3 * gauges.b, TRUTH)
    gauges.iloc[700:720, 2] = math.nan
    result = calibrate(gauges, flow, intervals=True, **ONE_PATH)
    assert [result.parameters[f"weight_{name}"].value for name in "abc"] == pytest.approx(
        [0.7, 0.3, 0], abs=0.005
    )
    assert not codes(result.uncertainty)


def test_step_weights_silence_a_bad_stretch():
    spoiled = FLOW.copy()
    spoiled.iloc[600:700] *= 5
    result = calibrate(RAIN, spoiled, weights=pd.Series(1e-9, FLOW.index[600:700]), **ONE_PATH)
    assert result.travel_time_days.mean == pytest.approx(6, rel=0.005)


def test_a_link_gives_hours_from_days_and_its_reverse_is_flagged():
    downstream = 1.2 * routed(NOISY, stats.gamma(4, scale=0.25 / 4))
    forward, backward = (
        calibrate(*pair, input_unit="m3/s") for pair in ((NOISY, downstream), (downstream, NOISY))
    )
    assert forward.travel_time_days.mean == pytest.approx(0.25, rel=0.02)
    assert (forward.settings.loss, forward.settings.structure) == ("none", "single")
    assert backward.nse > 0.9
    assert backward.travel_time_days.median is None
    assert ("reversed" in codes(backward), backward.verdict.rating) == (True, "unreliable")


def test_snow_turns_itself_on_only_in_the_cold():
    season = pd.Series(-12 * np.cos(2 * np.pi * RAIN.index.day_of_year / 365), RAIN.index)
    cold, warm = (
        calibrate(RAIN, FLOW, temperature=season + mean, latitude=45, budget=20) for mean in (2, 25)
    )
    assert (cold.settings.snow, warm.settings.snow, warm.pet_source) == ("on", "off", "temperature")
    assert "melt_factor" in cold.parameters


def test_the_pulse_response_of_a_conceptual_model_is_near_the_true_lag():
    result = calibrate(RAIN, routed(RAIN, stats.expon(scale=5)), RAIN * 0, flow_unit="mm", model="hbv")
    assert result.travel_time_basis == "pulse_response"
    assert result.travel_time_days.median == pytest.approx(5 * math.log(2), rel=0.1)

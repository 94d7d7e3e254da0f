"""The response time against records whose true response is known."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from benchmarks.synthetic import ar1, nonlinear_record, routed, storms
from hydrodash import calibrate
from hydrodash.analysis.fitting.batch import Batch
from hydrodash.analysis.fitting.calibration import calibrate_pair
from hydrodash.analysis.request.matrix import matrix_requests
from hydrodash.analysis.request.options import make_settings
from hydrodash.analysis.results.answer import answer_of, clock_offset_days
from hydrodash.analysis.results.result import Result
from hydrodash.analysis.trust.conditions import contrast
from hydrodash.core.families import FAMILIES
from hydrodash.core.response.crest import Curve
from hydrodash.examples import load_examples
from tests.analysis.pairs import NOISY, ONE_PATH, RAIN, TRUTH, codes


def true_crest(distribution):
    """From the density itself, smoothed by a step of rain and a step of flow."""
    parts = 200
    density = np.diff(distribution.cdf((np.arange(60 * parts) - 0.5) / parts))
    curve = np.convolve(np.convolve(density, np.ones(parts)), np.ones(parts))
    crest = np.maximum(curve - curve.max() / 2, 0)
    return (np.arange(curve.size) - (parts - 1)) @ crest / crest.sum() / parts


def noisy(flow, seed=0):
    return (0.5 * flow + 1) * np.exp(0.03 * ar1(flow.size, 0.6, seed))


@pytest.mark.parametrize("delay", [0, 0.4, 3, 9])
def test_a_delayed_gamma_is_recovered(delay):
    truth = stats.gamma(1.5, loc=delay, scale=2)
    time = calibrate(RAIN, noisy(routed(RAIN, truth)), **ONE_PATH).response_time_days
    assert time.value == pytest.approx(true_crest(truth), abs=0.05)
    assert time.delay == pytest.approx(delay, abs=0.15)
    assert time.model_free == pytest.approx(time.value, abs=0.15)
    assert (time.share_3_days, time.share_7_days) == pytest.approx(truth.cdf([3, 7]), abs=0.02)
    assert time.quotable


@pytest.mark.parametrize("family", FAMILIES)
def test_every_family_finds_the_crest(family):
    time = calibrate(RAIN, NOISY, **ONE_PATH | {"family": family}).response_time_days
    assert time.value == pytest.approx(true_crest(TRUTH), rel=0.25)


@pytest.mark.parametrize(
    "options", [{}, {"model": "gr4j"}, {"model": "hbv"}, {"structure": "threshold"}, {"objective": "kge"}]
)
def test_a_wrong_model_holds_the_truth_of_a_nonlinear_basin(options):
    rain, pet, flow, truth = nonlinear_record(3, years=5)
    time = calibrate(rain, 24 * flow, pet, pet + 20, flow_unit="mm", **options).response_time_days
    assert time.low < truth < time.high < 2 * time.low


def test_a_model_that_cannot_close_the_water_balance_is_not_quoted():
    rain, pet, flow_mm_per_hour, truth = nonlinear_record(3, years=5)
    result = calibrate(rain, flow_mm_per_hour, pet, flow_unit="mm", model="gr4j")
    assert result.response_time_days.value > 2 * truth
    assert (result.response_time_days.quotable, result.verdict.rating) == (False, "unreliable")


def test_a_slow_path_moves_the_median_and_not_the_crest():
    fast, slow = routed(RAIN, stats.gamma(3, scale=0.7)), routed(RAIN, stats.gamma(1.5, scale=30), 4)
    little, much = (
        calibrate(RAIN, noisy(fast + share * slow), family="gamma", loss="none") for share in (0.5, 2)
    )
    assert much.travel_time_days.median > 4 * little.travel_time_days.median
    assert much.response_time_days.value == pytest.approx(little.response_time_days.value, rel=0.05)


def test_hours_levels_weighted_gauges_and_links():
    crest = true_crest(TRUTH)
    hourly = storms(4000, freq="h")
    result = calibrate(hourly, noisy(routed(hourly, TRUTH, 8)), **ONE_PATH)
    assert 24 * result.response_time_days.value == pytest.approx(crest, rel=0.03)
    level = calibrate(RAIN, 0.4 * NOISY**0.6 - 2, flow_unit="m", **ONE_PATH)
    assert level.response_time_days.value == pytest.approx(crest, rel=0.08)
    gauges = pd.DataFrame({"A": RAIN, "B": storms(1500, 1)})
    weighted = calibrate(gauges, noisy(routed(gauges @ [0.7, 0.3], TRUTH)), **ONE_PATH)
    assert weighted.response_time_days.value == pytest.approx(crest, rel=0.03)
    reach = stats.gamma(4, loc=0.5, scale=0.3)
    link = calibrate(NOISY, noisy(routed(NOISY, reach), 1), input_unit="m3/s", family="gamma")
    assert link.response_time_days.low < reach.median() < link.response_time_days.high
    exact = calibrate(NOISY, routed(NOISY, reach), input_unit="m3/s", family="gamma")
    assert exact.response_time_days.value == pytest.approx(reach.median(), rel=0.005)
    assert all(each.response_time_days.quotable for each in (result, level, weighted, link))


def test_rain_stamped_the_morning_after_is_caught():
    flow = noisy(routed(RAIN, stats.gamma(1.5, scale=0.6)))
    late, right = (calibrate(rain, flow, **ONE_PATH) for rain in (RAIN.shift(1, freq="D"), RAIN))
    assert (clock_offset_days(late), late.response_time_days.quotable) == (1, False)
    assert late.verdict.rating == "unreliable"
    assert "shift it 1\N{NO-BREAK SPACE}d earlier" in answer_of(late).advice[0]
    assert (clock_offset_days(right), right.verdict.rating) == (None, "good")


def test_a_model_that_misses_the_crest_is_contradicted():
    result = calibrate(RAIN, NOISY, **ONE_PATH, fix={"shape": 1, "scale": 40})
    assert "estimates_differ" in codes(result)
    assert result.verdict.rating != "good"


def test_validation_flow_does_not_reach_the_time():
    changed = NOISY.copy()
    changed["2004-09":] = changed["2004-09":].to_numpy()[::-1]
    first, second = (calibrate(RAIN, flow, **ONE_PATH).response_time_days for flow in (NOISY, changed))
    assert (first.value, first.low, first.model_free) == (second.value, second.low, second.model_free)


def test_the_stored_curve_gives_the_number_and_the_bare_fit_the_same_flow():
    whole, bare = (calibrate(RAIN, NOISY, **ONE_PATH, response_time=asked) for asked in (True, False))
    stored = Result.from_outcome(whole.to_outcome())
    assert Curve(*stored.arrays.response_curve).crest_days == pytest.approx(
        whole.response_time_days.value, 1e-5
    )
    assert (bare.response_time_days, bare.connectivity, bare.parameters) == (None, None, whole.parameters)
    assert whole.band_coverage() == pytest.approx(0.9, abs=0.08)


def test_each_eighth_is_simulated_as_a_fit_without_it_would():
    series = calibrate(RAIN, NOISY, **ONE_PATH).arrays
    block = np.array_split(np.flatnonzero(series.scored), 8)[2]
    weights = pd.Series(0.0, RAIN.index[block])
    without = calibrate(RAIN, NOISY, **ONE_PATH, split=1, weights=weights).arrays.simulated[block]
    assert (
        np.abs(series.held_out[block] - without).max() < 0.2 * np.abs(series.simulated[block] - without).max()
    )


def test_classic_keeps_its_fast_path_faster():
    tempisque = next(project for project in load_examples() if project.synthetic)
    for request in matrix_requests(tempisque, make_settings("classic", response_time=False))[::3]:
        paths = calibrate_pair(tempisque, request).paths
        assert (paths["fast"].median or 0) <= (paths["slow"].median or np.inf)


def test_a_batch_gives_the_same_on_two_processes():
    tempisque = next(project for project in load_examples() if project.synthetic)
    requests = matrix_requests(tempisque, make_settings(**ONE_PATH))[:3]
    requests.append(requests[0].model_copy(update={"input": "nowhere"}))
    one, two = (list(Batch(tempisque).calibrate_all(requests, processes)) for processes in (1, 2))
    assert [each.response_time_days for each in one[:3]] == [each.response_time_days for each in two[:3]]
    assert "nowhere" in str(two[3])


def test_the_response_is_told_apart_by_the_depth_of_the_rain_and_by_the_ground():
    rain = storms(4000)
    heavy = rain > np.quantile(rain, 0.5, weights=rain, method="inverted_cdf")
    found = contrast(calibrate(rain, noisy(routed(rain * (1 + 2 * heavy), TRUTH, 8)), **ONE_PATH), "rain")
    assert found.upper.shares.max() / found.lower.shares.max() == pytest.approx(3, rel=0.1)
    assert found.upper.crest_days == pytest.approx(true_crest(TRUTH), rel=0.05)

    rain, pet, flow, _truth = nonlinear_record(3, years=5)
    found = contrast(calibrate(rain, flow, pet, flow_unit="mm"), "ground")
    assert found.upper.shares.max() > 1.3 * found.lower.shares.max()

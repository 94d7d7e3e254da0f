"""What sets each optimiser apart, against published minima and cases worked independently."""

import csv
import itertools

import numpy as np
import pytest
from scipy import optimize, stats
from scipy.spatial.distance import pdist

from benchmarks.history_matching import PUBLISHED_SETUP, match
from benchmarks.jones import FUNCTIONS
from benchmarks.mcs import evaluations_to_reach
from hydrodash.core.optimizers import minimize
from hydrodash.core.optimizers.history_matching import choose_time_points
from hydrodash.core.optimizers.lhr import Rosenbrock
from hydrodash.core.optimizers.local import parabola_minimum
from hydrodash.core.optimizers.mcs_boxes import Partition
from hydrodash.core.optimizers.sampling import latin_hypercube, maximin_hypercube, spread_out
from hydrodash.core.optimizers.search import Problem, Search, Trial
from hydrodash.core.optimizers.sufi2 import band_factors, confidence_half_widths, next_ranges
from hydrodash.core.progress import no_progress
from hydrodash.messages import InputError

CLOSED_FORM_MINIMA = {"goldstein_price": 3.0, "branin": 5 / (4 * np.pi)}


def recording(function, size):
    tried = []

    def evaluate(point):
        tried.append(point)
        return Trial(float(function(point)))

    return Problem(size, evaluate), tried


def line_problem(observed):
    """A level and a slope, each from 0 to 1."""
    runs = []

    def evaluate(point):
        runs.append(point[0] + point[1] * np.linspace(0, 1, len(observed)))
        residuals = runs[-1] - observed
        return Trial(residuals @ residuals, runs[-1], residuals)

    return Problem(2, evaluate, observed), runs


def test_a_maximin_hypercube_is_latin_and_better_spread_than_a_plain_one():
    rng = np.random.default_rng(0)
    design = maximin_hypercube(12, 3, rng)
    assert np.sort(np.floor(12 * design), axis=0).tolist() == [[slot] * 3 for slot in range(12)]
    plain = [pdist(latin_hypercube(12, 3, rng)).min() for _ in range(50)]
    assert pdist(design).min() > np.quantile(plain, 0.9)


def test_thinning_takes_the_points_farthest_from_those_taken():
    line = np.linspace(0, 1, 11)[:, None]
    assert spread_out(line, 2, np.zeros((1, 1))).ravel().tolist() == [1.0, 0.5]


def test_parabola_minimum_keeps_to_its_interval():
    known = [(x, (x - 0.3) ** 2 + 1) for x in (0.9, 0.0, 0.5)]
    assert parabola_minimum(known, 1, 0) == pytest.approx((0.3, 1))
    assert parabola_minimum(known, 0.4, 1) == pytest.approx((0.4, 1.01))


def test_mcs_reaches_every_published_minimum(reference_data):
    rows = list(csv.DictReader((reference_data / "oracles" / "mcs_jones.csv").read_text().splitlines()))
    assert {row["function"] for row in rows} == set(FUNCTIONS)
    for row in rows:
        found = minimize(FUNCTIONS[row["function"]].problem(), "mcs")
        assert found.value == pytest.approx(float(row["f_global"]), abs=1e-4), row["function"]
        assert evaluations_to_reach(found, float(row["f_global"])) <= found.evaluations


@pytest.mark.parametrize("method", ["mcs", "lhr", "sceua", "de"])
@pytest.mark.parametrize("name", CLOSED_FORM_MINIMA)
def test_global_searches_reach_closed_form_minima(method, name):
    found = minimize(FUNCTIONS[name].problem(), method)
    assert found.value == pytest.approx(CLOSED_FORM_MINIMA[name], rel=1e-3)


def test_mcs_starts_at_bounds_and_midpoint_and_carries_the_best_point_forward():
    problem, tried = recording(lambda x: (x[0] - 0.9) ** 2 + (x[1] - 0.1) ** 2, 2)
    minimize(problem, "mcs")
    assert np.array(tried[:5]).tolist() == [[0.5, 0.5], [0, 0.5], [1, 0.5], [1, 0], [1, 1]]
    assert len({point.tobytes() for point in tried}) == len(tried)


def test_mcs_boxes_tile_the_unit_box():
    problem = FUNCTIONS["hartman3"].problem()
    partition = Partition(lambda point: problem.evaluate(point).value, 3, levels=12)
    boxes = []
    while not partition.exhausted:
        boxes += partition.sweep(-3.0)
    split = np.array([box.splits for box in boxes]) > 0
    low = np.where(split, [np.minimum(box.base, box.opposite) for box in boxes], 0)
    high = np.where(split, [np.maximum(box.base, box.opposite) for box in boxes], 1)

    assert len(boxes) > 50
    assert np.prod(high - low, axis=1).sum() == pytest.approx(1)
    for point in np.random.default_rng(0).random((200, 3)):
        assert ((low <= point) & (point < high)).all(axis=1).sum() == 1
    assert all(box.value == problem.evaluate(box.base).value for box in boxes)


def test_rosenbrock_triples_a_success_and_halves_and_reverses_a_failure():
    problem, tried = recording(lambda x: abs(x[0] - 0.22), 1)
    descent = Rosenbrock(Search(problem, 99, no_progress), np.array([0.1]), 0.12, 0.025, 1e-3)
    for _ in range(3):
        descent.try_every_axis()
    assert np.ravel(tried) == pytest.approx([0.125, 0.2, 0.425])
    assert np.abs(descent.steps) == pytest.approx([0.1125])


def test_rosenbrock_turns_its_first_axis_along_the_total_move():
    problem, _ = recording(lambda x: np.square(x - [0.6, 0.3, 0.7]).sum(), 3)
    start = np.full(3, 0.45)
    descent = Rosenbrock(Search(problem, 99, no_progress), start, problem.evaluate(start).value, 0.025, 1e-3)
    while np.array_equal(descent.axes, np.eye(3)):
        descent.try_every_axis()
    move = descent.point - start
    assert descent.axes[0] == pytest.approx(move / np.linalg.norm(move))
    assert descent.axes @ descent.axes.T == pytest.approx(np.eye(3))


@pytest.mark.parametrize(("method", "options"), [("lhr", {"tolerance": 1e-6}), ("sceua", {}), ("de", {})])
def test_a_curved_valley_is_followed_to_its_end(method, options):
    problem, _ = recording(lambda x: optimize.rosen(4 * x - 2), 3)
    assert minimize(problem, method, options=options).point == pytest.approx([0.75] * 3, abs=2e-3)


def test_expected_improvement_beats_sampling_with_the_same_budget():
    problem = FUNCTIONS["branin"].problem()
    found = minimize(problem, "ei", budget=40)
    sampled = min(problem.evaluate(x).value for x in latin_hypercube(40, 2, np.random.default_rng(0)))
    assert found.value < CLOSED_FORM_MINIMA["branin"] + 0.01 < sampled


def test_history_matching_meets_the_published_distance_in_80_runs():
    fits, distances = zip(*(match(seed, **PUBLISHED_SETUP) for seed in range(5)), strict=True)
    assert np.median(distances) <= -4.2
    for fit in fits:
        assert fit.evaluations <= 80
        assert fit.details["matched_steps"].tolist() == [32, 66]
        assert fit.details["waves"][0] == {"runs": 10, "plausible_share": 1.0}


def test_the_plausible_region_is_the_one_that_the_stated_error_allows():
    problem, _ = line_problem(0.5 + 0.5 * np.linspace(0, 1, 20))
    options = {"time_points": [1, 20], "observation_error": 0.05, "model_error": 0, "waves": 2}
    details = minimize(problem, "history-matching", options=options).details
    # The level is within 3 x 0.025 of 0.5, and level plus slope within 3 x 0.05 of 1.
    level, slope = details["plausible_points"].T
    assert np.abs(level - 0.5).max() == pytest.approx(0.075, abs=0.005)
    assert np.abs(level + slope - 1).max() == pytest.approx(0.15, abs=0.01)
    assert details["plausible_share"] == pytest.approx(0.15 * 0.3, rel=0.2)


def test_history_matching_answers_even_when_nothing_is_plausible():
    problem, _ = line_problem(np.linspace(5, 6, 20))
    found = minimize(problem, "history-matching", options={"model_error": 0})
    assert found.details["plausible_share"] == len(found.details["plausible_points"]) == 0
    assert found.point == pytest.approx([1, 1], abs=0.01)


def test_history_matching_needs_a_series():
    with pytest.raises(InputError, match="needs an observed series"):
        minimize(FUNCTIONS["branin"].problem(), "history-matching")


def test_time_points_take_the_peak_and_each_class_of_flow():
    rng = np.random.default_rng(0)
    observed = rng.permutation(100).astype(float)
    steps = choose_time_points(observed, rng.random((10, 100)), 4)
    assert (np.sort(observed[steps]) // 33).tolist() == [0, 1, 2, 3]


def test_sufi2_intervals_equal_those_of_the_full_sensitivity_matrix():
    points = latin_hypercube(15, 2, np.random.default_rng(0))
    values = points[:, 0] ** 2 + 3 * points[:, 1]
    pairs = itertools.combinations(range(15), 2)
    jacobian = np.array([(values[a] - values[b]) / (points[a] - points[b]) for a, b in pairs])
    covariance = values.var(ddof=1) * np.linalg.inv(jacobian.T @ jacobian)
    expected = stats.t.ppf(0.975, 13) * np.sqrt(np.diag(covariance))
    assert confidence_half_widths(points, values) == pytest.approx(expected)


def test_sufi2_recentres_its_ranges_inside_the_bounds():
    ranges = next_ranges(np.array([[0.0, 0.0], [1.0, 1.0]]), np.array([0.4, 0.9]), np.array([0.1, 0.0]))
    assert ranges == pytest.approx(np.array([[0.05, 0.45], [0.75, 1.0]]))


def test_p_and_r_factors():
    observed, low = np.array([1.0, 1.0, 5.0, 5.0]), np.array([0.0, 2.0, 4.0, 5.0])
    assert band_factors(observed, low, low + 3) == {"p_factor": 0.75, "r_factor": 1.5}


def test_sufi2_band_holds_95_percent_of_the_last_round_and_narrows():
    problem, runs = line_problem(np.linspace(0.3, 0.9, 20))
    details = minimize(problem, "sufi2", options={"rounds": 3, "samples": 200, "least_p_factor": 0}).details
    last = np.array(runs[400:])
    inside = (details["band_low_series"] <= last) & (last <= details["band_high_series"])
    assert inside.sum(axis=0).tolist() == [190] * 20
    widths = [item["r_factor"] for item in details["rounds"]]
    assert widths[0] > widths[1] > widths[2] == details["r_factor"]


@pytest.mark.parametrize("least", [0.5, 1])
def test_sufi2_reports_the_last_band_that_holds_enough_or_else_the_fullest(least):
    observed = np.linspace(0.3, 0.9, 200) + np.random.default_rng(0).normal(0, 0.2, 200)
    options = {"samples": 100, "least_p_factor": least}
    details = minimize(line_problem(observed)[0], "sufi2", options=options).details
    held = [item["p_factor"] for item in details["rounds"]]
    assert held[-1] < 0.5 < held[1] < held[0] < 1
    assert details["band_round"] == max(sum(share >= least for share in held), 1)
    inside = (details["band_low_series"] <= observed) & (observed <= details["band_high_series"])
    assert details["p_factor"] == inside.mean() == held[details["band_round"] - 1]


def test_the_step_factors_of_lhr_are_options():
    problem, tried = recording(lambda x: x[0], 1)
    options = {
        "samples": 1,
        "starts": 1,
        "first_step": 0.001,
        "tolerance": 1e-6,
        "growth": 2,
        "shrinkage": 0.25,
    }
    minimize(problem, "lhr", budget=5, options=options)
    start, failed, *descent = np.ravel(tried)
    assert failed - start == pytest.approx(0.001)
    assert np.diff([start, *descent]) == pytest.approx([-0.00025, -0.0005, -0.001])


def test_the_closing_run_of_history_matching_can_be_switched_off():
    problem, _ = line_problem(0.5 + 0.5 * np.linspace(0, 1, 20))
    options = {"first_runs": 10, "waves": 1, "wave_runs": 5, "last_runs": 0, "model_error": 0.1}
    runs = [
        minimize(problem, "history-matching", options=options | {"closing_run": on}).evaluations
        for on in (1, 0)
    ]
    assert runs == [16, 15]

"""What every registered optimiser must do, so that a new one is tested at once."""

import json
import math

import numpy as np
import pytest

from hydrodash.core.fitting.objectives import OBJECTIVES, Observations
from hydrodash.core.optimizers import OPTIMIZERS, check_options, minimize
from hydrodash.core.optimizers.search import Problem, Trial
from hydrodash.core.progress import Cancelled
from hydrodash.messages import InputError

TIME = np.linspace(0, 5, 40)
TRUTH = np.array([0.3, 0.65])
# Enough to converge on two parameters, and quick.
BUDGETS = {"ei": 30, "history-matching": 50, "sufi2": 800}
every_method = pytest.mark.parametrize("method", OPTIMIZERS)


def recession(point):
    return (1 + 2 * point[0]) * np.exp(-TIME * (0.3 + point[-1]))


class Recorded:
    """A recession curve to fit, which keeps every point tried."""

    def __init__(self, size=2, objective="ssq", spoil=lambda point: None, truth=TRUTH):
        self.points, self.values = [], []
        self.spoil = spoil
        self.objective = OBJECTIVES[objective]
        self.target = Observations(recession(truth[:size]))
        self.problem = Problem(size, self.evaluate, self.target.observed)

    def evaluate(self, point):
        trial = self.spoil(point) or self.objective.trial(self.target, recession(point))
        self.points.append(point.copy())
        self.values.append(trial.value)
        return trial


def solve(model, method, **arguments):
    if "candidates" in check_options(method):
        arguments["options"] = {"candidates": 500}
    return minimize(model.problem, method, **{"budget": BUDGETS.get(method)} | arguments)


@every_method
@pytest.mark.parametrize("objective", ["nse", "rmse"])
def test_finds_the_true_parameters_and_reports_the_best_trial(method, objective):
    model = Recorded(objective=objective)
    found = solve(model, method)

    assert found.point == pytest.approx(TRUTH, abs=0.01)
    assert found.evaluations == len(model.values)
    assert np.min(model.points) >= 0 and np.max(model.points) <= 1
    best_so_far = np.minimum.accumulate(model.values)
    improvements = np.flatnonzero(np.diff(best_so_far, prepend=np.inf) < 0)
    assert found.trace == [(index + 1, best_so_far[index]) for index in improvements]
    assert found.value == min(model.values)
    json.dumps(found.details, default=np.ndarray.tolist, allow_nan=False)


@every_method
def test_the_budget_is_hard(method):
    minimum = OPTIMIZERS[method].minimum_budget(2)
    for budget in (minimum, minimum + 1, minimum + 7):
        model = Recorded()
        assert solve(model, method, budget=budget).evaluations == len(model.points) <= budget


@every_method
def test_a_budget_under_the_minimum_is_refused_by_name(method):
    minimum, model = OPTIMIZERS[method].minimum_budget(2), Recorded()
    with pytest.raises(InputError, match=f"minimum for {method} on this problem is {minimum}"):
        solve(model, method, budget=minimum - 1)
    assert not model.points


@every_method
def test_the_seed_alone_decides_the_trials(method):
    def trials(seed):
        model = Recorded()
        solve(model, method, seed=seed, budget=16)
        return np.array(model.points).tobytes()

    assert trials(7) == trials(7)
    assert (trials(7) != trials(8)) == (method != "mcs")  # which draws no random numbers


@every_method
def test_progress_rises_and_cancel_stops_at_once(method):
    model, seen = Recorded(), []

    def progress(fraction):
        seen.append(fraction)
        if len(model.points) == 22:
            raise Cancelled

    with pytest.raises(Cancelled):
        solve(model, method, progress=progress)
    assert len(model.points) == 22
    assert seen == sorted(seen) and 0 <= seen[0] < seen[-1] <= 1


@every_method
@pytest.mark.filterwarnings("error")
def test_non_finite_trials_neither_end_nor_win_the_search(method):
    def spoil(point):
        if point[0] > 0.45:  # with the middle of the box, where some methods start
            return Trial((math.nan, -math.inf, math.inf)[int(1000 * point[1]) % 3])
        return None

    model = Recorded(spoil=spoil)
    found = solve(model, method)
    assert not np.isfinite(model.values).all()
    assert found.point == pytest.approx(TRUTH, abs=0.05)


@every_method
@pytest.mark.filterwarnings("error")
def test_a_model_that_is_never_finite_gets_a_message(method):
    with pytest.raises(InputError, match="No trial gave a finite result"):
        solve(Recorded(spoil=lambda point: Trial(math.nan)), method, budget=120)


@every_method
@pytest.mark.filterwarnings("error")
def test_a_flat_objective_ends(method):
    flat = Recorded(spoil=lambda point: Trial(1.0, np.zeros(len(TIME))))
    assert solve(flat, method, budget=30).value == 1.0


@every_method
def test_an_error_in_the_model_comes_out_unchanged(method):
    def spoil(point):
        raise ValueError("the model's own words")

    with pytest.raises(ValueError, match="the model's own words"):
        solve(Recorded(spoil=spoil), method)


@every_method
def test_an_optimum_beyond_a_bound_is_found_on_it(method):
    assert solve(Recorded(truth=np.array([1.2, 0.5])), method).point[0] > 0.99


@every_method
def test_one_parameter_and_none(method):
    assert solve(Recorded(size=1), method).point == pytest.approx(TRUTH[:1], abs=0.01)
    nothing_to_search = minimize(Problem(0, lambda point: Trial(2.0)), method)
    assert (nothing_to_search.value, nothing_to_search.evaluations) == (2.0, 1)


@every_method
def test_defaults_pass_their_own_check(method):
    defaults = check_options(method)
    assert check_options(method, defaults) == defaults


@pytest.mark.parametrize(
    ("method", "arguments", "cause"),
    [
        ("simplex", {}, "no optimiser “simplex”. Choose from: auto, mcs"),
        ("lhr", {"options": {"begins": 2}}, "no option “begins”. Choose from: samples"),
        ("lhr", {"options": {"starts": 0}}, "starts must be a whole number from 1 to 100, not 0"),
        ("lhr", {"options": {"starts": 2.5}}, "starts must be a whole number"),
        ("lhr", {"options": {"starts": [1, 2]}}, "starts must be a whole number"),
        ("de", {"options": {"crossover": math.nan}}, "crossover must be a number from 0 to 1, not nan"),
        ("de", {"options": {"crossover": "high"}}, "crossover must be a number"),
        ("history-matching", {"options": {"time_points": [3, 41]}}, "41 is beyond the last of the 40"),
        ("history-matching", {"options": {"first_runs": 30}, "budget": 30}, "nothing after 30 first runs"),
        ("mcs", {"budget": 10.5}, "budget must be a whole number"),
        ("mcs", {"seed": -1}, "seed must be a whole number"),
    ],
)
def test_bad_settings_are_refused_by_name(method, arguments, cause):
    with pytest.raises(InputError, match=cause):
        minimize(Recorded().problem, method, **arguments)


def test_whole_numbers_may_come_as_floats_as_they_do_from_stored_settings():
    options = check_options("history-matching", {"waves": 3.0, "time_points": 7.0})
    assert repr((options["waves"], options["time_points"])) == "(3, [7])"

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from hydrodash.analysis.fitting.simulator import calibrate_simulator
from hydrodash.core.optimizers import OPTIMIZERS
from hydrodash.messages import InputError

TIME = np.arange(30.0)
DATES = pd.date_range("2020-01-01", periods=30)
BOUNDS = {"peak": (1, 20), "days": (2, 12)}
TRUTH = {"peak": 8.0, "days": 5.0}


def recession(p):
    return p["peak"] * np.exp(-TIME / p["days"])


OBSERVED = recession(TRUTH)


@pytest.mark.parametrize("optimizer", OPTIMIZERS)
def test_every_optimiser_calibrates_a_simulator_and_ignores_warm_up_and_gaps(optimizer):
    observed = OBSERVED.copy()
    observed[:3] *= 100
    observed[10] = np.nan
    calls = []

    def simulator(parameters):
        calls.append(parameters)
        return recession(parameters).tolist()

    budget = {"ei": 30, "history-matching": 50}.get(optimizer)
    fit = calibrate_simulator(
        simulator, observed, BOUNDS, optimizer=optimizer, objective="nse", budget=budget, warmup_steps=3
    )
    assert fit.parameters == pytest.approx(TRUTH, rel=0.02)
    assert fit.evaluations == len(calls)
    assert fit.simulated.tolist() == recession(fit.parameters).tolist()
    assert fit.score == fit.trace[-1][1] == pytest.approx(fit.nse)


def test_the_tank_example_in_the_docs_recovers_its_parameters():
    page = (Path(__file__).parents[2] / "docs" / "optimizers.md").read_text(encoding="utf-8")
    example = {}
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], example)
    assert example["fit"].parameters == pytest.approx(example["truth"], rel=0.05)
    assert example["fit"].nse > 0.99


def test_details_are_in_the_simulators_own_terms():
    fit = calibrate_simulator(recession, OBSERVED, BOUNDS, optimizer="sufi2", budget=400, warmup_steps=4)
    assert fit.details["band_steps"].tolist() == list(range(4, 30))
    for name, (low, high) in fit.details["range_points"].items():
        assert BOUNDS[name][0] < low < TRUTH[name] < high < BOUNDS[name][1]


def test_equal_bounds_hold_a_parameter():
    fit = calibrate_simulator(recession, OBSERVED, BOUNDS | {"days": (5, 5)})
    assert fit.parameters == {"peak": pytest.approx(8), "days": 5}


@pytest.mark.parametrize(
    "failure", [lambda: 1 / 0, lambda: 10.0**400, lambda: [(-1.0) ** 0.5] * 30, lambda: TIME / 0]
)
def test_runs_that_fail_in_their_arithmetic_are_rejected(failure):
    fit = calibrate_simulator(lambda p: failure() if p["peak"] > 12 else recession(p), OBSERVED, BOUNDS)
    assert fit.parameters == pytest.approx(TRUTH, rel=1e-3)


def test_a_simulator_may_reuse_its_output_array():
    output = np.empty(30)

    def simulator(parameters):
        output[:] = recession(parameters)
        return output

    fit = calibrate_simulator(simulator, OBSERVED, BOUNDS, optimizer="sufi2", budget=100)
    assert fit.simulated.tolist() == recession(fit.parameters).tolist()


def test_masked_observations_are_gaps():
    observed = np.ma.masked_equal(np.where(TIME == 7, -999, OBSERVED), -999)
    assert calibrate_simulator(recession, observed, BOUNDS).parameters == pytest.approx(TRUTH, rel=1e-3)


def test_dated_series_are_matched_by_date():
    observed = pd.Series(OBSERVED, DATES)[5:]
    fit = calibrate_simulator(lambda p: pd.Series(recession(p), DATES), observed, BOUNDS)
    assert fit.parameters == pytest.approx(TRUTH, rel=1e-3)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"bounds": {}}, "at least one parameter"),
        ({"bounds": BOUNDS | {"days": (12, 2)}}, "days are the wrong way round"),
        ({"bounds": BOUNDS | {"days": (2, np.inf)}}, "days must be two finite numbers"),
        ({"bounds": BOUNDS | {"days": 5}}, "days must be two finite numbers"),
        ({"observed": np.ones(30)}, "constant"),
        ({"observed": np.full(30, np.nan)}, "fewer than two values"),
        ({"observed": ["high", "low"]}, "one column of finite numbers"),
        ({"warmup_steps": -1}, "whole number of steps"),
        ({"objective": "mae"}, "“mae”"),
        ({"simulator": lambda p: TIME[1:]}, "returned 29 values for 30 observed steps"),
        ({"simulator": lambda p: None}, "one column of numbers"),
        (
            {"simulator": lambda p: pd.Series(TIME, DATES.shift(1)), "observed": pd.Series(OBSERVED, DATES)},
            "each observed date",
        ),
    ],
)
def test_bad_input_is_named(change, cause):
    with pytest.raises(InputError, match=cause):
        calibrate_simulator(**{"simulator": recession, "observed": OBSERVED, "bounds": BOUNDS} | change)

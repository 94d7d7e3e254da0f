import math

import numpy as np
import pandas as pd
import pytest

from hydrodash.core.fitting import scores
from hydrodash.core.fitting.objectives import OBJECTIVES, Observations


@pytest.mark.parametrize("case", ["gr4j_a", "hbv", "hbv_gaps", "hbv_zeros"])
def test_scores_match_hydroeval(reference_data, case):
    folder = reference_data / "oracles"
    observed = pd.read_csv(folder / "forcing.csv").q_obs_mm.to_numpy(copy=True)[365:]
    simulated = pd.read_csv(folder / ("gr4j_a.csv" if case == "gr4j_a" else "hbv_light.csv")).q_mm.to_numpy()[
        365:
    ]
    if case == "hbv_gaps":
        observed[::7] = np.nan
    if case == "hbv_zeros":
        observed[observed < 0.1] = 0
    row = pd.read_csv(folder / "metrics.csv", index_col=0).loc[case]
    functions = scores.nse, scores.kge, scores.pearson_r, scores.log_nse, scores.rmse, scores.pbias
    expected = row.nse, row.kge2009, row.r, row.log_nse, row.rmse, -row.pbias_obs_minus_sim
    assert [function(observed, simulated) for function in functions] == pytest.approx(expected, abs=1e-9)
    assert (scores.count(observed), scores.log_offset(observed)) == pytest.approx((row.n, row.log_epsilon))


def test_gaps_in_flow_are_left_out():
    observed, simulated = np.array([1, np.nan, 3, 4]), np.array([1.0, 99, 3, 4])
    assert (scores.nse(observed, simulated), scores.kge(observed, simulated)) == pytest.approx((1, 1))
    assert scores.count(observed) == 3


def test_zero_flow_has_a_finite_log_nse():
    observed = np.array([0.0, 0, 1, 2])
    assert math.isfinite(scores.log_nse(observed, np.array([0, 0.1, 1, 2])))
    assert scores.log_offset(observed) == pytest.approx(0.0075)


def test_constant_flow_has_no_nse():
    assert math.isnan(scores.nse(np.full(7, 0.1), np.arange(7.0)))


def test_an_overestimate_is_positive():
    observed = np.arange(1.0, 5)
    assert scores.pbias(observed, 1.1 * observed) == pytest.approx(10)


def test_combined_follows_its_weights():
    observed = np.arange(1.0, 5)
    simulated = 1.25 * observed
    parts = 1 - 1.875 / 5, scores.log_nse(observed, simulated), 1, 1 - 0.25**2
    assert scores.combined(observed, simulated) == pytest.approx(np.mean(parts))
    assert scores.combined(observed, simulated, (1, 0, 0, 3)) == pytest.approx((parts[0] + 3 * parts[3]) / 4)


@pytest.mark.parametrize("name", OBJECTIVES)
def test_each_objective_is_its_score_and_least_at_the_truth(name):
    rng = np.random.default_rng(0)
    observed = rng.exponential(2, 50)
    simulated = observed * rng.uniform(0.8, 1.6, 50)
    objective, target = OBJECTIVES[name], Observations(observed)
    value = objective.trial(target, simulated).value
    score = getattr(scores, "pearson_r" if name == "r" else name)
    assert objective.to_score(value) == pytest.approx(score(observed, simulated))
    assert objective.trial(target, observed).value == pytest.approx(0, abs=1e-9)
    assert value > 1e-3

"""Gains, covariance and the prediction band."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from hydrodash.core.fitting.gains import solve_gains
from hydrodash.core.uncertainty.band import prediction_band
from hydrodash.core.uncertainty.covariance import covariance


@given(st.integers(0, 10_000))
def test_gains_match_scipy(seed):
    rng = np.random.default_rng(seed)
    design = np.column_stack([rng.exponential(1, (60, 2)), np.ones(60)])
    observed, weights = design @ rng.normal(0.5, 1, 3) + rng.normal(size=60), rng.uniform(0.1, 2, 60)
    low, high = np.array([0, 0, -0.5]), np.array([1.0, 5, 1])
    root = np.sqrt(weights)
    expected = optimize.lsq_linear(design * root[:, None], observed * root, (low, high), "bvls").x
    found = solve_gains(design[:, 0].copy(), design[:, 1].copy(), observed, weights, low, high)
    assert found == pytest.approx(expected, abs=1e-8)


def test_two_equal_paths_still_fit():
    path = np.arange(10.0)
    fast, slow, base = solve_gains(path, path, 2 * path + 1, np.ones(10), np.zeros(3), np.full(3, 9.0))
    assert (fast + slow, base) == pytest.approx((2, 1))


def test_covariance_matches_linear_regression():
    rng = np.random.default_rng(0)
    x = rng.uniform(1, 5, 80)
    y = 2 * x + 1 + rng.normal(size=80)
    line = stats.linregress(x, y)
    found = covariance(np.array([x, np.ones(80)]), y - line.slope * x - line.intercept, np.zeros(2))
    assert found.standard_errors == pytest.approx([line.stderr, line.intercept_stderr])
    assert found.correlation[0, 1] == pytest.approx(-x.mean() / np.sqrt(np.mean(x**2)))


def test_singular_covariance_names_its_parameters():
    one, other, errors = np.random.default_rng(0).normal(size=(3, 80))
    found = covariance(np.array([one, other, 3 * one, 0 * one]), errors, np.zeros(4))
    assert found.unidentifiable.tolist() == [True, False, True, True]
    assert np.isfinite(found.standard_errors).tolist() == [False, True, False, False]


def test_the_band_holds_nine_in_ten_new_values_at_low_and_high_flow():
    rng = np.random.default_rng(0)
    fitted, simulated = rng.exponential(3, (2, 20_000))
    observed, later = (flow * rng.lognormal(0, 0.3, flow.size) for flow in (fitted, simulated))
    low, high = prediction_band(observed, fitted, simulated, 0.0)
    inside = (low <= later) & (later <= high)
    assert [inside[simulated < 2].mean(), inside[simulated > 8].mean()] == pytest.approx([0.9, 0.9], abs=0.03)

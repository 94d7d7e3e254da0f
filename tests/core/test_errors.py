"""A model's errors carried across a gap and into the future, against the closed forms of an AR(1) process."""

import numpy as np
import pytest

from benchmarks.synthetic import ar1
from hydrodash.core.prediction.errors import ErrorModel, autocorrelation, bridge


def test_the_bridge_is_the_conditional_normal_distribution():
    phi, errors = 0.8, np.full(20, np.nan)
    known = np.array([3, 4, 11, 16])
    errors[known] = 1.0, -0.5, 2.0, 0.3
    covariance = phi ** np.abs(np.arange(20)[:, None] - np.arange(20))
    weights = covariance[:, known] @ np.linalg.inv(covariance[np.ix_(known, known)])
    mean, spread = bridge(errors, phi)
    np.testing.assert_allclose(mean, weights @ errors[known], atol=1e-12)
    np.testing.assert_allclose(spread**2, np.diag(covariance - weights @ covariance[known]), atol=1e-12)


@pytest.mark.parametrize("spacing", [1, 7])
def test_the_autocorrelation_is_recovered_from_spot_gaugings_too(spacing):
    errors = np.where(np.arange(50_000) % spacing == 0, ar1(50_000, 0.9, 1), np.nan)
    assert autocorrelation(errors) == pytest.approx(0.9, abs=0.01)


def test_members_decay_from_the_last_error_and_spread_as_the_process_does():
    steps, phi, leads = 100_000, 0.8, np.arange(1, 11)
    errors = np.array(ar1(steps, phi, 2))
    errors /= errors.std()
    errors[-1] = 2.0
    roots = np.random.default_rng(3).uniform(1, 2, steps)
    model = ErrorModel(errors, roots, np.ones(steps, bool), leads.size, 30, 365.25)
    firsts = np.arange(100, steps - 100, 20)
    added = model.members(np.full((firsts.size, leads.size), 1.5), firsts, steps - 1) - 1.5
    np.testing.assert_allclose(added.mean(axis=0), 2 * phi**leads, atol=0.08)
    np.testing.assert_allclose(added.std(axis=0), np.sqrt(1 - phi ** (2 * leads)), rtol=0.05)


def test_a_yearly_error_comes_back_in_its_season_whichever_dates_lend_their_surprises():
    steps, leads = 40 * 365, 120
    cycle = np.sin(np.arange(steps + leads) * 2 * np.pi / 365)
    errors = cycle[:steps] + 0.1 * np.array(ar1(steps, 0.5, 4))
    model = ErrorModel(errors, np.ones(steps), np.ones(steps, bool), leads, 30, 365)
    for shift in (-60, 60):
        firsts = np.arange(365, steps - 365, 365) + shift
        added = model.members(np.ones((firsts.size, leads)), firsts, steps - 1) - 1
        np.testing.assert_allclose(added.mean(axis=0), cycle[steps:], atol=0.15)

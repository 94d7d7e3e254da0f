import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from hydrodash.core.families import FAMILIES, Distribution, LagRange
from hydrodash.core.fitting.space import Space
from hydrodash.core.transfer_function.convolution import Router
from hydrodash.core.transfer_function.travel_time import Mixture, PulseResponse

every_family = pytest.mark.parametrize("family", FAMILIES.values(), ids=FAMILIES)
points = st.lists(st.floats(0, 1), min_size=3, max_size=3)

PEERS = {
    "lognormal": ((1.2, 0.7), stats.lognorm(0.7, scale=math.exp(1.2)), math.exp(1.2 - 0.49)),
    "gamma": ((3, 2), stats.gamma(3, scale=2), 4),
    "weibull": ((2, 5), stats.weibull_min(2, scale=5), 5 * math.sqrt(0.5)),
    "normal": ((3, 2), stats.truncnorm(-1.5, np.inf, 3, 2), 3),
    "beta": ((2, 5, 20), stats.beta(2, 5, scale=20), 4),
    "exponential": ((4,), stats.expon(scale=4), 0),
    "scs": ((3,), stats.triang(1 / 2.67, scale=3 * 2.67), 3),
}


def at(family, point, longest=20):
    space = Space(family.parameters(LagRange(0.01, longest, 3)))
    return Distribution(family, tuple(space.values(np.array(point[: len(space.names)], float)).values()))


@pytest.mark.parametrize(
    ("name", "values", "first", "mean"),
    [
        ("gamma", (0.5, 2), [0.483941, 0.289925, 0.110156, 0.053608], 1.0),
        ("exponential", (0.25,), [0.754579, 0.240926, 0.004413, 0.000081], 0.25),
        ("lognormal", (1.5, 0.046), [0, 0, 0, 0.000397, 0.513449, 0.485478], 4.486433),
    ],
)
def test_reference_ordinates(name, values, first, mean):
    ordinates = Distribution(FAMILIES[name], values).ordinates(1.0, 1000)
    assert ordinates[: len(first)] == pytest.approx(first, abs=1e-6)
    assert np.arange(ordinates.size) @ ordinates == pytest.approx(mean, abs=1e-6)


@pytest.mark.parametrize("name", PEERS)
def test_statistics_match_scipy(name):
    values, peer, mode = PEERS[name]
    found = Mixture([Distribution(FAMILIES[name], values)], [1.0], 1.0).statistics()
    assert found.pop("peak") == pytest.approx(mode, rel=2e-3)
    expected = {
        "median": peer.median(),
        "mean": peer.mean(),
        "sd": peer.std(),
        "p10": peer.ppf(0.1),
        "p90": peer.ppf(0.9),
    }
    assert found == pytest.approx(expected, rel=1e-5)


@every_family
@given(point=points, step_days=st.sampled_from([1.0, 0.25, 30.0]))
def test_ordinates_keep_volume_and_mean(family, point, step_days):
    delay = at(family, point)
    ordinates = delay.ordinates(step_days, 4000)
    size = ordinates.size
    last, after = family.excess(np.array([size - 1.0, size]) * step_days, *delay.values) / step_days
    cut_off = last - after
    assert ordinates.min() >= 0
    assert ordinates.sum() + cut_off == pytest.approx(1, abs=1e-7)
    mean_steps = np.arange(size) @ ordinates + size * cut_off + after
    assert mean_steps * step_days == pytest.approx(delay.moments()[0], rel=1e-4, abs=1e-7)


@every_family
@given(point=points, step_days=st.sampled_from([1.0, 1 / 24]), delay_steps=st.sampled_from([0, 0.6, 3.3]))
def test_an_interpolated_tail_equals_the_exact_one(family, point, step_days, delay_steps):
    delay = replace(at(family, point, longest=365 * step_days), delay_days=delay_steps * step_days)
    found, exact = delay.ordinates(step_days, 1461), delay.curve(np.arange(1461) * step_days, step_days)
    assert np.pad(found, (0, 1461 - found.size)) == pytest.approx(exact, abs=1e-10)


@every_family
def test_closed_forms_agree_with_integrating_the_survival(family):
    delay = at(family, [0.7, 0.6, 0.8])
    days = np.concatenate([[0], np.geomspace(1e-6, 3000, 40_000)])
    survival = delay.survival(days)
    mean, variance = delay.moments()
    assert survival[0] == pytest.approx(1)
    excess = mean - integrate.cumulative_trapezoid(survival, days, initial=0)
    assert family.excess(days, *delay.values) == pytest.approx(excess, abs=1e-5 * mean)
    assert 2 * integrate.trapezoid(days * survival, days) - mean**2 == pytest.approx(variance, rel=1e-3)


@every_family
def test_corners_of_the_bounds(family):
    for corner in itertools.product([0, 1], repeat=3):
        delay = at(family, corner, longest=365)
        ordinates = delay.ordinates(1.0, 1461)
        assert 0 < ordinates.size <= 1461
        assert ordinates.min() >= 0
        assert ordinates.sum() <= 1 + 1e-7
        assert all(map(math.isfinite, Mixture([delay], [1.0], 1.0).statistics().values()))


@every_family
@given(point=points, day=st.integers(1, 199), horizon=st.sampled_from([1, 7, 150, 500]))
def test_routing_is_causal_convolution(family, point, day, horizon):
    router = Router(200, horizon)
    ordinates = at(family, point).ordinates(1.0, router.reach)
    rain = np.random.default_rng(day).exponential(5, 200)
    rain[:day] = 0
    flow = router.route(router.input_spectrum(rain) * router.ordinates_spectrum(ordinates))
    assert np.abs(flow[:day]).max() < 1e-12
    assert flow == pytest.approx(np.convolve(rain, ordinates)[:200], abs=1e-11)


def test_clark_is_a_time_area_curve_then_a_store():
    rng = np.random.default_rng(0)
    share = rng.random(400_000)
    half = (np.minimum(share, 1 - share) / math.sqrt(2)) ** (2 / 3)
    sample = 4 * np.where(share < 0.5, half, 1 - half) + rng.exponential(2.5, share.size)
    found = Mixture([Distribution(FAMILIES["clark"], (4, 2.5))], [1.0], 1.0).statistics()
    expected = [*np.quantile(sample, [0.1, 0.5, 0.9]), sample.std()]
    assert [found[name] for name in ("p10", "median", "p90", "sd")] == pytest.approx(expected, rel=0.01)


def test_snyder_peaks_at_its_lag_with_its_height():
    lag_h, cp = 12, 0.6
    delay = Distribution(FAMILIES["snyder"], (lag_h / 24, cp))
    per_hour = -np.diff(delay.survival((lag_h + np.array([-0.01, 0.01])) / 24))[0] / 0.02
    assert per_hour * 1e4 / 3600 == pytest.approx(2.75 * cp / lag_h, rel=1e-4)  # m3/s per cm on a km2
    assert Mixture([delay], [1.0], 1.0).statistics()["peak"] == pytest.approx(0.5, rel=2e-3)


def test_a_mixture_matches_a_sample():
    rng = np.random.default_rng(1)
    sample = np.concatenate([rng.gamma(3, 0.5, 300_000), rng.gamma(0.6, 60, 700_000)])
    paths = [Distribution(FAMILIES["gamma"], (3, 0.5)), Distribution(FAMILIES["gamma"], (0.6, 60))]
    found = Mixture(paths, [0.3, 0.7], 1.0).statistics()
    assert [found["median"], found["mean"], found["sd"]] == pytest.approx(
        [np.median(sample), sample.mean(), sample.std()], rel=0.01
    )
    assert found["peak"] == pytest.approx(1, abs=0.1)  # not the slow path's thin spike at zero


def test_ordinates_alone_give_the_same_travel_time():
    ordinates = Distribution(FAMILIES["gamma"], (3, 2)).ordinates(1.0, 500)
    found = Mixture([PulseResponse(ordinates, 1.0)], [1.0], 1.0).statistics()
    assert (found["median"], found["mean"], found["peak"]) == pytest.approx(
        (stats.gamma(3, scale=2).median(), 6, 4), rel=0.01
    )

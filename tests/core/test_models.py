"""What every registered conceptual model must do, on generated weather."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from hydrodash.core.forcing import Forcing
from hydrodash.core.models import MODELS, gr4j
from hydrodash.core.models.routing import triangle_ordinates
from hydrodash.messages import InputError

every_model = pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)


def weather(seed, days=500, storm_mm=12.0):
    rng = np.random.default_rng(seed)
    season = np.sin(2 * np.pi * np.arange(days) / 365)
    rain = rng.exponential(storm_mm, days) * (rng.random(days) < 0.4 + 0.3 * season)
    return Forcing(rain, 3 - 2 * season, 15 - 10 * season)


def values_at(parameters, shares):
    return {
        p.name: p.low * (p.high / p.low) ** share if p.log else p.low + (p.high - p.low) * share
        for p, share in zip(parameters, shares, strict=False)
    }


def typical(model, table=None):
    return {parameter.name: parameter.typical for parameter in model.parameters(table)}


def flow(runoff):
    return runoff.fast_mm + runoff.slow_mm


def assert_sound(runoff, forcing):
    assert np.isfinite(flow(runoff)).all()
    assert min(runoff.fast_mm.min(), runoff.slow_mm.min()) >= -1e-12
    spent = flow(runoff).sum() + runoff.evaporated_mm + runoff.stored_mm
    assert forcing.rain_mm.sum() + runoff.gained_mm == pytest.approx(spent, abs=1e-6)


@every_model
@given(seed=st.integers(0, 10**6), days=st.sampled_from([3, 500]), storm_mm=st.floats(0.5, 60))
def test_the_water_balance_closes(model, seed, days, storm_mm):
    forcing = weather(seed, days, storm_mm)
    values = values_at(model.parameters(None), np.random.default_rng(seed).random(20))
    assert_sound(model.run(values, forcing, None), forcing)


@every_model
def test_a_closed_basin_gains_and_loses_next_to_nothing(model):
    forcing = weather(1)
    runoff = model.run(typical(model) | {"x2": 0, "side": 0}, forcing, None)
    assert abs(runoff.gained_mm) < 1e-4 * forcing.rain_mm.sum()
    assert 0.1 < flow(runoff).sum() / forcing.rain_mm.sum() < 1


@every_model
def test_a_500_mm_day_is_sound_at_the_corners_and_limits(model):
    forcing = weather(2, days=200)
    forcing.rain_mm[100], forcing.pet_mm[150] = 500, 30
    parameters = model.parameters(None)
    corners = [np.zeros(20), np.ones(20), *np.random.default_rng(0).integers(0, 2, (60, 20))]
    smallest = {p.name: max(p.minimum, -10) for p in parameters}
    for values in [*(values_at(parameters, corner) for corner in corners), smallest]:
        assert_sound(model.run(values, forcing, None), forcing)


@every_model
def test_rain_changes_no_earlier_flow_and_the_forcing_is_left_alone(model):
    forcing, wetter = weather(3), weather(3)
    wetter.rain_mm[300] += 150
    before, after = (flow(model.run(typical(model), each, None)) for each in (forcing, wetter))
    assert_array_equal(before[:300], after[:300])
    assert after[300:].sum() > before[300:].sum()
    assert_array_equal(forcing.rain_mm, weather(3).rain_mm)


@every_model
def test_ranges_are_ordered_and_every_parameter_matters(model):
    forcing = weather(4, days=1000, storm_mm=20)
    forcing.rain_mm[600:800] = 0
    values = typical(model) | {"pfree": 0.9}  # SAC-SMA's reserve counts only when free water is plentiful
    usual = flow(model.run(values, forcing, None))
    for p in model.parameters(None):
        assert p.minimum <= p.low <= p.typical <= p.high <= p.maximum
        assert p.low > 0 or not p.log
        assert not np.allclose(
            flow(model.run(values | {p.name: (values[p.name] + p.low) / 2}, forcing, None)), usual
        ), p.name


def test_the_shortcuts_of_gr4j_equal_the_functions_that_they_replace():
    for x in np.linspace(0, 3, 61):
        assert gr4j._tanh(x) == pytest.approx(np.tanh(x), abs=1e-11)
    for s in np.linspace(0, 1, 21):
        assert gr4j._percolating_share(s) == pytest.approx(1 - (1 + (4 / 9 * s) ** 4) ** -0.25, abs=1e-11)


def test_triangle_ordinates():
    assert_allclose(triangle_ordinates(2.5), [0.32, 0.60, 0.08])
    assert_allclose(triangle_ordinates(1), [1])


def test_topmodel_takes_a_table_in_any_order_and_unit_of_area():
    model, forcing = MODELS["topmodel"], weather(5)
    table = [(12, 0.1), (8, 0.5), (5, 0.4)]
    assert "index_shape" not in typical(model, table)
    expected = model.run(typical(model, table), forcing, table)
    assert_sound(expected, forcing)
    for rows in itertools.permutations([(index, 250 * area) for index, area in table]):
        assert_allclose(flow(model.run(typical(model, rows), forcing, rows)), flow(expected))


@pytest.mark.parametrize("table", [[], [(8, 1)], [(8, 0), (5, 0)], [(8, 2), (5, -1)], [(8, 1), (np.nan, 1)]])
def test_topmodel_refuses_a_bad_table(table):
    with pytest.raises(InputError, match="topographic index table"):
        MODELS["topmodel"].parameters(table)


def test_the_wetness_index_says_that_it_needs_temperature():
    model = MODELS["ihacres-cwi"]
    with pytest.raises(InputError, match="needs temperature"):
        model.run(typical(model), replace(weather(6), temperature_c=None), None)

"""Snow, PET, losses and structures."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from benchmarks.synthetic import soil_runoff, storms
from hydrodash.core.forcing import Forcing
from hydrodash.core.transfer_function.losses import LOSSES
from hydrodash.core.transfer_function.structures import STRUCTURES
from hydrodash.core.weather import pet, snow

RAIN = storms(400)
FORCING = Forcing(RAIN.to_numpy(copy=True), np.full(400, 3.0))


def test_radiation_matches_the_fao_56_example():
    assert pet.extraterrestrial_radiation_mj(np.array([246]), -20) == pytest.approx([32.2], abs=0.05)


def test_oudin_pet_is_zero_in_frost_and_in_polar_night():
    found = pet.oudin_mm_per_day(np.array([20.0, -8]), np.array([246, 246]), -20)
    assert found == pytest.approx([32.2 / 2.45 * 0.25, 0], abs=0.01)
    assert pet.oudin_mm_per_day(np.array([5.0]), np.array([355]), 80) == pytest.approx([0])


@given(st.floats(-3, 4), st.floats(0.5, 12), st.floats(0, 10))
def test_snow_keeps_its_water(threshold, melt, spread):
    temperature = 12 * np.sin(np.arange(400) / 40)
    outflow, stored = snow.snowpack(
        FORCING.rain_mm, temperature, threshold, melt, 1.0, 0.05, 0.1, 2.0, spread * snow.BANDS
    )
    assert outflow.min() >= 0
    assert stored.max() > 0
    assert np.cumsum(outflow) + stored == pytest.approx(np.cumsum(FORCING.rain_mm))


@given(st.floats(20, 2000), st.floats(0.3, 8), st.floats(0.3, 2))
def test_the_soil_store_follows_its_equations(capacity, exponent, evaporation):
    found = LOSSES["soil"].effective_rain(FORCING, 0.0, capacity, exponent, evaporation)
    assert found == pytest.approx(soil_runoff(RAIN, capacity, exponent, 3 * evaporation).to_numpy(), abs=1e-8)
    assert (found <= FORCING.rain_mm + 1e-9).all()


def test_the_wetness_index_follows_its_equations():
    rain = FORCING.rain_mm
    index = signal.lfilter([1], [1, -0.9], rain, zi=[0.9 * 10 * rain.mean()])[0]
    found = LOSSES["wetness"].effective_rain(FORCING, rain.mean(), 10.0, 1.5)
    assert found == pytest.approx(rain * (index / (10 * rain.mean())) ** 1.5)


@pytest.mark.parametrize(
    ("name", "fast", "slow"), [("switch", [0, 0, 30], [5, 10, 0]), ("threshold", [0, 0, 20], [5, 10, 10])]
)
def test_thresholds_share_the_rain(name, fast, slow):
    assert np.array_equal(STRUCTURES[name].split(np.array([5.0, 10, 30]), 10.0), [fast, slow])

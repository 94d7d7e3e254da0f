"""The blend's weights, and the correction of errors that its members share."""

import numpy as np
import pandas as pd
import pytest

import hydrodash
from benchmarks.synthetic import storms
from hydrodash.analysis.fitting.blend import blend_weights
from hydrodash.core.forcing import Forcing
from hydrodash.core.models import correction
from tests.analysis.pairs import FLOW, RAIN

PET = pd.Series(2 + np.sin(np.arange(len(RAIN)) * 2 * np.pi / 365.25), RAIN.index)
UNCORRECTED = {parameter.name: 0.0 for parameter in correction.PARAMETERS}


def blend(flow, **options):
    return hydrodash.calibrate(RAIN, flow, PET, flow_unit="mm", model="blend", response_time=False, **options)


def indices_for(rain, pet):
    return correction.Indices(Forcing(rain, pet, None, 1.0))


def test_an_index_is_the_standardised_exponential_mean_of_pandas():
    rain, pet = RAIN.to_numpy(), PET.to_numpy()
    expected = [np.ones(rain.size)]
    for series, memories in ((rain, (3, 30, 365)), (pet, (3, 30, 90))):
        for days in memories:
            departures = pd.Series(np.r_[0.0, series - series.mean()])
            smooth = departures.ewm(alpha=1 / days, adjust=False).mean().to_numpy()[1:]
            expected.append(np.tanh(smooth / smooth.std()))
    np.testing.assert_allclose(indices_for(rain, pet).of(rain, pet), expected, atol=1e-9)


def test_later_weather_does_not_change_an_index():
    rain, pet = RAIN.to_numpy(), PET.to_numpy()
    indices, wetter = indices_for(rain, pet), np.r_[rain[:900], 5 * storms(600).to_numpy()]
    before, after = indices.of(rain, pet), indices.of(wetter, pet)
    np.testing.assert_array_equal(before[:, :900], after[:, :900])
    assert not np.allclose(before[:, 900:], after[:, 900:])


def test_constant_pet_corrects_nothing():
    rain, pet = RAIN.to_numpy(), np.full(len(RAIN), 3.1)
    assert np.abs(indices_for(rain, pet).of(rain, pet)[-3:]).max() < 1e-9


def test_the_factor_never_takes_all_the_water():
    assert correction.factor(np.full(7, -0.5), np.ones((7, 3))).tolist() == [0.2] * 3


def test_a_seasonal_error_that_no_member_can_follow_is_corrected():
    """The river swells when PET is high, as under irrigation returns. Every member dries then."""
    flow = FLOW * (1 + 0.3 * (PET - 2))
    corrected, plain = blend(flow), blend(flow, fix=UNCORRECTED)
    assert 1 - corrected.nse < 0.5 * (1 - plain.nse)


def test_the_weights_add_up_to_one_and_favour_the_model_that_made_the_river():
    weights = blend_weights(blend(FLOW, family="gamma", structure="single", loss="none"))
    assert sum(weights.values()) == pytest.approx(1) and max(weights, key=weights.get) == "transfer"


def test_a_blend_of_the_transfer_function_alone_is_the_default_model():
    only = {f"blend_{name}": 0.0 for name in ("gr4j", "hbv", "sacsma", "stores", "roots")}
    alone = blend(FLOW, fix=UNCORRECTED | only | {"blend_transfer": 1.0})
    default = hydrodash.calibrate(RAIN, FLOW, PET, flow_unit="mm", response_time=False)
    np.testing.assert_allclose(alone.arrays.simulated, default.arrays.simulated, rtol=1e-9)
    assert alone.travel_time_days == default.travel_time_days

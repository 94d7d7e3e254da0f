import numpy as np
import pandas as pd
import pytest

from hydrodash.core.storms.events import Criteria, Event, base_flow, find_events, suggest_criteria
from hydrodash.core.storms.exact import derive_exact
from hydrodash.core.storms.methods import METHODS, leave_one_out
from hydrodash.core.storms.model import Storm, StormModel, band, first_run
from hydrodash.core.storms.stable import Strengths, choose_strengths, derive_stable
from hydrodash.messages import InputError
from tests.storms import EXAMPLE, PUBLISHED, RESPONSE, as_storms, generated_storms


@pytest.mark.parametrize("name", PUBLISHED)
def test_exact_gives_the_published_values(name):
    model = derive_exact(as_storms(EXAMPLE))
    np.testing.assert_allclose(getattr(model, name), PUBLISHED[name], rtol=5e-6)


def test_each_exact_member_gives_back_its_own_storm():
    storms = as_storms(EXAMPLE)
    model = derive_exact(storms)
    for index, storm in enumerate(storms):
        np.testing.assert_allclose(
            model.forecast(storm.rain, len(storm.rain))[index], storm.runoff, atol=1e-8
        )


def test_exact_names_a_first_ordinate_of_zero():
    with pytest.raises(InputError, match="first ordinate"):
        derive_exact(generated_storms(6, response=np.r_[0, RESPONSE]))


def test_forecast_by_hand():
    model = StormModel(np.array([0.5, 0.25]), np.array([1.0, 0.0]), np.array([[1.0, 0.0], [0.0, 2.0]]))
    assert model.forecast(np.array([0.0, 8.0]), 5).tolist() == [[0, 3, 2, 0, 0], [0, 0, 8, 4, 0]]


def test_losses_last_only_through_the_first_run_of_rain():
    assert first_run(np.array([0, 2, 3, 0, 4.0])).tolist() == [0, 1, 1, 0, 0]


def test_stable_recovers_a_known_response_and_loss():
    model = derive_stable(generated_storms(8))
    np.testing.assert_allclose(model.unit_hydrograph[:12], RESPONSE, atol=2e-3)
    np.testing.assert_allclose(model.losses[:12], 2.0 * RESPONSE, atol=0.03)
    assert np.abs(model.corrections - np.eye(1, model.corrections.shape[1])).max() < 0.01


def test_stable_recovers_a_response_longer_than_its_knots():
    lag = np.arange(120)
    response = lag * np.exp(-lag / 8) / 200
    model = derive_stable(generated_storms(6, response=response))
    np.testing.assert_allclose(model.unit_hydrograph[:120], response, atol=0.03 * response.max())


def test_stable_does_not_depend_on_the_units():
    storms = generated_storms(10, noise=0.3)
    model = derive_stable(storms)
    other = derive_stable([Storm(storm.rain / 25.4, storm.runoff * 1000) for storm in storms])
    np.testing.assert_allclose(other.unit_hydrograph / 25_400, model.unit_hydrograph, atol=1e-8)
    np.testing.assert_allclose(other.corrections, model.corrections, atol=1e-6)


def test_each_stable_member_gives_back_its_own_peak():
    storms = generated_storms(10, noise=0.3)
    model = derive_stable(storms, Strengths(pull=10))
    for index, storm in enumerate(storms):
        assert model.forecast(storm.rain, len(storm.rain))[index].max() == pytest.approx(storm.runoff.max())


def test_noise_calls_for_more_smoothing():
    noisy, clean = generated_storms(12, noise=0.5), generated_storms(12)
    assert choose_strengths(noisy).smoothing > choose_strengths(clean).smoothing


@pytest.mark.parametrize(
    "rows",
    [EXAMPLE, EXAMPLE[:1], EXAMPLE[:2], [([3], [1])], [([3, 0], [1, 2]), ([4, 1], [0, 0])], 2 * EXAMPLE[:1]],
)
def test_stable_is_finite_and_non_negative_on_few_storms(rows):
    model = derive_stable(as_storms(rows))
    assert model.unit_hydrograph.min() >= 0 < model.unit_hydrograph.sum()
    assert model.losses.min() >= 0
    assert np.abs(model.corrections).max() < 5


@pytest.mark.parametrize("method", METHODS)
def test_no_storms_and_no_runoff_are_named(method):
    with pytest.raises(InputError, match="no storms"):
        METHODS[method]([])
    with pytest.raises(InputError, match="any runoff"):
        METHODS[method](as_storms([([1, 2], [0, 0])]))


def test_the_band_holds_a_further_sample_nine_times_in_ten():
    samples = np.random.default_rng(0).lognormal(size=(31, 4000))
    low, high = band(samples[1:])
    assert np.mean((low <= samples[0]) & (samples[0] <= high)) == pytest.approx(0.9, abs=0.02)


def _assert_stable_beats_exact(storms):
    strengths = choose_strengths(storms)
    least = []

    def derive(others):
        model = derive_stable(others, strengths)
        least.append(model.unit_hydrograph.min())
        return model

    stable, exact = leave_one_out(storms, derive), leave_one_out(storms, derive_exact)
    assert min(least) >= 0
    assert stable.peak_error < exact.peak_error
    assert stable.rmse < exact.rmse
    assert stable.peaks_in_band >= 0.8 * stable.storms


def test_stable_beats_exact_on_generated_storms():
    _assert_stable_beats_exact(generated_storms(25, noise=0.3, response=np.r_[0.01, RESPONSE]))


@pytest.mark.parametrize(("basin", "step_days"), [("cr_toro", 1), ("ec_pau01_hourly", 1 / 24)])
def test_stable_beats_exact_on_real_storms(reference_data, basin, step_days):
    table = pd.read_csv(reference_data / "basins" / basin / "series.csv")
    rain, flow = table["P"].to_numpy(), table["Q"].to_numpy()
    events = find_events(rain, flow, suggest_criteria(rain, flow, step_days))
    assert len(events) >= 40
    _assert_stable_beats_exact(
        [Storm(rain[e.window], flow[e.window] - base_flow(flow, e, "constant")) for e in events]
    )


RAIN = np.array([0, 9, 0.5, 7, 0, 0, 0, 20, 0, 0, 0, 0, 0, 6, 0, 0, 0, 0])
CRITERIA = Criteria(min_depth_mm=10, wet_mm=1, gap_steps=2, tail_steps=4)


def test_storms_join_over_short_gaps_and_the_next_one_cuts_the_tail():
    assert find_events(RAIN, np.ones(18), CRITERIA) == [Event(1, 4, 7, 16.5), Event(7, 8, 12, 20.0)]


@pytest.mark.parametrize(("missing", "starts"), [(0, [7]), (6, []), (11, [1]), (12, [1, 7])])
def test_a_storm_with_a_gap_in_flow_is_passed_over(missing, starts):
    flow = np.ones(18)
    flow[missing] = np.nan
    assert [event.start for event in find_events(RAIN, flow, CRITERIA)] == starts


def test_a_dry_record_has_no_storms():
    rain, flow = np.zeros(50), np.ones(50)
    assert find_events(rain, flow, suggest_criteria(rain, flow, 1.0)) == []


def test_base_flow():
    flow, event = np.array([2, 1.5, 9, 7, 6]), Event(1, 2, 5, 10.0)
    assert base_flow(flow, event, "constant").tolist() == [1.5, 2, 2, 2]
    assert base_flow(flow, event, "line").tolist() == [1.5, 4, 5, 6]


def test_suggested_criteria_follow_the_rivers_pace():
    generator = np.random.default_rng(1)
    rain = generator.gamma(1, 5, 20_000) * (generator.random(20_000) < 0.01)
    lag = np.arange(60)
    quick, slow = (np.convolve(rain, lag * np.exp(-lag / peak))[:20_000] for peak in (1, 6))
    assert suggest_criteria(rain, quick, 1 / 24).gap_steps == 2
    assert suggest_criteria(rain, slow, 1 / 24).gap_steps in (10, 12, 14)

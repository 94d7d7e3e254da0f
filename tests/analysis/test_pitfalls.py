"""Mistakes that tools of this kind make."""

import json
import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from benchmarks.synthetic import routed
from hydrodash import InputError, Result, calibrate
from hydrodash.analysis.request.options import CHOICES
from hydrodash.core.optimizers import OPTIMIZERS
from hydrodash.messages import use_language
from tests.analysis.pairs import FLOW, NOISY, ONE_PATH, RAIN, codes

every_optimizer = pytest.mark.parametrize("optimizer", OPTIMIZERS)
SMALL = {"ei": 14, "history-matching": 30}


def values(result):
    return {name: estimate.value for name, estimate in result.parameters.items()}


def search(flow, optimizer, **options):
    simple = ONE_PATH | {"family": "exponential"}
    return calibrate(RAIN, flow, optimizer=optimizer, budget=SMALL.get(optimizer, 300), **simple, **options)


@every_optimizer
def test_flow_outside_calibration_changes_no_parameter(optimizer):
    plain = search(NOISY, optimizer)
    changed = search(NOISY.where(plain.to_frame().period == "calibration", 100 * NOISY), optimizer)
    assert values(changed) == values(plain)
    assert changed.scores.calibration == plain.scores.calibration


def test_flow_in_the_warm_up_changes_nothing():
    plain, changed = calibrate(RAIN, NOISY), calibrate(RAIN, NOISY.where(np.arange(1500) >= 365, 100 * NOISY))
    assert changed.to_dict() | {"seconds": 0} == plain.to_dict() | {"seconds": 0}


@every_optimizer
def test_nse_and_rmse_lead_the_same_way(optimizer):
    flow = routed(RAIN, stats.expon(scale=4))
    by_nse, by_rmse = (search(flow, optimizer, objective=objective) for objective in ("nse", "rmse"))
    assert by_nse.travel_time_days.mean == pytest.approx(by_rmse.travel_time_days.mean, rel=0.02)
    assert by_nse.travel_time_days.mean == pytest.approx(4, rel=0.05)
    assert (np.diff(by_nse.arrays.trace_objective) >= 0).all()
    assert (np.diff(by_rmse.arrays.trace_objective) <= 0).all()


@every_optimizer
def test_a_budget_of_five(optimizer):
    try:
        assert calibrate(RAIN, NOISY, optimizer=optimizer, budget=5).evaluations <= 5
    except InputError as error:
        assert "minimum" in str(error)


def test_a_seed_repeats_beside_another_job():
    with ThreadPoolExecutor(3) as pool:
        one, _other, again = pool.map(lambda seed: calibrate(RAIN, NOISY, seed=seed), (7, 8, 7))
    assert values(one) == values(again)
    assert one.to_dict()["settings"]["seed"] == 7


@pytest.mark.parametrize("first_day", [0, 600], ids=["from empty", "from a running river"])
@pytest.mark.parametrize("seed", range(4))
def test_long_memory_is_found_and_warned_of(first_day, seed):
    flow = routed(RAIN, stats.expon(scale=200))[first_day:]
    result = calibrate(RAIN, flow, warmup_days=30, seed=seed, **ONE_PATH | {"family": "exponential"})
    assert result.travel_time_days.mean == pytest.approx(200, rel=0.02)
    assert "long_memory" in codes(result)
    assert "long_memory" not in codes(calibrate(RAIN, FLOW, warmup_days=30, **ONE_PATH))


@pytest.mark.parametrize("seed", range(4))
def test_long_memory_is_found_whatever_the_size_of_the_weights(seed):
    flow = routed(RAIN, stats.expon(scale=200))
    options = ONE_PATH | {"family": "exponential", "weights": pd.Series(0.01, flow.index)}
    result = calibrate(RAIN, flow, warmup_days=30, seed=seed, **options)
    assert result.travel_time_days.mean == pytest.approx(200, rel=0.02)


def test_a_lag_beyond_its_bound_is_flagged():
    flow, options = routed(RAIN, stats.expon(scale=20)), ONE_PATH | {"family": "exponential"}
    exported = calibrate(RAIN, flow, bounds={"time_constant": (1, 10)}, **options).to_dict()
    assert exported["parameters"]["time_constant"]["at_bound"]
    assert "at_bound" in [reason["code"] for reason in exported["verdict"]["reasons"]]
    assert not calibrate(RAIN, flow, **options).parameters["time_constant"].at_bound


@pytest.mark.parametrize(
    "options", [{}, {"preset": "classic"}, {"loss": "wetness"}, {"objective": "kge"}, {"model": "gr4j"}]
)
def test_exported_parameters_give_the_same_score(options):
    exported = json.loads(json.dumps(calibrate(RAIN, NOISY, area_km2=90, budget=300, **options).to_dict()))
    fix = {name: parameter["value"] for name, parameter in exported["parameters"].items()}
    again = calibrate(RAIN, NOISY, area_km2=90, **exported["settings"] | {"fix": fix})
    assert again.evaluations == 1
    assert again.to_dict()["scores"]["validation"] == pytest.approx(exported["scores"]["validation"])


@pytest.mark.parametrize("loss", CHOICES["loss"])
@pytest.mark.parametrize("structure", CHOICES["structure"])
def test_a_500_mm_day_stays_finite(loss, structure):
    rain = RAIN.copy()
    rain.iloc[800] = 500
    fix = {"capacity": 20} if loss == "soil" else {}
    result = calibrate(rain, NOISY, loss=loss, structure=structure, fix=fix, budget=60)
    assert np.isfinite(result.arrays.simulated).all()


def test_missing_rain_is_filled_counted_and_not_scored():
    result = calibrate(RAIN.drop(RAIN.index[600:660]), FLOW, **ONE_PATH)
    assert (result.filled_steps, len(result.to_frame())) == (60, 1500)
    assert not result.arrays.scored[600:675].any()
    assert "filled_input" in codes(result)
    assert result.travel_time_days.mean == pytest.approx(6, rel=0.01)


def test_periods():
    frame = calibrate(RAIN, FLOW, **ONE_PATH).to_frame()
    assert frame.period.value_counts().to_dict() == {"calibration": 908, "warmup": 365, "validation": 227}
    whole = calibrate(RAIN, FLOW, split=1, **ONE_PATH)
    assert (whole.scores.validation, whole.flow_verdict.rating) == (None, "usable")
    assert {"short_warmup", "short_record"} <= codes(calibrate(RAIN[:300], FLOW, **ONE_PATH))


def test_a_stored_result_is_the_same_and_reads_in_spanish():
    result = calibrate(RAIN[:500], NOISY, intervals=True, connectivity=True, **ONE_PATH)
    outcome = result.to_outcome()
    json.dumps(outcome.summary, allow_nan=False)
    stored = Result.from_outcome(outcome)
    assert stored.to_dict() == result.to_dict()
    with use_language("es"):
        assert "años de registro" in stored.to_dict()["warnings"][-2]["message"]


@pytest.mark.parametrize(
    ("rain", "flow", "options", "cause"),
    [
        (RAIN, FLOW * math.nan, {}, "no valid value"),
        (RAIN, FLOW * 0 + 2, {}, "flat"),
        (RAIN * 0, FLOW, {}, "no rain"),
        (RAIN[:500], FLOW[600:], {}, "do not overlap"),
        (RAIN[:20], FLOW, {}, "too short"),
        (RAIN, FLOW, {"warmup_days": 5000}, "too short"),
        (RAIN, FLOW, {"bounds": {"capacity": (500, 100)}}, "wrong way round"),
        (RAIN, FLOW, {"bounds": {"capacity": (0, 100)}}, "above zero"),
        (RAIN, FLOW, {"fix": {"lag": 1}}, "no parameter “lag”.*fast_mu"),
        (RAIN, FLOW, {"fix": {"fast_gain": -1}}, "at least 0"),
        (RAIN, FLOW, {"fix": {"base": math.nan}}, "finite"),
        (RAIN, FLOW, {"family": "cauchy"}, "cauchy.*lognormal"),
        (RAIN, FLOW, {"famly": "gamma"}, "famly"),
        (RAIN, FLOW, {"split": 80}, "split"),
        (RAIN, FLOW, {"seed": "x"}, "seed"),
        (RAIN, FLOW, {"model": "gr4j"}, "area"),
        (RAIN, FLOW, {"snow": "on"}, "needs temperature"),
        (RAIN, FLOW, {"flow_unit": "m", "objective": "kge"}, "true zero"),
        (RAIN, FLOW, {"flow_unit": "buckets"}, "buckets"),
        (RAIN, FLOW, {"area_km2": 0}, "area"),
        (RAIN.to_numpy(), FLOW, {}, "indexed by time"),
        (RAIN.reset_index(drop=True), FLOW, {}, "indexed by time"),
        (pd.concat([RAIN, RAIN[3:4] + 1]), FLOW, {}, "two different values for 4 Jan 2001"),
    ],
)
def test_bad_input_names_its_cause(rain, flow, options, cause):
    with pytest.raises(InputError, match=cause):
        calibrate(rain, flow, **options)


def test_unsorted_and_repeated_rows_are_the_same_record():
    shuffled = pd.concat([RAIN, RAIN[:10]]).sample(frac=1, random_state=0)
    assert values(calibrate(shuffled, NOISY, **ONE_PATH)) == values(calibrate(RAIN, NOISY, **ONE_PATH))

"""Optimisers on a pair, and the verdict on whether they agree."""

import numpy as np
import pytest

from benchmarks.lhr_sceua import duel, runs_to_reach
from benchmarks.optimizers import calibrate
from hydrodash.analysis.fitting.calibration import calibrate_pair
from hydrodash.analysis.request.options import make_settings
from hydrodash.analysis.request.settings import Request
from hydrodash.analysis.rivals.searches import (
    agreement_finding,
    optimizer_requests,
    seed_requests,
    shortfalls,
)
from hydrodash.core.optimizers import OPTIMIZERS
from hydrodash.examples import FOLDERS
from hydrodash.figures.optimizers import Sample, histograms, sufi2_band
from hydrodash.records.folder import read_folder

SMALL_BUDGETS = {"ei": 80, "history-matching": 400}


def request(**options):
    return Request(input="TBRN5", output="TBCA2", settings=make_settings(**options))


@pytest.fixture(scope="module")
def fit():
    project = read_folder(FOLDERS[0])
    return lambda **options: calibrate_pair(project, request(structure="single", loss="none", **options))


def test_every_optimiser_comes_within_two_hundredths_on_a_real_basin(reference_data):
    project = read_folder(reference_data / "basins" / "cr_toro")
    results = {name: calibrate(project, structure="single", optimizer=name) for name in OPTIMIZERS}
    assert max(shortfalls(results).values()) < 0.02
    assert min(result.scores.calibration.nse for result in results.values()) > 0.8
    for name, budget in SMALL_BUDGETS.items():
        assert results[name].evaluations <= budget


def test_lhr_ties_with_sceua_on_gr4j_in_fewer_runs(reference_data):
    lhr, sceua = duel(read_folder(reference_data / "basins" / "cr_toro"), "gr4j", seed=0)
    score = sceua.scores.calibration.combined
    assert lhr.scores.calibration.combined == pytest.approx(score, abs=0.002)
    assert runs_to_reach(lhr, score - 0.002) <= lhr.evaluations < sceua.evaluations


def test_budget_and_options_stay_with_their_own_optimiser():
    base = request(optimizer="lhr", budget=9000, optimizer_options={"starts": 5}, seed=4)
    own, other = optimizer_requests(base, ["lhr", "ei"])
    assert own == base
    assert other == request(optimizer="ei", seed=4)
    assert [each.settings.budget for each in optimizer_requests(base, ["lhr", "ei"], 80)] == [80, 80]
    assert [each.settings.seed for each in seed_requests(base)] == list(range(4, 34))


def test_the_finding_counts_the_searches_that_reach_the_best(fit):
    good, also_good, poor = fit(), fit(optimizer="lhr"), fit(optimizer="mcs", budget=5)
    assert agreement_finding({"a": good}) is None
    assert agreement_finding({"a": good, "b": also_good}).startswith("All 2 searches")
    assert agreement_finding({"c": poor, "a": good, "b": also_good}).startswith("2 of 3 searches")
    assert agreement_finding({"c": poor, "a": good}).startswith("Only one of 2 searches")
    gap = good.scores.calibration.nse - poor.scores.calibration.nse
    assert list(shortfalls({"c": poor, "a": good}).items()) == [("a", 0), ("c", gap)]


def test_a_bias_of_either_sign_is_a_shortfall(fit):
    fixed = {"mu": 1, "sigma": 1, "base": 0}
    results = {gain: fit(objective="pbias", fix=fixed | {"gain": gain}) for gain in (0.01, 0.5, 5)}
    assert results[0.01].scores.calibration.pbias < 0 < results[5].scores.calibration.pbias
    assert list(shortfalls(results)) == [0.5, 0.01, 5]


def test_the_drawn_band_holds_the_share_of_observations_that_is_reported(fit):
    result = fit(optimizer="sufi2", budget=160)
    low, high = (trace.y for trace in sufi2_band(result).data[-2:])
    observed = result.arrays.observed[result.arrays.scored & (result.arrays.period == 1)]
    inside = np.mean((low <= observed) & (observed <= high))
    assert inside == pytest.approx(result.optimizer_details["p_factor"], abs=0.002)


def test_values_that_agree_make_one_bar():
    samples = [
        Sample("a", "", [1, 1 + 1e-9, 1 - 1e-9], 0.2),
        Sample("b", "", [0, 0], 0),
        Sample("c", "", [1, 9], 1),
    ]
    bars = [trace.y[trace.y > 0].tolist() for trace in histograms(samples, synthetic=False).data]
    assert bars == [[3], [2], [1, 1]]

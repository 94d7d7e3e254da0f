"""Skill on real records."""

import numpy as np
import pytest

from benchmarks import connectivity
from benchmarks.basins import baselines, basin, fit
from benchmarks.skill import weighted_against_single
from tests.analysis.pairs import codes

pytestmark = pytest.mark.usefixtures("reference_data")


def test_the_default_model_on_the_baseline_basins():
    untuned = baselines().parallel_soil
    found = {name: fit(basin(name)).nse for name in untuned.index}
    assert np.median(list(found.values())) >= 0.82
    assert [name for name in found if found[name] < untuned[name] - 0.05] == []
    assert found["cr_toro"] >= 0.85
    assert min(found["fr_X045401001"], found["us_01031500"]) >= 0.65


def test_the_severn_runs_one_way():
    severn = basin("severn")
    down, up = fit(severn, "Q54095", "Q54001"), fit(severn, "Q54001", "Q54095")
    assert 2 < 24 * down.travel_time_days.mean < 10
    assert down.nse > 0.97
    assert "reversed" in codes(up)


def test_weighted_gauges_beat_the_best_single_one():
    project = basin("aquidauana")
    scores = [weighted_against_single(project, river.id) for river in project.of_kind("discharge")]
    assert sum(weighted > single for weighted, single, _gauge in scores) >= 2


def test_australian_rain_does_not_feed_a_brazilian_river():
    aquidauana = basin("aquidauana")
    assert connectivity.assess(aquidauana, "P2055003", "Q66945000").verdict == "connected"
    assert connectivity.assess_foreign(basin("au_105105A"), aquidauana).verdict == "unconnected"

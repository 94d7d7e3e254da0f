"""Skill on real records."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks import connectivity
from benchmarks.basins import baselines, basin, fit
from benchmarks.skill import weighted_against_single
from hydrodash.analysis.results.answer import answer_of
from hydrodash.records.folder import read_folder
from hydrodash.reports.rivers import rivers_of
from tests.analysis.pairs import codes

pytestmark = pytest.mark.usefixtures("reference_data")


@pytest.mark.parametrize("seed", [0, 6])
def test_the_default_model_on_the_baseline_basins(seed):
    """Over seeds 0 to 9 the median runs from 0.816, at seed 6, to 0.849."""
    untuned = baselines().parallel_soil
    found = {name: fit(basin(name), seed=seed, response_time=False).nse for name in untuned.index}
    assert np.median(list(found.values())) >= 0.81
    assert [name for name in found if found[name] < untuned[name] - 0.05] == []
    assert found["cr_toro"] >= 0.85
    assert min(found["fr_X045401001"], found["us_01031500"]) >= 0.65


def test_the_toro_answers_within_a_day():
    answer = answer_of(fit(basin("cr_toro")))
    assert (answer.time, answer.quotable) == ("within a day", True)


def test_the_aquidauana_crests_later_down_the_river():
    project = basin("aquidauana")
    times = [
        fit(project, "P2054005", id).response_time_days for id in ("Q66926000", "Q66941000", "Q66945000")
    ]
    assert all(time.quotable for time in times)
    assert times[0].value < times[1].value < times[2].value


def test_a_short_record_is_scored_on_both_seasons(reference_data):
    result = fit(read_folder(reference_data / "sample" / "pe_hua01_hourly"), response_time=False)
    assert "seasonal_validation" in codes(result)
    assert result.nse > 0.3


def test_the_severn_runs_one_way():
    severn = basin("severn")
    down, up = fit(severn, "Q54095", "Q54001"), fit(severn, "Q54001", "Q54095")
    assert 2 < 24 * down.travel_time_days.mean < 10
    assert down.nse > 0.97
    assert down.response_time_days.value < fit(severn, "Q54095", "Q54057").response_time_days.value
    assert up.response_time_days.value is None
    assert "reversed" in codes(up)


def test_weighted_gauges_beat_the_best_single_one():
    project = basin("aquidauana")
    scores = [weighted_against_single(project, river.id) for river in project.of_kind("discharge")]
    assert sum(weighted > single for weighted, single, _gauge in scores) >= 2


def test_australian_rain_does_not_feed_a_brazilian_river():
    aquidauana = basin("aquidauana")
    assert fit(aquidauana, "P2055003", "Q66945000").connectivity.verdict == "connected"
    assert connectivity.assess_foreign(basin("au_105105A"), aquidauana).verdict == "unconnected"


def test_the_best_gauge_up_to_2021_is_still_best_or_tied_two_years_later():
    whole = basin("aquidauana")
    for river in whole.of_kind("discharge"):
        cut = replace(whole, series={**whole.series, river.id: whole.series[river.id][:"2021"]})
        leaders = []
        for project in (cut, whole):
            [found] = rivers_of([fit(project, gauge.id, river.id) for gauge in whole.of_kind("rain")])
            leaders.append([result.input for result in (found.best, *found.tied)])
        assert leaders[0][0] in leaders[1], river.id

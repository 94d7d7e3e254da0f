"""Intervals, connectivity, stability, the response surface and the verdict."""

import datetime as dt
import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from benchmarks import coverage
from benchmarks.synthetic import ar1, routed, storms
from hydrodash import calibrate
from hydrodash.analysis.results.answer import answer_of
from hydrodash.analysis.results.result import Result
from hydrodash.analysis.tasks import execute
from hydrodash.core.progress import no_progress
from hydrodash.records.project import Project, Station
from tests.analysis.pairs import FLOW, NOISY, ONE_PATH, RAIN, codes


def run(rain, flow, *follow_ups, excluded=()):
    stations = {"P": Station("P", "rain"), "Q": Station("Q", "discharge", excluded=excluded)}
    project = Project("", stations, {"P": rain, "Q": flow})
    fit = execute(
        "calibration", {"input": "P", "output": "Q", "settings": ONE_PATH}, project, None, no_progress
    )
    return Result.from_outcome(fit), *(execute(*each, project, fit, no_progress) for each in follow_ups)


def test_the_interval_of_the_median_is_as_wide_as_its_errors():
    """For 18 sound 90% intervals, each limit fails by chance about once in a thousand sets of seeds."""
    truth, estimate, low, high = np.array(
        [coverage.median_with_interval(coverage.one_path, s) for s in range(18)]
    ).T
    assert np.count_nonzero((low <= truth) & (truth <= high)) >= 12
    assert 0.6 < np.mean(high - low) / (2 * 1.645 * np.sqrt(np.mean((estimate - truth) ** 2))) < 2


def test_intervals_allow_for_autocorrelation():
    result, outcome = run(RAIN, FLOW + 2 + 0.3 * ar1(1500, 0.8, 0), ("uncertainty", {}))
    summary, arrays, series = outcome.summary, outcome.arrays, result.arrays
    assert summary["standard_errors"]["base"] > 1.8 * summary["naive_standard_errors"]["base"]
    assert summary["band_coverage"] == pytest.approx(0.9, abs=0.08)
    assert (arrays["unit_hydrograph_low"] <= series.unit_hydrograph_fast).all()
    assert (arrays["unit_hydrograph_high"][1:10] > series.unit_hydrograph_fast[1:10]).all()
    assert arrays["sensitivity_gain"] == pytest.approx(series.fast)


@pytest.mark.parametrize(
    ("rain", "flow", "options", "code", "without_interval"),
    [
        (
            RAIN,
            routed(RAIN, stats.gamma(40, scale=0.005)) + NOISY[::-1].to_numpy(),
            {"bounds": {"scale": (0.001, 0.01), "shape": (10, 60)}},
            "singular",
            ["shape", "scale"],
        ),
        (RAIN[:700], NOISY, {}, "interval_short_record", ["earlier_input"]),
        (RAIN, NOISY, {"bounds": {"scale": (0.5, 1)}}, "interval_at_bound", ["scale"]),
    ],
)
def test_weak_records_get_a_statement_and_no_nan(rain, flow, options, code, without_interval):
    result = calibrate(rain, flow, intervals=True, response_time=False, **ONE_PATH, **options)
    assert code in codes(result.uncertainty)
    assert [
        name for name, found in result.uncertainty.parameters.items() if found is None
    ] == without_interval
    assert "nan" not in json.dumps(result.to_dict(), allow_nan=False).lower()
    assert result.verdict.rating != "good"


def test_a_shared_season_is_not_a_connection():
    rain, elsewhere = (storms(2200, seed, seasonal=True) for seed in (0, 1))
    flow = routed(rain, stats.gamma(2, scale=6), 4)
    true, false, short = (
        calibrate(gauge, flow, connectivity=True, **ONE_PATH) for gauge in (rain, elsewhere, rain[:900])
    )
    assert false.scores.calibration.nse > 0.3
    assert [each.connectivity.verdict for each in (true, false, short)] == [
        "connected",
        "unconnected",
        "unclear",
    ]
    assert [each.verdict.rating for each in (true, false, short)] == ["good", "unreliable", "usable"]
    assert [each.response_time_days.quotable for each in (true, false, short)] == [True, False, False]
    assert true.connectivity.margin > 0.1 > false.connectivity.margin
    assert "no travel time" in answer_of(false).sentence
    assert "weight several gauges" in answer_of(false).advice[0]
    assert answer_of(short).badge == "Indicative only"


def test_a_change_in_the_basin_shows_by_year():
    rain = storms(2557, seasonal=True)
    before, after = (routed(rain, stats.gamma(2, scale=scale), 8) for scale in (3, 1))
    flow = pd.concat([before[:"2004"], after["2005":]]) + 3 + 0.2 * ar1(2557, 0.5, 0)
    _result, outcome = run(rain, flow, ("stability", {}))
    means = {window["year"]: window["travel_time_days"]["mean"] for window in outcome.summary["years"]}
    assert min(means[2002], means[2003]) > 1.8 * max(means[2005], means[2006])
    assert outcome.summary["seasons"]["early"]["months"] == [4, 5, 6]


def test_the_surface_is_least_at_the_optimum():
    result, outcome = run(RAIN, NOISY, ("surface", {"x": "scale", "y": "gain"}))
    grid = outcome.arrays["objective"]
    row, column = np.unravel_index(grid.argmin(), grid.shape)
    assert outcome.arrays["x"][column] == pytest.approx(result.parameters["scale"].value)
    assert outcome.arrays["y"][row] == pytest.approx(result.parameters["gain"].value)
    assert grid.min() == pytest.approx(result.scores.calibration.ssq)


def test_an_excluded_period_is_not_fitted():
    flow = FLOW.copy()
    flow["2003-01":"2003-02"] = 40
    (result,) = run(RAIN, flow, excluded=((dt.date(2003, 1, 1), dt.date(2003, 2, 28)),))
    assert result.scores.calibration.n == 908 - 59
    assert result.scores.calibration.nse > 0.9999

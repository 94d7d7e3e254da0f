from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from hydrodash.analysis.fitting.calibration import calibrate_pair
from hydrodash.analysis.request.options import make_settings
from hydrodash.analysis.request.settings import Request
from hydrodash.analysis.results.measures import RunSeries
from hydrodash.analysis.trust import diagnostics
from hydrodash.figures import diagnostics as figures
from hydrodash.figures.identifiability import search_trace
from tests.web.basins import generated_project

DAYS = pd.date_range("2001-01-01", "2003-12-31")


def series_of(observed, simulated):
    """The first year is warm-up and the last validation."""
    observed, period, none = np.array(observed, float), (DAYS.year - 2001).to_numpy(), np.zeros(0)
    scored = (period > 0) & np.isfinite(observed)
    time, simulated = DAYS.to_numpy("datetime64[s]"), np.array(simulated, float)
    return RunSeries(time, 2 * observed, observed, simulated, none, none, period, scored, *4 * [none])


def test_autocorrelation_is_that_of_the_process_even_with_a_gap():
    values = lfilter([1], [1, -0.8], np.random.default_rng(0).normal(size=40_000)) + 5
    values[1000:9000] = np.nan
    np.testing.assert_allclose(diagnostics.autocorrelation(values, 4), 0.8 ** np.arange(5), atol=0.02)


def test_a_gap_does_not_join_its_neighbours():
    assert diagnostics.autocorrelation(np.array([1, np.nan, -1, np.nan]), 2) == pytest.approx([1, 0, -0.5])


def test_a_perfect_fit_has_no_autocorrelation():
    assert diagnostics.autocorrelation(np.zeros(9), 2).tolist() == [0, 0, 0]


def test_duration_curve_ranks_only_scored_steps():
    flow = np.arange(len(DAYS))
    share, observed, simulated = diagnostics.flow_duration(series_of(flow, 2 * flow))
    assert (observed[0], observed[-1]) == (1094, 365)
    np.testing.assert_allclose(share, (1095 - observed) / 731)
    np.testing.assert_allclose(simulated, 2 * observed)


def test_average_year_compares_the_same_steps():
    observed = np.where((DAYS.month == 3) | (DAYS.year == 2003), np.nan, DAYS.month)
    means = diagnostics.average_year(series_of(observed, DAYS.year))
    assert means.loc[4].tolist() == [8, 4, 2002]
    assert means.loc[3].isna().all()


def test_scores_by_year_and_season():
    observed = DAYS.day.to_numpy()
    years = diagnostics.scores_by_year(series_of(observed, observed * np.where(DAYS.year == 2003, 1.1, 1)))
    assert list(years) == [2002, 2003]
    assert (years[2002].nse, years[2002].validated_share, years[2003].validated_share) == (1, 0, 1)
    assert years[2003].pbias == pytest.approx(10)
    seasons = diagnostics.scores_by_season(series_of(observed, observed + 2 * DAYS.month.isin([12, 1, 2])))
    assert [part.rmse for part in seasons.values()] == [2, 0, 0, 0]


def _level(project):
    stations = {**project.stations, "Q0": replace(project.stations["Q0"], kind="level", unit="m")}
    return replace(project, stations=stations, series={**project.series, "Q0": project.series["Q0"] - 3})


def _gappy(project):
    flow = project.series["Q0"].where(project.series["Q0"].index.month != 5)
    return replace(project, series={**project.series, "Q0": (flow - 2).clip(lower=0)})


CASES = {
    "level": lambda: (_level(generated_project("")), "P0", "Q0", {}),
    "link": lambda: (generated_project("", rain_gauges=1, rivers=2), "Q0", "Q1", {}),
    "hourly": lambda: (generated_project("", steps=6000, step="h"), "P0", "Q0", {}),
    "gaps and zero flow": lambda: (_gappy(generated_project("")), "P0", "Q0", {}),
    "conceptual": lambda: (generated_project(""), "P0", "Q0", {"model": "gr4j"}),
}


@pytest.mark.parametrize("case", CASES)
def test_every_figure_draws_every_kind_of_run(case):
    project, input, output, options = CASES[case]()
    settings = make_settings(budget=150, **options)
    result = calibrate_pair(project, Request(input=input, output=output, settings=settings))
    drawn = [
        draw(result)
        for draw in (
            figures.residuals,
            figures.autocorrelation,
            figures.scatter,
            figures.flow_duration,
            figures.average_year,
            figures.flow_parts,
            search_trace,
        )
    ]
    drawn.append(figures.nse_by_year(result, diagnostics.scores_by_year(result.arrays)))
    for figure in drawn:
        assert figure.data and all(np.isfinite(np.array(trace.y, float)).any() for trace in figure.data)
        assert figure.layout.annotations[0].text == "Synthetic data"
    assert max(figures.flow_parts(result).data[-2].y) == pytest.approx(result.arrays.simulated.max())
    assert figures.flow_duration(result).layout.yaxis.type == (None if case == "level" else "log")

"""One rule picks each river's best gauge."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from hydrodash.analysis.fitting.calibration import calibrate_pair
from hydrodash.analysis.request.matrix import WEIGHTED
from hydrodash.analysis.request.options import make_settings
from hydrodash.analysis.request.settings import Request
from hydrodash.reports.rivers import rivers_of, standings
from tests.analysis.pairs import ONE_PATH
from tests.web.basins import generated_project


@cache
def project():
    """P0 feeds Q0. "twin" reads the same rain with a 1% error, "noisy" with 60%, and P1 sees other storms."""
    base = generated_project("Valley", rain_gauges=2, rivers=1)
    rain, flow, random = base.series["P0"], base.series["Q0"], np.random.default_rng(3)
    added = {
        "twin": ("P0", rain * random.lognormal(0, 0.01, len(rain))),
        "noisy": ("P0", rain * random.lognormal(0, 0.6, len(rain))),
        "upstream": ("Q0", 0.5 * flow.shift(-1)),
    }
    stations = {id: replace(base.stations[like], id=id, name=id) for id, (like, _) in added.items()}
    series = {id: values for id, (_, values) in added.items()}
    return replace(base, stations=base.stations | stations, series=base.series | series)


@cache
def fit(input, *others):
    settings = make_settings(**ONE_PATH)
    return calibrate_pair(
        project(), Request(input=input, output="Q0", other_inputs=others, settings=settings)
    )


@pytest.mark.parametrize("order", [("P1", "noisy", "P0"), ("P0", "noisy", "P1")])
def test_the_gauge_that_feeds_the_river_leads_in_any_order(order):
    [river] = rivers_of([fit(id) for id in order])
    assert [result.input for result in river.results] == ["P0", "noisy", "P1"]
    assert standings([river]) == {("P0", "Q0"): "best"}


def test_gauges_that_the_record_cannot_tell_apart_are_called_tied():
    [river] = rivers_of([fit("twin"), fit("noisy"), fit("P0")])
    assert {result.input for result in (river.best, *river.tied)} == {"P0", "twin"}
    assert "Tied with" in river.choice


def test_a_neighbouring_river_does_not_stand_in_for_rain():
    assert rivers_of([fit("upstream"), fit("noisy")])[0].best.input == "noisy"
    assert rivers_of([fit("upstream")])[0].best.input == "upstream"


def test_a_gauge_that_sees_other_storms_is_not_called_best():
    assert standings(rivers_of([fit("P1")])) == {}


def test_weighted_gauges_lead_only_once_they_are_adopted():
    results = [fit("noisy"), fit("noisy", "twin")]
    assert standings(rivers_of(results)) == {("noisy", "Q0"): "best"}
    rivers = rivers_of(results, adopted=[(WEIGHTED, "Q0")])
    assert standings(rivers) == {(WEIGHTED, "Q0"): "adopted"}
    assert rivers[0].choice.startswith("Adopted by an editor.")

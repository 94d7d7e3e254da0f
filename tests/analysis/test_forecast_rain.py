"""A rain forecast, typed or in a file, put on a run's steps."""

import numpy as np
import pandas as pd
import pytest

import hydrodash
from hydrodash import InputError
from hydrodash.analysis.prediction.forecast_rain import on_steps, read_forecast, typed_depths
from hydrodash.analysis.prediction.outlook import Forecaster
from hydrodash.analysis.prediction.record import FittedModel
from tests.analysis.pairs import NOISY, ONE_PATH, RAIN

START = RAIN.index[-1] + pd.Timedelta(days=1)


@pytest.fixture(scope="module")
def placed():
    forecaster = Forecaster(FittedModel(hydrodash.calibrate(RAIN, NOISY, response_time=False, **ONE_PATH)))
    return lambda rain: on_steps(rain, forecaster, forecaster.last_start)


def forecast(depths, step="D", days_late=0):
    first = START + pd.Timedelta(days=days_late)
    return pd.Series(depths, pd.date_range(first, periods=len(depths), freq=step), dtype=float)


@pytest.mark.parametrize(
    "text", ["0 2.5 40", "0, 2.5, 40", "0,2.5,40", "0; 2,5; 40", "0 2,5 40", "0\n2.5\n40\n"]
)
def test_typed_depths_are_read_in_either_language(text):
    assert typed_depths(text) == [0, 2.5, 40]


def test_a_typed_word_is_named():
    with pytest.raises(InputError, match="heavy"):
        typed_depths("3 heavy")


def test_a_file_in_inches_gives_millimetres():
    rain, _notices = read_forecast(
        "rain.csv", b"date,rain (in),temp (degC)\n2021-01-01,1,20\n2021-01-02,0.5,21\n"
    )
    assert rain.tolist() == pytest.approx([25.4, 12.7])


def test_a_file_with_two_gauges_is_refused():
    with pytest.raises(InputError, match="needs one series"):
        read_forecast("rain.csv", b"date,rain A (mm),rain B (mm)\n2021-01-01,1,2\n2021-01-02,0,2\n")


@pytest.mark.parametrize(
    ("rain", "depths_mm", "codes"),
    [
        (forecast([3, 0, 7, np.nan]), [3, 0, 7], []),
        (forecast([99, 3, 7], days_late=-1), [3, 7], []),
        (forecast([1, 2, 3, 4, 0, 0, 0, 5, 9], "6h"), [10, 5], ["aggregated"]),
        (forecast([14, 7, 0], "7D"), [2] * 7 + [1] * 7 + [0] * 7, ["spread"]),
    ],
    ids=["daily", "begun earlier", "six-hourly", "weekly"],
)
def test_a_forecast_is_put_on_the_whole_days_from_the_start(placed, rain, depths_mm, codes):
    found, notices = placed(rain)
    assert found.tolist() == pytest.approx(depths_mm) and [notice.code for notice in notices] == codes


@pytest.mark.parametrize(
    ("rain", "words"),
    [
        (forecast([1, 2], days_late=1), "must cover"),
        (forecast([1, 2], days_late=-5), "must cover"),
        (forecast([1, np.nan, 2]), "missing values"),
        (forecast([1] * 9).drop(START + pd.Timedelta(days=4)), "missing values"),
        (forecast([1, -2]), "negative"),
        (forecast([np.nan]), "empty"),
    ],
)
def test_a_forecast_that_cannot_be_used_says_why(placed, rain, words):
    with pytest.raises(InputError, match=words):
        placed(rain)

"""Calibration and validation periods by date."""

import numpy as np
import pytest

from benchmarks.synthetic import routed, storms
from hydrodash import InputError, calibrate
from tests.analysis.pairs import NOISY, ONE_PATH, RAIN, TRUTH, codes

BARE = ONE_PATH | {"response_time": False}


def spans(result):
    frame = result.to_frame()
    return {name: f"{part.index[0]:%F}/{part.index[-1]:%F}" for name, part in frame.groupby("period")}


def test_validation_may_come_first_and_other_flow_is_not_used():
    periods = {"calibration": "2003-06-01/2004-08-31", "validation": "2002-03-01/2002-12-31"}
    result = calibrate(RAIN, NOISY, **BARE, **periods)
    assert periods.items() <= spans(result).items()
    assert (result.scores.calibration.n, result.scores.validation.n) == (458, 306)
    changed = NOISY.where((NOISY.index >= "2003-06-01") & (NOISY.index <= "2004-08-31"), NOISY + 3)
    assert calibrate(RAIN, changed, **BARE, **periods).parameters == result.parameters


def test_a_period_that_is_not_given_takes_the_rest():
    assert spans(calibrate(RAIN, NOISY, **BARE, calibration="2002-01-01/2003-12-31"))["validation"] == (
        "2004-01-01/2005-02-08"
    )
    result = calibrate(RAIN, NOISY, **BARE, validation="2003-01-01/2003-12-31")
    assert result.scores.calibration.n == 1500 - 2 * 365


def test_a_period_that_starts_in_the_warm_up_says_so():
    result = calibrate(RAIN, NOISY, **BARE, calibration="2001-01-01/2003-12-31")
    assert "period_in_warmup" in codes(result)
    assert result.calibration_start == "2002-01-01"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"calibration": "2002"}, "not a period"),
        ({"calibration": "2003-01-01/2002-01-01"}, "ends before"),
        ({"calibration": "1990-01-01/1991-01-01"}, "run together from 1 Jan 2002"),
        ({"calibration": "2002-01-01/2003-12-31", "validation": "2003-12-31/2004-12-31"}, "overlaps"),
        ({"calibration": "2002-01-01/2003-12-31", "split": 0.5}, "not both"),
        ({"validation": "2001-01-01/2006-01-01"}, "too little"),
    ],
)
def test_a_bad_period_is_named(options, cause):
    with pytest.raises(InputError, match=cause):
        calibrate(RAIN, NOISY, **BARE, **options)


def test_a_short_record_that_ends_in_the_dry_season_is_validated_on_the_wet_one_too():
    rain = storms(430, seasonal=True)
    result = calibrate(rain, routed(rain, TRUTH) + 1, **BARE)
    months = set(rain.index.month[result.to_frame().period == "validation"])
    assert "seasonal_validation" in codes(result)
    assert np.isin([6, 2], list(months)).all()

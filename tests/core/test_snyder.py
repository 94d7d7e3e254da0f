import math

import pytest

from hydrodash.core.storms import snyder
from hydrodash.messages import InputError


def test_the_estimate_follows_the_formulas():
    found = snyder.estimate(64, 16, area_km2=600, ct=2, cp=0.5)  # (64 x 16) ** 0.3 = 8
    assert found.lag_hours == pytest.approx(12)
    assert found.peak_m3s_per_cm == pytest.approx(68.75)
    assert found.standard_duration_hours == pytest.approx(12 / 5.5)
    assert snyder.estimate(64, 16).peak_m3s_per_cm is None


def test_fine_ordinates_peak_at_the_lag_with_the_stated_flow():
    found = snyder.estimate(64, 16, area_km2=600)
    ordinates = found.ordinates(step_days=0.1 / 24)
    assert ordinates.argmax() * 0.1 == pytest.approx(found.lag_hours, abs=0.1)
    assert ordinates.max() * 600e6 * 0.01 / 360 == pytest.approx(found.peak_m3s_per_cm, rel=1e-3)
    assert found.ordinates(step_days=1).sum() == pytest.approx(1)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"centroid_km": 80}, "centroid"),
        ({"length_km": math.nan}, "lengths"),
        ({"centroid_km": 0}, "above zero"),
        ({"ct": 0}, "Ct"),
        ({"cp": 60}, "Cp"),
        ({"area_km2": -1}, "area"),
    ],
)
def test_bad_measurements_are_named(change, cause):
    with pytest.raises(InputError, match=cause):
        snyder.estimate(**{"length_km": 64, "centroid_km": 16} | change)

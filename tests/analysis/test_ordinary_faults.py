"""Faults of ordinary records give the right answer, or a warning that names the cause."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import hydrodash
from benchmarks.synthetic import routed
from hydrodash import InputError
from hydrodash.analysis.fitting.calibration import calibrate_pair
from hydrodash.analysis.request.settings import Request
from hydrodash.records.folder import read_folder
from tests.analysis.pairs import ONE_PATH, codes

TRUTH = stats.gamma(3, scale=2)
MEDIAN_DAYS = 4.86


def reference_pair(steps=2200, step="D", seed=0, response=TRUTH):
    """The response is in steps."""
    random = np.random.default_rng(seed)
    time = pd.date_range("2001-01-01", periods=steps, freq=step)
    rain = pd.Series(random.exponential(8, steps) * (random.random(steps) < 0.4), time)
    ordinates = np.diff(response.cdf(np.arange(400)))
    flow = pd.Series(np.convolve(rain, ordinates)[:steps] + 0.5, time)
    return rain, flow * random.lognormal(0, 0.03, steps)


RAIN, FLOW = reference_pair()
HOURLY_RAIN, HOURLY_FLOW = reference_pair(400 * 24, "h", response=stats.gamma(3, scale=12))


def fit(rain=RAIN, flow=FLOW, **options):
    return hydrodash.calibrate(rain, flow, **(ONE_PATH | options))


def median(result):
    return result.travel_time_days.median


def warning(result, code):
    [found] = [str(each) for each in result.warnings if each.code == code]
    return found.replace("\N{NO-BREAK SPACE}", " ")


@pytest.fixture(scope="module")
def clean():
    return fit()


@pytest.fixture(scope="module")
def hourly():
    return fit(HOURLY_RAIN, HOURLY_FLOW)


def test_the_reference_pair_has_its_median_and_no_warning_about_its_records(clean):
    assert median(clean) == pytest.approx(MEDIAN_DAYS, rel=0.02)
    assert codes(clean) == set()


@pytest.mark.parametrize("gauged", [FLOW[::7], FLOW[FLOW.index.day == 15]], ids=["weekly", "monthly"])
def test_spot_gaugings_are_scored_on_their_days(gauged):
    result = fit(flow=gauged)
    assert median(result) == pytest.approx(MEDIAN_DAYS, rel=0.05) and result.step_days == 1
    assert set(result.arrays.time[result.arrays.scored]) <= set(gauged.index.to_numpy())


def test_true_weekly_means_are_still_means():
    assert fit(flow=FLOW.resample("7D").mean()[:-1]).step_days == 7


def test_a_change_of_step_loses_no_day(hourly):
    def finer(series, share):
        late = series[354 * 24 :]
        quarters = pd.date_range(late.index[0], periods=4 * len(late), freq="15min")
        return pd.concat([series[: 354 * 24], pd.Series(np.repeat(share * late.to_numpy(), 4), quarters)])

    result = fit(finer(HOURLY_RAIN, 0.25), finer(HOURLY_FLOW, 1))
    assert len(result.arrays.time) == 400 * 24
    assert median(result) == pytest.approx(median(hourly), rel=1e-3)


def test_codes_go_before_hours_are_averaged_into_days():
    flow = HOURLY_FLOW.copy()
    flow.iloc[np.random.default_rng(1).choice(len(flow), 400, replace=False)] = -999
    result = fit(HOURLY_RAIN.resample("D").sum(), flow)
    assert ": 400," in warning(result, "impossible_values")
    assert np.nanmin(result.arrays.observed) > 0


def test_the_sign_of_pet_is_named():
    assert "sign" in warning(fit(pet=pd.Series(-3.0, RAIN.index), loss="soil"), "pet_sign")


def test_impossible_rain_and_levels_are_left_out_with_their_date():
    wrong = RAIN.index == "2003-05-06"
    for result in (fit(RAIN.mask(wrong, 9999.9)), fit(flow=FLOW.mask(wrong, -999), flow_unit="m")):
        assert "6 May 2003" in warning(result, "impossible_values")
        assert median(result) == pytest.approx(MEDIAN_DAYS, rel=0.02)


def test_kelvin_and_metres_are_named():
    with pytest.raises(InputError, match="probably in metres"):
        fit(RAIN / 1000)
    with pytest.raises(InputError, match="probably in kelvin"):
        fit(temperature=pd.Series(288.0, RAIN.index) + RAIN / 10, snow="on")


@pytest.mark.parametrize("factor", [1000, 35.3, 0.001])
def test_a_unit_that_changes_is_named_with_its_dates(factor):
    flow = FLOW.copy()
    flow["2003-01-01":"2003-04-10"] *= factor
    result = fit(flow=flow)
    assert "From 1 Jan 2003 to 10 Apr 2003" in warning(result, "unit_change")
    assert result.verdict.rating == "unreliable"


def test_a_flashy_river_that_runs_dry_is_no_change_of_unit():
    rain = RAIN.where(RAIN > 25, 0.0)
    flow = (routed(rain, stats.gamma(1, scale=0.5)) + 0.001).round(3)
    assert "unit_change" not in codes(fit(rain, flow))


def test_interpolated_days_are_named_only_while_they_are_in_use():
    flow = FLOW.copy()
    flow["2005-03-02":"2005-04-15"] = np.nan
    flow = flow.interpolate()
    assert "1 Mar 2005 to 16 Apr 2005" in warning(fit(flow=flow), "straight_line")
    assert "straight_line" not in codes(fit(RAIN[:"2004"], flow))


def test_zones_on_daily_data_do_not_move_a_day():
    result = fit(RAIN.tz_localize("UTC").tz_convert("Etc/GMT-1"), FLOW.tz_localize("UTC"))
    assert median(result) == pytest.approx(MEDIAN_DAYS, rel=0.02)
    result = fit(RAIN.tz_localize("Etc/GMT-1"), FLOW.tz_localize("Etc/GMT-1").tz_convert("UTC"))
    assert median(result) == pytest.approx(MEDIAN_DAYS, rel=0.02)


def test_rain_is_summed_over_the_water_day_of_the_flow():
    result = fit(HOURLY_RAIN, HOURLY_FLOW.resample("24h", offset="9h").mean()[1:-1])
    expected = HOURLY_RAIN.resample("24h", offset="9h").sum()[1:-1]
    np.testing.assert_allclose(result.arrays.input, expected)


def test_rain_stamped_the_morning_after_is_found():
    rain, flow = reference_pair(response=stats.gamma(1.5, scale=0.7))
    assert "clock_offset" in codes(fit(rain.shift(1).dropna(), flow))
    assert "clock_offset" not in codes(fit(rain, flow))


def test_the_repeated_autumn_hour_keeps_its_rain(hourly):
    def on_the_wall(series):
        return series.tz_localize("Etc/GMT-1").tz_convert("Europe/Berlin").tz_localize(None)

    result = fit(on_the_wall(HOURLY_RAIN), on_the_wall(HOURLY_FLOW))
    np.testing.assert_allclose(result.arrays.input, HOURLY_RAIN)


@pytest.mark.parametrize("year", [1923, 2093])
def test_a_mistyped_year_is_named_and_left_out(year):
    pair = [
        each.set_axis(pd.date_range("2023-01-01", periods=20_000, freq="5min")) / 20
        for each in reference_pair(20_000, "5min")
    ]
    stray = pd.Series([1.0], [pd.Timestamp(year, 2, 3)])
    result = fit(*(pd.concat([each, stray]).sort_index() for each in pair), response_time=False)
    assert len(result.arrays.time) == 20_000
    assert any(each.code == "stray_dates" and str(year) in str(each) for each in result.warnings)


def test_other_containers_are_accepted(clean):
    class DataArray:
        """What the product asks of xarray's class."""

        def to_pandas(self):
            return FLOW

        to_series = to_pandas

    assert median(fit(RAIN.to_frame("rain"), FLOW.to_frame("flow"))) == median(clean)
    assert median(fit(flow=DataArray())) == median(clean)
    pair = [each.tz_localize("Etc/GMT-1").tz_convert("Europe/Berlin") for each in (HOURLY_RAIN, HOURLY_FLOW)]
    as_text = [each.set_axis([moment.isoformat() for moment in each.index]) for each in pair]
    np.testing.assert_allclose(fit(*as_text).arrays.input, HOURLY_RAIN)


def test_a_short_record_is_validated_in_wet_and_dry_months(reference_data):
    result = calibrate_pair(
        read_folder(reference_data / "sample" / "pe_hua01_hourly"), Request(input="P", output="Q")
    )
    validated = result.arrays.time[result.arrays.scored & (result.arrays.period == 2)]
    months = set(pd.DatetimeIndex(validated).month)
    assert months & {12, 1, 2, 3} and months & {6, 7, 8, 9} and result.nse > 0.5


def holds_or_warns(result, clean, *causes):
    days, usual = (each.response_time_days.value for each in (result, clean))
    assert days == pytest.approx(usual, rel=0.05) or codes(result) & set(causes), (days, usual, codes(result))


@settings(max_examples=10)
@given(every=st.integers(2, 14), start=st.integers(0, 13))
def test_thinning_the_flow(clean, every, start):
    holds_or_warns(fit(flow=FLOW[start::every]), clean, "sampling_assumed")


ZONES = st.sampled_from(["UTC", "America/Costa_Rica", "Europe/Berlin", "Asia/Kolkata", "Pacific/Auckland"])


@settings(max_examples=8)
@given(one=ZONES, other=ZONES)
def test_writing_the_same_instants_in_other_zones(hourly, one, other):
    rain, flow = (
        HOURLY_RAIN.tz_localize("UTC").tz_convert(one),
        HOURLY_FLOW.tz_localize("UTC").tz_convert(other),
    )
    holds_or_warns(fit(rain, flow), hourly)


@settings(max_examples=8)
@given(hours=st.sampled_from([2, 3, 6]), day=st.integers(40, 360), coarse_first=st.booleans())
def test_changing_the_step_part_way(hourly, hours, day, coarse_first):
    def changed(series, how):
        parts = [series[: 24 * day], series[24 * day :]]
        parts[not coarse_first] = parts[not coarse_first].resample(f"{hours}h").agg(how)
        return pd.concat(parts)

    holds_or_warns(fit(changed(HOURLY_RAIN, "sum"), changed(HOURLY_FLOW, "mean")), hourly)


@settings(max_examples=10)
@given(
    code=st.sampled_from([-9999, -999, -99.9, -1, 9999, 99999]),
    seed=st.integers(0, 99),
    in_rain=st.booleans(),
)
def test_adding_missing_codes(clean, code, seed, in_rain):
    coded = np.random.default_rng(seed).random(len(RAIN)) < 0.02
    result = fit(RAIN.mask(coded, code)) if in_rain else fit(flow=FLOW.mask(coded, code))
    holds_or_warns(result, clean)
    assert "impossible_values" in codes(result)

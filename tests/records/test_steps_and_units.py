import numpy as np
import pandas as pd
import pytest

from hydrodash.messages import InputError
from hydrodash.records.project import Station
from hydrodash.records.steps import step_of
from hydrodash.records.units import UNITS, convert, mm_per_step, parse_unit, unit_of
from tests.records.made import dated, series

STEPS = {
    "5min": "PT5M",
    "15min": "PT15M",
    "h": "PT1H",
    "6h": "PT6H",
    "D": "P1D",
    "W": "P7D",
    "MS": "P1M",
    "ME": "P1M",
}


@pytest.mark.parametrize(("freq", "iso"), STEPS.items())
@pytest.mark.parametrize("kept", [1, 0.9, 0.5])
def test_the_step_is_found_with_rows_missing(freq, iso, kept):
    index = pd.date_range("1890-01-01", periods=400, freq=freq)
    assert step_of(index[np.random.default_rng(1).random(400) < kept]).iso == iso


def test_empty_rows_do_not_set_the_step():
    hourly = series(np.ones(240), freq="h")
    assert step_of(hourly.where(hourly.index.hour == 0)).iso == "P1D"


def test_drifting_clocks_and_reading_hours_keep_their_step():
    random = np.random.default_rng(0)
    hours, days = (pd.date_range("2021-01-01 07:00", periods=200, freq=freq) for freq in "hD")
    assert step_of(hours + pd.to_timedelta(random.integers(-5, 6, 200), unit="s")).iso == "PT1H"
    assert step_of(days + pd.to_timedelta(random.integers(0, 90, 200), unit="min")).iso == "P1D"


@pytest.mark.parametrize(("freq", "iso"), [("h", "PT1H"), ("D", "P1D")])
def test_a_clock_change_keeps_the_step(freq, iso):
    assert step_of(pd.date_range("2021-03-27", periods=60, freq=freq, tz="Europe/Berlin")).iso == iso


@pytest.mark.parametrize("stamp", ["s", "min"])
def test_tips_are_irregular(stamp):
    waits = pd.to_timedelta(np.random.default_rng(0).lognormal(6, 2, 500).cumsum(), unit="s")
    assert step_of((pd.Timestamp("2021") + waits).round(stamp).unique()) is None


def test_one_value_has_no_step():
    assert step_of(dated({"2021-01-01": 1})) is None


def test_a_cubic_metre_a_second_on_86_4_km2_is_a_millimetre_a_day():
    assert mm_per_step("m3/s", 86.4, 1) == pytest.approx(1)
    assert mm_per_step("l/s", 86.4, 1 / 24) == pytest.approx(1 / 24_000)
    assert mm_per_step("ft3/s", 86.4, 1) == pytest.approx(0.028316846592)
    assert mm_per_step("mm", None, 1 / 24) == 1
    assert mm_per_step("m3/s", None, 1) is None


@pytest.mark.parametrize(
    ("text", "unit"),
    {
        "m³/seg": "m3/s",
        "M^3/S": "m3/s",
        "m3 s-1": "m3/s",
        "CFS": "ft3/s",
        "cubic feet per second": "ft3/s",
        "Lts/seg": "l/s",
        "mm/día": "mm/day",
        "Pulgadas": "in",
        "ºC": "degC",
        "°F": "degF",
        "psi": None,
        "m/s": None,
    }.items(),
)
def test_usual_spellings(text, unit):
    assert parse_unit(text) == unit


@pytest.mark.parametrize(
    ("kind", "unit", "target", "value", "expected"),
    [
        ("temperature", "degF", "degC", 212, 100),
        ("temperature", "degC", "K", 0, 273.15),
        ("rain", "in", "mm", 2, 50.8),
        ("rain", "mm/h", "mm", 2, 12),
        ("level", "ft", "cm", 1, 30.48),
        ("discharge", "m3/s", "mm", 1, 0.25),
        ("discharge", "mm", "l/s", 1, 4000),
        ("discharge", "Ml/day", "m3/s", 86.4, 1),
    ],
)
def test_conversions_on_a_six_hour_step(kind, unit, target, value, expected):
    assert convert(np.array([value]), kind, unit, target, 86.4, 0.25) == pytest.approx([expected])


def test_every_unit_spells_itself():
    assert all(parse_unit(unit, kind) == unit for kind, units in UNITS.items() for unit in units)


def test_a_wrong_unit_or_a_missing_area_is_named():
    with pytest.raises(InputError, match=r"“m3/s” of Liberia is not one of mm"):
        unit_of(Station("P", "rain", "Liberia", unit="m3/s"))
    with pytest.raises(InputError, match="needs the catchment area"):
        convert(np.ones(1), "discharge", "m3/s", "mm")

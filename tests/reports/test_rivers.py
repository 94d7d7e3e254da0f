"""The sentence for managers."""

import pytest

from hydrodash.analysis.result import Interval, TravelTime
from hydrodash.messages import use_language
from hydrodash.reports.rivers import rivers_of
from tests.reports.studies import awkward_study


def result(source="A", median=3.0, interval=None, calibration=0.8, validation=0.8, **changes):
    base = awkward_study().results[0]
    scores = {
        "calibration": base.scores.calibration.model_copy(update={"nse": calibration}),
        "validation": base.scores.validation.model_copy(update={"nse": validation}),
    }
    times = interval and {"median": Interval(low=interval[0], high=interval[1])}
    update = {
        "input": source,
        "output": "Q",
        "names": {source: source, "Q": "Q"},
        "warnings": [],
        "scores": base.scores.model_copy(update=scores),
        "travel_time_days": TravelTime(median=median, peak=median / 2),
        "uncertainty": times
        and base.uncertainty.model_copy(update={"travel_time_days": times, "warnings": []}),
    }
    return base.model_copy(update=update | changes)


def sentence(*results):
    [river] = rivers_of(results)
    return river.sentence.replace("\N{NO-BREAK SPACE}", " ")


@pytest.mark.parametrize(
    ("median", "interval", "words"),
    [
        (3.04, (2.88, 3.51), "about 3.0 days (probably between 2.8 and 3.6 days)"),
        (1.99, (1.68, 2.52), "about 48 hours (probably between 40 and 61 hours)"),
        (25.0, (25.0, 25.0), "about 25 days (probably between 25 and 26 days)"),
        (0.03, (0.02, 0.04), "about 43 minutes (probably between 28 and 58 minutes)"),
        (3.04, None, "about 3.0 days."),
    ],
)
def test_ranges_are_rounded_outwards_in_one_unit(median, interval, words):
    assert words in sentence(result(median=median, interval=interval))


def test_the_range_takes_in_gauges_that_fit_nearly_as_well():
    best = result("A", 3.0, (2.8, 3.2), 0.85, 0.85)
    close, lucky = result("B", 4.45, None, 0.8, 0.8), result("C", 9.0, None, 0.6, 0.95)
    upstream = result("U", 0.5, None, 0.99, 0.99, input_kind="discharge")
    assert sentence(upstream, lucky, close, best) == (
        "After rain at A, the river peaks after about 36 hours, and half of the extra flow has passed "
        "in about 3.0 days (probably between 2.8 and 4.5 days)."
    )
    with use_language("es"):
        assert "3,0 días (probablemente entre 2,8 y 4,5 días)" in sentence(close, best)


def test_a_peak_inside_one_step_is_not_given_an_hour():
    assert "peaks within 24 hours," in sentence(result(median=0.6))


def test_a_poor_fit_gets_no_number_and_a_neighbouring_river_does_not_stand_in():
    neighbour = result("N", input_kind="discharge")
    assert (
        sentence(neighbour, result(validation=0.1)) == "The records cannot tell reliably how fast Q responds."
    )
    assert sentence(neighbour).startswith("A rise at N")

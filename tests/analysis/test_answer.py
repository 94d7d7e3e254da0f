"""Travel times as people read them."""

import pytest

from hydrodash import calibrate
from hydrodash.analysis.fitting.calibration import calibrate_pair
from hydrodash.analysis.request.settings import Request, Settings
from hydrodash.analysis.results.answer import answer_of, time_words
from hydrodash.analysis.results.measures import ResponseTime
from hydrodash.figures.matrix import MEASURES, cell_of
from hydrodash.messages import Days, Message, format_duration_range, format_unit, use_language
from tests.analysis.pairs import NOISY, ONE_PATH, RAIN
from tests.web.basins import generated_project


def plain(text):
    return str(text).replace("\N{NO-BREAK SPACE}", " ")


@pytest.mark.parametrize(
    ("low", "high", "step_days", "words"),
    [
        (1.6, 2.5, 0, "1.6 d to 2.5 d"),
        (0.25, 1.5, 0, "6.0 h to 36 h"),
        (0.04, 19, 0, "0.04 d to 19 d"),
        (0.1, 0.3, 1, "< 12 h"),
        (0.1, 1.5, 1, "< 12 h to 36 h"),
        (0.1, 3, 1, "< 0.5 d to 3.0 d"),
    ],
)
def test_a_range_has_one_unit(low, high, step_days, words):
    assert plain(format_duration_range(low, high, step_days=step_days)) == words


def test_a_stored_range_keeps_its_unit():
    stored = Message("{low} to {high}", **Days.ends(1.6, 2.5)).to_stored()
    with use_language("es"):
        assert plain(Message.from_stored(stored)) == "1,6 d a 2,5 d"


def test_a_ratio_of_units_is_translated():
    with use_language("es"):
        assert format_unit("m3/s per mm") == "m³/s por mm"


def test_a_peak_inside_the_step_is_worded_as_a_limit_and_exported_as_it_is():
    settings = Settings(family="exponential", structure="single", loss="none")
    result = calibrate_pair(generated_project("Peak"), Request(input="P0", output="Q0", settings=settings))
    cell = cell_of(result, MEASURES["peak"])
    assert plain(time_words(result, "peak")) == plain(cell.text) == "< 12 h"
    assert cell.value == pytest.approx(0, abs=0.01)
    assert "<" not in time_words(result, "p10")

    link = result.model_copy(update={"input_kind": "discharge"})
    assert answer_of(link).sentence.startswith("A rise at Rain 0 is followed by one at River 0 after about")


@pytest.fixture(scope="module")
def result():
    return calibrate(RAIN, NOISY, **ONE_PATH)


@pytest.mark.parametrize(
    ("days", "step_days", "headline", "short", "in_sentence", "badge"),
    [
        ((2.04, 1.62, 2.55), 1, "2.0 d (1.6 to 2.5 d)", "2.0 d", "2.0 days (likely 1.6 to 2.5 days)", "Good"),
        ((1.9, 1.5, 2.3), 1, "46 h (36 to 55 h)", "46 h", "46 hours (likely 36 to 55 hours)", "Good"),
        ((0.44, 0.32, 0.56), 1, "within a day (8 to 13 h)", "< 1 d", "crests within a day", "Good"),
        ((0.2, 0.09, 0.31), 1, "within a day (2.2 to 7.4 h)", "< 1 d", "within a day", "Indicative only"),
        ((0.02, 0.015, 0.025), 1 / 24, "within an hour (22 to 36 min)", "< 1 h", "within an hour", "Good"),
        ((0.96, 0.1, 5.3), 1, "23 h (2 to 127 h)", "23 h", "too uncertain", "Do not rely on it"),
    ],
)
def test_the_headline_has_one_unit_and_its_own_badge(
    result, days, step_days, headline, short, in_sentence, badge
):
    time = ResponseTime(value=days[0], low=days[1], high=days[2], quotable=badge == "Good")
    answer = answer_of(result.model_copy(update={"response_time_days": time, "step_days": step_days}))
    assert (plain(answer.time_and_range), plain(answer.short), answer.badge) == (headline, short, badge)
    assert in_sentence in plain(answer.sentence)
    assert bool(answer.advice) == (badge != "Good")


def test_a_poor_simulation_does_not_lower_the_badge_of_a_firm_time(result):
    scores = result.scores.model_copy(
        update={"validation": result.scores.validation.model_copy(update={"nse": 0.2})}
    )
    answer = answer_of(result.model_copy(update={"scores": scores}))
    assert (answer.rating, answer.flow_rating) == ("good", "unreliable")


def test_a_run_without_a_response_time_says_which_measure_it_holds(result):
    answer = answer_of(result.model_copy(update={"response_time_days": None}))
    assert (answer.measure, answer.days) == ("Median travel time", result.travel_time_days.median)
    assert "half of the response" in answer.sentence
    assert "Calibrate again" in answer.advice[0]
    with use_language("es"):
        assert answer_of(result).measure == "Tiempo de respuesta"

"""Travel times as people read them."""

import pytest

from hydrodash.analysis.calibration import calibrate_pair
from hydrodash.analysis.finding import finding, time_words
from hydrodash.analysis.settings import Request, Settings
from hydrodash.figures.matrix import MEASURES, cell_of
from hydrodash.messages import Days, Message, format_duration_range, format_unit, use_language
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
    assert finding(link).startswith("A rise at Rain 0 is followed by one at River 0 after about")

from dataclasses import replace

import numpy as np
import pytest

from hydrodash.analysis.fitting.calibration import calibrate_pair
from hydrodash.analysis.request.settings import Request
from hydrodash.analysis.results.answer import answer_of
from hydrodash.figures import theme
from hydrodash.figures.hydrograph import hydrograph
from hydrodash.figures.matrix import MEASURES, Cell, Shading, cell_of, failed_cell, heat_map
from hydrodash.figures.unit_hydrograph import Curve, unit_hydrograph, unit_hydrographs
from tests.web.basins import generated_project


@pytest.fixture(scope="module")
def result():
    return calibrate_pair(generated_project("Figures"), Request(input="P0", output="Q0"))


def test_the_hydrograph_hangs_rain_and_shades_the_periods_of_the_result(result):
    figure = hydrograph(result)
    assert [trace.line.color for trace in figure.data] == [theme.RAIN, theme.OBSERVED, theme.SIMULATED]
    assert figure.layout.yaxis2.autorange == "reversed"
    warm_up, validation = figure.layout.shapes
    assert (warm_up.x0[:10], validation.x0[:10]) == (result.start[:10], result.validation_start[:10])


def test_each_stretch_of_a_period_is_shaded_alone(result):
    period = np.ones(result.arrays.period.size, int)
    period[:10], period[10:20], period[50:60], period[100:] = 0, 2, 2, 3
    figure = hydrograph(result.model_copy(update={"series": replace(result.arrays, period=period)}))
    steps = [*map(str, result.arrays.time)]
    assert [(s.name, steps.index(s.x0), steps.index(s.x1), s.showlegend) for s in figure.layout.shapes] == [
        ("Warm-up", 0, 9, True),
        ("Validation", 10, 19, True),
        ("Validation", 50, 59, False),
        ("Not used", 100, len(steps) - 1, True),
    ]


def test_the_response_time_can_be_read_off_the_drawn_curve(result):
    figure, time = unit_hydrograph(result), result.response_time_days
    drawn = {trace.name: trace for trace in figure.data if trace.visible is None}
    assert [*drawn] == ["Without a model", "Crest", "Response"]
    lags, shares = drawn["Response"].x, drawn["Response"].y
    assert np.average(lags, weights=np.maximum(shares - shares.max() / 2, 0)) == pytest.approx(
        time.value, 1e-4
    )
    assert drawn["Crest"].y.min() == pytest.approx(shares.max() / 2)
    mark, interval = figure.layout.shapes
    assert (mark.x0, interval.x0, interval.x1) == (time.value, time.low, time.high)
    assert figure.layout.annotations[-1].text == f"Response time: {answer_of(result).time}"


def test_a_run_without_a_response_time_shows_its_median(result):
    series = replace(result.arrays, response_curve=np.zeros((2, 0)))
    figure = unit_hydrograph(result.model_copy(update={"series": series, "response_time_days": None}))
    assert figure.data[0].name == "Total" and figure.layout.annotations[-1].text.startswith("Median")


def test_the_cumulative_curve_passes_one_half_at_the_median_line(result):
    slow = replace(
        result.arrays,
        unit_hydrograph_fast=np.zeros(400),
        unit_hydrograph_slow=np.diff(1 - np.exp(-np.maximum(np.arange(401) - 0.5, 0) / 20)),
    )
    times = result.travel_time_days.model_copy(update={"median": 20 * np.log(2)})
    figure = unit_hydrograph(
        result.model_copy(update={"series": slow, "travel_time_days": times}), cumulative=True
    )
    total = figure.data[0]
    assert np.interp(figure.layout.shapes[0].x0, total.x, total.y) == pytest.approx(50, abs=0.1)
    assert [note.text for note in figure.layout.annotations] == [
        "Synthetic data",
        "Median 14\N{NO-BREAK SPACE}d",
    ]


def test_curves_of_different_steps_share_one_scale():
    daily, hourly = Curve("<b>A", 1.0, np.full(10, 0.1)), Curve("B", 1 / 24, np.full(240, 1 / 240))
    first, second = unit_hydrographs([daily, hourly], synthetic=False).data
    assert first.y[0] == pytest.approx(second.y[0]) == pytest.approx(10)
    assert first.name == "&lt;b&gt;A"


def test_a_parameter_on_its_bound_marks_its_cell_without_muting_it(result):
    def with_bound(at_bound):
        parameters = {
            name: each.model_copy(update={"at_bound": at_bound}) for name, each in result.parameters.items()
        }
        return cell_of(result.model_copy(update={"parameters": parameters}), MEASURES["median"])

    assert "at_bound" not in with_bound(False).signs and with_bound(True).mark == "at_bound"
    assert with_bound(True).label.endswith("†")
    assert not with_bound(True).muted


def test_muted_cells_take_no_part_in_the_colour_scale():
    cells = {
        ("a", "q"): Cell(1.0),
        ("b", "q"): Cell(3.0),
        ("c", "q"): Cell(9.0),
        ("d", "q"): Cell(500.0, mark="unconnected"),
        ("e", "q"): failed_cell("<why>"),
    }
    shading = Shading(cells, MEASURES["median"])
    assert [shading.depth(cell) for cell in cells.values()] == [0, pytest.approx(0.5), 1, None, None]
    figure = heat_map(cells, {id: id for id in "abcde"}, {"q": "q"}, MEASURES["median"], synthetic=False)
    assert figure.data[0].hovertext[4][0] == "&lt;why&gt;"

"""Rival results for one river, laid over each other."""

from collections.abc import Sequence

import plotly.graph_objects as go

from hydrodash.analysis.results.result import Result
from hydrodash.analysis.rivals.ranking import judged_period
from hydrodash.figures import theme
from hydrodash.figures.hydrograph import add_flow, observed_hydrograph
from hydrodash.figures.unit_hydrograph import Curve, unit_hydrographs

Rivals = Sequence[tuple[str, Result]]  # with their labels; at least one


def rival_hydrographs(rivals: Rivals, *, log: bool = False) -> go.Figure:
    """Draw rival runs over the period that ranks them.

    The input and the observed flow are those of the first.
    """
    first = rivals[0][1]
    series = first.arrays
    judged = series.period == judged_period(first)
    figure = observed_hydrograph(
        series.time[judged],
        series.input[judged],
        series.observed[judged],
        kinds=(first.input_kind, first.output_kind),
        units=(first.input_unit, first.output_unit),
        synthetic=first.synthetic,
        log=log,
    )
    for index, (label, result) in enumerate(rivals):
        judged = result.arrays.period == judged_period(result)
        flow = result.arrays.simulated[judged]
        if result.output_unit == "mm":  # a depth per step, and a daily model may stand beside an hourly one
            flow = flow * first.step_days / result.step_days
        add_flow(
            figure, result.arrays.time[judged], flow, label, first.output_unit, theme.rival_line(index, 1.2)
        )
    source, observed, *lines = figure.data
    figure.data = (source, *lines, observed)  # on top, where no rival hides it
    source.update(legendrank=1)
    observed.update(legendrank=2)
    return figure


def rival_unit_hydrographs(rivals: Rivals, *, cumulative: bool = False) -> go.Figure:
    curves = [Curve.of(result, label) for label, result in rivals]
    return unit_hydrographs(curves, synthetic=rivals[0][1].synthetic, cumulative=cumulative)

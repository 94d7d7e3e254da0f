"""Searches side by side, their spread over seeds, and what history matching and SUFI-2 have to show."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import plotly.graph_objects as go

from hydrodash.analysis.results.measures import PERIODS
from hydrodash.analysis.results.result import Result
from hydrodash.core.fitting.objectives import OBJECTIVES
from hydrodash.core.optimizers import OPTIMIZERS
from hydrodash.figures import theme
from hydrodash.figures.diagnostics import titled
from hydrodash.figures.hydrograph import add_band, add_flow, hover, observed_hydrograph
from hydrodash.messages import _, fill, format_percent

HISTOGRAM_COLUMNS = 4
_BINS = 15
_LOG_RANGE = 30  # bounds farther apart than this factor get a log axis


def convergence(results: Sequence[Result]) -> go.Figure:
    """Draw the best objective so far against model runs, for searches on one problem."""
    figure = theme.new_figure(
        synthetic=results[0].synthetic,
        showlegend=True,
        xaxis=titled(_("Model runs"), type="log", dtick=1, tickformat=",~r"),
        yaxis=titled(_(OBJECTIVES[results[0].settings.objective].label), range=_telling_range(results)),
    )
    for result in results:
        series, name = result.arrays, result.settings.optimizer
        figure.add_scatter(
            x=np.r_[series.trace_evaluations, result.evaluations],
            y=np.r_[series.trace_objective, series.trace_objective[-1]],
            name=_(OPTIMIZERS[name].label),
            mode="lines+markers",
            line=theme.rival_line(list(OPTIMIZERS).index(name), 2) | {"shape": "hv"},
            marker={"size": [0] * len(series.trace_objective) + [9], "opacity": 1, "line": {"width": 0}},
            hovertemplate="%{x:,}: %{y:,.5~r}",
        )
    return figure


def _telling_range(results: Sequence[Result]) -> list[float] | None:
    """Span from the final values back to a typical tenth run, since the first trials are wild."""
    traces = [(result.arrays.trace_evaluations, result.arrays.trace_objective) for result in results]
    early = np.median([values[max(int((runs <= 10).sum()) - 1, 0)] for runs, values in traces])
    shown = [early, *(values[-1] for _runs, values in traces)]
    margin = 0.08 * float(np.ptp(shown))
    return [min(shown) - margin, max(shown) + margin] if margin else None


def waves(result: Result) -> go.Figure:
    """Draw the share of the parameter ranges still plausible after the first design and after each wave."""
    details = result.optimizer_details
    shares = [wave["plausible_share"] for wave in details["waves"][1:]] + [details["plausible_share"]]
    names = [
        (fill(_("Wave {number}"), number=number) if number else _("First design"))
        + "<br>"
        + fill(_("runs: {count:,}"), count=wave["runs"])
        for number, wave in enumerate(details["waves"])
    ]
    figure = theme.new_figure(
        synthetic=result.synthetic,
        xaxis={"type": "category", "showgrid": False},
        yaxis=titled(_("Still plausible"), tickformat="~%", range=[0, 1.15 * max(shares) or 1]),
    )
    return figure.add_bar(
        x=names,
        y=shares,
        width=0.55,
        text=[format_percent(share, 2 if share < 0.01 else 1) for share in shares],
        textposition="outside",
        marker_color=theme.TOTAL,
        hoverinfo="skip",
    )


def time_points(result: Result) -> go.Figure:
    """Draw the steps that history matching matched, each with the departure that it allowed."""
    details, series = result.optimizer_details, result.arrays
    steps = _scored_steps(result)[details["matched_steps"]]
    figure = _calibration_hydrograph(result)
    figure.update_traces(opacity=0.45, selector=lambda trace: trace.yaxis != "y2")
    return figure.add_scatter(
        x=np.datetime_as_string(series.time[steps], unit="m"),
        y=series.observed[steps],
        error_y={"array": details["cutoff"] * np.array(details["error_sd"]), "thickness": 2, "width": 5},
        name=_("Time points"),
        mode="markers",
        marker={
            "color": theme.TOTAL,
            "size": 10,
            "symbol": "diamond",
            "line": {"color": "white", "width": 1},
        },
        hovertemplate=hover(result.output_unit),
    )


def plausible_region(result: Result, x: str, y: str) -> go.Figure:
    """Draw the plausible points on two parameters, inside the bounds of the search."""
    points = result.optimizer_details["plausible_points"]
    figure = theme.new_figure(
        synthetic=result.synthetic,
        showlegend=True,
        xaxis=_bounds_axis(result, x),
        yaxis=_bounds_axis(result, y),
    )
    common = {"mode": "markers", "hovertemplate": "%{x:.3~r}, %{y:.3~r}"}
    dots = {"color": theme.translucent(theme.TOTAL, 0.45), "size": 7}
    cross = {"color": theme.SIMULATED, "size": 14, "symbol": "x", "line": {"color": "white", "width": 1}}
    figure.add_scatter(x=points[x], y=points[y], name=_("Plausible"), marker=dots, **common)
    best = {axis: [result.parameters[name].value] for axis, name in (("x", x), ("y", y))}
    return figure.add_scatter(**best, name=_("Best run"), marker=cross, **common)


def _bounds_axis(result: Result, name: str) -> dict[str, Any]:
    estimate = result.parameters[name]
    log = estimate.high > _LOG_RANGE * estimate.low > 0
    low, high = np.log10([estimate.low, estimate.high]) if log else (estimate.low, estimate.high)
    margin = 0.03 * (high - low)  # keeps a point on a bound in sight
    scale = {"type": "log", "dtick": "D2", "minorloglabels": "complete", "tickformat": ",~r"} if log else {}
    return titled(theme.with_unit(name, estimate.unit), range=[low - margin, high + margin], **scale)


def sufi2_band(result: Result) -> go.Figure:
    details = result.optimizer_details
    time = result.arrays.time[_scored_steps(result)[details["band_steps"]]]
    band = np.array(details["band_low_series"]), np.array(details["band_high_series"])
    figure = _calibration_hydrograph(result)
    add_band(figure, time, band, _("95% band"))
    return figure.update_traces(fillcolor=theme.translucent(theme.TOTAL, 0.4), selector={"fill": "tonexty"})


def _scored_steps(result: Result) -> np.ndarray:
    """Find where the steps that the optimiser saw lie in the run's series."""
    return np.flatnonzero(result.arrays.scored & (result.arrays.period == PERIODS.index("calibration")))


def _calibration_hydrograph(result: Result) -> go.Figure:
    series = result.arrays
    shown = series.period == PERIODS.index("calibration")
    figure = observed_hydrograph(
        series.time[shown],
        series.input[shown],
        series.observed[shown],
        kinds=(result.input_kind, result.output_kind),
        units=(result.input_unit, result.output_unit),
        synthetic=result.synthetic,
    )
    line = {"color": theme.SIMULATED, "width": 1}
    add_flow(figure, series.time[shown], series.simulated[shown], _("Best run"), result.output_unit, line)
    return figure


@dataclass(frozen=True)
class Sample:
    """The values of one quantity over the seeds."""

    label: str
    unit: str
    values: Sequence[float]
    least_width: float  # of the axis, so that searches that agree make one bar and not a spread of noise


def histogram_rows(samples: Sequence[Sample]) -> int:
    return math.ceil(len(samples) / HISTOGRAM_COLUMNS)


def histograms(samples: Sequence[Sample], *, synthetic: bool) -> go.Figure:
    rows = histogram_rows(samples)
    grid = {"rows": rows, "columns": HISTOGRAM_COLUMNS, "pattern": "independent", "xgap": 0.22, "ygap": 0.45}
    figure = theme.new_figure(synthetic=synthetic, grid=grid, showlegend=False, bargap=0.08)
    for index, sample in enumerate(samples):
        suffix = str(index + 1) if index else ""
        low, high = min(sample.values), max(sample.values)
        margin = max(sample.least_width - (high - low), 0) / 2
        counts, edges = np.histogram(sample.values, _BINS, (low - margin, high + margin))
        figure.add_bar(
            x=(edges[:-1] + edges[1:]) / 2,
            y=counts,
            customdata=np.column_stack([edges[:-1], edges[1:]]),
            name=theme.escape(sample.label),
            xaxis=f"x{suffix}",
            yaxis=f"y{suffix}",
            marker_color=theme.TOTAL,
            hovertemplate="%{customdata[0]:,.4~r} – %{customdata[1]:,.4~r}: %{y}<extra></extra>",
        )
        y_title = "" if index % HISTOGRAM_COLUMNS else _("Seeds")
        x_axis = titled(theme.with_unit(sample.label, sample.unit), nticks=4, tickangle=0, showgrid=False)
        y_axis = titled(y_title, nticks=4, range=[0, 1.05 * len(sample.values)])
        figure.update_layout({f"xaxis{suffix}": x_axis, f"yaxis{suffix}": y_axis})
    return figure

"""How firmly the record holds a run's parameters and travel time."""

from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from hydrodash.analysis.results.measures import Connectivity, Uncertainty
from hydrodash.analysis.results.result import Result
from hydrodash.analysis.results.schema import Outcome
from hydrodash.analysis.trust.stability import Window
from hydrodash.core.arrays import Floats
from hydrodash.core.fitting.objectives import OBJECTIVES
from hydrodash.figures import theme
from hydrodash.figures.diagnostics import ZERO_LINE, through_time, titled
from hydrodash.figures.hydrograph import add_flow, shade_periods
from hydrodash.messages import _, fill, format_number
from hydrodash.messages.formats import HOURS_SHOWN_BELOW_DAYS, MISSING

_DIVERGING = [[0, "#E8955A"], [0.5, "#FFFFFF"], [1, "#5FA8D3"]]


def _objective_name(name: str) -> str:
    return _(OBJECTIVES[name].label) if name in OBJECTIVES else theme.escape(name)


def search_trace(result: Result) -> go.Figure:
    """Draw the best objective so far, up to the last model run."""
    series = result.arrays
    runs = np.r_[series.trace_evaluations, result.evaluations]
    best = np.r_[series.trace_objective, series.trace_objective[-1]]
    log = best.min() > 0 and best.max() > 30 * best.min()
    figure = theme.new_figure(
        synthetic=result.synthetic,
        xaxis=titled(_("Model runs"), rangemode="tozero"),
        yaxis=titled(_objective_name(result.settings.objective), type="log" if log else "linear"),
    )
    line = {"color": theme.TOTAL, "width": 2, "shape": "hv"}
    hover = "%{x:,}: %{y:,.5~r}<extra></extra>"
    return figure.add_scatter(
        x=runs, y=best, mode="lines+markers", marker_size=4, line=line, hovertemplate=hover
    )


def correlations(result: Result, uncertainty: Uncertainty) -> go.Figure:
    names = list(uncertainty.correlation)
    cells = [[uncertainty.correlation[row][column] for column in names] for row in names]
    labels = [theme.escape(name) for name in names]
    axis = {"type": "category", "showgrid": False, "dtick": 1, "showline": False, "ticks": ""}
    figure = theme.new_figure(synthetic=result.synthetic, xaxis=axis, yaxis=axis | {"autorange": "reversed"})
    return figure.add_heatmap(
        x=labels,
        y=labels,
        z=[[cell or 0.0 for cell in row] for row in cells],
        text=[[MISSING if cell is None else format_number(cell, 2) for cell in row] for row in cells],
        texttemplate="%{text}" if len(names) <= 14 else None,
        textfont={"size": 10, "color": theme.OBSERVED},
        hovertemplate="%{x} · %{y}: %{text}<extra></extra>",
        zmin=-1,
        zmax=1,
        xgap=1,
        ygap=1,
        colorscale=_DIVERGING,
        colorbar={"thickness": 10, "outlinewidth": 0},
    )


def sensitivities(result: Result, by_name: Mapping[str, Floats]) -> go.Figure:
    """Draw the sensitivities.

    `by_name` holds each parameter's value times the derivative of the output with respect to it.
    """
    series, unit = result.arrays, result.output_unit
    figure = through_time(result, titled(theme.with_unit(_("Change for 1% more"), unit), **ZERO_LINE))
    for index, (name, values) in enumerate(by_name.items()):
        line = theme.rival_line(index, 1.2) | {"dash": "solid"}
        add_flow(figure, series.time, values / 100, name, unit, line)
    shade_periods(figure, series.time, series.period)
    return figure


def response_surface(result: Result, surface: Outcome) -> go.Figure:
    """Draw the objective, darker where it is better.

    Colours stop short of the worst corner, which would flatten the valley.
    """
    about, grid = surface.summary, surface.arrays["objective"]
    x, y = about["x"], about["y"]
    axes = {
        f"{axis}axis": titled(
            theme.with_unit(name, result.parameters[name].unit),
            type="log" if about[f"{axis}_log"] else "linear",
            showgrid=False,
        )
        for axis, name in (("x", x), ("y", y))
    }
    figure = theme.new_figure(synthetic=result.synthetic, showlegend=True, **axes)
    finite = grid[np.isfinite(grid)]
    shares = (0.25, 1) if about["higher_is_better"] else (0, 0.75)
    low, high = np.quantile(finite, shares) if len(finite) else (0, 1)
    figure.add_contour(
        x=surface.arrays["x"],
        y=surface.arrays["y"],
        z=grid,
        zmin=low,
        zmax=high,
        ncontours=18,
        colorscale=theme.SEQUENTIAL,
        reversescale=not about["higher_is_better"],
        line={"width": 0.5, "color": "white"},
        colorbar={"title": {"text": _objective_name(about["objective"]), "side": "right"}, "thickness": 12},
        hovertemplate="%{x:.3~r}, %{y:.3~r}: %{z:,.4~r}<extra></extra>",
    )
    return figure.add_scatter(
        x=[result.parameters[x].value],
        y=[result.parameters[y].value],
        name=_("Calibrated"),
        mode="markers",
        marker={"color": theme.FAST, "size": 13, "symbol": "x", "line": {"color": "white", "width": 1}},
        hovertemplate="%{x:.3~r}, %{y:.3~r}",
    )


def travel_times(result: Result, windows: Mapping[str, Window]) -> go.Figure:
    """Draw the median of each part of the record with its interval, beside that of the whole."""
    whole = result.travel_time_days.median or 0.0
    per_day, unit = (24, "h") if whole < HOURS_SHOWN_BELOW_DAYS else (1, "d")
    medians = per_day * np.array([each.travel_time_days.median for each in windows.values()], dtype=float)
    ends = [(e.low, e.high) if (e := each.median_interval) else (None, None) for each in windows.values()]
    low, high = per_day * np.array(ends, dtype=float).T
    known = np.r_[per_day * whole, [value for value in (*medians, *high) if value > 0]]
    log = known.min() > 0 and known.max() > 20 * known.min()
    figure = theme.new_figure(
        synthetic=result.synthetic,
        showlegend=True,
        xaxis={"type": "category", "showgrid": False},
        yaxis=titled(
            theme.with_unit(_("Median travel time"), unit),
            type="log" if log else "linear",
            rangemode="tozero",
        ),
    )
    figure.add_scatter(
        x=list(windows),
        y=medians,
        error_y={"array": high - medians, "arrayminus": medians - low, "thickness": 1.2},
        name=_("Fitted to that period, with 90% interval"),
        mode="markers",
        marker={"color": theme.TOTAL, "size": 9},
        hovertemplate=f"%{{x}}: %{{y:.3~r}} {unit}<extra></extra>",
    )
    line = {"color": theme.MUTED, "width": 1.5, "dash": "dash"}
    at = {"xref": "paper", "x0": 0, "x1": 1, "y0": per_day * whole, "y1": per_day * whole}
    return figure.add_shape(type="line", line=line, name=_("Whole calibration"), showlegend=True, **at)


def shifted_scores(result: Result, connectivity: Connectivity) -> go.Figure:
    scores: Sequence[float | None] = [connectivity.nse, *connectivity.shifted_nse]
    shifts = range(1, len(scores))
    names = [_("In place"), *(fill(_("Shift {number}"), number=shift) for shift in shifts)]
    lowest = min(score or 0.0 for score in scores)
    figure = theme.new_figure(
        synthetic=result.synthetic,
        xaxis={"type": "category", "showgrid": False},
        yaxis=titled("NSE", range=[min(1.2 * lowest, 0), 1.08], **ZERO_LINE),
    )
    return figure.add_bar(
        x=names,
        y=scores,
        width=0.5,
        text=[format_number(score, 2) for score in scores],
        textposition="outside",
        marker_color=[theme.TOTAL, *("#A9B4C2" for _shift in shifts)],
        hoverinfo="skip",
    )

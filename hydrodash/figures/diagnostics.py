"""Where a run's simulation departs from the record."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import plotly.graph_objects as go

from hydrodash.analysis.results.measures import PERIODS
from hydrodash.analysis.results.result import Result
from hydrodash.analysis.trust import diagnostics
from hydrodash.analysis.trust.diagnostics import PartScores
from hydrodash.figures import theme
from hydrodash.figures.decimation import time_points
from hydrodash.figures.hydrograph import add_flow, hover, output_name, shade_periods
from hydrodash.messages import _, current_language

MAX_DOTS = 4000
LAG_DAYS = 60
LOWEST_SCORE_SHOWN = -1.0
ZERO_LINE = {"zeroline": True, "zerolinecolor": theme.MUTED, "zerolinewidth": 1}
_OBSERVED = {"color": theme.OBSERVED, "width": 2}
_SIMULATED = {"color": theme.SIMULATED, "width": 2, "dash": "dash"}


def month_name(month: int) -> str:
    from babel import dates

    return dates.get_month_names("abbreviated", locale=current_language())[month]


def titled(text: str, **axis: Any) -> dict[str, Any]:
    return {"title": {"text": text}, **axis}


def through_time(result: Result, yaxis: dict[str, Any]) -> go.Figure:
    xaxis = {
        "type": "date",
        "hoverformat": "%-d %b %Y" + " %H:%M" * (result.step_days < 1),
        "showgrid": False,
    }
    return theme.new_figure(
        synthetic=result.synthetic,
        hovermode="x unified",
        legend={"traceorder": "normal"},
        xaxis=xaxis,
        yaxis=yaxis,
    )


def _output_axis(result: Result, **axis: Any) -> dict[str, Any]:
    return titled(theme.with_unit(output_name(result.output_kind), result.output_unit), **axis)


def residuals(result: Result) -> go.Figure:
    series, unit = result.arrays, result.output_unit
    figure = through_time(result, titled(theme.with_unit(_("Observed less simulated"), unit), **ZERO_LINE))
    line: dict[str, object] = {"color": theme.TOTAL, "width": 1}
    add_flow(figure, series.time, diagnostics.residuals(series), _("Residual"), unit, line)
    shade_periods(figure, series.time, series.period)
    return figure


def autocorrelation(result: Result) -> go.Figure:
    """Draw the autocorrelation, with the range that independent residuals would keep to 95 times in 100."""
    count = int(result.arrays.scored.sum())
    lags = min(int(np.clip(LAG_DAYS / result.step_days, 24, 240)), max(count // 4, 1))
    values = diagnostics.autocorrelation(diagnostics.residuals(result.arrays), lags)
    in_hours = result.step_days < 1
    step = result.step_days * (24 if in_hours else 1)
    figure = theme.new_figure(
        synthetic=result.synthetic,
        xaxis=titled(_("Lag (hours)") if in_hours else _("Lag (days)"), showgrid=False),
        yaxis=titled(_("Autocorrelation"), range=[min(values.min(), 0) - 0.1, 1], **ZERO_LINE),
        showlegend=True,
    )
    bars = {"marker_color": theme.TOTAL, "hovertemplate": "%{x:.3~r}: %{y:.2f}<extra></extra>"}
    figure.add_bar(x0=step, dx=step, y=values[1:], showlegend=False, **bars)
    chance = 1.96 / np.sqrt(count)
    return figure.add_shape(
        type="rect",
        xref="paper",
        x0=0,
        x1=1,
        y0=-chance,
        y1=chance,
        line={"width": 0},
        fillcolor=theme.translucent(theme.FAST, 0.3),
        name=_("Chance alone (95%)"),
        showlegend=True,
    )


def scatter(result: Result) -> go.Figure:
    """Draw simulated against observed flow.

    A long record shows an even sample of its steps, and all of the highest.
    """
    series, unit = result.arrays, result.output_unit
    steps = np.flatnonzero(series.scored)
    both = np.stack([series.observed[steps], series.simulated[steps]])
    if len(steps) > MAX_DOTS:
        highest = steps[np.argsort(both.max(axis=0))[-MAX_DOTS // 8 :]]
        steps = np.union1d(highest, steps[:: -(-len(steps) // MAX_DOTS)])
    figure = theme.new_figure(
        synthetic=result.synthetic,
        hovermode="closest",
        xaxis=titled(theme.with_unit(_("Observed"), unit), constrain="domain"),
        yaxis=titled(theme.with_unit(_("Simulated"), unit), scaleanchor="x", constrain="domain"),
    )
    styles = {
        "calibration": (_("Calibration"), theme.TOTAL, "circle"),
        "validation": (_("Validation"), theme.SIMULATED, "diamond"),
    }
    for period, (name, colour, symbol) in styles.items():
        if len(shown := steps[series.period[steps] == PERIODS.index(period)]):
            figure.add_scatter(
                x=series.observed[shown].astype(np.float32),
                y=series.simulated[shown].astype(np.float32),
                name=name,
                mode="markers",
                marker={"color": colour, "size": 5, "opacity": 0.45, "symbol": symbol},
                hovertemplate=f"{_('Observed')} %{{x:,.3~r}}<br>{_('Simulated')} {hover(unit)}",
            )
    ends, line = [both.min(), both.max()], {"color": theme.OBSERVED, "width": 1, "dash": "dot"}
    return figure.add_scatter(x=ends, y=ends, name="1:1", mode="lines", line=line, hoverinfo="skip")


def flow_duration(result: Result) -> go.Figure:
    share, observed, simulated = diagnostics.flow_duration(result.arrays)
    positive = observed[observed > 0]
    log = result.output_kind == "discharge" and len(positive) > 0
    scale: dict[str, Any] = {}
    if log:
        scale = {"type": "log", "autorangeoptions": {"clipmin": float(positive.min()) / 3}}
        scale |= {"dtick": 1 if positive.max() > 100 * positive.min() else "D2", "tickformat": ",~r"}
    figure = theme.new_figure(
        synthetic=result.synthetic,
        hovermode="x unified",
        xaxis=titled(_("Time exceeded (%)"), range=[-1, 101], hoverformat=".3~r"),
        yaxis=_output_axis(result, **scale),
    )
    common = {"x": 100 * share, "mode": "lines", "hovertemplate": hover(result.output_unit)}
    figure.add_scatter(y=observed, name=_("Observed"), line=_OBSERVED, **common)
    return figure.add_scatter(y=simulated, name=_("Simulated"), line=_SIMULATED, **common)


def average_year(result: Result) -> go.Figure:
    means = diagnostics.average_year(result.arrays)
    months = [month_name(month) for month in means.index]
    figure = theme.new_figure(
        synthetic=result.synthetic,
        hovermode="x unified",
        hoversubplots="axis",
        xaxis={"type": "category", "showgrid": False},
        yaxis=_output_axis(result, rangemode="normal" if result.output_kind == "level" else "tozero"),
    )
    if result.input_kind == "rain":
        unit, rain = _("mm a day"), means["input"].to_numpy() / result.step_days
        hanging = titled(unit, domain=[0.78, 1], anchor="x", autorange="reversed", nticks=3)
        figure.update_layout(yaxis={"domain": [0, 0.74]}, yaxis2=hanging)
        bars = {"marker_color": theme.RAIN, "hovertemplate": hover(unit)}
        figure.add_bar(x=months, y=rain, name=_("Rain"), yaxis="y2", **bars)
    common = {"x": months, "mode": "lines+markers", "hovertemplate": hover(result.output_unit)}
    figure.add_scatter(y=means["observed"].to_numpy(), name=_("Observed"), line=_OBSERVED, **common)
    return figure.add_scatter(y=means["simulated"].to_numpy(), name=_("Simulated"), line=_SIMULATED, **common)


def nse_by_year(result: Result, years: Mapping[int, PartScores]) -> go.Figure:
    lowest = min([part.nse for part in years.values() if np.isfinite(part.nse)], default=0.0)
    figure = theme.new_figure(
        synthetic=result.synthetic,
        showlegend=True,
        barmode="overlay",
        xaxis={"type": "category", "showgrid": False, "categoryorder": "category ascending"},
        yaxis=titled("NSE", range=[float(np.clip(1.1 * lowest, LOWEST_SCORE_SHOWN, 0)), 1], **ZERO_LINE),
    )
    styles = ((_("Mostly calibration"), theme.TOTAL, ""), (_("Mostly validation"), theme.SIMULATED, "/"))
    for validated, (name, colour, pattern) in enumerate(styles):
        if shown := {year: part for year, part in years.items() if (part.validated_share > 0.5) == validated}:
            figure.add_bar(
                x=[str(year) for year in shown],
                y=np.array([part.nse for part in shown.values()]),
                name=name,
                marker={"color": colour, "pattern": {"shape": pattern, "solidity": 0.15}},
                hovertemplate="%{x}: %{y:.2f}<extra></extra>",
            )
    return figure


def flow_parts(result: Result) -> go.Figure:
    """Draw base, slow and fast flow piled up to the simulated flow."""
    series, unit = result.arrays, result.output_unit
    is_level = result.output_kind == "level"
    figure = through_time(result, _output_axis(result, rangemode="normal" if is_level else "tozero"))
    two_paths = bool(series.slow.any())
    layers = [
        (_("Base"), series.simulated - series.fast - series.slow, theme.MUTED),
        *([(_("Slow path"), series.simulated - series.fast, theme.SLOW)] if two_paths else []),
        (_("Fast path") if two_paths else _("Routed input"), series.simulated, theme.FAST),
    ]
    for index, (name, top, colour) in enumerate(layers):
        figure.add_scatter(
            **time_points(series.time, top),
            name=name,
            mode="lines",
            line={"color": colour, "width": 0.6},
            fill="tonexty" if index or not is_level else None,
            fillcolor=theme.translucent(colour, 0.7),
            hovertemplate=f"{_('up to')} {hover(unit)}",
        )
    add_flow(
        figure, series.time, series.observed, _("Observed"), unit, {"color": theme.OBSERVED, "width": 0.7}
    )
    return figure.update_traces(visible="legendonly", selector=-1)

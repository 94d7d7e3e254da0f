"""Past storms, what is derived from them, and the answer to a new one."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from hydrodash.analysis.results.result import Result
from hydrodash.analysis.storms.record import StormRecord
from hydrodash.analysis.storms.storm_flow import StormFlow
from hydrodash.analysis.storms.words import flow_unit
from hydrodash.core.arrays import Floats
from hydrodash.core.storms.events import Event, Separation, base_flow
from hydrodash.core.storms.model import BAND_LEVEL, StormModel
from hydrodash.figures import theme
from hydrodash.figures.diagnostics import ZERO_LINE, titled
from hydrodash.figures.hydrograph import add_flow, hover, observed_hydrograph, output_name
from hydrodash.figures.unit_hydrograph import Curve, unit_hydrographs
from hydrodash.messages import _, fill
from hydrodash.records.project import Kind

WARNING = "#A8261B"
FEWEST_STEPS_IN_VIEW = 7
RECEDED = 0.12  # of the rise, where a scenario's figure may end


def record_with_storms(
    record: StormRecord,
    events: Collection[Event],
    separation: Separation,
    *,
    kind: Kind,
    unit: str,
    synthetic: bool,
    shown: Event | None = None,
) -> go.Figure:
    """Draw the record with its storms shaded, or the one storm `shown` with its base flow."""
    span = slice(None)
    if shown:
        margin = max(2, (shown.stop - shown.start) // 5)
        span = slice(max(shown.start - margin, 0), shown.stop + margin)
    figure = observed_hydrograph(
        record.time[span],
        record.rain[span],
        record.flow[span],
        kinds=("rain", kind),
        units=("mm", unit),
        synthetic=synthetic,
    )
    if shown:
        line = {"color": theme.SLOW, "width": 2, "dash": "dot"}
        base = base_flow(record.flow, shown, separation)
        add_flow(figure, record.time[shown.window], base, _("Base flow"), unit, line)
    colour = theme.translucent(theme.FAST, 0.15 if shown else 0.45)
    shade = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "layer": "below", "fillcolor": colour}
    shapes = [
        shade
        | {"x0": str(record.time[event.start]), "x1": str(record.time[event.stop - 1])}
        | {"line": {"width": 0 if shown else 1, "color": colour}, "name": _("Storm"), "showlegend": not index}
        for index, event in enumerate([shown] if shown else events)
    ]
    return figure.update_layout(shapes=shapes)


def against_calibrated(model: StormModel, step_days: float, usual_steps: int, result: Result) -> go.Figure:
    """Draw the storms' unit hydrograph over the calibrated one.

    Storms show only the start of the response, so the two get one volume over a usual storm's length.
    """
    calibrated = Curve.of(result, "").ordinates
    share = calibrated[: max(1, round(usual_steps * step_days / result.step_days))].sum()
    volume = np.abs(model.unit_hydrograph[:usual_steps]).sum() or 1.0
    overlay = Curve(_("From the storms"), step_days, model.unit_hydrograph * share / volume)
    fitted = Curve(_("Calibrated"), result.step_days, calibrated)
    figure = unit_hydrographs([fitted, overlay], synthetic=result.synthetic)
    figure.data[0].line, figure.data[1].line.color = {"color": theme.TOTAL, "width": 2.4}, theme.OVERLAY
    lags = figure.data[-1].x
    return figure.update_xaxes(range=[0, lags[min(usual_steps, len(lags) - 1)]])


def _by_lag(title: str, step_days: float | None, synthetic: bool, **layout: Any) -> tuple[go.Figure, float]:
    """Return a figure over lags, and the length of a step on its axis. A storm file gives no step."""
    if step_days is None:
        name, step = _("Lag (intervals)"), 1.0
    else:
        name, step = (_("Lag (hours)"), 24 * step_days) if step_days < 1 else (_("Lag (days)"), step_days)
    axes = {"xaxis": titled(name), "yaxis": titled(title, **ZERO_LINE)}
    return theme.new_figure(synthetic=synthetic, **axes, **layout), step


def ordinates(values: Floats, title: str, step_days: float | None, synthetic: bool) -> go.Figure:
    """Draw the unit hydrograph or the losses, as derived. `title` is escaped already."""
    figure, step = _by_lag(title, step_days, synthetic, showlegend=False)
    hover = "%{y:.4~g}<extra></extra>"
    return figure.add_bar(x0=0, dx=step, y=values, marker_color=theme.OVERLAY, hovertemplate=hover)


def by_storm(
    rows: Floats, names: Sequence[str], title: str, step_days: float | None, synthetic: bool
) -> go.Figure:
    """Draw a line for each storm, and their median."""
    figure, step = _by_lag(title, step_days, synthetic, hovermode="closest", showlegend=True)
    common = {"x0": 0, "dx": step, "mode": "lines", "hovertemplate": "%{y:.4~g}"}
    thin = {"color": theme.translucent(theme.OVERLAY, 0.55), "width": 1}
    figure.add_traces(
        [
            go.Scatter(y=row, name=theme.escape(name), line=thin, showlegend=False, **common)
            for row, name in zip(rows, names, strict=True)
        ]
    )
    median = np.median(rows, axis=0)
    return figure.add_scatter(
        y=median, name=_("Median"), line={"color": theme.OBSERVED, "width": 2}, **common
    )


def scenario(
    result: Result, rain: Floats, model: StormFlow, ensemble: StormFlow | None, warning_flow: float | None
) -> go.Figure:
    """Draw the storm, and the flow that the calibrated model and the ensemble of past storms give for it."""
    per_day = 24 if model.step_days < 1 else 1
    step, unit = model.step_days * per_day, flow_unit(result)
    last = _last_step_in_view(model, len(rain), warning_flow)
    figure = theme.new_figure(
        synthetic=result.synthetic,
        hovermode="x unified",
        hoversubplots="axis",
        legend={"traceorder": "normal"},
        xaxis={
            "title": {
                "text": _("Hours from the start of the rain")
                if per_day > 1
                else _("Days from the start of the rain")
            },
            "range": [-step, last * step],
            "showgrid": False,
        },
        yaxis={
            "domain": [0, 0.8],
            "rangemode": "normal" if result.output_kind == "level" else "tozero",
            "title": {"text": theme.with_unit(output_name(result.output_kind), unit)},
        },
        yaxis2={
            "domain": [0.84, 1],
            "anchor": "x",
            "autorange": "reversed",
            "fixedrange": True,
            "nticks": 3,
            "title": {"text": "mm"},
        },
    )
    bars = {"x0": 0, "dx": step, "width": 0.8 * step, "marker_color": theme.RAIN}
    figure.add_bar(y=rain, name=_("Rain"), yaxis="y2", hovertemplate=hover("mm"), **bars)
    _add_storm_flow(figure, model, per_day, _("Calibrated model"), unit, theme.SIMULATED, "solid")
    if ensemble:
        _add_storm_flow(figure, ensemble, per_day, _("Past storms"), unit, theme.RIVALS[6], "dash")
    if warning_flow is not None:
        figure.add_scatter(
            x=[-step, len(model.flow) * step],
            y=[warning_flow, warning_flow],
            name=_("Warning level") if result.output_kind == "level" else _("Warning flow"),
            mode="lines",
            line={"color": WARNING, "width": 1.5, "dash": "dot"},
            hoverinfo="skip",
        )
    return figure


def _add_storm_flow(
    figure: go.Figure, storm_flow: StormFlow, per_day: int, name: str, unit: str, colour: str, dash: str
) -> None:
    step = storm_flow.step_days * per_day

    def add(flow: Floats, **style: Any) -> None:
        figure.add_scatter(x0=-step, dx=step, y=np.r_[storm_flow.start_flow, flow], mode="lines", **style)

    if storm_flow.has_range:
        low, high = storm_flow.band
        edge = {"line": {"width": 0}, "hoverinfo": "skip", "showlegend": False, "legendgroup": name}
        add(low, **edge)
        add(high, fill="tonexty", fillcolor=theme.translucent(colour, 0.15), **edge)
    label = (
        fill(_("{name}, with {level:.0%} range"), name=name, level=BAND_LEVEL)
        if storm_flow.has_range
        else name
    )
    line = {"color": colour, "width": 2.4, "dash": dash}
    add(
        storm_flow.flow,
        name=label,
        legendgroup=name,
        line=line,
        hovertemplate=f"{name}: {hover(unit)}<extra></extra>",
    )


def _last_step_in_view(storm_flow: StormFlow, rain_steps: int, warning_flow: float | None) -> int:
    flow, peak = storm_flow.flow, int(storm_flow.flow.argmax())
    level = flow[-1] + RECEDED * (flow[peak] - flow[-1])
    if warning_flow is not None and warning_flow > flow[-1]:
        level = min(level, warning_flow)
    receded = peak + int(np.argmax(flow[peak:] <= level))
    return min(max(receded + 2, rain_steps + FEWEST_STEPS_IN_VIEW, 3 * peak), len(flow) - 1)

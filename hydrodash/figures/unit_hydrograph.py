"""The response to one pulse of input: how much arrives after each lag."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import plotly.graph_objects as go

from hydrodash.analysis.results.answer import answer_of
from hydrodash.analysis.results.result import Result
from hydrodash.core.arrays import Floats
from hydrodash.core.uncertainty.bootstrap import LEVEL
from hydrodash.figures import theme
from hydrodash.figures.decimation import extremes
from hydrodash.figures.hydrograph import Band
from hydrodash.messages import Days, _, fill
from hydrodash.messages.formats import HOURS_SHOWN_BELOW_DAYS

FEWEST_STEPS_IN_VIEW = 6


@dataclass(frozen=True)
class Curve:
    label: str
    step_days: float
    ordinates: Floats  # The share of the volume in each step of lag.
    crest: Floats | None = None  # A row of lags in days and a row of shares, from which the time is read.

    @classmethod
    def of(cls, result: Result, label: str) -> Self:
        series = result.arrays
        ordinates = series.unit_hydrograph_fast + series.unit_hydrograph_slow
        return cls(
            label, result.step_days, ordinates, series.response_curve if series.response_curve.size else None
        )

    def days_to(self, share: float) -> float:
        """Return the lag by which this share of the volume has arrived."""
        return self.step_days * min(
            int(np.searchsorted(np.cumsum(self.ordinates), share)), len(self.ordinates)
        )


class _Plot:
    """Axes that suit some curves, and a way to draw on them. Curves of any step share one scale."""

    def __init__(self, curves: Sequence[Curve], cumulative: bool, synthetic: bool) -> None:
        self.cumulative = cumulative
        self.step_days = max((curve.step_days for curve in curves), default=1.0)
        reaches = [_reach_days(curve, cumulative) for curve in curves] or [1.0]
        reach = max(float(np.median(reaches)), FEWEST_STEPS_IN_VIEW * self.step_days)
        # Lags count from the middle of the rain, so a quick river starts to rise before zero.
        has_crest = not cumulative and any(curve.crest is not None for curve in curves)
        in_hours = reach <= 2 * HOURS_SHOWN_BELOW_DAYS
        self.per_day, unit = (24, "h") if in_hours else (1, "d")
        share = fill(_("Volume per {step} (%)"), step=Days(self.step_days))
        if self.step_days == 1:
            share = _("Volume per day (%)")
        self.figure = theme.new_figure(
            synthetic=synthetic,
            hovermode="x unified" if len(curves) < 10 else "closest",
            showlegend=True,
            legend={"traceorder": "normal"},
            xaxis={
                "title": {"text": _("Lag (hours)") if in_hours else _("Lag (days)")},
                "range": [-self.step_days * self.per_day * has_crest, reach * self.per_day],
                "unifiedhovertitle": {"text": f"%{{x:.3~r}} {unit}"},
            },
            yaxis={
                "title": {"text": _("Volume arrived (%)") if cumulative else share},
                "rangemode": "tozero",
            },
        )

    def draw(self, curve: Curve, **style: Any) -> None:
        """Draw the curve that the time is read from, or else the ordinates."""
        lag, share = np.arange(len(curve.ordinates), dtype=float), curve.ordinates
        if self.cumulative:
            # Ordinates up to lag k hold what has arrived by k + 1/2.
            lag, share = np.append(0, lag + 0.5), np.append(0, np.cumsum(share))
        else:
            if curve.crest is not None:
                lag, share = curve.crest[0] / curve.step_days, curve.crest[1]
            share = share * self.step_days / curve.step_days
        kept = np.union1d(np.arange(min(len(lag), 500)), extremes(share, 500))
        self.line(curve.label, lag[kept] * curve.step_days, share[kept], **style)

    def line(self, label: str, lag_days: Floats, shares: Floats, **style: Any) -> None:
        self.figure.add_scatter(
            x=(lag_days * self.per_day).astype(np.float32),
            y=(100 * shares).astype(np.float32),
            name=theme.escape(label),
            **{"mode": "lines", "hovertemplate": "%{y:.3~r} %"} | style,
        )

    def mark(self, days: float, label: str, colour: str = theme.MUTED) -> None:
        x = days * self.per_day
        line = {"color": colour, "width": 1.2, "dash": "dot"}
        self.figure.add_shape(type="line", x0=x, x1=x, yref="paper", y0=0, y1=1, line=line)
        is_late = x > 0.55 * self.figure.layout.xaxis.range[1]
        self.figure.add_annotation(
            x=x,
            y=1,
            yref="paper",
            text=theme.escape(label),
            showarrow=False,
            xanchor="right" if is_late else "left",
            yanchor="top",
            xshift=-3 if is_late else 3,
        )

    def shade(self, low_days: float, high_days: float, label: str) -> None:
        self.figure.add_shape(
            type="rect",
            x0=low_days * self.per_day,
            x1=high_days * self.per_day,
            yref="paper",
            y0=0,
            y1=1,
            layer="below",
            line={"width": 0},
            fillcolor=theme.translucent(theme.MUTED, 0.12),
            name=label,
            showlegend=True,
            legendrank=3,
        )


def _reach_days(curve: Curve, cumulative: bool) -> float:
    """Choose a lag that shows the body of the response, without letting a slow tail flatten its peak."""
    if cumulative:
        return 1.1 * curve.days_to(0.95)
    if curve.crest is not None:
        lag_days, shares = curve.crest
        return float(min(lag_days[-1], 3 * lag_days[shares >= shares.max() / 2][-1]))
    median = curve.days_to(0.5)
    body = max(4 * median, min(curve.days_to(0.75), 10 * median), 12 * curve.step_days)
    return min(1.2 * curve.days_to(0.99), body)


def unit_hydrograph(
    result: Result, *, band: Band | None = None, cumulative: bool = False, overlays: Sequence[Curve] = ()
) -> go.Figure:
    """Draw the curve that the response time is read from, with the model-free response behind it.

    The simulation has a response of its own, which the legend switches on. That one is drawn instead in the
    cumulative view and for a run without a response time. `band` bounds its ordinates, and `overlays` are
    estimates from elsewhere.
    """
    curve = Curve.of(result, _("Response"))
    plot = _Plot([curve], cumulative, result.synthetic)
    if curve.crest is None or cumulative:
        _draw_simulation(plot, result, band, _("Total"), {"color": theme.TOTAL, "width": 2.4})
        if (median := result.travel_time_days.median) is not None:
            plot.mark(median, fill(_("Median {time}"), time=Days(median)))
    else:
        _draw_response(plot, result, curve)
        line = {"color": theme.SIMULATED, "width": 1.6}
        _draw_simulation(plot, result, band, _("As simulated"), line, visible="legendonly", legendgroup="own")
    for index, overlay in enumerate(overlays):
        plot.draw(
            overlay, line={"color": theme.OVERLAY, "width": 2, "dash": ("dashdot", "longdash")[index % 2]}
        )
    return plot.figure


def _draw_response(plot: _Plot, result: Result, curve: Curve) -> None:
    series, answer = result.arrays, answer_of(result)
    lag_days, shares = series.response_curve
    if series.model_free_curve.size:
        line = {"color": theme.translucent(theme.MUTED, 0.55), "width": 1.6}
        plot.line(_("Without a model"), *series.model_free_curve, line=line, legendrank=4)
    if result.input_kind == "rain":  # The time of a link is the median of its curve.
        half = shares.max() / 2
        first, last = np.flatnonzero(shares >= half)[[0, -1]]
        around = np.r_[first, first : last + 1, last]
        plot.line(
            _("Crest"),
            lag_days[around],
            np.r_[half, np.maximum(shares[first : last + 1], half), half],
            fill="toself",
            fillcolor=theme.translucent(theme.TOTAL, 0.22),
            line={"width": 0},
            hoverinfo="skip",
            hovertemplate=None,
            legendrank=2,
        )
    plot.draw(curve, line={"color": theme.TOTAL, "width": 2.4}, legendrank=1)
    if answer.days is not None:
        doubt = f" ({answer.badge})" if answer.rating == "unreliable" else ""
        plot.mark(answer.days, f"{answer.measure}: {answer.time}{doubt}", theme.TOTAL)
    if answer.low_days is not None and answer.high_days is not None:
        plot.shade(answer.low_days, answer.high_days, fill(_("{level:.0%} interval"), level=LEVEL))
    # The label of the mark needs room above the crest.
    plot.figure.update_yaxes(autorangeoptions={"include": 118 * float(shares.max())})


def _draw_simulation(
    plot: _Plot, result: Result, band: Band | None, label: str, line: dict[str, Any], **style: Any
) -> None:
    step, fast, slow = (
        result.step_days,
        result.arrays.unit_hydrograph_fast,
        result.arrays.unit_hydrograph_slow,
    )
    if band is not None and not plot.cumulative:  # Bounds of ordinates do not add up to bounds of their sum.
        name = fill(_("{level:.0%} interval"), level=LEVEL)
        edge = {"line": {"width": 0}, "hoverinfo": "skip", "hovertemplate": None, "legendgroup": name} | style
        plot.draw(Curve(name, step, band[0]), showlegend=False, **edge)
        shade = {"fill": "tonexty", "fillcolor": theme.translucent(line["color"], 0.16)}
        plot.draw(Curve(name, step, band[1]), legendrank=2000, showlegend=not style, **shade, **edge)
    plot.draw(Curve(label, step, fast + slow), line=line, **style)
    if slow.any():
        for name, ordinates, colour, dash in (
            (_("Fast path"), fast, theme.FAST, "dash"),
            (_("Slow path"), slow, theme.SLOW, "dot"),
        ):
            plot.draw(
                Curve(name, step, ordinates), line={"color": colour, "width": 1.8, "dash": dash}, **style
            )


def unit_hydrographs(curves: Sequence[Curve], *, synthetic: bool, cumulative: bool = False) -> go.Figure:
    """Draw several responses over each other."""
    plot = _Plot(curves, cumulative, synthetic)
    for index, curve in enumerate(curves):
        plot.draw(curve, line=theme.rival_line(index))
    return plot.figure

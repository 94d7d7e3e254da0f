"""The response to one pulse of input: how much arrives after each lag."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import plotly.graph_objects as go

from hydrodash.analysis.result import Result
from hydrodash.core.arrays import Floats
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
    ordinates: Floats  # share of the volume per step of lag

    @classmethod
    def of(cls, result: Result, label: str) -> Self:
        series = result.arrays
        return cls(label, result.step_days, series.unit_hydrograph_fast + series.unit_hydrograph_slow)

    def days_to(self, share: float) -> float:
        """The lag by which this share of the volume has arrived."""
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
                "range": [0, reach * self.per_day],
                "unifiedhovertitle": {"text": f"%{{x:.3~r}} {unit}"},
            },
            yaxis={
                "title": {"text": _("Volume arrived (%)") if cumulative else share},
                "rangemode": "tozero",
            },
        )

    def draw(self, curve: Curve, **style: Any) -> None:
        lag, share = np.arange(len(curve.ordinates), dtype=float), curve.ordinates
        if self.cumulative:
            # Ordinates up to lag k hold what has arrived by k + 1/2.
            lag, share = np.append(0, lag + 0.5), np.append(0, np.cumsum(share))
        else:
            share = share * self.step_days / curve.step_days
        kept = np.union1d(np.arange(min(len(lag), 500)), extremes(share, 500))
        self.figure.add_scatter(
            x=(lag[kept] * curve.step_days * self.per_day).astype(np.float32),
            y=(100 * share[kept]).astype(np.float32),
            name=theme.escape(curve.label),
            **{"mode": "lines", "hovertemplate": "%{y:.3~r} %"} | style,
        )

    def mark(self, days: float, label: str) -> None:
        x = days * self.per_day
        line = {"color": theme.MUTED, "width": 1, "dash": "dot"}
        self.figure.add_shape(type="line", x0=x, x1=x, yref="paper", y0=0, y1=1, line=line)
        self.figure.add_annotation(
            x=x, y=1, yref="paper", text=label, showarrow=False, xanchor="left", yanchor="top", xshift=3
        )


def _reach_days(curve: Curve, cumulative: bool) -> float:
    """Far enough to show the body of the response, without letting a slow tail flatten its peak."""
    if cumulative:
        return 1.1 * curve.days_to(0.95)
    median = curve.days_to(0.5)
    body = max(4 * median, min(curve.days_to(0.75), 10 * median), 12 * curve.step_days)
    return min(1.2 * curve.days_to(0.99), body)


def unit_hydrograph(
    result: Result, *, band: Band | None = None, cumulative: bool = False, overlays: Sequence[Curve] = ()
) -> go.Figure:
    """Fast, slow and total. `band` bounds the total's ordinates; `overlays` are estimates from elsewhere."""
    total = Curve.of(result, _("Total"))
    plot = _Plot([total], cumulative, result.synthetic)
    step = result.step_days
    if band is not None and not cumulative:  # bounds of ordinates do not add up to bounds of their sum
        name = fill(_("{level:.0%} interval"), level=result.uncertainty.level if result.uncertainty else 0.9)
        edge = {"line": {"width": 0}, "hoverinfo": "skip", "hovertemplate": None, "legendgroup": name}
        plot.draw(Curve(name, step, band[0]), showlegend=False, legendrank=2000, **edge)
        shade = theme.translucent(theme.TOTAL, 0.16)
        plot.draw(Curve(name, step, band[1]), fill="tonexty", fillcolor=shade, legendrank=2000, **edge)
    plot.draw(total, line={"color": theme.TOTAL, "width": 2.4})
    if result.arrays.unit_hydrograph_slow.any():
        fast = Curve(_("Fast path"), step, result.arrays.unit_hydrograph_fast)
        slow = Curve(_("Slow path"), step, result.arrays.unit_hydrograph_slow)
        plot.draw(fast, line={"color": theme.FAST, "width": 1.8, "dash": "dash"})
        plot.draw(slow, line={"color": theme.SLOW, "width": 1.8, "dash": "dot"})
    for index, overlay in enumerate(overlays):
        plot.draw(
            overlay, line={"color": theme.OVERLAY, "width": 2, "dash": ("dashdot", "longdash")[index % 2]}
        )
    if (median := result.travel_time_days.median) is not None:
        plot.mark(median, fill(_("Median {time}"), time=Days(median)))
    return plot.figure


def unit_hydrographs(curves: Sequence[Curve], *, synthetic: bool, cumulative: bool = False) -> go.Figure:
    """Several responses laid over each other."""
    plot = _Plot(curves, cumulative, synthetic)
    for index, curve in enumerate(curves):
        plot.draw(curve, line=theme.rival_line(index))
    return plot.figure

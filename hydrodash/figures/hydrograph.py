"""Flow through time, with its input hanging from the top."""

import numpy as np
import plotly.graph_objects as go

from hydrodash.analysis.results.measures import PERIODS
from hydrodash.analysis.results.result import Result
from hydrodash.core.arrays import Floats
from hydrodash.core.uncertainty.bootstrap import LEVEL
from hydrodash.figures import theme
from hydrodash.figures.decimation import Window, time_points
from hydrodash.messages import _, fill, format_unit
from hydrodash.records.project import Kind

Band = tuple[Floats, Floats]  # low and high


def observed_hydrograph(
    time: np.ndarray,
    source: Floats,
    observed: Floats,
    *,
    kinds: tuple[Kind, Kind],
    units: tuple[str, str],
    synthetic: bool,
    log: bool = False,
    window: Window | None = None,
) -> go.Figure:
    """Draw a pair's two records. `kinds` and `units` are those of the input and the output."""
    is_rain = kinds[0] == "rain"
    source_name = _("Rain") if is_rain else _("Upstream")
    subdaily = len(time) > 1 and time[1] - time[0] < np.timedelta64(1, "D")
    figure = theme.new_figure(
        synthetic=synthetic,
        hovermode="x unified",
        hoversubplots="axis",
        legend={"traceorder": "normal"},
        xaxis={"type": "date", "hoverformat": "%-d %b %Y" + " %H:%M" * bool(subdaily), "showgrid": False},
        yaxis={
            "domain": [0, 0.73],
            "type": "log" if log else "linear",
            "tickformat": ",~g" if log else None,
            "dtick": 1 if log and _decades(observed) > 2 else None,
            "rangemode": "normal" if kinds[1] == "level" else "tozero",
            "title": {"text": theme.with_unit(output_name(kinds[1]), units[1])},
            "uirevision": f"log {log}",
        },
        yaxis2={
            "domain": [0.76, 1],
            "anchor": "x",
            "autorange": "reversed" if is_rain else True,
            "fixedrange": True,
            "nticks": 3,
            "title": {"text": theme.escape(format_unit(units[0]))},
        },
    )
    figure.add_scatter(
        **time_points(time, source, window),
        name=source_name,
        yaxis="y2",
        mode="lines",
        line={"color": theme.RAIN, "width": 1, "shape": "hvh" if is_rain else "linear"},
        fill="tozeroy" if is_rain else None,
        fillcolor=theme.RAIN,
        hovertemplate=hover(units[0]),
    )
    add_flow(figure, time, observed, _("Observed"), units[1], {"color": theme.OBSERVED, "width": 1.1}, window)
    return figure


def hydrograph(
    result: Result, *, band: Band | None = None, log: bool = False, window: Window | None = None
) -> go.Figure:
    """Draw observed and simulated flow, with the periods shaded. `band` is what `result.band()` gives."""
    series = result.arrays
    figure = observed_hydrograph(
        series.time,
        series.input,
        series.observed,
        kinds=(result.input_kind, result.output_kind),
        units=(result.input_unit, result.output_unit),
        synthetic=result.synthetic,
        log=log,
        window=window,
    )
    line = {"color": theme.SIMULATED, "width": 1.3}
    add_flow(figure, series.time, series.simulated, _("Simulated"), result.output_unit, line, window)
    if band is not None:
        add_band(figure, series.time, band, fill(_("{level:.0%} prediction band"), level=LEVEL), window)
    if log:
        _hold_log_range(figure, series.observed)
    shade_periods(figure, series.time, series.period)
    return figure


def output_name(kind: Kind) -> str:
    return _("Level") if kind == "level" else _("Flow")


def hover(unit: str) -> str:
    return f"%{{y:,.3~r}} {theme.escape(format_unit(unit))}"


def add_flow(
    figure: go.Figure,
    time: np.ndarray,
    values: Floats,
    name: str,
    unit: str,
    line: dict[str, object],
    window: Window | None = None,
) -> None:
    points = time_points(time, values, window)
    figure.add_scatter(**points, name=theme.escape(name), mode="lines", line=line, hovertemplate=hover(unit))


def add_band(
    figure: go.Figure, time: np.ndarray, band: Band, name: str, window: Window | None = None
) -> None:
    common = {"mode": "lines", "line": {"width": 0}, "hoverinfo": "skip", "legendgroup": name, "name": name}
    figure.add_scatter(**time_points(time, band[0], window), showlegend=False, **common)
    shade = theme.translucent(theme.SIMULATED, 0.18)
    figure.add_scatter(**time_points(time, band[1], window), fill="tonexty", fillcolor=shade, **common)


def stretches(period: np.ndarray, name: str) -> list[tuple[int, int]]:
    """Return the first and last step of each unbroken stretch of one of PERIODS."""
    edges = np.flatnonzero(np.diff(period == PERIODS.index(name), prepend=False, append=False))
    return [(int(first), int(after) - 1) for first, after in edges.reshape(-1, 2)]


def shade_periods(figure: go.Figure, time: np.ndarray, period: np.ndarray) -> None:
    """Shade every period but that of calibration."""
    for name, label, colour in (
        ("warmup", _("Warm-up"), theme.MUTED),
        ("validation", _("Validation"), theme.SLOW),
        ("unused", _("Not used"), theme.FAST),
    ):
        for index, (first, last) in enumerate(stretches(period, name)):
            figure.add_shape(
                type="rect",
                x0=str(time[first]),
                x1=str(time[last]),
                yref="paper",
                y0=0,
                y1=1,
                layer="below",
                line={"width": 0},
                fillcolor=theme.translucent(colour, 0.11),
                name=label,
                legendgroup=name,
                showlegend=not index,
            )


def _decades(values: Floats) -> float:
    positive = values[values > 0]
    return float(np.log10(positive.max() / positive.min())) if len(positive) else 0.0


def _hold_log_range(figure: go.Figure, observed: Floats) -> None:
    """Limit the log axis, to which a simulation that starts from empty stores would add blank decades."""
    positive = observed[observed > 0]
    if len(positive):
        figure.update_layout(yaxis={"autorangeoptions": {"clipmin": float(positive.min()) / 3}})

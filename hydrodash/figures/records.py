"""Figures of the records themselves: one series, availability, a double-mass curve and runoff ratios."""

import datetime as dt
from collections.abc import Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from hydrodash.figures import theme
from hydrodash.figures.decimation import Window, time_points
from hydrodash.figures.hydrograph import hover
from hydrodash.messages import _
from hydrodash.records.checks.availability import availability, for_drawing
from hydrodash.records.checks.finding import StationRecord

Periods = Sequence[tuple[dt.date, dt.date]]


def series_figure(
    record: StationRecord,
    quantity: str,
    unit: str | None,
    *,
    synthetic: bool,
    doubtful: Periods = (),
    excluded: Periods = (),
    window: Window | None = None,
) -> go.Figure:
    """Draw one record. Periods run from the start of their first step to the end of their last."""
    is_rain = record.station.kind == "rain"
    figure = theme.new_figure(
        synthetic=synthetic,
        showlegend=bool(doubtful or excluded),
        hovermode="x",
        uirevision=record.station.id,
        xaxis={
            "type": "date",
            "hoverformat": "%-d %b %Y" + " %H:%M" * (record.step_days < 1),
            "showgrid": False,
        },
        yaxis={"title": {"text": theme.with_unit(quantity, unit)}},
        yaxis2={"overlaying": "y", "visible": False, "range": [0, 1], "fixedrange": True},
    )
    time, values = for_drawing(record)
    figure.add_scatter(
        **time_points(time, values, window),
        name=theme.escape(record.station.label),
        mode="lines+markers" if len(record.values) < 200 else "lines",
        marker={"size": 4},
        line={"color": theme.RAIN if is_rain else theme.OBSERVED, "width": 1.1},
        hovertemplate=hover(unit or ""),
    )
    for name, periods, colour in (
        (_("In doubt"), doubtful, theme.FAST),
        (_("Excluded"), excluded, theme.MUTED),
    ):
        if periods:
            figure.add_scatter(
                x=[moment for first, last in periods for moment in (first, first, last, last, first, None)],
                y=[0, 1, 1, 0, 0, None] * len(periods),
                yaxis="y2",
                name=name,
                mode="lines",
                fill="toself",
                fillcolor=theme.translucent(colour, 0.25),
                line={"color": theme.translucent(colour, 0.4), "width": 1},
                hoverinfo="skip",
            )
    return figure


def availability_figure(
    records: Sequence[StationRecord], labels: Sequence[str], *, synthetic: bool
) -> go.Figure:
    edges, shares = availability(records)
    rows = list(range(len(records)))
    names = [theme.escape(label if len(label) <= 32 else label[:31] + "…") for label in labels]
    figure = theme.new_figure(
        synthetic=synthetic,
        xaxis={"type": "date", "showgrid": False},
        yaxis={
            "tickvals": rows,
            "ticktext": names,
            "autorange": "reversed",
            "showgrid": False,
            "fixedrange": True,
        },
    )
    by_day = edges[1] - edges[0] <= pd.Timedelta(days=1)
    figure.add_heatmap(
        x=np.datetime_as_string(edges.to_numpy(), unit="D"),
        y=rows,
        z=shares.astype(np.float32),
        zmin=0,
        zmax=1,
        ygap=6,
        colorscale=[
            (0, "#E8ECF1"),
            (0.01, "#FBE3B4"),
            (0.998, theme.FAST),
            (0.999, theme.TOTAL),
            (1, theme.TOTAL),
        ],
        showscale=False,
        hovertemplate="%{y}<br>%{x|" + "%-d " * by_day + "%b %Y}: %{z:.0%}<extra></extra>",
    )
    for name, colour in (
        (_("Complete"), theme.TOTAL),
        (_("Incomplete"), theme.FAST),
        (_("No values"), "#E8ECF1"),
    ):
        figure.add_scatter(
            x=[None],
            y=[None],
            mode="markers",
            name=name,
            marker={"symbol": "square", "size": 11, "color": colour},
        )
    return figure


def double_mass_figure(curve: pd.DataFrame, *, synthetic: bool) -> go.Figure:
    figure = theme.new_figure(
        synthetic=synthetic,
        showlegend=False,
        xaxis={"title": {"text": _("Neighbours, share of the total")}, "tickformat": ".0%"},
        yaxis={"title": {"text": _("This station, share of the total")}, "tickformat": ".0%"},
    )
    figure.add_scatter(
        x=[0, 1],
        y=[0, 1],
        mode="lines",
        line={"color": theme.MUTED, "width": 1, "dash": "dot"},
        hoverinfo="skip",
    )
    figure.add_scatter(
        x=curve["others"].cumsum().to_numpy(),
        y=curve["own"].cumsum().to_numpy(),
        text=curve.index.strftime("%Y-%m"),
        mode="lines",
        line={"color": theme.TOTAL, "width": 2},
        hovertemplate="%{text}<extra></extra>",
    )
    return figure


def runoff_ratio_figure(years: pd.DataFrame, *, synthetic: bool) -> go.Figure:
    figure = theme.new_figure(
        synthetic=synthetic,
        xaxis={"tickformat": "d", "dtick": 1 + len(years) // 12, "showgrid": False},
        yaxis={"title": {"text": _("Runoff / rain")}},
    )
    figure.add_bar(
        x=years.index.to_numpy(),
        y=years["ratio"].to_numpy(),
        customdata=years[["runoff_mm", "rain_mm"]].to_numpy(),
        marker={"color": theme.TOTAL},
        hovertemplate="%{x}: %{y:.2f} (%{customdata[0]:.0f} mm / %{customdata[1]:.0f} mm)<extra></extra>",
    )
    return figure

"""What a fit says of other days than those it was fitted on: the outlook, the filled record and drift."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from hydrodash.analysis.prediction.drift import SEASONS, Drift
from hydrodash.analysis.prediction.outlook import Outlook
from hydrodash.analysis.prediction.thresholds import needed_flow
from hydrodash.analysis.results.result import Result
from hydrodash.figures import theme
from hydrodash.figures.decimation import time_points
from hydrodash.figures.diagnostics import ZERO_LINE, through_time, titled
from hydrodash.figures.hydrograph import add_band, add_flow, output_name
from hydrodash.messages import _, format_unit


def outlook_figure(result: Result, outlook: Outlook, *, log: bool = False) -> go.Figure:
    """Draw the fan of the members over the usual range for the season, with the gauge's thresholds."""
    figure, unit = _flow_figure(result, log), format_unit(outlook.unit)
    fan, usual, station = outlook.fan(), outlook.usual, outlook.station
    whole, ahead = usual.index.to_numpy(), fan.index.to_numpy()
    _add_usual_range(figure, whole, usual)
    add_band(figure, ahead, (fan["low"].to_numpy(), fan["high"].to_numpy()), _("80% band"))
    if outlook.recent.notna().any():
        line: dict[str, object] = {"color": theme.OBSERVED, "width": 2}
        add_flow(
            figure, outlook.recent.index.to_numpy(), outlook.recent.to_numpy(), _("Observed"), unit, line
        )
    add_flow(
        figure, ahead, fan["median"].to_numpy(), _("Median"), unit, {"color": theme.SIMULATED, "width": 2}
    )
    if (needed := needed_flow(station, pd.DatetimeIndex(usual.index))) is not None:
        line = {"color": theme.TOTAL, "width": 1.5, "dash": "dash", "shape": "hv"}
        add_flow(figure, whole, needed, _("Needed"), unit, line)
    if station.warning_flow is not None:
        line = {"color": theme.MUTED, "width": 1.5, "dash": "dot"}
        add_flow(figure, whole, np.full(len(whole), station.warning_flow), _("Warning"), unit, line)
        # A warning far above the fan would flatten a dry season to a line.
        highest = np.nanmax(np.r_[fan["high"], usual["high"], outlook.recent])
        figure.data[-1].visible = "legendonly" if station.warning_flow > 2 * highest else True
    return figure


def _add_usual_range(figure: go.Figure, time: np.ndarray, usual: pd.DataFrame) -> None:
    add_band(figure, time, (usual["low"].to_numpy(), usual["high"].to_numpy()), _("Usual range"))
    figure.data[-1].fillcolor = theme.translucent(theme.MUTED, 0.15)


def _flow_figure(result: Result, log: bool = False) -> go.Figure:
    title = f"{output_name(result.output_kind)} ({format_unit(result.output_unit)})"
    scale = {"type": "log"} if log else {"rangemode": "tozero"} if result.output_kind == "discharge" else {}
    return through_time(result, titled(title, **scale))


def filled_figure(result: Result, filled: pd.DataFrame) -> go.Figure:
    """Draw a filled record, which has the columns flow, low, high and source."""
    figure, time = _flow_figure(result), filled.index.to_numpy()
    is_observed = (filled["source"] == "observed").to_numpy()
    # A filled stretch takes in the observed step at each end, so that the lines join.
    is_drawn = np.convolve(~is_observed, np.ones(3), "same") > 0
    for name, colour, shown in (
        (_("Observed"), theme.OBSERVED, is_observed),
        (_("Filled"), theme.SIMULATED, is_drawn),
    ):
        points = time_points(time, np.where(shown, filled["flow"], np.nan), None)
        figure.add_scatter(**points, name=name, mode="lines", line={"color": colour, "width": 1.2})
    return figure


def drift_figure(drift: Drift) -> go.Figure:
    """Draw each year's departure from the model. Pale bars are years that the fit was calibrated on."""
    title = _("Observed less expected") + (f" ({format_unit(drift.unit)})" if drift.is_level else "")
    figure = theme.new_figure(
        synthetic=drift.synthetic,
        barmode="group",
        xaxis=titled(_("Year in which the wet season starts"), tickformat="d", showgrid=False),
        yaxis=titled(title, tickformat="" if drift.is_level else "+.0%", **ZERO_LINE),
    )
    table = drift.table.reset_index()
    for season, colour in (("wet", theme.RAIN), ("dry", theme.SIMULATED)):
        rows = table[table["season"] == season]
        figure.add_bar(
            x=rows["year"],
            y=rows["departure"],
            name=_(SEASONS[season]).capitalize(),
            marker={"color": colour, "opacity": np.where(rows["calibrated"], 0.35, 1.0).tolist()},
        )
    return figure

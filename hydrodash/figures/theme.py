"""The look of every figure: one template, one palette, safe labels and the reader's formats."""

import html
from typing import Any

import plotly.graph_objects as go
import plotly.io as pio

from hydrodash.messages import _, current_language, format_unit
from hydrodash.messages.formats import localise_digits

# From Okabe and Ito's colour-blind-safe set. Each quantity keeps its colour everywhere.
RAIN = "#3D9BD6"
OBSERVED = "#1F2A37"
SIMULATED = "#D55E00"
FAST = "#E69F00"
SLOW = "#009E73"
TOTAL = "#0B5A8A"  # the whole unit hydrograph
OVERLAY = "#CC79A7"  # an estimate from elsewhere, laid over a fitted curve
MUTED = "#5B6776"
GRID = "#E8ECF1"
SYNTHETIC = "#8A4B00"
# For rivals: families, models, gauges. `rival_line` adds dashes, so colour is not the only cue.
RIVALS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#6B4FA3", "#7A6A3A")
SEQUENTIAL = ("#EEF6FB", "#C5E0F0", "#8CC2E0", "#4A9AC9", "#1B6CA3", "#0A3F66")
FONT = "Inter, system-ui, -apple-system, Segoe UI, Roboto, Helvetica, Arial, sans-serif"

_AXIS = {
    "gridcolor": GRID,
    "linecolor": "#C5CDD8",
    "zeroline": False,
    "automargin": True,
    "tickfont": {"size": 11, "color": MUTED},
    "title": {"font": {"size": 12, "color": MUTED}, "standoff": 6},
    "exponentformat": "power",
    "minexponent": 5,
}
# As the default, it is not checked again for each figure.
pio.templates.default = go.layout.Template(
    layout={
        "font": {"family": FONT, "size": 12, "color": OBSERVED},
        "colorway": RIVALS,
        "colorscale": {"sequential": SEQUENTIAL},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "margin": {"l": 52, "r": 12, "t": 28, "b": 28},
        "xaxis": _AXIS | {"showline": True, "ticks": "outside", "tickcolor": "#C5CDD8", "ticklen": 4},
        "yaxis": _AXIS,
        "legend": {"orientation": "h", "x": 0, "yref": "container", "y": 0, "yanchor": "bottom"},
        "hoverlabel": {
            "bgcolor": "white",
            "bordercolor": "#C5CDD8",
            "font": {"color": OBSERVED},
            "namelength": -1,
        },
        "modebar": {"bgcolor": "rgba(255,255,255,0)", "color": MUTED, "activecolor": TOTAL},
    }
)


def escape(text: object) -> str:
    """Make users' text safe for any Plotly label or hover template, which read tags and %{fields}."""
    return html.escape(str(text), quote=False).replace("%{", "%\N{ZERO WIDTH SPACE}{")


def with_unit(label: str, unit: str | None) -> str:
    """Return an axis title such as "Flow (m³/s)", escaped."""
    return escape(f"{label} ({format_unit(unit)})" if unit else label)


def translucent(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def rival_line(index: int, width: float = 1.8) -> dict[str, Any]:
    dashes = ("solid", "dash", "dot", "dashdot", "9px,3px")
    return {"color": RIVALS[index % len(RIVALS)], "dash": dashes[index % len(dashes)], "width": width}


def new_figure(*, synthetic: bool, **layout: Any) -> go.Figure:
    """Start a figure. Add notes with `add_annotation`, which keeps the synthetic mark."""
    figure = go.Figure(layout={"separators": localise_digits(".,"), **layout})
    if synthetic:
        figure.add_annotation(
            name="synthetic",
            text=_("Synthetic data"),
            xref="paper",
            yref="paper",
            x=0,
            y=1,
            xanchor="left",
            yanchor="bottom",
            yshift=4,
            showarrow=False,
            font={"size": 11, "color": SYNTHETIC},
            bgcolor="#FFF3DC",
            borderpad=2,
        )
    return figure


def graph_config(filename: str = "hydrodash") -> dict[str, Any]:
    """Configure Plotly with no outside link, and with dates and tools in the reader's language."""
    language = current_language()
    return {
        "displaylogo": False,
        "showSendToCloud": False,
        "showTips": False,
        "doubleClick": "autosize",
        "modeBarButtons": [["zoom2d", "pan2d", "zoomIn2d", "zoomOut2d", "autoScale2d", "toImage"]],
        "toImageButtonOptions": {"format": "png", "filename": filename, "scale": 2},
        "locale": language,
        "locales": {language: _plotly_locale(language)},
    }


def _plotly_locale(language: str) -> dict[str, Any]:
    from babel import dates

    def months(width: Any) -> list[str]:
        return [dates.get_month_names(width, locale=language)[month] for month in range(1, 13)]

    def days(width: Any) -> list[str]:
        return [dates.get_day_names(width, locale=language)[day] for day in (6, 0, 1, 2, 3, 4, 5)]

    return {
        "dictionary": {
            "Zoom": _("Zoom"),
            "Pan": _("Pan"),
            "Zoom in": _("Zoom in"),
            "Zoom out": _("Zoom out"),
            "Autoscale": _("Show everything"),
            "Download plot as a PNG": _("Download as PNG"),
        },
        "format": {
            "months": months("wide"),
            "shortMonths": months("abbreviated"),
            "days": days("wide"),
            "shortDays": days("abbreviated"),
            "date": "%d/%m/%Y",
            "dayMonth": "%-d %b",
            "dayMonthYear": "%-d %b %Y",
        },
    }

"""A Plotly figure with its downloads."""

from typing import Any

from dash import Input, Output, dcc, html

from hydrodash.analysis.results.answer import model_name
from hydrodash.analysis.results.result import Result
from hydrodash.figures.theme import graph_config, new_figure
from hydrodash.messages import _, fill
from hydrodash.records.project import Project
from hydrodash.reports.rivers import pair_name
from hydrodash.web.callbacks import clientside_callback
from hydrodash.web.components.basics import attributes


def graph(
    figure: Any = None, *, id: Any = None, label: str, height: int | str = 320, filename: str = "hydrodash"
) -> html.Div:
    """Show a figure. `label` describes it for screen readers, and `height` is in pixels or any CSS length."""
    if figure is None:
        figure = new_figure(synthetic=False, xaxis={"visible": False}, yaxis={"visible": False})
    config: Any = graph_config(filename)
    config["modeBarButtons"][0].remove("toImage")  # the buttons below also work by keyboard
    plot = dcc.Graph(
        figure=figure, config=config, responsive=True, style={"height": height}, **({"id": id} if id else {})
    )
    buttons = [
        html.Button(
            kind.upper(),
            className="link-button",
            title=_("Download the points that are drawn")
            if kind == "csv"
            else fill(_("Download this figure as {format}"), format=kind.upper()),
            **attributes(data_save_figure=kind, data_filename=filename),
        )
        for kind in ("png", "svg", "csv")
    ]
    return html.Div(
        [plot, html.Div(buttons, className="figure-tools")],
        className="figure",
        role="figure",
        **attributes(aria_label=label),
    )


def keep_zoom(graph_id: str, store_id: str) -> None:
    """Copy each zoom of a graph's time axis into a store. Plotly's other reports must not undo one."""
    clientside_callback(
        "relayout => /xaxis.range/.test(Object.keys(relayout ?? {})) ? relayout : dash_clientside.no_update",
        Output(store_id, "data"),
        Input(graph_id, "relayoutData"),
        prevent_initial_call=True,
    )


def subject(*parts: str) -> html.Span:
    """Return what a page's figures and tables are about.

    It goes into the title and the name of each download.
    """
    return html.Span(" · ".join(parts), className="figure-subject", hidden=True)


def run_subject(result: Result) -> html.Span:
    period = f"{result.start[:10]} – {result.end[:10]}"
    return subject(pair_name(result), model_name(result), period)


def project_subject(project: Project, *parts: str) -> html.Span:
    span = project.span()
    return subject(project.name, *parts, *([f"{span[0]} – {span[1]}"] if span else []))

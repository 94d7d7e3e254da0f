"""A Plotly figure with its downloads."""

from typing import Any

from dash import dcc, html

from hydrodash.figures.theme import graph_config, new_figure
from hydrodash.messages import _, fill
from hydrodash.web.components.basics import attributes


def graph(
    figure: Any = None, *, id: Any = None, label: str, height: int | str = 320, filename: str = "hydrodash"
) -> html.Div:
    """`label` says what the figure shows, for screen readers. `height` is in pixels, or any CSS length."""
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
            title=fill(_("Download this figure as {format}"), format=kind.upper()),
            **attributes(data_save_figure=kind, data_filename=filename),
        )
        for kind in ("png", "svg")
    ]
    return html.Div(
        [plot, html.Div(buttons, className="figure-tools")],
        className="figure",
        role="figure",
        **attributes(aria_label=label),
    )

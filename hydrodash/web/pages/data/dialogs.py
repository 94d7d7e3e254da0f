"""Asking before something is deleted."""

import dash_mantine_components as dmc
from dash import html

from hydrodash.messages import _


def confirmation(id: str, title: str) -> dmc.Modal:
    """Its parts have the ids "<id>-text", "<id>-yes" and "<id>-no"."""
    buttons = [
        dmc.Button(_("Cancel"), id=f"{id}-no", variant="default", className="push"),
        dmc.Button(_("Delete"), id=f"{id}-yes", color="red.9"),
    ]
    body = html.Div(
        [html.P(id=f"{id}-text", className="data-wrap"), html.Div(buttons, className="row")],
        className="stack",
    )
    return dmc.Modal(body, id=id, title=title, centered=True, withCloseButton=False)

"""The header's help. It is part of the page, so it works offline and in both languages."""

from enum import auto
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, html

from hydrodash.figures.matrix import MEASURES
from hydrodash.messages import N_, _
from hydrodash.reports.wording import SIGNAL_NOTE
from hydrodash.web import components as ui
from hydrodash.web.callbacks import clientside_callback
from hydrodash.web.ids import Ids

_PAGES = {
    N_("Data"): N_("Import rain and flow, check them, and say which way the water runs."),
    N_("Explore"): N_("Pick a rain gauge and a river, press Calibrate, and read the response time."),
    N_("Matrix"): N_("Calibrate every pair, and see the best gauge for each river."),
    N_("Compare"): N_("Try other models and gauges. Adopt a run to show it on every page."),
    N_("Storms"): N_("See what a storm would do, and how past storms behaved."),
    N_("Outlook"): N_("Set the flow to come against a demand or a warning, and fill the record's gaps."),
    N_("Runs"): N_("Follow the queue, and name, adopt or delete runs."),
    N_("Present"): N_("Show one sentence for each river, and download the briefing."),
}
_BADGES = {
    N_("Good"): N_("Quote the time with its range."),
    N_("Usable"): N_("Quote the time together with the caution that the page gives."),
    N_("Indicative only"): N_("The time is a rough guide. The page says why, and what to try."),
    N_("Do not rely on it"): N_("The records do not support a time."),
}


class HelpId(Ids):
    DRAWER = auto()
    OPEN = auto()


def help_button() -> list[Any]:
    def terms(title: str, meanings: dict[str, str]) -> list[Any]:
        items = [part for term, text in meanings.items() for part in (html.Dt(_(term)), html.Dd(_(text)))]
        return [html.H3(title), html.Dl(items, className="help-terms")]

    content = [
        *terms(_("Pages"), _PAGES),
        *terms(_("Verdict"), _BADGES),
        *terms(_("Measures"), {measure.label: measure.help for measure in MEASURES.values()}),
        html.P(_(SIGNAL_NOTE), className="muted"),
    ]
    drawer = dmc.Drawer(
        content,
        id=HelpId.DRAWER,
        title=_("Help"),
        position="right",
        zIndex=2000,
        closeButtonProps=ui.attributes(aria_label=_("Close")),
    )
    return [html.Button(_("Help"), id=HelpId.OPEN, className="link-button"), drawer]


clientside_callback(
    "() => true", Output(HelpId.DRAWER, "opened"), Input(HelpId.OPEN, "n_clicks"), prevent_initial_call=True
)

"""Storms: what if this one falls, the storms of a record, and those of a file."""

from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from hydrodash.messages import N_, _
from hydrodash.web import components as ui
from hydrodash.web.navigation import in_address
from hydrodash.web.pages.storms import events, from_file, what_if
from hydrodash.web.pages.storms.choices import CRITERIA_KEYS
from hydrodash.web.pages.storms.ids import StormsId
from hydrodash.web.view import Page, View

TABS = {"what-if": N_("What if"), "events": N_("Past storms"), "file": N_("Storm file")}


def layout(view: View) -> html.Div:
    tab = view.query["tab"] if view.query.get("tab") in TABS else "what-if"
    tabs: Any = dmc.Tabs(
        [
            dmc.TabsList([dmc.TabsTab(_(label), value=name) for name, label in TABS.items()]),
            *(
                dmc.TabsPanel(_content(view, tab) if name == tab else None, value=name, pt="sm")
                for name in TABS
            ),
        ],
        id=StormsId.TAB,
        value=tab,
        activateTabWithKeyboard=False,
    )
    return tabs


def _content(view: View, tab: str) -> Any:
    if tab == "file":
        return from_file.layout()
    rain = [station.id for station in view.project.of_kind("rain")]
    if not rain or view.output is None:
        link = dcc.Link(_("Add your data"), href=view.url("data"))
        return ui.card(
            ui.empty_state(_("Storms need a rain gauge and a flow gauge"), None, link, symbol="storms")
        )
    selects = ui.pair_selects(
        "storms", view.project, view.input if view.input in rain else None, view.output, upstream=False
    )
    if view.input not in rain:
        state = ui.empty_state(_("Choose the rain gauge where the storm falls"), symbol="storms")
        return ui.card(html.Div(selects, className="row fields"), state)
    content = (what_if if tab == "what-if" else events).layout(view, selects)
    return html.Div([content, ui.project_subject(view.project, view.pair_name)])


in_address({"tab": StormsId.TAB}, "open")
# The typed storm and the ground still make sense for another pair. What was chosen from the record does not.
_OF_ONE_PAIR = ["run", "source", "past", "scale", "without", "base", "method", *CRITERIA_KEYS.values()]
in_address({"input": StormsId.INPUT, "output": StormsId.OUTPUT}, "open", drop=_OF_ONE_PAIR)

PAGE = Page(N_("Storms"), layout)

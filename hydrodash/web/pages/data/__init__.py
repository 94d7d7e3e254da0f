"""The Data page: importing records, stations, availability, checks, map layers and projects."""

from typing import Any

from dash import dcc, html

from hydrodash.messages import N_, _
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.pages.data import availability, checks, importing, layers, projects, stations
from hydrodash.web.view import Page, View

TABS = {
    "import": (N_("Import"), importing.layout),
    "stations": (N_("Stations"), stations.layout),
    "availability": (N_("Availability"), availability.layout),
    "checks": (N_("Checks"), checks.layout),
    "layers": (N_("Map layers"), layers.layout),
    "projects": (N_("Projects"), projects.layout),
}


def layout(view: View) -> html.Div:
    usual = "import" if services.can_edit() else "stations"
    tab = view.query["tab"] if view.query.get("tab") in TABS else usual
    links = [
        dcc.Link(_(label), href=view.url("data", tab=name), className="current" * (name == tab))
        for name, (label, _layout) in TABS.items()
    ]
    tabs = html.Nav(links, className="nav data-tabs", **ui.attributes(aria_label=_("Data")))
    return html.Div([tabs, TABS[tab][1](view)], className="stack")


def first_project() -> Any:
    welcome = html.P(
        _("There is no project yet. Start with your records, or with a project's zip."), className="lead"
    )
    return html.Div([welcome, importing.layout(None), projects.import_card()], className="stack")


PAGE = Page(N_("Data"), layout, without_project=first_project)

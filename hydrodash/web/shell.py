"""What surrounds every page: the header, the banner and the credit, and the routing between pages."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, ClientsideFunction, Input, Output, State, dcc, html, set_props

from hydrodash.figures.theme import FONT
from hydrodash.messages import _, fill
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.callbacks import callback, clientside_callback
from hydrodash.web.errors import explain
from hydrodash.web.language import language_switch
from hydrodash.web.navigation import QUERY, url
from hydrodash.web.pages import HOME, find_pages
from hydrodash.web.view import Page, View, open_view

_BLUES = "E6F1F8 C5E0F0 A3CDE6 7FB8DB 569FCC 2F84B8 0B5A8A 094C75 073E60 05304B"
_SMALL = {"defaultProps": {"size": "xs"}}
THEME: Any = {
    "fontFamily": FONT,
    "colors": {"brand": [f"#{shade}" for shade in _BLUES.split()]},
    "primaryColor": "brand",
    "defaultRadius": 6,
    "respectReducedMotion": True,
    "components": {"SegmentedControl": _SMALL},
}


def layout() -> dmc.MantineProvider:
    pages = [{"name": name, "label": _(page.label), "href": url(name)} for name, page in find_pages().items()]
    offline = ui.alert(_("The server does not answer. This page carries on when it is back."), "bad")
    body = [
        html.A(_("Skip to the content"), href="#shell-page", className="skip-link"),
        _header(pages),
        html.Aside(id="shell-banner"),
        html.Main(id="shell-page", tabIndex=-1),
        html.Footer(id="shell-credit", className="credit"),
        html.Div(id="shell-message", className="message"),
        html.Div(offline, id="shell-offline", className="message", hidden=True),
        dcc.Store(id="shell-pages", data=pages),
        *(dcc.Store(id=f"shell-{name}") for name in ("moves", "address", "query", "remember", "go")),
        ui.poller("shell-poll", 2000),
    ]
    return dmc.MantineProvider(body, theme=THEME, forceColorScheme="light")


def _header(pages: list[dict[str, str]]) -> html.Header:
    logo = html.Img(src=url("assets/icons/logo.svg"), alt="", width=28, height=28)
    links = [
        dcc.Link([ui.icon(page["name"]), page["label"]], href=page["href"], id={"shell-link": page["name"]})
        for page in pages
    ]
    tools = [html.Div(id="shell-jobs"), language_switch(), services.account()]
    return html.Header(
        [
            dcc.Link([logo, "Hydrodash"], href=url(), className="brand"),
            html.Div(id="shell-picker", className="project-picker"),
            html.Nav(links, className="nav"),
            html.Div(tools, className="header-tools"),
        ],
        id="shell-header",
        className="header",
    )


def refresh_projects(chosen: str | None) -> None:
    """From a callback: draw the project picker again, as after a project is renamed."""
    options = [{"value": info.id, "label": info.name} for info in services.projects().list()]
    picker = dmc.Select(
        id="shell-project",
        data=options,
        value=chosen,
        placeholder=_("Project"),
        allowDeselect=False,
        checkIconPosition="right",
        comboboxProps={"width": 280, "position": "bottom-start"},
        **ui.attributes(aria_label=_("Project")),
    )
    drawn = html.Div([picker, dcc.Store(id="shell-project-drawn", data=chosen)], key=f"{chosen} {options}")
    set_props("shell-picker", {"children": [drawn]})


@callback(
    Output("shell-page", "children"),
    Output(QUERY, "data"),
    Output("shell-header", "hidden"),
    Output("shell-banner", "children"),
    Output("shell-credit", "children"),
    Input("shell-address", "data"),
    prevent_initial_call=True,
)
def draw_page(address: dict[str, Any]) -> tuple[Any, ...]:
    name = address["path"].removeprefix(url().rstrip("/")).strip("/") or HOME
    page, query, view = find_pages().get(name), address["query"] | {"page": name}, None
    try:
        try:
            view = open_view(query) if services.projects().list() else None
        finally:
            refresh_projects(view.project_id if view else None)
        query |= {"project": view.project_id} if view else {}
        content = _content(page, view)
    except Exception as error:
        start = dcc.Link(_("Go to the start"), href=url())
        content = [ui.failed_state(explain(error), start, title=_("This page cannot be shown"))]
    title = html.H1(_(page.label) if page else "Hydrodash", className="visually-hidden")
    bare = bool(page and view and not page.header)
    # A new key makes each drawing start afresh, with nothing left from the one before.
    body = html.Div([title, *content], key=str(address["moves"]), className="" if bare else "page stack")
    return [body], query, bare, _banner(view), view and _(view.project.credit)


def _content(page: Page | None, view: View | None) -> list[Any]:
    if page is None:
        return [ui.empty_state(_("There is no such page"), None, dcc.Link(_("Go to the start"), href=url()))]
    if view:
        return [*(ui.alert(str(problem)) for problem in view.problems), page.layout(view)]
    if page.without_project:
        return [page.without_project()]
    return [
        ui.empty_state(_("There is no project yet"), None, dcc.Link(_("Add your data"), href=url("data")))
    ]


def _banner(view: View | None) -> html.Div | None:
    if view is None or not view.project.synthetic:
        return None
    text = _(
        "The series of this project were generated, not measured. Results say nothing about real rivers."
    )
    return html.Div(
        [ui.icon("info"), html.Span([html.B(_("Synthetic data")), ". ", text])], className="banner"
    )


@callback(
    Output("shell-jobs", "children"),
    Input("shell-poll", "n_intervals"),
    State(QUERY, "data"),
    running=ui.paced("shell-poll"),
)
def show_jobs(_ticks: int, query: dict[str, str] | None) -> dcc.Link:
    try:
        activity = services.runs().activity()
    except Exception as error:
        badge, hint = ui.badge(_("No database"), "bad", ui.icon("error")), explain(error)
    else:
        jobs = activity.running + activity.queued
        hint = fill(
            _("Running: {running:,}. Waiting: {queued:,}. Workers: {workers}."),
            running=activity.running,
            queued=activity.queued,
            workers=activity.workers,
        )
        if not activity.workers:
            badge = ui.badge(_("No worker"), "bad", ui.icon("warning"))
        elif jobs:
            badge = ui.badge(fill(_("Jobs: {count:,}"), count=jobs), "info", html.Span(className="spinner"))
        else:
            badge = ui.badge(_("Ready"), "neutral", ui.icon("check"))
    return dcc.Link(
        badge, href=url("runs", project=(query or {}).get("project")), title=hint, className="jobs"
    )


def _in_browser(name: str, *dependencies: Any, **options: Any) -> None:
    clientside_callback(ClientsideFunction("shell", name), *dependencies, **options)


_in_browser("address", Output("shell-address", "data"), Input("shell-moves", "data"))
_in_browser("go", Input("shell-go", "data"), prevent_initial_call=True)
_in_browser(
    "pickProject",
    Input("shell-project", "value"),
    State("shell-project-drawn", "data"),
    prevent_initial_call=True,
)
_in_browser(
    "remember",
    Output(QUERY, "data", allow_duplicate=True),
    Input("shell-remember", "data"),
    State(QUERY, "data"),
    prevent_initial_call=True,
)
_in_browser(
    "links",
    Output({"shell-link": ALL}, "href"),
    Output({"shell-link": ALL}, "className"),
    Input(QUERY, "data"),
    State("shell-pages", "data"),
)

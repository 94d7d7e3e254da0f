"""What surrounds every page: the header, the banner and the credit; the routing; and the watch on jobs."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, ClientsideFunction, Input, Output, State, dcc, html
from flask import Blueprint, Response, abort, request

from hydrodash.figures.theme import FONT
from hydrodash.messages import _, fill
from hydrodash.store import Activity
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.callbacks import callback, clientside_callback
from hydrodash.web.errors import explain
from hydrodash.web.help import help_button
from hydrodash.web.language import language_switch
from hydrodash.web.navigation import QUERY, ShellId, url
from hydrodash.web.pages import HOME, find_pages
from hydrodash.web.regions import Drawing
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

blueprint = Blueprint("shell", __name__)


def layout() -> dmc.MantineProvider:
    pages = [{"name": name, "label": _(page.label), "href": url(name)} for name, page in find_pages().items()]
    offline = ui.alert(_("The server does not answer. This page carries on when it is back."), "bad")
    body = [
        html.A(_("Skip to the content"), href=f"#{ShellId.PAGE}", className="skip-link"),
        _header(pages),
        html.Aside(id=ShellId.BANNER),
        html.Main(id=ShellId.PAGE, tabIndex=-1),
        html.Footer(id=ShellId.CREDIT, className="credit"),
        html.Div(id=ShellId.MESSAGE, className="message"),
        html.Div(offline, id=ShellId.OFFLINE, className="message", hidden=True),
        _confirmation(),
        dcc.Store(id=ShellId.PAGES, data={"pages": pages, "regions": url("_regions")}),
        *(dcc.Store(id=id) for id in (ShellId.ADDRESS, ShellId.FRAME, QUERY, ShellId.ORDER, ShellId.TICK)),
    ]
    return dmc.MantineProvider(body, theme=THEME, forceColorScheme="light")


def _confirmation() -> html.Dialog:
    """Make the dialog that assets/controls.js opens for every `ui.delete_button`."""
    buttons = [
        dmc.Button(_("Cancel"), variant="default", className="push"),
        dmc.Button(_("Delete"), color="red.9", **ui.attributes(data_agree=True)),
    ]
    body = html.Div([html.P(id=ShellId.QUESTION), html.Div(buttons, className="row")], className="stack")
    return html.Dialog(
        body, id=ShellId.CONFIRM, className="card", **ui.attributes(aria_labelledby=ShellId.QUESTION)
    )


def _header(pages: list[dict[str, str]]) -> html.Header:
    logo = html.Img(src=url("assets/icons/logo.svg"), alt="", width=28, height=28)
    links = [
        dcc.Link([ui.icon(page["name"]), page["label"]], href=page["href"], id=ShellId.LINK.of(page["name"]))
        for page in pages
    ]
    tools = [html.Div(id=ShellId.JOBS), *help_button(), language_switch(), services.account()]
    return html.Header(
        [
            dcc.Link([logo, "Hydrodash"], href=url(), className="brand"),
            html.Div(id=ShellId.PICKER, className="project-picker"),
            html.Nav(links, className="nav"),
            html.Div(tools, className="header-tools"),
        ],
        id=ShellId.HEADER,
        className="header",
    )


def _picker(options: list[Any], chosen: str | None) -> list[html.Div]:
    picker = dmc.Select(
        id=ShellId.PROJECT,
        data=options,
        value=chosen,
        placeholder=_("Project"),
        allowDeselect=False,
        checkIconPosition="right",
        comboboxProps={"width": 280, "position": "bottom-start"},
        **ui.attributes(aria_label=_("Project")),
    )
    return [html.Div(picker, key=f"{chosen} {options}")]


@callback(
    Output(ShellId.PAGE, "children"),
    Output(QUERY, "data"),
    Output(ShellId.HEADER, "hidden"),
    Output(ShellId.BANNER, "children"),
    Output(ShellId.CREDIT, "children"),
    Output(ShellId.PICKER, "children"),
    Output(ShellId.FRAME, "data"),
    Input(ShellId.ADDRESS, "data"),
    prevent_initial_call=True,
)
def draw_page(address: dict[str, Any]) -> tuple[Any, ...]:
    name = address["path"].removeprefix(url().rstrip("/")).strip("/") or HOME
    page, query, view = find_pages().get(name), address["query"] | {"page": name}, None
    projects = []
    try:
        projects = [{"value": info.id, "label": info.name} for info in services.projects().list()]
        view = open_view(query) if projects else None
        query |= {"project": view.project_id} if view else {}
        content = _content(page, view)
    except Exception as error:
        start = dcc.Link(_("Go to the start"), href=url())
        content = [ui.failed_state(explain(error), start, title=_("This page cannot be shown"))]
    title = html.H1(_(page.label) if page else "Hydrodash", className="visually-hidden")
    bare = bool(page and view and not page.header)
    # A new key makes each drawing start afresh, with nothing left from the one before.
    body = html.Div([title, *content], key=str(address["moves"]), className="" if bare else "page stack")
    picker = _picker(projects, view.project_id if view else None)
    return [body], query, bare, _banner(view), view and _(view.project.credit), picker, address["moves"]


def _content(page: Page | None, view: View | None) -> list[Any]:
    if page is None:
        return [ui.empty_state(_("There is no such page"), None, dcc.Link(_("Go to the start"), href=url()))]
    if view:
        # Downloads take the nearest subject, so this one stands in where a page gives none.
        subject = ui.project_subject(view.project)
        return [*(ui.alert(str(problem)) for problem in view.problems), page.layout(view), subject]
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
        [ui.icon("info"), html.Span([html.B(_("Synthetic data")), ". ", text])], className="banner synthetic"
    )


@blueprint.post("/_regions")
def draw_regions() -> Response:
    """Answer the browser's one poll with the state of the jobs and the changes in the page's regions."""
    match request.get_json():
        case {"query": dict(query), "fields": dict(fields), "shown": dict(shown)}:
            drawing, project, busy, more = Drawing(shown), query.get("project"), False, False
        case _:
            abort(400)
    try:
        pulse = services.runs().pulse(project or "")
        badge, hint = _jobs(services.runs().activity())
    except Exception as error:
        badge, hint = ui.badge(_("No database"), "bad", ui.icon("error")), explain(error)
    else:
        busy = bool(pulse.workers and pulse.queued + pulse.running)
        more = drawing.put_regions(query, fields, (pulse.revision, pulse.jobs, pulse.workers), pulse.progress)
    link = dcc.Link(badge, href=url("runs", project=project), title=hint, className="jobs")
    drawing.put(ShellId.JOBS, {ShellId.JOBS: link})
    return Response(drawing.to_json(busy=busy, more=more), mimetype="application/json")


def _jobs(activity: Activity) -> tuple[html.Span, str]:
    hint = fill(
        _("Running: {running:,}. Waiting: {queued:,}. Workers: {workers}."),
        running=activity.running,
        queued=activity.queued,
        workers=activity.workers,
    )
    if not activity.workers:
        return ui.badge(_("No worker"), "bad", ui.icon("warning")), hint
    if jobs := activity.running + activity.queued:
        return ui.badge(fill(_("Jobs: {count:,}"), count=jobs), "info", html.Span(className="spinner")), hint
    return ui.badge(_("Ready"), "neutral", ui.icon("check")), hint


def _in_browser(name: str, *dependencies: Any, **options: Any) -> None:
    clientside_callback(ClientsideFunction("shell", name), *dependencies, **options)


_in_browser("start", Input(ShellId.PAGES, "data"))
_in_browser("obey", Input(ShellId.ORDER, "data"), prevent_initial_call=True)
_in_browser("pickProject", Input(ShellId.PROJECT, "value"), prevent_initial_call=True)
_in_browser(
    "links",
    Output(ShellId.LINK.of(ALL), "href"),
    Output(ShellId.LINK.of(ALL), "className"),
    Input(QUERY, "data"),
    State(ShellId.PAGES, "data"),
)

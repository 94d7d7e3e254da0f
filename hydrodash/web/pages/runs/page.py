"""The filters, the two tables and their actions."""

import datetime as dt
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import dash_mantine_components as dmc
from dash import Input, Output, State, ctx, dcc, html, no_update

from hydrodash.analysis.tasks import CALIBRATION
from hydrodash.messages import _, fill
from hydrodash.records.project import OUTPUT_KINDS
from hydrodash.store import Activity, Run, Status
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.callbacks import callback, clientside_callback
from hydrodash.web.components.run_status import STATUS_LABELS
from hydrodash.web.downloads import runs_url
from hydrodash.web.errors import show_message
from hydrodash.web.navigation import QUERY, Query, remember, url
from hydrodash.web.pages.runs.rows import action_button, runs_table
from hydrodash.web.view import View, open_view

PAGE_ROWS = 25
QUEUE_ROWS = 5
ENDED: tuple[Status, ...] = ("done", "failed", "cancelled")
# Keys of the address. `input` and `output` are not filters: they carry the pair from page to page.
FILTERS = ("status", "from", "to", "kind", "user")


def layout(view: View) -> html.Div:
    def menu(key: str, label: str, everything: str, options: list[dict[str, str]]) -> dmc.Select:
        return ui.select(
            f"runs-{key}",
            label,
            options,
            view.query.get(key),
            placeholder=everything,
            clearable=True,
            searchable=key in ("from", "to"),
            clearButtonProps=ui.attributes(aria_label=_("Clear")),
        )

    statuses = [{"value": status, "label": _(label)} for status, label in STATUS_LABELS.items()]
    filters = [
        menu("status", _("Status"), _("All that have ended"), statuses),
        menu(
            "from", _("From"), _("Any station"), ui.station_options(view.project.of_kind("rain", "discharge"))
        ),
        menu("to", _("To"), _("Any station"), ui.station_options(view.project.of_kind(*OUTPUT_KINDS))),
        menu(
            "kind",
            _("Kind of job"),
            _("Calibrations"),
            [{"value": "all", "label": _("With their follow-up jobs")}],
        ),
        dmc.TextInput(
            id="runs-user",
            label=_("Started by"),
            placeholder=_("Anyone"),
            value=view.query.get("user", ""),
            debounce=400,
            className="field",
            display=None if services.config().sign_in_required or "user" in view.query else "none",
        ),
    ]
    pager = [
        html.Span(id="runs-range", className="muted small push"),
        dmc.Button(_("Newer"), id="runs-newer", variant="default", size="xs", disabled=True),
        dmc.Button(_("Older"), id="runs-older", variant="default", size="xs", disabled=True),
    ]
    history = ui.card(
        html.Div(
            [
                html.Div(filters, className="row fields"),
                html.Div(id="runs-history"),
                html.Div(pager, className="row"),
            ],
            className="stack",
        ),
        title=_("History"),
        actions=[ui.download_link(_("All calibrations as CSV"), runs_url(view.project_id))],
    )
    stores = [dcc.Store(id=f"runs-{name}") for name in ("zone", "action", "acted", "shown")]
    return html.Div(
        [html.Div(id="runs-queue"), history, *stores, ui.poller("runs-poll", 1500)], className="stack runs"
    )


clientside_callback(
    "() => Intl.DateTimeFormat().resolvedOptions().timeZone",
    Output("runs-zone", "data"),
    Input("runs-zone", "id"),
)


def _zone(name: str | None) -> dt.tzinfo:
    """Times are shown as on the visitor's clock."""
    try:
        return ZoneInfo(name or "UTC")
    except (ZoneInfoNotFoundError, ValueError, OSError):
        return dt.UTC


def _skipped(query: Query) -> int:
    text = query.get("skip", "")
    return int(text) if text.isdecimal() and len(text) < 10 else 0


@callback(
    *(Input(f"runs-{key}", "value") for key in FILTERS), State(QUERY, "data"), prevent_initial_call=True
)
def choose_filters(*values: Any) -> None:
    *chosen, query = values
    filters = {key: (value or "").strip() or None for key, value in zip(FILTERS, chosen, strict=True)}
    remember(query, replace=False, skip=None, **filters)


@callback(
    Input("runs-newer", "n_clicks"),
    Input("runs-older", "n_clicks"),
    State(QUERY, "data"),
    prevent_initial_call=True,
)
def turn_page(_newer: int, _older: int, query: Query) -> None:
    step = PAGE_ROWS if ctx.triggered_id == "runs-older" else -PAGE_ROWS
    remember(query, skip=max(0, _skipped(query) + step) or None)


@callback(
    Output("runs-acted", "data"),
    Input("runs-action", "data"),
    State(QUERY, "data"),
    prevent_initial_call=True,
)
def act(order: dict[str, Any], query: Query) -> dict[str, Any]:
    editor = services.editor()
    if order["action"] == "cancel":
        editor.cancel(order["run"])
    elif order["action"] == "cancel-all":
        editor.cancel_all(open_view(query).project_id)
    elif editor.run_again(order["run"]).status == "done":
        show_message(_("This has already been run on today's records, so the stored result stands."), "info")
    return order


@callback(
    Output("runs-queue", "children"),
    Output("runs-history", "children"),
    Output("runs-range", "children"),
    Output("runs-newer", "disabled"),
    Output("runs-older", "disabled"),
    Output("runs-shown", "data"),
    Input("runs-poll", "n_intervals"),
    Input("runs-acted", "data"),
    Input("runs-zone", "data"),
    Input(QUERY, "data"),
    State("runs-shown", "data"),
    running=ui.paced("runs-poll"),
)
def refresh(
    _ticks: int, _acted: object, zone_name: str | None, query: Query, shown: dict[str, str] | None
) -> Any:
    if query.get("page") != "runs":
        return (no_update,) * 6
    view, zone, skipped = open_view(query), _zone(zone_name), _skipped(query)
    activity, next_up = services.runs().activity(view.project_id), _head_of_queue(view.project_id)
    listed = _history(view, skipped)
    page, has_older = listed[:PAGE_ROWS], len(listed) > PAGE_ROWS

    # Each table keeps its focus and its open downloads until its own rows change.
    now = {"queue": repr((activity, _states(next_up), zone)), "history": repr((query, _states(listed), zone))}
    changed = {name for name in now if now[name] != (shown or {}).get(name)}
    if not changed:
        return (no_update,) * 6
    span = (
        fill(_("Rows {first:,} to {last:,}"), first=skipped + 1, last=skipped + len(page)) if page else None
    )
    return (
        _queue_card(view, activity, next_up, zone) if "queue" in changed else no_update,
        (runs_table(page, view.project, zone) if page else _no_rows(view))
        if "history" in changed
        else no_update,
        span,
        not skipped,
        not has_older,
        now,
    )


def _states(runs: list[Run]) -> list[tuple[str, str, int, float]]:
    return [(run.id, run.status, round(100 * run.progress), run.created_at.timestamp()) for run in runs]


def _head_of_queue(project_id: str) -> list[Run]:
    """The running jobs, then the oldest of those that wait."""
    runs = services.runs()
    running = runs.list(project_id, kind=None, status="running", limit=PAGE_ROWS)
    newer = max(0, runs.count(project_id, kind=None, status="queued") - QUEUE_ROWS)
    return running + runs.list(project_id, kind=None, status="queued", limit=QUEUE_ROWS, offset=newer)[::-1]


def _history(view: View, skipped: int) -> list[Run]:
    """One row more than a page, to learn whether there is an older one."""
    query = view.query
    return services.runs().list(
        view.project_id,
        kind=None if query.get("kind") == "all" else CALIBRATION,
        status=[status for status in STATUS_LABELS if status == query.get("status")] or ENDED,
        input=query.get("from"),
        output=query.get("to"),
        user=query.get("user"),
        limit=PAGE_ROWS + 1,
        offset=skipped,
    )


def _queue_card(view: View, activity: Activity, runs: list[Run], zone: dt.tzinfo) -> html.Section:
    counts = fill(
        _("Running: {running:,}. Waiting: {queued:,}. Workers: {workers}."),
        running=activity.running,
        queued=activity.queued,
        workers=activity.workers,
    )
    actions: list[Any] = [html.Span(counts, className="muted small")]
    if not runs:
        return ui.card(
            html.P(_("Nothing is running or waiting in this project."), className="muted"),
            title=_("Queue"),
            actions=actions,
        )
    if services.can_edit():
        actions.append(action_button(_("Cancel all"), "cancel-all"))
    body: list[Any] = [
        None if activity.workers else ui.waiting_state(compact=True),
        runs_table(runs, view.project, zone),
    ]
    if (more := activity.running + activity.queued - len(runs)) > 0:
        everything = url("runs", project=view.project_id, status="queued", kind="all")
        body.append(
            dcc.Link(fill(_("Further jobs: {count:,}"), count=more), href=everything, className="small")
        )
    return ui.card(html.Div(body, className="stack tight"), title=_("Queue"), actions=actions)


def _no_rows(view: View) -> html.Div:
    if any(key in view.query for key in (*FILTERS, "skip")):
        everything = dcc.Link(_("Show all runs"), href=view.url("runs"))
        return ui.empty_state(_("No run matches these filters"), None, everything, symbol="runs")
    start = dcc.Link(_("Calibrate a pair in Explore"), href=view.url("explore"))
    return ui.empty_state(_("No run has ended yet"), None, start, symbol="runs")

"""The filters, the two tables and their actions."""

import datetime as dt
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import dash_mantine_components as dmc
from dash import ALL, Input, Output, ctx, dcc, html

from hydrodash.analysis.tasks import CALIBRATION
from hydrodash.messages import _, fill
from hydrodash.records.project import OUTPUT_KINDS
from hydrodash.store import Activity, Run, Status
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.callbacks import clientside_callback
from hydrodash.web.components.run_status import STATUS_LABELS
from hydrodash.web.downloads import runs_url
from hydrodash.web.errors import show_message
from hydrodash.web.navigation import Query, in_address, remember, url
from hydrodash.web.pages.runs import curation
from hydrodash.web.pages.runs.ids import RunsId
from hydrodash.web.pages.runs.rows import action_button, runs_table
from hydrodash.web.regions import Changes, action, region
from hydrodash.web.view import View

PAGE_ROWS = 25
QUEUE_ROWS = 5
ENDED: tuple[Status, ...] = ("done", "failed", "cancelled")
# Keys of the address. `input` and `output` are not filters: they carry the pair from page to page.
FILTERS = {key: RunsId[key.upper()] for key in ("status", "from", "to", "kind", "user")}


def layout(view: View) -> html.Div:
    def menu(key: str, label: str, everything: str, options: list[dict[str, str]]) -> dmc.Select:
        return ui.select(
            FILTERS[key],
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
            id=RunsId.USER,
            label=_("Started by"),
            placeholder=_("Anyone"),
            value=view.query.get("user", ""),
            debounce=400,
            className="field",
            display=None if services.config().sign_in_required or "user" in view.query else "none",
        ),
    ]
    pager = [
        html.Span(id=RunsId.RANGE, className="muted small push"),
        dmc.Button(_("Newer"), id=RunsId.NEWER, variant="default", size="xs", disabled=True),
        dmc.Button(_("Older"), id=RunsId.OLDER, variant="default", size="xs", disabled=True),
    ]
    history = ui.card(
        html.Div(
            [
                html.Div(filters, className="row fields"),
                html.Div(id=RunsId.HISTORY),
                html.Div(pager, className="row"),
            ],
            className="stack",
        ),
        title=_("History"),
        actions=[ui.download_link(_("All calibrations as CSV"), runs_url(view.project_id))],
    )
    return html.Div(
        [html.Div(id=RunsId.QUEUE), history, curation.dialog(), dcc.Store(id=RunsId.ZONE)],
        className="stack runs",
    )


clientside_callback(
    "() => Intl.DateTimeFormat().resolvedOptions().timeZone",
    Output(RunsId.ZONE, "data"),
    Input(RunsId.ZONE, "id"),
)


def _zone(name: str | None) -> dt.tzinfo:
    """Return the visitor's time zone, in which times are shown."""
    try:
        return ZoneInfo(name or "UTC")
    except (ZoneInfoNotFoundError, ValueError, OSError):
        return dt.UTC


def _skipped(query: Query) -> int:
    text = query.get("skip", "")
    return int(text) if text.isdecimal() and len(text) < 10 else 0


in_address(FILTERS, "push", drop=["skip"])


@action([Input(id, "n_clicks") for id in (RunsId.NEWER, RunsId.OLDER)])
def turn_page(view: View) -> None:
    step = PAGE_ROWS if ctx.triggered_id == RunsId.OLDER else -PAGE_ROWS
    remember(view.query, skip=max(0, _skipped(view.query) + step) or None)


@action(RunsId.CANCEL.of(ALL))
def cancel(_view: View, run_id: str) -> None:
    services.editor().cancel(run_id)


@action(RunsId.CANCEL_ALL.of(ALL))
def cancel_all(_view: View, project_id: str) -> None:
    services.editor().cancel_all(project_id)


@action(RunsId.AGAIN.of(ALL))
def run_again(_view: View, run_id: str) -> None:
    if services.editor().run_again(run_id).status == "done":
        show_message(_("This has already been run on today's records, so the stored result stands."), "info")


@region(RunsId.QUEUE, Input(RunsId.ZONE, "data"), live=True)
def draw_queue(view: View, zone: str | None) -> Changes:
    activity = services.runs().activity(view.project_id)
    return {RunsId.QUEUE: _queue_card(view, activity, _head_of_queue(view.project_id), _zone(zone))}


@region(RunsId.HISTORY, Input(RunsId.ZONE, "data"))
def draw_history(view: View, zone: str | None) -> Changes:
    skipped = _skipped(view.query)
    listed = _history(view, skipped)
    page = listed[:PAGE_ROWS]
    span = fill(_("Rows {first:,} to {last:,}"), first=skipped + 1, last=skipped + len(page))
    return {
        RunsId.HISTORY: runs_table(page, view.project, _zone(zone)) if page else _no_rows(view),
        RunsId.RANGE: span if page else None,
        RunsId.NEWER: {"disabled": not skipped},
        RunsId.OLDER: {"disabled": len(listed) <= PAGE_ROWS},
    }


def _head_of_queue(project_id: str) -> list[Run]:
    """Return the running jobs, then the oldest of those that wait."""
    runs = services.runs()
    running = runs.list(project_id, kind=None, status="running", limit=PAGE_ROWS)
    newer = max(0, runs.count(project_id, kind=None, status="queued") - QUEUE_ROWS)
    return running + runs.list(project_id, kind=None, status="queued", limit=QUEUE_ROWS, offset=newer)[::-1]


def _history(view: View, skipped: int) -> list[Run]:
    """Read one row more than a page, to learn whether there is an older one."""
    query = view.query
    return services.runs().list(
        view.project_id,
        kind=None if query.get("kind") == "all" else CALIBRATION,
        status=[status for status in STATUS_LABELS if status == query.get("status")] or ENDED,
        input=query.get("from"),
        output=query.get("to"),
        user=query.get("user", "").strip() or None,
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
        actions.append(action_button(_("Cancel all"), RunsId.CANCEL_ALL.of(view.project_id)))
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

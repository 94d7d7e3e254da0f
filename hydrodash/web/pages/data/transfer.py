"""Files to and from the browser.

Until an import is confirmed, its files stay in the browser, which sends them to whichever web process
answers. So nothing is staged on the server. The answer to an upload is a stream of JSON lines: progress,
then the properties to set on the page. `protocol` has the messages, and assets/data.js is the other half.
"""

import contextvars
import io
import json
import queue
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from typing import Any

import flask
from dash import html
from plotly.io.json import to_json_plotly
from werkzeug.datastructures import FileStorage

from hydrodash.core.progress import Cancelled, Progress
from hydrodash.messages import InputError, _, fill
from hydrodash.records.limits import MAX_FILES
from hydrodash.records.reading.limits import MAX_FILE_BYTES, MEGABYTE
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.errors import explain
from hydrodash.web.navigation import url
from hydrodash.web.pages.data.protocol import ListedFile, Order, Reply, Upload, Zone

blueprint = flask.Blueprint("data", __name__)

_PROGRESS_EVERY_S = 0.15
_KEEP_ALIVE_S = 5


Handler = Callable[[list[Upload], Order, Progress], Reply]
_handlers: dict[str, Handler] = {}


def receives(zone: Zone) -> Callable[[Handler], Handler]:
    """Make a function the handler of the files dropped on `drop_zone(zone, ...)`."""
    return lambda handler: _handlers.setdefault(zone, handler)


def _limit_mb(zone: str | None) -> int:
    """A project may be as large as any that the product exports."""
    config = services.config()
    if zone == "project":
        return max(config.max_upload_mb, config.max_unpacked_mb)
    return min(config.max_upload_mb, MAX_FILE_BYTES // MEGABYTE)


def drop_zone(zone: Zone, title: str, hint: str, project_id: str | None, *, many: bool = True) -> html.Div:
    """Draw a button that also takes dropped files, with a progress bar and a place for refusals."""
    if not services.can_edit():
        return ui.alert(_("Only an editor can add files."), "info")
    limit_mb = _limit_mb(zone)
    size = fill(_("Up to {limit} MB a file."), limit=limit_mb)
    button = html.Button(
        [ui.icon("upload"), html.B(title), html.Span(f"{hint} {size}", className="muted small")],
        id=f"data-{zone}-drop",
        className="drop-zone",
    )
    progress = html.Div(
        [
            html.Span(className="spinner"),
            html.Span(className="upload-stage"),
            html.Progress(max=1, **ui.attributes(aria_label=_("Progress"))),
        ],
        className="upload-progress",
        role="status",
    )
    words = {
        "sending": _("Sending…"),
        "working": _("Reading…"),
        "large": _("{name} is larger than the limit of {limit} MB. Split it by station or by period."),
        "together": _("One import takes up to {limit} MB in {count} files. Import these in several parts."),
        "unreadable": _("{name} cannot be opened. If it is a folder, choose the files in it."),
        "lost": _("The upload failed: the server did not answer, or refused its size. Try again."),
        "refused": _("The server refused the upload. Reload the page, and sign in if it asks you to."),
    }
    settings = {
        "zone": zone,
        "project": project_id,
        "url": url("data/upload", zone=zone),
        "many": many,
        "limitMb": limit_mb,
        "mostFiles": MAX_FILES,
        "words": words,
    }
    refusal = html.Div(className="alert tone-bad upload-refusal", role="alert")
    return html.Div(
        [button, progress, refusal],
        className="stack tight",
        **ui.attributes(data_upload=json.dumps(settings)),
    )


@blueprint.post("/data/upload")
def upload() -> flask.Response:
    try:
        services.editor()
        handler, uploads, order = _parse(flask.request)
    except InputError as error:
        return flask.Response(_line({"error": str(error)}), mimetype="application/x-ndjson")
    lines = _stream(lambda progress: handler(uploads, order, progress))
    return flask.Response(
        flask.stream_with_context(lines), mimetype="application/x-ndjson", headers={"X-Accel-Buffering": "no"}
    )


def _parse(request: flask.Request) -> tuple[Handler, list[Upload], Order]:
    zone = request.args.get("zone")
    request.max_form_parts = MAX_FILES + 1
    request.max_content_length = (max(services.config().max_upload_mb, _limit_mb(zone)) + 8) * MEGABYTE
    try:
        order = Order.model_validate_json(request.files["order"].read())
        if zone not in (None, order.zone):
            raise ValueError(zone)
    except (KeyError, ValueError):
        raise InputError("The upload is incomplete. Reload the page and try again.") from None
    on_disk = order.zone == "project"
    uploads = [_upload(file, request.files.get(file.key), on_disk=on_disk) for file in order.files]
    return _handlers[order.zone], uploads, order


def _upload(listed: ListedFile, sent: FileStorage | None, *, on_disk: bool) -> Upload:
    key, name, digest = listed.key, listed.name, listed.digest or ""
    if sent is None or not on_disk:
        return Upload(key, name, None if sent is None else sent.read(), digest)
    file, sent.stream = sent.stream, io.BytesIO()  # Flask would close it before the work is done.
    return Upload(key, name, None, digest, file)


def _stream(work: Callable[[Progress], Reply]) -> Iterator[str]:
    """Do the work in a thread, and report on it. It is stopped if the browser goes away."""
    messages: queue.SimpleQueue[tuple[str, bool]] = queue.SimpleQueue()
    abandoned = threading.Event()
    context = contextvars.copy_context()  # the visitor's language, and Flask's request
    reported_at = time.monotonic()

    def progress(fraction: float) -> None:
        nonlocal reported_at
        if abandoned.is_set():
            raise Cancelled
        if time.monotonic() - reported_at > _PROGRESS_EVERY_S:
            reported_at = time.monotonic()
            messages.put((_line({"progress": fraction}), False))

    def run() -> None:
        try:
            messages.put((_line(vars(work(progress))), True))
        except Cancelled:
            pass
        except Exception as error:
            messages.put((_line({"error": explain(error)}), True))

    def lines() -> Iterator[str]:
        threading.Thread(target=context.run, args=[run], daemon=True).start()
        try:
            last = False
            while not last:
                try:
                    line, last = messages.get(timeout=_KEEP_ALIVE_S)
                except queue.Empty:
                    line = "\n"
                yield line
        finally:
            abandoned.set()

    return lines()


def _line(message: dict[str, Any]) -> str:
    return to_json_plotly(message) + "\n"


def export_url(project_id: str, *, current_only: bool = False) -> str:
    return url("data/project.zip", project=project_id, runs="current" if current_only else None)


@blueprint.get("/data/project.zip")
def export() -> flask.Response:
    info = services.projects().get(flask.request.args.get("project"))
    if info is None:
        return flask.Response(_("There is no such project."), 404, mimetype="text/plain")
    name = f"{info.id}{'-synthetic' * info.synthetic}.zip"
    with ExitStack() as on_failure:
        file = on_failure.enter_context(tempfile.TemporaryFile(dir=services.config().home))
        services.projects().write(info.id, file, current_only=flask.request.args.get("runs") == "current")
        on_failure.pop_all()  # Flask closes the file once it is sent.
    file.seek(0)
    return flask.send_file(file, as_attachment=True, download_name=name)

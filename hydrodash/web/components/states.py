"""What a page shows in place of a result: nothing yet, waiting, running or failed."""

from typing import Any

from dash import html

from hydrodash.messages import _, format_percent
from hydrodash.store import Run
from hydrodash.web import services
from hydrodash.web.components.basics import attributes, icon


def _state(kind: str, symbol: Any, title: str, text: Any, extra: tuple[Any, ...], compact: bool) -> html.Div:
    words = [html.P(title, className="state-title"), html.P(text, className="state-text")]
    return html.Div(
        [symbol, html.Div(words, className="state-words"), *extra],
        className=f"state state-{kind}" + " compact" * compact,
        role="alert" if kind == "failed" else "status",
    )


def empty_state(
    title: str, text: Any = None, *actions: Any, symbol: str = "info", compact: bool = False
) -> html.Div:
    """Say that there is nothing to show. `compact` gives one row, for use above other content."""
    return _state("empty", icon(symbol), title, text, actions, compact)


def waiting_state(*actions: Any, compact: bool = False) -> html.Div:
    """Draw a job in the queue. It says so when no worker is there to take it."""
    if services.runs().activity().workers:
        title, text = _("Waiting in the queue"), _("It starts as soon as a worker is free.")
    else:
        title = _("Waiting for a worker")
        text = _("No worker is running at the moment. The job is kept; “hydrodash worker” starts one.")
    return _state("waiting", icon("clock"), title, text, actions, compact)


def running_state(
    title: str, fraction: float | None = None, *actions: Any, text: str | None = None, compact: bool = False
) -> html.Div:
    bar = html.Progress(value=str(fraction or 0), max=1, **attributes(aria_label=title))
    text = text or (format_percent(fraction) if fraction else None)
    return _state(
        "running",
        html.Span(className="spinner"),
        title,
        text,
        actions if fraction is None else (bar, *actions),
        compact,
    )


def failed_state(reason: object, *actions: Any, title: str | None = None, compact: bool = False) -> html.Div:
    return _state("failed", icon("error"), title or _("The run failed"), str(reason), actions, compact)


def run_state(run: Run, *actions: Any, title: str | None = None, compact: bool = False) -> html.Div | None:
    """Draw the state of a job of any kind, with `title` while it runs; None once it is done."""
    match run.status:
        case "queued":
            return waiting_state(*actions, compact=compact)
        case "running":
            return running_state(title or _("Calibrating"), run.progress, *actions, compact=compact)
        case "failed":
            return failed_state(run.error, *actions, compact=compact)
        case "cancelled":
            return empty_state(_("The run was cancelled"), None, *actions, symbol="close", compact=compact)
    return None

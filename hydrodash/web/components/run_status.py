"""A run's status in a word, for rows of tables."""

from dash import html

from hydrodash.messages import N_, _
from hydrodash.store import Run, Status
from hydrodash.web.components.basics import Tone, badge, icon

STATUS_LABELS: dict[Status, str] = {
    "queued": N_("Waiting"),
    "running": N_("Running"),
    "done": N_("Done"),
    "failed": N_("Failed"),
    "cancelled": N_("Cancelled"),
}
_LOOKS: dict[Status, tuple[Tone, str]] = {
    "queued": ("neutral", "clock"),
    "running": ("info", "play"),
    "done": ("good", "check"),
    "failed": ("bad", "error"),
    "cancelled": ("neutral", "close"),
}


def status_badge(run: Run) -> html.Span:
    tone, symbol = _LOOKS[run.status]
    return badge(_(STATUS_LABELS[run.status]), tone, icon(symbol))

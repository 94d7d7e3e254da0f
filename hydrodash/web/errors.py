"""How any failure in a callback reaches the visitor: as one plain sentence."""

import logging
import secrets

from dash import html, set_props

from hydrodash.messages import InputError, _, fill
from hydrodash.web.components.basics import Tone, alert, attributes, icon
from hydrodash.web.navigation import ShellId

log = logging.getLogger(__name__)


def explain(error: Exception) -> str:
    """Word an error.

    Bad input and a lost database name their own cause; anything else is logged under a reference.
    """
    if isinstance(error, InputError):
        return str(error)
    reference = secrets.token_hex(3)
    log.error("Unexpected error %s", reference, exc_info=error)
    return fill(
        _("Something went wrong. Try again; the server's log has the details under {reference}."),
        reference=reference,
    )


def message(text: str, tone: Tone = "bad") -> html.Div:
    """Return the children of `ShellId.MESSAGE`. They stay until the visitor's next click."""
    return alert(text, tone, html.Button(icon("close"), **attributes(aria_label=_("Close"))))


def show_message(text: str, tone: Tone = "bad") -> None:
    """Show a message from a callback or an action."""
    set_props(ShellId.MESSAGE, {"children": message(text, tone)})


def report(error: Exception) -> None:
    show_message(explain(error))

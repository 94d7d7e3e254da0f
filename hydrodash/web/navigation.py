"""Addresses. Every link is made here, so that the app also works under a URL prefix."""

import json
import time
from collections.abc import Mapping, Sequence
from enum import auto
from typing import Literal
from urllib.parse import urlencode

from dash import Input, set_props
from flask import current_app, g

from hydrodash.web.callbacks import clientside_callback
from hydrodash.web.ids import Ids


class ShellId(Ids):
    HEADER = auto()
    PICKER = auto()
    PROJECT = auto()
    LINK = auto()
    JOBS = auto()
    BANNER = auto()
    PAGE = auto()
    CREDIT = auto()
    MESSAGE = auto()
    OFFLINE = auto()
    CONFIRM = auto()
    QUESTION = auto()
    # Stores
    PAGES = auto()
    ADDRESS = auto()  # the address to lay out
    FRAME = auto()  # the number of the address that is laid out
    QUERY = auto()
    ORDER = auto()  # from a callback to assets/shell.js
    TICK = auto()


# A dcc.Store that mirrors the address: its query, with "project" filled in, and "page".
QUERY = ShellId.QUERY

Query = dict[str, str]


def url(path: str = "", /, **query: object) -> str:
    """Return the address of a page or route, as in `url("explore", project=1, run=7)`. None is left out."""
    given = urlencode({name: value for name, value in query.items() if value is not None})
    return current_app.config["URL_PREFIX"] + path + (f"?{given}" if given else "")


def in_address(
    controls: Mapping[str, str | Input],
    how: Literal["replace", "push", "open"] = "replace",
    *,
    drop: Sequence[str] = (),
) -> None:
    """Have the browser write these controls' values into the address, under these keys, when one changes.

    An id stands for its "value". A list is joined with commas, True is "1", and an empty value removes its
    key. The members of a family are written under their own names. The keys in `drop` are removed.
    With "push", Back undoes the choice. "open" also lays the page out afresh.
    """
    inputs = [each if isinstance(each, Input) else Input(each, "value") for each in controls.values()]
    arguments = json.dumps([[*controls], how, drop])
    clientside_callback(f"() => hydrodash.chose(...{arguments})", *inputs, prevent_initial_call=True)


def go_to(href: str) -> None:
    """Open an address made by `url` from a callback, laying its page out afresh."""
    _order({"href": href})


def remember(query: Query, /, *, replace: bool = False, **changes: object) -> None:
    """Write what a callback has made, such as a run's id, into the address. None removes a key.

    Nothing is written if the visitor has left the page, project or pair of `query` meanwhile.
    Back returns to the address before, unless `replace` is set. For a control's value use `in_address`.
    """
    order = {
        "on": {key: query.get(key) for key in ("page", "project", "input", "output")},
        "changes": {name: None if value is None else str(value) for name, value in changes.items()},
        "how": "replace" if replace else "push",
    }
    _order(order)


def _order(order: Mapping[str, object]) -> None:
    """Send an order to assets/shell.js. Its time makes it differ from the one before."""
    g.order = {**order, "at": time.time()}
    set_props(ShellId.ORDER, {"data": g.order})

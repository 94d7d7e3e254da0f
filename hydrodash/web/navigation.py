"""Addresses. Every link is made here, so that the app also works under a URL prefix."""

import time
from urllib.parse import urlencode

from dash import set_props
from flask import current_app

# A dcc.Store that mirrors the address: its query, with "project" filled in, and "page".
QUERY = "shell-query"

Query = dict[str, str]


def url(path: str = "", /, **query: object) -> str:
    """The address of a page or route, as in `url("explore", project=1, run=7)`. None is left out."""
    given = urlencode({name: value for name, value in query.items() if value is not None})
    return current_app.config["URL_PREFIX"] + path + (f"?{given}" if given else "")


def go_to(href: str) -> None:
    """From a callback: open an address made by `url`, drawing its page afresh."""
    set_props("shell-go", {"data": {"href": href, "at": time.time()}})


def remember(query: Query, /, *, replace: bool = False, **changes: object) -> None:
    """From a callback: write changes into the address (None removes a key) without drawing the page again.

    Back returns to the address before, unless `replace` is set. `QUERY` then changes, as an Input too.
    """
    texts = {name: None if value is None else str(value) for name, value in changes.items()}
    order = {
        "page": query.get("page"),
        "project": query.get("project"),
        "changes": texts,
        "replace": replace,
        "at": time.time(),
    }
    set_props("shell-remember", {"data": order})

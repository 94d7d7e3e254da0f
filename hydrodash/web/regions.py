"""The parts of a page that follow its address and the project's revision, and the clicks that change those.

assets/shell.js asks for them, one request at a time. The docstring of `hydrodash.web` shows their use.
"""

import hashlib
import json
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, wraps
from typing import Any

from dash import Dash, Input, State, ctx, set_props
from flask import g
from plotly.io.json import to_json_plotly

from hydrodash.web.callbacks import Function, callback
from hydrodash.web.errors import explain, message
from hydrodash.web.navigation import QUERY, Query, ShellId
from hydrodash.web.view import View, open_view

# By component id: a dict of its new properties, or else its new children.
Changes = dict[Any, Any]


@dataclass(frozen=True)
class Region:
    draw: Callable[..., Changes]
    anchor: Input
    fields: tuple[Input, ...]
    live: bool
    late: bool


REGIONS: dict[str, Region] = {}


def region(
    anchor: str, *fields: Input, live: bool = False, late: bool = False
) -> Callable[[Function], Function]:
    """Declare `draw(view, *values of the fields) -> Changes`, for whenever `anchor` is on the page.

    `fields` are controls that the address does not hold. One that is not on the page gives None, and a
    family gives a dict by name. A `live` region is also drawn as running jobs progress, so keep it small.
    A `late` one lets the others appear first.
    """

    def keep(draw: Function) -> Function:
        REGIONS[anchor] = Region(draw, Input(anchor, "id"), fields, live, late)
        return draw

    return keep


def action(button: Any, *fields: State) -> Callable[[Function], Function]:
    """Declare `act(view, *values of the fields)`, for a click on `button`. The regions follow at once.

    With a family of buttons, the clicked one's name comes before the values. A list of Inputs in place of
    the button acts when one of them is given a value. It may return `Changes`.
    """

    triggers = button if isinstance(button, list) else [Input(button, "n_clicks")]

    def keep(act: Function) -> Function:
        @callback(*triggers, State(QUERY, "data"), *fields, prevent_initial_call=True)
        @wraps(act)
        def clicked(*_values: Any) -> None:
            # `ctx.triggered` has no value for an id with an accent, so the inputs are searched instead.
            inputs = [each for one in ctx.inputs_list for each in (one if isinstance(one, list) else [one])]
            changed = ctx.triggered_prop_ids.values()
            given = [each["id"] for each in inputs if each["id"] in changed and each.get("value")]
            if not given:  # The button has only appeared.
                return
            query, *values = map(_value_of, ctx.states_list)
            name = given[0].values() if isinstance(given[0], dict) else ()
            for id, change in (act(open_view(query), *name, *values) or {}).items():
                set_props(id, _props(change))
            if "order" not in g:  # The browser ticks after it has obeyed an order.
                set_props(ShellId.TICK, {"data": {"acted": time.time()}})

        return act

    return keep


def _value_of(field: Any) -> Any:
    if isinstance(field, list):
        return {name: each.get("value") for each in field for name in each["id"].values()}
    return field.get("value")


def _props(change: Any) -> dict[str, Any]:
    return change if isinstance(change, dict) else {"children": change}


def register_regions(app: Dash) -> None:
    """One callback in the browser gathers the address and every region's fields."""
    fields = {str(field): field for each in REGIONS.values() for field in (each.anchor, *each.fields)}
    app.clientside_callback(
        f"(tick, frame, query) => hydrodash.watch(tick, frame, query, {json.dumps([*fields])})",
        *(Input(id, "data") for id in (ShellId.TICK, ShellId.FRAME, QUERY)),
        *(Input(each.component_id, each.component_property, allow_optional=True) for each in fields.values()),
    )


_WAITING = "late regions"  # In `shown`, this counts the answers that they have waited.
# They let a quick job start and end. They cannot wait for ever, as many jobs bring news in every answer.
_MOST_WAITS = 3


class Drawing:
    """One answer to the browser: the properties that differ from those it shows.

    `shown` goes to the browser and back. For each part of the page it holds a digest of what the part was
    drawn from, and a digest of each property that was sent.
    """

    def __init__(self, shown: dict[str, dict[str, str]]) -> None:
        self.shown = shown
        self._changes: list[str] = []

    def put(self, part: str, changes: Changes, source: str = "") -> None:
        before, now = self.shown.get(part, {}), {"source": source}
        for id, change in changes.items():
            for name, value in _props(change).items():
                key, text = f"{id}.{name}", to_json_plotly([id, {name: value}])
                now[key] = _digest(text)
                if now[key] != before.get(key):
                    self._changes.append(text)
        self.shown[part] = now

    def put_regions(self, query: Query, fields: Mapping[str, Any], revision: object, progress: float) -> bool:
        """Draw the regions whose source has changed. True if late ones are left for the next answer."""
        view: Callable[[], View] = cache(lambda: open_view(query))
        earlier = len(self._changes)
        waits = int(self.shown.pop(_WAITING, {}).get("answers", 0))
        for name, each in sorted(REGIONS.items(), key=lambda item: item[1].late):
            values = [fields.get(str(field)) for field in each.fields]
            source = _digest(json.dumps([query, values, repr(revision), each.live and progress]))
            if not fields.get(str(each.anchor)) or source == self.shown.get(name, {}).get("source"):
                continue
            if each.late and waits < _MOST_WAITS and len(self._changes) > earlier:
                self.shown[_WAITING] = {"answers": str(waits + 1)}
                return True
            try:
                changes = each.draw(view(), *values)
            except Exception as error:
                changes = {ShellId.MESSAGE: message(explain(error))}
            self.put(name, changes, source)
        return False

    def to_json(self, **more: object) -> str:
        return f'{{"changes":[{",".join(self._changes)}],{json.dumps({"shown": self.shown, **more})[1:]}'


def _digest(text: str) -> str:
    return hashlib.blake2b(text.encode(), digest_size=8).hexdigest()

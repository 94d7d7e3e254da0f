"""What the tabs of Compare share: each asks for a batch of ordinary runs and shows what has come of it.

A tab is a `Tab` and a line in `TABS`. The page submits, cancels and draws for it.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from urllib.parse import unquote

from dash import dcc

from hydrodash.analysis.request.settings import Request
from hydrodash.analysis.results.result import Result
from hydrodash.messages import _
from hydrodash.store import Run
from hydrodash.web import services
from hydrodash.web.navigation import url
from hydrodash.web.pages.compare.ids import CompareId
from hydrodash.web.view import View


@dataclass(frozen=True)
class Batch:
    requests: list[Request]
    runs: list[Run | None]  # in step with the requests; None if never asked for

    @property
    def active(self) -> list[Run]:
        return [run for run in self.runs if run and run.active]

    @property
    def ended(self) -> int:
        """How many are done or have failed."""
        return sum(run is not None and run.status in ("done", "failed") for run in self.runs)

    @property
    def complete(self) -> bool:
        return self.ended == len(self.requests)

    @cached_property
    def results(self) -> dict[str, Result]:
        """The results of the done runs, by run id, without their series."""
        return services.runs().results(self.runs)

    @property
    def stopped(self) -> list[Run]:
        """The runs that ended without a result."""
        return [run for run in self.runs if run and run.status in ("failed", "cancelled")]


@dataclass(frozen=True)
class Tab:
    """One kind of comparison. Its texts are marked with N_."""

    name: str  # its `tab` in the address
    label: str
    action: str  # on the button
    intro: str  # what the button will do
    requests: Callable[[View], list[Request]]  # may raise InputError, which is shown in place of results
    results: Callable[[View, Batch], list[Any]]  # drawn again as runs end, and only once one has
    controls: Callable[[View], list[Any]] = lambda view: []  # their ids come from `option_id`
    uses_input: bool = True  # False hides the choice of the input station


def base_request(view: View) -> Request:
    """Take the request of the run in the address, else of the pair's current run, else the project's."""
    if known := view.run or view.current:
        return known.request
    return Request(input=view.input or "", output=view.output or "", settings=view.info.settings)


def option_id(key: str) -> dict[str, str]:
    """Return the id of a control whose `value` is kept in the address, as `view.query[key]`."""
    return CompareId.OPTION.of(key)


def option_list(view: View, key: str, allowed: Sequence[str]) -> list[str]:
    """Return the value of a control that holds a list, in the order of `allowed`."""
    chosen = {unquote(item) for item in view.query.get(key, "").split(",")}
    return [item for item in allowed if item in chosen]


def open_link(label: str, run_id: str) -> dcc.Link:
    return dcc.Link(label, href=url("explore", run=run_id), title=_("Open in Explore"))

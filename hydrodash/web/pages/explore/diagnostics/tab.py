"""What a tab of diagnostics is, and how it waits for a job."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import plotly.graph_objects as go

from hydrodash.analysis.results.result import Result
from hydrodash.messages import InputError
from hydrodash.store import Run
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.pages.explore.ids import DiagnosticsId
from hydrodash.web.regions import Changes

HEIGHT = 360
# The id of a control whose value reaches `ShownRun.options` under its name.
option_id = DiagnosticsId.OPTION.of


class Unfinished(Exception):
    """The tab needs a job that is not done. The panel shows the job's state in its place."""

    def __init__(self, job: Run) -> None:
        self.job = job


@dataclass(frozen=True)
class ShownRun:
    """The run that a tab shows, and the values of the tab's controls."""

    run_id: str
    options: Mapping[str, Any] = field(default_factory=dict)

    @cached_property
    def result(self) -> Result:
        return services.runs().result(self.run_id)

    def finished(self, kind: str, options: Mapping[str, Any] | None = None) -> Run:
        """Return the run's follow-up of this kind, which is asked for if it never was."""
        job = services.runs().follow_up(self.run_id, kind, options)
        if job is None:
            if not services.can_edit():
                raise InputError("This is computed when an editor first opens the tab.")
            job = services.editor().submit_follow_up(self.run_id, kind, options)
        if job.status != "done":
            raise Unfinished(job)
        return job


@dataclass(frozen=True)
class Tab:
    label: str  # marked with N_
    help: str  # how to read it, marked with N_
    draw: Callable[[ShownRun], Any]
    controls: Callable[[ShownRun], Any] | None = None
    beside: Callable[[ShownRun], Changes] = lambda shown: {}  # to the controls, as their values change


def graph(figure: go.Figure, label: str, name: str, height: int = HEIGHT) -> Any:
    return ui.graph(figure, id=f"diagnostics-{name}", label=label, height=height, filename=name)

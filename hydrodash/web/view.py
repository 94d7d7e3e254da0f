"""What a page is, and what an address asks it to show."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from hydrodash.messages import InputError, Message
from hydrodash.records.project import OUTPUT_KINDS, Project
from hydrodash.store import Current, ProjectInfo, Run
from hydrodash.web import services
from hydrodash.web.navigation import Query, url


@dataclass(frozen=True)
class View:
    query: Query
    info: ProjectInfo
    project: Project
    input: str | None  # None only when the project has no station for it
    output: str | None
    run: Run | None  # a calibration of this pair, in any status
    problems: tuple[Message, ...] = ()  # what the address named that does not exist

    @property
    def project_id(self) -> str:
        return self.info.id

    @cached_property
    def current(self) -> Current | None:
        """The pair's adopted run, or else the one from the project's settings, and any job for it."""
        found = services.runs().current(self.project_id, input=self.input, output=self.output)
        return found.get((str(self.input), str(self.output)))

    @cached_property
    def adopted(self) -> Run | None:
        """The run on rain that was last adopted for this river, from any gauges."""
        rain = {station.id for station in self.project.of_kind("rain")}
        found = services.runs().current(self.project_id, output=self.output).values()
        runs = [each.run for each in found if each.run and each.adopted and each.run.input in rain]
        return max(runs, key=lambda run: run.adopted_at or run.created_at, default=None)

    @property
    def pair_name(self) -> str:
        return " → ".join(self.project.stations[id].label for id in (self.input, self.output) if id)

    def url(self, page: str, **changes: object) -> str:
        """Return the address of another page on the same project, pair and run."""
        here = {"project": self.project_id, "input": self.input, "output": self.output}
        return url(page, **here | {"run": self.run and self.run.id} | changes)


@dataclass(frozen=True)
class Page:
    label: str  # marked with N_
    layout: Callable[[View], Any]
    header: bool = True  # False gives the page the whole window; the synthetic banner and the credit stay
    without_project: Callable[[], Any] | None = None  # its layout while there is no project at all


def open_view(query: Query) -> View:
    """Read an address. What it leaves out is filled in: the first project, and its usual or adopted pair."""
    run = services.runs().get(query["run"]) if query.get("run") else None
    run = run if run and run.parent_id is None else None
    info = _project_info(query.get("project") or (run.project_id if run else None))
    project = services.projects().load(info.id)
    problems = []
    if query.get("run") and run is None:
        problems.append(Message("There is no run {id}. Its project may have been deleted.", id=query["run"]))
    if run and (run.project_id, run.input, run.output) == (
        info.id,
        query.get("input") or run.input,
        query.get("output") or run.output,
    ):
        return View(query, info, project, run.input, run.output, run)

    def choose(key: str, fitting: list[str], usual: list[str]) -> str | None:
        wanted = query.get(key)
        if wanted and wanted not in fitting:
            problems.append(Message("This project has no suitable station called {id}.", id=wanted))
        return next((id for id in (wanted, *usual) if id in fitting), None)

    rain, gauges = ([station.id for station in project.of_kind(*kinds)] for kinds in (["rain"], OUTPUT_KINDS))
    usual = project.default_pair or ()
    output = choose("output", gauges, [*usual[1:], *gauges])
    source = choose("input", rain + gauges, [id for id in (*usual[:1], *rain, *gauges) if id != output])
    view = View(query, info, project, source, output, None, tuple(problems))
    if not query.get("input") and output and (adopted := view.adopted):
        return replace(view, input=adopted.input, run=adopted)
    return view


def _project_info(wanted: str | None) -> ProjectInfo:
    by_id = {info.id: info for info in services.projects().list()}
    info = (
        by_id.get(wanted)
        if wanted
        else by_id.get(services.config().start_project) or next(iter(by_id.values()), None)
    )
    if info is None:
        raise InputError("There is no project {id}. It may have been deleted.", id=wanted or "")
    return info

"""Reading runs. Nothing here changes one, so viewers may use all of it."""

import builtins
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any, get_args

from sqlalchemy import Connection, Row, Select, func, select

from hydrodash.analysis.request.identity import pair_request, same_model
from hydrodash.analysis.request.settings import Request, Settings
from hydrodash.analysis.results.measures import Connectivity, RunSeries, Uncertainty
from hydrodash.analysis.results.result import Result
from hydrodash.analysis.results.schema import Outcome, Schema
from hydrodash.analysis.tasks import CALIBRATION
from hydrodash.messages import InputError
from hydrodash.records.packing import canonical_json
from hydrodash.records.project import Project
from hydrodash.store import tables
from hydrodash.store.arrays import unpack_outcome
from hydrodash.store.current import Current, Reason, choose, why_outdated
from hydrodash.store.database import Database, in_chunks
from hydrodash.store.projects import Projects, project_row, settings_from_json
from hydrodash.store.run_record import (
    ACTIVE,
    UNFITTED_FIELDS,
    Pair,
    Plan,
    Run,
    Status,
    pair_of,
    parse_request,
    plan_calibrations,
)

_table = tables.runs
ATTACHED: dict[str, type[Schema]] = {"uncertainty": Uncertainty, "connectivity": Connectivity}


@dataclass(frozen=True)
class Activity:
    queued: int
    running: int
    workers: int  # alive, on any machine


@dataclass(frozen=True)
class Pulse:
    """All that a page needs to tell whether it must be drawn again."""

    revision: int | None  # None once the project has been deleted
    jobs: str  # changes when a job of the project is added, starts or ends, but not as it advances
    queued: int
    running: int
    progress: float  # the mean of the running jobs, 0 to 1
    workers: int  # alive, on any machine


class Runs:
    def __init__(self, database: Database, projects: Projects, worker_timeout_seconds: float) -> None:
        self._database = database
        self._projects = projects
        self._worker_timeout_seconds = worker_timeout_seconds

    def get(self, run_id: str | None) -> Run | None:
        return self.get_many([str(run_id)])[0]

    def get_many(self, run_ids: Sequence[str]) -> builtins.list[Run | None]:
        found = {run.id: run for run in self._among(Run.query(), _table.c.id, run_ids)}
        return [found.get(run_id) for run_id in run_ids]

    def list(
        self,
        project_id: str | None = None,
        *,
        kind: str | None = CALIBRATION,
        status: Status | Sequence[Status] | None = None,
        input: str | None = None,
        output: str | None = None,
        user: str | None = None,
        limit: int | None = None,
        offset: int = 0,
    ) -> builtins.list[Run]:
        """List runs, newest first. A filter that is None lets everything through."""
        filters = _filters(
            project_id=project_id, kind=kind, status=status, input=input, output=output, user_name=user
        )
        query = Run.query().where(*filters).order_by(_table.c.position.desc()).limit(limit).offset(offset)
        with self._database.read() as connection:
            return [Run.from_row(row) for row in connection.execute(query)]

    def count(
        self,
        project_id: str | None = None,
        *,
        kind: str | None = CALIBRATION,
        status: Status | Sequence[Status] | None = None,
    ) -> int:
        filters = _filters(project_id=project_id, kind=kind, status=status)
        with self._database.read() as connection:
            return connection.execute(select(func.count()).select_from(_table).where(*filters)).scalar_one()

    def plan(self, project_id: str, requests: Iterable[Request]) -> builtins.list[Plan]:
        row = self._projects.row(project_id)
        return plan_calibrations(row, self._projects.assemble(row), requests)

    def find(self, project_id: str, requests: Iterable[Request]) -> builtins.list[Run | None]:
        """Find each request's run on the present records and version, or None if it was never asked."""
        return self.get_many([plan.id for plan in self.plan(project_id, requests)])

    def current(
        self,
        project_id: str,
        *,
        input: str | None = None,
        output: str | None = None,
        settings: Settings | None = None,
    ) -> dict[Pair, Current]:
        """Return the current run of each pair that has a result or a job, by input and output.

        That is the adopted run, or else the one from the project's settings, outdated if need be. A river's
        run on weighted gauges has the input WEIGHTED. `settings` stand in for the project's own.
        """
        row = self._projects.row(project_id)
        project, settings = self._projects.assemble(row), settings or settings_from_json(row.settings)
        asked = select(*_table.c["id", "request", "adopted_at"]).where(
            _table.c.status != "cancelled",
            *_filters(project_id=project_id, kind=CALIBRATION, input=input or None, output=output),
        )
        by_pair: dict[Pair, builtins.list[Row]] = {}
        with self._database.read() as connection:
            for entry in connection.execute(asked.order_by(_table.c.position.desc())):
                request = parse_request(entry.request)
                pair = pair_of(request)
                if input in (None, pair[0]) and {request.input, request.output} <= project.stations.keys():
                    by_pair.setdefault(pair, []).append(entry)
        ids = {pair: _candidates(project, settings, entries) for pair, entries in by_pair.items()}
        runs = {run.id: run for run in self._among(Run.query(), _table.c.id, [*chain(*ids.values())])}
        outdated = _outdated(row, project, [*runs.values()])
        chosen = {pair: choose([runs[id] for id in ids[pair] if id in runs], outdated) for pair in ids}
        return {pair: current for pair, current in chosen.items() if current}

    def outdated(self, runs: Iterable[Run]) -> dict[str, tuple[Reason, ...]]:
        """Tell by run id why each calibration no longer matches its project.

        The list is empty for one that does.
        """
        reasons: dict[str, tuple[Reason, ...]] = {}
        runs = [run for run in runs if run.kind == CALIBRATION]
        for project_id in {run.project_id for run in runs}:
            row, own = self._projects.row(project_id), [run for run in runs if run.project_id == project_id]
            reasons |= _outdated(row, self._projects.assemble(row), own)
        return reasons

    def predecessors(self, run_ids: Sequence[str]) -> dict[str, Run]:
        """Find by run id the earlier result that each of these runs brought up to date, if there is one."""
        query = Run.query().filter_by(status="done").order_by(_table.c.position)
        return {str(run.successor_id): run for run in self._among(query, _table.c.successor_id, run_ids)}

    def follow_ups(self, run_ids: Sequence[str], kinds: Iterable[str] | None = None) -> builtins.list[Run]:
        """Return the follow-ups of these runs, each run's oldest first."""
        query = Run.query().where(*_filters(kind=kinds and [*kinds])).order_by(_table.c.position)
        return self._among(query, _table.c.parent_id, run_ids)

    def follow_up(self, run_id: str, kind: str, options: Mapping[str, Any] | None = None) -> Run | None:
        """Return the newest follow-up of this kind with these options, in any status."""
        text = canonical_json(options or {})
        return next(
            (run for run in self.follow_ups([run_id], [kind])[::-1] if run.request_json == text), None
        )

    def outcome(self, run_id: str, prefix: str = "") -> Outcome:
        """Return the summary of a done run of any kind, and the arrays whose names start with `prefix`."""
        with self._database.read_at_one_moment() as connection:
            row = run_row(connection, run_id)
            own = connection.execute(select(tables.run_arrays).filter_by(run_id=run_id)).first()
            if row.summary is None or own is None:
                raise InputError("This run has no result.")
            shared = select(tables.versions.c.data).filter_by(project_id=row.project_id)
            parts = connection.scalars(shared.where(tables.versions.c.digest.in_(own.shared or ()))).all()
        return Outcome(json.loads(row.summary), unpack_outcome([own.data, *parts], prefix))

    def result(self, run_id: str) -> Result:
        """Read a done calibration with its arrays, and its uncertainty and connectivity if those are done."""
        arrays = self.outcome(run_id).arrays
        result = self.results([self.get(run_id)]).get(run_id)
        if result is None:
            raise InputError("This run has no result.")
        return result.model_copy(update={"series": RunSeries(**arrays)})

    def results(self, runs: Iterable[Run | None]) -> dict[str, Result]:
        """Read the results of the done calibrations among `runs`, by run id and without arrays.

        Stations have today's names, because renaming one outdates no run.
        """
        done = [(run, result) for run in runs if run and (result := run.result)]
        labels = {id: _labels(self._projects.row(id)) for id in {run.project_id for run, _result in done}}
        results = {run.id: _renamed(result, labels[run.project_id]) for run, result in done}
        for child in self.follow_ups([*results], ATTACHED):
            if child.parent_id and child.summary_json:
                attached = {child.kind: ATTACHED[child.kind].model_validate(child.summary)}
                results[child.parent_id] = results[child.parent_id].model_copy(update=attached)
        return results

    def project(self, run_id: str) -> Project:
        """Return the stations and series that a run used, as they were.

        What changes no fit is as it is today.
        """
        with self._database.read() as connection:
            run = run_row(connection, run_id)
            row = project_row(connection, run.project_id)
        today = {station["id"]: station for station in row.contents["stations"]}
        stations = [
            {name: value for name, value in then.items() if name not in UNFITTED_FIELDS}
            | {name: value for name, value in today.get(then["id"], then).items() if name in UNFITTED_FIELDS}
            for then in run.snapshot["stations"]
        ]
        credit = row.contents["credit"] or run.snapshot["credit"]
        return self._projects.assemble(row, run.snapshot | {"stations": stations, "credit": credit})

    def activity(self, project_id: str | None = None) -> Activity:
        """Count the jobs of every kind, in one project or in all."""
        jobs = select(_table.c.status, func.count()).where(*_filters(project_id=project_id, status=ACTIVE))
        alive = tables.workers.c.seen_at > self._database.now - self._worker_timeout_seconds
        with self._database.read() as connection:
            counts = dict(connection.execute(jobs.group_by(_table.c.status)).all())
            workers = connection.execute(select(func.count()).where(alive)).scalar_one()
        return Activity(counts.get("queued", 0), counts.get("running", 0), workers)

    def pulse(self, project_id: str) -> Pulse:
        """Read what has changed in one query on indexes, as every open page does several times a second."""
        own, status = _table.c.project_id == project_id, _table.c.status
        alive = tables.workers.c.seen_at > self._database.now - self._worker_timeout_seconds
        parts: builtins.list[Select] = [
            select(tables.projects.c.revision).filter_by(id=project_id),
            select(func.count()).where(alive),
            select(func.avg(_table.c.progress)).where(own, status == "running"),
            # The positions tell one running job from another, and a job from its second try.
            select(func.sum(_table.c.position)).where(own, status == "running"),
            select(func.max(_table.c.position)).where(own),
            *(select(func.count()).where(own, status == name) for name in get_args(Status)),
        ]
        with self._database.read() as connection:
            row = connection.execute(select(*(part.scalar_subquery() for part in parts))).one()
        revision, workers, progress, *marks = row
        queued, running = marks[2:4]
        return Pulse(
            revision, "-".join(str(n or 0) for n in marks), queued, running, progress or 0.0, workers
        )

    def _among(self, query: Select, column: Any, run_ids: Sequence[str]) -> builtins.list[Run]:
        with self._database.read() as connection:
            return [
                Run.from_row(row)
                for chunk in in_chunks([run_id for run_id in run_ids if is_run_id(run_id)])
                for row in connection.execute(query.where(column.in_(chunk))).all()
            ]


def _candidates(project: Project, settings: Settings, entries: Sequence[Row]) -> list[str]:
    """List the ids of a pair's runs that could be its current run, or the job that will replace it."""
    requests = {entry.id: parse_request(entry.request) for entry in entries}
    if adopted := next((requests[entry.id] for entry in entries if entry.adopted_at), None):
        return [id for id, request in requests.items() if request == adopted]
    any_request = requests[entries[0].id]
    usual = pair_request(project, settings, any_request.input, any_request.output).settings
    return [id for id, request in requests.items() if same_model(request.settings, usual)]


def _outdated(row: Row, project: Project, runs: Sequence[Run]) -> dict[str, tuple[Reason, ...]]:
    requests = {run.request_json: run.request for run in runs}
    plans = dict(zip(requests, plan_calibrations(row, project, requests.values()), strict=True))
    return {run.id: why_outdated(run, plans[run.request_json].snapshot) for run in runs}


def _labels(project: Row) -> dict[str, str]:
    return {station["id"]: station.get("name") or station["id"] for station in project.contents["stations"]}


def _renamed(result: Result, labels: Mapping[str, str]) -> Result:
    names = {id: labels.get(id, name) for id, name in result.names.items()}
    return result if names == result.names else result.model_copy(update={"names": names})


def run_row(connection: Connection, run_id: str) -> Row:
    row = connection.execute(select(_table).filter_by(id=run_id)).first() if is_run_id(run_id) else None
    if row is None:
        raise InputError("There is no run {id}. Its project may have been deleted.", id=run_id)
    return row


def is_run_id(text: object) -> bool:
    return isinstance(text, str) and re.fullmatch(r"[0-9a-f]{16}", text) is not None


def _filters(**wanted: str | Iterable[str] | None) -> list[Any]:
    return [
        _table.c[name] == value if isinstance(value, str) else _table.c[name].in_(value)
        for name, value in wanted.items()
        if value is not None
    ]

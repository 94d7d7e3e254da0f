"""Reading runs. Nothing here changes one, so viewers may use all of it."""

import builtins
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, Row, Select, func, select

from hydrodash.analysis.result import Connectivity, Result, RunSeries, Uncertainty
from hydrodash.analysis.schema import Outcome, Schema
from hydrodash.analysis.settings import Request
from hydrodash.analysis.tasks import CALIBRATION
from hydrodash.messages import InputError
from hydrodash.records.project import Project
from hydrodash.store import tables
from hydrodash.store.database import Database, in_chunks
from hydrodash.store.packing import canonical_json, unpack_arrays
from hydrodash.store.projects import Projects, project_row
from hydrodash.store.run import ACTIVE, Plan, Run, Status, plan_calibrations

_table = tables.runs
ATTACHED: dict[str, type[Schema]] = {"uncertainty": Uncertainty, "connectivity": Connectivity}


@dataclass(frozen=True)
class Activity:
    queued: int
    running: int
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
        """Newest first. A filter that is None lets everything through."""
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
        """The run of each request on the present records and version, in any status; None if never asked."""
        return self.get_many([plan.id for plan in self.plan(project_id, requests)])

    def follow_ups(self, run_ids: Sequence[str], kinds: Iterable[str] | None = None) -> builtins.list[Run]:
        """The follow-ups of these runs, each run's oldest first."""
        query = Run.query().where(*_filters(kind=kinds and [*kinds])).order_by(_table.c.position)
        return self._among(query, _table.c.parent_id, run_ids)

    def follow_up(self, run_id: str, kind: str, options: Mapping[str, Any] | None = None) -> Run | None:
        """The newest follow-up of this kind with these options, in any status."""
        text = canonical_json(options or {})
        return next(
            (run for run in self.follow_ups([run_id], [kind])[::-1] if run.request_json == text), None
        )

    def outcome(self, run_id: str, prefix: str = "") -> Outcome:
        """The summary of a done run of any kind, and the arrays whose names start with `prefix`."""
        with self._database.read() as connection:
            row = run_row(connection, run_id)
            data = connection.scalar(select(tables.run_arrays.c.data).filter_by(run_id=run_id))
        if row.summary is None or data is None:
            raise InputError("This run has no result.")
        return Outcome(json.loads(row.summary), unpack_arrays(data, prefix))

    def result(self, run_id: str) -> Result:
        """A done calibration with its arrays, and its uncertainty and connectivity if those are done."""
        arrays = self.outcome(run_id).arrays
        result = self.results([self.get(run_id)]).get(run_id)
        if result is None:
            raise InputError("This run has no result.")
        return result.model_copy(update={"series": RunSeries(**arrays)})

    def results(self, runs: Iterable[Run | None]) -> dict[str, Result]:
        """As `result`, without arrays, by run id, for those of `runs` that are done calibrations."""
        results = {run.id: result for run in runs if run and (result := run.result)}
        for child in self.follow_ups([*results], ATTACHED):
            if child.parent_id and child.summary_json:
                attached = {child.kind: ATTACHED[child.kind].model_validate(child.summary)}
                results[child.parent_id] = results[child.parent_id].model_copy(update=attached)
        return results

    def project(self, run_id: str) -> Project:
        """The stations and series that a run used, as they were. Name and map layers are today's."""
        with self._database.read() as connection:
            run = run_row(connection, run_id)
            return self._projects.assemble(project_row(connection, run.project_id), run.snapshot)

    def activity(self, project_id: str | None = None) -> Activity:
        """Jobs of every kind, in one project or in all."""
        jobs = select(_table.c.status, func.count()).where(*_filters(project_id=project_id, status=ACTIVE))
        alive = tables.workers.c.seen_at > self._database.now - self._worker_timeout_seconds
        with self._database.read() as connection:
            counts = dict(connection.execute(jobs.group_by(_table.c.status)).all())
            workers = connection.execute(select(func.count()).where(alive)).scalar_one()
        return Activity(counts.get("queued", 0), counts.get("running", 0), workers)

    def _among(self, query: Select, column: Any, run_ids: Sequence[str]) -> builtins.list[Run]:
        with self._database.read() as connection:
            return [
                Run.from_row(row)
                for chunk in in_chunks([run_id for run_id in run_ids if _is_id(run_id)])
                for row in connection.execute(query.where(column.in_(chunk))).all()
            ]


def run_row(connection: Connection, run_id: str) -> Row:
    row = connection.execute(select(_table).filter_by(id=run_id)).first() if _is_id(run_id) else None
    if row is None:
        raise InputError("There is no run {id}. Its project may have been deleted.", id=run_id)
    return row


def _is_id(text: object) -> bool:
    return isinstance(text, str) and re.fullmatch(r"[0-9a-f]{16}", text) is not None


def _filters(**wanted: str | Iterable[str] | None) -> list[Any]:
    return [
        _table.c[name] == value if isinstance(value, str) else _table.c[name].in_(value)
        for name, value in wanted.items()
        if value is not None
    ]

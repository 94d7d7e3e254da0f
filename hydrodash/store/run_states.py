"""Every change in the state of a run.

    queued -> running -> done | failed         a running run goes back to queued if its worker is lost
    queued | running -> cancelled              failed and cancelled runs go back to queued on request

Methods that queue runs return tickets, which the caller hands to the job queue.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from enum import IntEnum
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, Row, Update, delete, func, insert, select, update

from hydrodash.analysis.results.schema import Outcome
from hydrodash.messages import InputError, Message
from hydrodash.store.arrays import pack_outcome
from hydrodash.store.curation import carry_over, succeed
from hydrodash.store.database import Database, in_chunks
from hydrodash.store.projects import missing_versions, project_row, store_versions
from hydrodash.store.run_reader import run_row
from hydrodash.store.run_record import ACTIVE, Plan, is_older, plan_follow_up
from hydrodash.store.tables import run_arrays, runs, workers
from hydrodash.version import VERSION

MAX_ATTEMPTS = 3
WAITING = {"status": "queued", "progress": 0.0, "worker_id": None, "started_at": None}


class Priority(IntEnum):
    """How urgent a job is. Follow-ups that are queued along with a calibration come one level below it."""

    AFTER_BATCH = 0
    BATCH = 1
    VISIT = 2
    AFTER_CLICK = 3
    CLICK = 4


class Ticket(NamedTuple):
    run_id: str
    priority: int


def new_row(plan: Plan, position: int, now: float, user: str | None) -> dict[str, Any]:
    """Return the row of a run that has not started."""
    planned = ("project_id", "parent_id", "kind", "input", "output", "request", "snapshot", "version")
    return {
        **{name: getattr(plan, name) for name in planned},
        **WAITING,
        "id": plan.id,
        "position": position,
        "user_name": user,
        "priority": int(Priority.BATCH),
        "follow_ups": [],
        "attempts": 0,
        "created_at": now,
        "finished_at": None,
        "error": None,
        "summary": None,
        "name": "",
        "note": "",
    }


def next_position(connection: Connection) -> int:
    return (connection.scalar(select(func.max(runs.c.position))) or 0) + 1


class RunStates:
    def __init__(self, database: Database, max_queue: int) -> None:
        self._database = database
        self._max_queue = max_queue

    # What users do

    def add(
        self,
        plans: Sequence[Plan],
        priority: int,
        user: str | None,
        follow_ups: Iterable[str] = (),
        successors: Mapping[str, str] | None = None,
    ) -> list[Ticket]:
        """Queue all of the plans that have no result yet, or none if the queue would grow too long.

        `successors` gives, by the id of an outdated run, the id of the plan that brings it up to date.
        """
        with self._database.write() as connection:
            for project_id in {plan.project_id for plan in plans}:
                project_row(connection, project_id)
                own = (plan.snapshot["series"] for plan in plans if plan.project_id == project_id)
                if missing_versions(connection, project_id, (d for series in own for d in series.values())):
                    raise InputError("The project was changed meanwhile. Reload the page and try again.")
            waiting = select(func.count()).where(runs.c.status == "queued")
            before = connection.execute(waiting).scalar_one()
            tickets = self._add(connection, plans, priority, user, [*follow_ups])
            after = connection.execute(waiting).scalar_one()
            if after > max(before, self._max_queue):
                raise InputError(
                    "The queue holds at most {limit:,} jobs: {waiting:,} are waiting and this adds "
                    "{added:,}. Wait, cancel some, or ask for fewer.",
                    limit=self._max_queue,
                    waiting=before,
                    added=after - before,
                )
            for old_id, new_id in (successors or {}).items():
                succeed(connection, old_id, new_id)
            return tickets

    def row(self, run_id: str) -> Row:
        with self._database.read() as connection:
            return run_row(connection, run_id)

    def cancel(self, run_ids: Sequence[str]) -> int:
        """Cancel runs with their follow-ups."""
        return sum(self._cancel(runs.c.id.in_(ids) | runs.c.parent_id.in_(ids)) for ids in in_chunks(run_ids))

    def cancel_all(self, project_id: str | None) -> int:
        return self._cancel(*([] if project_id is None else [runs.c.project_id == project_id]))

    # What workers do. Each change names the worker, so one that has lost its run can store nothing.

    def claim(self, run_id: str, worker_id: str) -> Row | None:
        """Take a queued run. None if another worker was first or it has been cancelled."""
        change = update(runs).where(runs.c.id == run_id, runs.c.status == "queued")
        change = change.values(
            status="running", worker_id=worker_id, attempts=runs.c.attempts + 1, started_at=self._database.now
        )
        with self._database.write(durable=False) as connection:
            self._mark_alive(connection, worker_id)
            row = connection.execute(change.returning(runs)).first()
            if row and is_older(row.version, VERSION):  # queued before an upgrade, and done by this version
                change = update(runs).filter_by(id=run_id).values(version=VERSION)
                return connection.execute(change.returning(runs)).one()
            return row

    def heartbeat(self, worker_id: str, run_id: str | None = None, progress: float = 0.0) -> bool:
        """Say that a worker is alive. False if the run is no longer its own."""
        with self._database.write(durable=False) as connection:
            self._mark_alive(connection, worker_id)
            if run_id is None:
                return True
            return connection.execute(_own(run_id, worker_id).values(progress=progress)).rowcount == 1

    def finish(self, run_id: str, worker_id: str, outcome: Outcome) -> list[Ticket] | None:
        """Store the outcome and queue the follow-ups. None if the run is no longer this worker's."""
        summary, arrays = json.dumps(outcome.summary, allow_nan=False), pack_outcome(outcome)
        change = _own(run_id, worker_id).values(
            status="done", progress=1.0, finished_at=self._database.now, summary=summary
        )
        with self._database.write(durable=False) as connection:
            row = connection.execute(change.returning(runs)).first()
            if row is None:
                return None
            store_versions(connection, row.project_id, arrays.shared)
            stored = {"run_id": run_id, "data": arrays.data, "shared": [*arrays.shared]}
            connection.execute(insert(run_arrays), stored)
            carry_over(connection, run_id)
            return self._follow(connection, [row], row.follow_ups, row.priority, row.user_name)

    def fail(self, run_id: str, worker_id: str, reason: Message) -> bool:
        with self._database.write(durable=False) as connection:
            return connection.execute(_own(run_id, worker_id).values(self._failure(reason))).rowcount == 1

    def hand_back(self, worker_id: str, leaving: bool = False) -> list[Ticket]:
        """Queue a worker's run again through no fault of the run, so the attempt does not count."""
        with self._database.write(durable=False) as connection:
            if leaving:
                connection.execute(delete(workers).filter_by(id=worker_id))
            return _requeue(connection, runs.c.worker_id == worker_id, attempts=runs.c.attempts - 1)

    # Recovery

    def retire_worker(self, worker_id: str) -> list[Ticket]:
        """Clear up after a worker that is known to have died."""
        return self._bury(workers.c.id == worker_id)

    def retire_silent_workers(self, timeout_seconds: float) -> list[Ticket]:
        return self._bury(workers.c.seen_at < self._database.now - timeout_seconds)

    def waiting(self, least_priority: int = Priority.AFTER_BATCH) -> list[Ticket]:
        query = select(runs.c.id, runs.c.priority).where(
            runs.c.status == "queued", runs.c.priority >= int(least_priority)
        )
        with self._database.read() as connection:
            return [Ticket(*row) for row in connection.execute(query.order_by(runs.c.position))]

    def _bury(self, dead: ColumnElement[bool]) -> list[Ticket]:
        orphaned = runs.c.worker_id.not_in(select(workers.c.id))
        reason = Message(
            "This job stopped its worker {count} times, so it was given up. It may need more memory than "
            "the machine has.",
            count=MAX_ATTEMPTS,
        )
        hopeless = update(runs).where(runs.c.status == "running", orphaned, runs.c.attempts >= MAX_ATTEMPTS)
        with self._database.write(durable=False) as connection:
            connection.execute(delete(workers).where(dead))
            connection.execute(hopeless.values(self._failure(reason)))
            return _requeue(connection, orphaned)

    def _add(
        self, connection: Connection, plans: Iterable[Plan], priority: int, user: str | None, kinds: list[str]
    ) -> list[Ticket]:
        by_id = {plan.id: plan for plan in plans}
        stored = {
            row.id: row
            for ids in in_chunks([*by_id])
            for row in connection.execute(select(runs).where(runs.c.id.in_(ids))).all()
        }
        now, first = connection.execute(select(self._database.now)).scalar_one(), next_position(connection)
        fresh, tickets = [], []
        for position, (run_id, plan) in enumerate(by_id.items(), first):
            old = stored.get(run_id)
            row = new_row(plan, position, now, user) | {"priority": int(priority), "follow_ups": kinds}
            if plan.refusal:
                row |= {"status": "failed", "finished_at": now, "error": plan.refusal.message.to_stored()}
            if old is None or old.status in ("failed", "cancelled"):
                fresh.append(row | ({"name": old.name, "note": old.note} if old else {}))
                tickets += [] if plan.refusal else [Ticket(run_id, priority)]
            elif old.status in ACTIVE:
                tickets += _promote(connection, old, priority, kinds)
        for ids in in_chunks([row["id"] for row in fresh if row["id"] in stored]):
            connection.execute(delete(runs).where(runs.c.id.in_(ids)))
        if fresh:
            connection.execute(insert(runs), fresh)
        done = [row for row in stored.values() if row.status == "done"]
        return tickets + self._follow(connection, done, kinds, priority, user)

    def _follow(
        self,
        connection: Connection,
        parents: Sequence[Row],
        kinds: list[str],
        priority: int,
        user: str | None,
    ) -> list[Ticket]:
        plans = [plan_follow_up(parent, kind, {}) for parent in parents for kind in kinds]
        return self._add(connection, plans, priority - 1, user, []) if plans else []

    def _cancel(self, *which: ColumnElement[bool]) -> int:
        change = update(runs).where(runs.c.status.in_(ACTIVE), *which)
        with self._database.write() as connection:
            return connection.execute(
                change.values(status="cancelled", finished_at=self._database.now)
            ).rowcount

    def _failure(self, reason: Message) -> Mapping[str, Any]:
        return {"status": "failed", "finished_at": self._database.now, "error": reason.to_stored()}

    def _mark_alive(self, connection: Connection, worker_id: str) -> None:
        seen = {"id": worker_id, "seen_at": self._database.now}
        if not connection.execute(update(workers).filter_by(id=worker_id).values(seen)).rowcount:
            connection.execute(insert(workers).values(seen))


def _own(run_id: str, worker_id: str) -> Update:
    return update(runs).filter_by(id=run_id, worker_id=worker_id, status="running")


def _promote(connection: Connection, run: Row, priority: int, kinds: list[str]) -> list[Ticket]:
    """Promote an active run that is asked for again, perhaps more urgently or with more follow-ups."""
    wanted = {
        "priority": max(run.priority, int(priority)),
        "follow_ups": [*dict.fromkeys(run.follow_ups + kinds)],
    }
    if wanted != {"priority": run.priority, "follow_ups": run.follow_ups}:
        connection.execute(update(runs).filter_by(id=run.id).values(wanted))
    return [Ticket(run.id, priority)] if run.status == "queued" and priority > run.priority else []


def _requeue(connection: Connection, which: ColumnElement[bool], **values: Any) -> list[Ticket]:
    change = update(runs).where(runs.c.status == "running", which).values(**WAITING, **values)
    return [Ticket(*row) for row in connection.execute(change.returning(runs.c.id, runs.c.priority))]

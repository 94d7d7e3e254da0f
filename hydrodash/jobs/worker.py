"""A worker process: it does one job at a time, while a second thread reports that it is alive."""

import json
import logging
import os
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NoReturn, TypeVar

from sqlalchemy import Row

from hydrodash.analysis import tasks
from hydrodash.analysis.results.schema import Outcome
from hydrodash.config import Config
from hydrodash.core.progress import Cancelled
from hydrodash.jobs.broker import Broker
from hydrodash.logs import start_logging
from hydrodash.messages import InputError, Message
from hydrodash.store import StoreUnavailable, open_store
from hydrodash.store.run_states import Priority, RunStates
from hydrodash.version import VERSION

POLL_SECONDS = 0.02
PULSE_SECONDS = 0.2
RETRY_SECONDS = 0.5
NICENESS = 10  # pages come first on a machine that does both
GIVE_WAY_SECONDS = 30  # a batch job younger than this steps aside for a waiting click, and starts again

T = TypeVar("T")
log = logging.getLogger("hydrodash.jobs.worker")


@dataclass
class _Job:
    row: Row
    started: float = field(default_factory=time.monotonic)
    progress: float = 0.0
    giving_way: bool = False
    lost_at: float | None = None  # when it stopped being ours: cancelled, out of time or given to another

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.started

    def report(self, fraction: float) -> None:
        if self.lost_at or self.giving_way:
            raise Cancelled
        if 0 <= fraction <= 1:
            self.progress = float(fraction)


class Worker:
    def __init__(self, config: Config, worker_id: str) -> None:
        self.id = worker_id
        self._config = config
        self._store = _patiently(lambda: open_store(config))
        self._run_states = RunStates(self._store.database, config.max_queue)
        self._broker = Broker(config.store_url, self._take)
        self._job: _Job | None = None
        self._asking_since: float | None = None  # while the queue has not answered

    def run(self, warm_up: Callable[[], None]) -> NoReturn:
        threading.Thread(target=self._pulse, daemon=True).start()
        try:
            warm_up()
        except Exception:
            log.exception("warm-up failed, so the first job will be slow")
        log.info("worker ready id=%s", self.id)
        while True:
            if not _patiently(self.work_once):
                time.sleep(POLL_SECONDS)

    def work_once(self) -> bool:
        """Take the next ticket, if there is one."""
        self._asking_since = self._asking_since or time.monotonic()
        took_one = self._broker.consume_one()
        self._asking_since = None
        return took_one

    def leave(self) -> None:
        """Put back the job in hand, and stop counting as alive."""
        with suppress(StoreUnavailable):
            self._broker.send(self._run_states.hand_back(self.id, leaving=True))
        self._broker.close()

    def _take(self, run_id: str) -> None:
        self._asking_since = None
        try:
            row = self._run_states.claim(run_id, self.id)
            if row is not None:
                self._do(_Job(row))
        except StoreUnavailable as error:
            log.warning("run interrupted id=%s: %s", run_id, error)
            time.sleep(RETRY_SECONDS)
            self._hand_back()

    def _do(self, job: _Job) -> None:
        row = job.row
        label = f"id={row.id} kind={row.kind} project={row.project_id} pair={row.input!r}>{row.output!r}"
        label += f" user={row.user_name!r} attempt={row.attempts}"
        log.debug("run started %s", label)
        try:
            outcome = self._compute(job)
            tickets = _patiently(lambda: self._run_states.finish(row.id, self.id, outcome))
        except StoreUnavailable:
            raise
        except Cancelled:
            log.info("run %s %s", "gave way" if job.giving_way else "stopped", label)
            self._hand_back()
        except InputError as error:
            log.info("run refused %s: %r", label, str(error))
            self._fail(row.id, error.message)
        except Exception as error:
            log.exception("run failed %s", label)
            reason = Message(
                "The job failed unexpectedly ({cause}). The server's log has the details, under run {id}.",
                cause=type(error).__name__,
                id=row.id,
            )
            self._fail(row.id, reason)
        else:
            self._broker.send(tickets or [])
            log.info("run %s %s seconds=%.2f", "stopped" if tickets is None else "done", label, job.seconds)

    def _compute(self, job: _Job) -> Outcome:
        row, runs = job.row, self._store.runs
        if row.version != VERSION:  # a newer one: claiming a job of an older version makes it ours
            raise InputError(
                "This job was queued by Hydrodash {queued}, but its worker runs {worker}. "
                "Run it again once all machines have the same version.",
                queued=row.version,
                worker=VERSION,
            )
        # Read everything first, so that an outage cannot pass for bad input inside the analysis.
        project = runs.project(row.id)
        project = replace(project, series=dict(project.series))
        parent = runs.outcome(row.parent_id) if row.parent_id else None
        self._job = job
        try:
            return tasks.execute(row.kind, json.loads(row.request), project, parent, job.report)
        finally:
            self._job = None

    def _fail(self, run_id: str, reason: Message) -> None:
        _patiently(lambda: self._run_states.fail(run_id, self.id, reason))

    def _hand_back(self) -> None:
        self._broker.send(_patiently(lambda: self._run_states.hand_back(self.id)))

    def _pulse(self) -> None:
        next_idle_beat = 0.0
        while True:
            try:
                if job := self._job:
                    self._watch(job)
                elif time.monotonic() >= next_idle_beat and self._reaches_queue():
                    self._run_states.heartbeat(self.id)
                    next_idle_beat = time.monotonic() + self._config.worker_timeout_seconds / 5
            except StoreUnavailable as error:
                log.debug("heartbeat missed: %s", error)
            time.sleep(PULSE_SECONDS)

    def _reaches_queue(self) -> bool:
        """A worker that cannot take jobs falls silent, so that the pages and /healthz stop counting it."""
        since = self._asking_since
        return since is None or time.monotonic() - since < self._config.worker_timeout_seconds / 2

    def _watch(self, job: _Job) -> None:
        limit = self._config.max_job_seconds
        if job.seconds > limit and not job.lost_at:
            reason = Message(
                "The job was stopped at this server's limit of {seconds} s. "
                "Lower its budget or shorten the record.",
                seconds=round(limit) if limit >= 10 else limit,
            )
            if self._run_states.fail(job.row.id, self.id, reason):
                log.warning("run out of time id=%s", job.row.id)
        if not self._run_states.heartbeat(self.id, job.row.id, job.progress):
            job.lost_at = job.lost_at or time.monotonic()
            if time.monotonic() - job.lost_at > self._config.worker_timeout_seconds and job is self._job:
                log.error("run does not stop, so its worker ends id=%s", job.row.id)
                os._exit(1)
        elif job.row.priority < Priority.CLICK:
            job.giving_way = job.seconds < GIVE_WAY_SECONDS and bool(self._run_states.waiting(Priority.CLICK))


def _patiently(action: Callable[[], T]) -> T:
    """Wait out a lost database or a full disk, with one line in the log at each end."""
    waited = False
    while True:
        try:
            result = action()
        except StoreUnavailable as error:
            if not waited:
                log.error("waiting for the database: %s", error)
            waited = True
            time.sleep(RETRY_SECONDS)
        else:
            if waited:
                log.info("the database is back")
            return result


def _warm_up() -> None:
    from hydrodash.analysis.fitting.calibration import warm_up

    warm_up()


def main(warm_up: Callable[[], None] = _warm_up) -> NoReturn:
    """Run a worker. The supervisor starts it, writes one line of JSON to standard input and holds that open.

    The pipe closes however the supervisor ends, so no worker outlives it.
    """
    # Read a copy: on Windows a blocked read of standard input itself can hang the loading of libraries.
    lifeline = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    orders = json.loads(lifeline.readline() or sys.exit())
    config = Config(**orders["config"])
    start_logging(config)
    if sys.platform != "win32":  # there the supervisor sets the priority
        os.nice(max(NICENESS - os.nice(0), 0))
    worker: Worker | None = None

    def end_with_supervisor() -> None:
        lifeline.read()
        threading.Timer(2, os._exit, [0]).start()  # in case the database does not answer
        if worker:
            worker.leave()
        os._exit(0)

    threading.Thread(target=end_with_supervisor, daemon=True).start()
    worker = Worker(config, orders["id"])
    worker.run(warm_up)


if __name__ == "__main__":
    main()

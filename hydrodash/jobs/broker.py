"""The Huey queue, which tells workers which run to take next."""

import json
import logging
import sqlite3
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

from huey import Huey, PostgresHuey
from huey.registry import Message
from huey.serializer import Serializer
from huey.storage import SqliteStorage

from hydrodash.store.database import LOCK_WAIT_SECONDS, POSTGRES_TIMEOUTS, StoreUnavailable, unavailable
from hydrodash.store.ledger import Ticket

log = logging.getLogger(__name__)


class _JsonSerializer(Serializer):
    """Huey's own is pickle, which would let whoever can write to the database run code on the workers."""

    def _serialize(self, message: Message) -> bytes:
        return json.dumps(message).encode()

    def _deserialize(self, data: bytes) -> Message:
        return Message(*json.loads(data))


class _SqliteStorage(SqliteStorage):
    def _create_connection(self) -> sqlite3.Connection:
        connection = super()._create_connection()
        connection.execute("PRAGMA synchronous = NORMAL")  # quick, yet a power cut cannot corrupt it
        return connection


def _no_consumer(run_id: str) -> None:
    raise RuntimeError("only a worker runs jobs")


class Broker:
    def __init__(self, url: str, consume: Callable[[str], None] = _no_consumer) -> None:
        self._url = url
        self._consume = consume

    @cached_property
    def _task(self) -> Any:
        common = {"name": "hydrodash", "results": False, "serializer": _JsonSerializer()}
        if self._url.startswith("sqlite"):
            # A file of its own, so that polling it never holds up the store.
            file = self._url.removeprefix("sqlite:///") + "-queue"
            huey = Huey(storage_class=_SqliteStorage, filename=file, timeout=LOCK_WAIT_SECONDS, **common)
        else:
            huey = PostgresHuey(dsn=self._url, read_timeout=0.25, **POSTGRES_TIMEOUTS, **common)

        def run_job(run_id: str) -> None:
            self._consume(run_id)

        return huey.task()(run_job)

    @contextmanager
    def _huey(self) -> Iterator[Huey]:
        try:
            yield self._task.huey
        except Exception as error:
            if type(error).__module__.partition(".")[0] not in ("sqlite3", "psycopg"):
                raise
            raise unavailable(error) from error

    def send(self, tickets: Iterable[Ticket]) -> None:
        """Never fails: the runs are stored already, and the supervisor's sweep finds them."""
        try:
            for run_id, priority in tickets:
                with self._huey() as huey:
                    huey.enqueue(self._task.s(run_id, priority=int(priority)))
        except StoreUnavailable as error:
            log.warning("queue not reached; its jobs will be sent again: %s", error)

    def pending(self) -> set[Ticket]:
        with self._huey() as huey:
            return {Ticket(task.args[0], task.priority or 0) for task in huey.pending()}

    def consume_one(self) -> bool:
        """Do the most urgent job. False if there was none; PostgreSQL first waits a moment for one."""
        with self._huey() as huey:
            task = huey.dequeue()
            if task is not None:
                huey.execute(task)
        return task is not None

    def close(self) -> None:
        if "_task" in vars(self):
            self._task.huey.storage.close()

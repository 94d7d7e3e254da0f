"""The Huey queue, which tells workers which run to take next."""

import json
import logging
import sqlite3
from collections.abc import Callable, Iterable
from functools import cached_property, partial
from typing import Any, TypeVar

from huey import Huey, PostgresHuey
from huey.registry import Message
from huey.serializer import Serializer
from huey.storage import SqliteStorage

from hydrodash.store.database import (
    LOCK_WAIT_SECONDS,
    POSTGRES_TIMEOUTS,
    Database,
    StoreUnavailable,
    unavailable,
)
from hydrodash.store.run_states import Ticket

T = TypeVar("T")
log = logging.getLogger(__name__)


class _JsonSerializer(Serializer):
    """Messages are JSON. Huey's pickle would let whoever can write to the database run code on workers."""

    def _serialize(self, message: Message) -> bytes:
        return json.dumps(message).encode()

    def _deserialize(self, data: bytes) -> Message:
        return Message(*json.loads(data))


class _SqliteStorage(SqliteStorage):
    def _create_connection(self) -> sqlite3.Connection:
        connection = super()._create_connection()
        connection.execute("PRAGMA synchronous = NORMAL")  # quick, yet a power cut cannot corrupt it
        return connection


def _connect(parameters: dict[str, Any]) -> Any:
    """Threads share one connection, so a wait for a lock must end soon, or it holds up pages and /healthz."""
    import psycopg

    connection = psycopg.connect(**parameters, autocommit=True)
    connection.execute("SET lock_timeout = '2s'")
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
        # The store's own reading of the URL says where to connect, so the two cannot differ.
        database = Database(self._url)
        if database.file:
            # A file of its own, so that polling it never holds up the store.
            file = f"{database.file}-queue"
            huey = Huey(storage_class=_SqliteStorage, filename=file, timeout=LOCK_WAIT_SECONDS, **common)
        else:
            _, parameters = database.engine.dialect.create_connect_args(database.engine.url)
            parameters = POSTGRES_TIMEOUTS | {k: v for k, v in parameters.items() if k != "context"}
            huey = PostgresHuey(connection=partial(_connect, parameters), read_timeout=0.25, **common)

        def run_job(run_id: str) -> None:
            self._consume(run_id)

        return huey.task()(run_job)

    def _ask(self, action: Callable[[Huey], T], again: bool = True) -> T:
        """PostgreSQL gets a second try, because only using an idle connection shows that it was dropped."""
        try:
            return action(self._task.huey)
        except Exception as error:
            driver = type(error).__module__.partition(".")[0]
            if driver not in ("sqlite3", "psycopg"):
                raise
            if not (again and driver == "psycopg" and "_task" in vars(self)):
                raise unavailable(error) from error
        return self._ask(action, again=False)

    def send(self, tickets: Iterable[Ticket]) -> None:
        """Tell the workers of runs.

        It never fails: the runs are stored already, and the supervisor's sweep finds them.
        """
        try:
            for run_id, priority in tickets:
                self._ask(partial(self._enqueue, run_id, int(priority)))
        except StoreUnavailable as error:
            log.warning("queue not reached; its jobs will be sent again: %s", error)

    def _enqueue(self, run_id: str, priority: int, huey: Huey) -> None:
        huey.enqueue(self._task.s(run_id, priority=priority))

    def check(self) -> None:
        """Raise StoreUnavailable if the queue cannot be read."""
        self._ask(Huey.pending_count)

    def pending(self) -> set[Ticket]:
        return {Ticket(task.args[0], task.priority or 0) for task in self._ask(Huey.pending)}

    def consume_one(self) -> bool:
        """Do the most urgent job. False if there was none; PostgreSQL first waits a moment for one."""
        task = self._ask(Huey.dequeue)
        if task is not None:
            self._ask(lambda huey: huey.execute(task), again=False)
        return task is not None

    def close(self) -> None:
        if "_task" in vars(self):
            self._task.huey.storage.close()

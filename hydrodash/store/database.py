"""Connections and transactions, alike on SQLite and PostgreSQL."""

import logging
import sqlite3
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from sqlalchemy import URL, Connection, Double, Engine, create_engine, event, exc, literal_column, make_url
from sqlalchemy.sql import ColumnElement

from hydrodash.messages import N_, InputError

LOCK_WAIT_SECONDS = 30
# Without these a cut cable leaves a PostgreSQL client waiting for a quarter of an hour.
POSTGRES_TIMEOUTS = {"connect_timeout": 5, "keepalives_idle": 10, "tcp_user_timeout": 30_000}
_WRITE_LOCK = (
    f"SELECT set_config('lock_timeout', '{LOCK_WAIT_SECONDS}s', true),"
    " set_config('idle_in_transaction_session_timeout', '60s', true), pg_advisory_xact_lock(4859441)"
)
_POSTGRES_DISK_FULL = "53100"

_MOST_REWRITTEN_BYTES = 2**29  # PostgreSQL locks a table while it rewrites it, so a larger one is left
_BLOB_TABLES = ("versions", "run_arrays")

T = TypeVar("T")
log = logging.getLogger(__name__)


class StoreUnavailable(InputError):
    """The disk is full or the database cannot be reached. The same call may work later."""


def unavailable(cause: BaseException) -> StoreUnavailable:
    """Write a driver's error in plain words."""
    full = getattr(cause, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL
    if full or getattr(cause, "sqlstate", None) == _POSTGRES_DISK_FULL:
        return StoreUnavailable(
            N_("The database's disk is full, so nothing was saved. Free some space and try again.")
        )
    return StoreUnavailable(
        N_("The database is not available ({reason}). Try again when it is back."),
        reason=str(cause).partition("\n")[0],
    )


def in_chunks(items: Sequence[T], size: int = 2000) -> Iterator[Sequence[T]]:
    """Cut a list into chunks, as a statement takes only so many parameters."""
    return (items[start : start + size] for start in range(0, len(items), size))


class Database:
    def __init__(self, url: str) -> None:
        self.file = Path(url.removeprefix("sqlite:///")).resolve() if url.startswith("sqlite") else None
        # Both engines hide a failed statement's values, which may be password hashes, from the log.
        self.engine = _sqlite_engine(self.file) if self.file else _postgres_engine(url)
        # The database's own clock, because the clocks of several machines differ.
        clock = (
            "((julianday('now') - 2440587.5) * 86400)"
            if self.file
            else "CAST(extract(epoch FROM clock_timestamp()) AS double precision)"
        )
        self.now: ColumnElement[float] = literal_column(clock, Double)

    def __str__(self) -> str:
        return str(self.file or self.engine.url.set(drivername="postgresql", query={}))  # hides the password

    def close(self) -> None:
        self.engine.dispose()

    @contextmanager
    def read(self) -> Iterator[Connection]:
        try:
            with self.engine.connect() as connection:
                yield connection
        except exc.DBAPIError as error:
            outage = isinstance(error, exc.OperationalError) or type(error) is exc.DatabaseError
            if outage or error.connection_invalidated:
                raise unavailable(error.orig or error) from error
            raise

    @contextmanager
    def read_at_one_moment(self) -> Iterator[Connection]:
        """Open a connection whose reads see no change made between them. Writers do not wait."""
        with self.read() as connection:
            connection.exec_driver_sql(
                "BEGIN" if self.file else "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ"
            )
            yield connection

    @contextmanager
    def write(self, durable: bool = True) -> Iterator[Connection]:
        """Open one all-or-nothing change. Writers take turns, so what one reads stays true until it ends.

        Work that would be done again after a power cut passes `durable=False` and skips the disk flush.
        """
        with self.read() as connection:
            if self.file:
                connection.exec_driver_sql(f"PRAGMA synchronous = {'FULL' if durable else 'NORMAL'}")
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                connection.exec_driver_sql(_WRITE_LOCK)
            yield connection
            connection.commit()

    def reclaim(self) -> None:
        """Give the space of deleted rows back to the file system. If that fails, the next call does it."""
        try:
            with self.read() as connection:
                connection = connection.execution_options(isolation_level="AUTOCOMMIT")
                (_reclaim_sqlite if self.file else _reclaim_postgres)(connection)
        except (StoreUnavailable, sqlite3.Error) as error:
            log.warning("the space of deleted rows was not given back: %s", error)

    def allow_readers_while_writing(self, new: bool = False) -> None:
        """Turn on SQLite's write-ahead log. The switch does not wait for locks, so it is tried again."""
        deadline = time.monotonic() + LOCK_WAIT_SECONDS
        with self.read() as connection:
            while self.file:
                try:
                    if new:  # This can be chosen cheaply only before the first page is written.
                        connection.exec_driver_sql("PRAGMA auto_vacuum = INCREMENTAL")
                    connection.exec_driver_sql("PRAGMA journal_mode = WAL")
                    return
                except exc.OperationalError as error:
                    if "locked" not in str(error) or time.monotonic() > deadline:
                        raise
                    time.sleep(0.05)


def _reclaim_sqlite(connection: Connection) -> None:
    driver: Any = connection.connection.driver_connection
    if driver.execute("PRAGMA auto_vacuum").fetchone() == (0,):  # a file of 0.1.0, which is rewritten once
        driver.executescript("PRAGMA auto_vacuum = INCREMENTAL; VACUUM")
    else:
        driver.executescript("PRAGMA incremental_vacuum")
    try:  # The file shrinks at a checkpoint. It holds up writers, so it waits only briefly for readers.
        driver.executescript("PRAGMA busy_timeout = 1000; PRAGMA wal_checkpoint(TRUNCATE)")
    finally:
        driver.executescript(f"PRAGMA busy_timeout = {LOCK_WAIT_SECONDS * 1000}")


def _reclaim_postgres(connection: Connection) -> None:
    """VACUUM frees space for new rows. Only a rewrite returns it, so that waits until half is free."""
    connection.exec_driver_sql("SET lock_timeout = '2s'")
    try:
        connection.exec_driver_sql("VACUUM runs")
        for table in _BLOB_TABLES:
            sizes = f"SELECT coalesce(sum(length(data)), 0), pg_total_relation_size('{table}') FROM {table}"
            live, on_disk = connection.exec_driver_sql(sizes).one()
            rewrite = live <= min(on_disk / 2, _MOST_REWRITTEN_BYTES)
            connection.exec_driver_sql(f"VACUUM {'FULL' if rewrite else ''} {table}")
    finally:
        connection.exec_driver_sql("RESET lock_timeout")


def _sqlite_engine(file: Path) -> Engine:
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        if not file.exists():
            file.touch(mode=0o600)  # it holds password hashes and the secret
    except OSError as error:
        raise InputError(
            "The folder {folder} cannot be written: {reason}. Set HYDRODASH_HOME to another.",
            folder=str(file.parent),
            reason=error.strerror,
        ) from None
    engine = create_engine(
        URL.create("sqlite", database=str(file)),
        connect_args={"timeout": LOCK_WAIT_SECONDS},
        max_overflow=-1,
        hide_parameters=True,
    )

    @event.listens_for(engine, "connect")
    def check_references(connection: sqlite3.Connection, _record: Any) -> None:
        connection.execute("PRAGMA foreign_keys = ON")

    return engine


def _postgres_engine(url: str) -> Engine:
    try:
        address = make_url(url).set(drivername="postgresql+psycopg")
        timeouts = {name: value for name, value in POSTGRES_TIMEOUTS.items() if name not in address.query}
        return create_engine(
            address, pool_pre_ping=True, max_overflow=-1, hide_parameters=True, connect_args=timeouts
        )
    except (exc.ArgumentError, ValueError):
        raise InputError(
            "HYDRODASH_DATABASE_URL must look like postgresql://USER:PASSWORD@HOST/NAME."
        ) from None
    except ImportError:
        raise InputError(
            'PostgreSQL needs its driver. Install it with: pip install "psycopg[binary]"'
        ) from None

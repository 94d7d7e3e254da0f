"""Backups. One is a single SQLite file whichever database it came from, so it restores into either."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from sqlalchemy import Connection, MetaData, Table, delete, func, insert, select, update

from hydrodash.messages import InputError
from hydrodash.store import tables
from hydrodash.store.database import Database, StoreUnavailable
from hydrodash.store.migrate import migrate, revision_of
from hydrodash.store.run_states import WAITING
from hydrodash.store.users import renew_sessions

# These belong to the running server, and stay as they are.
_NOT_COPIED = ("alembic_version", "workers", "sign_in_attempts")


def back_up(source: Database, file: Path) -> None:
    """Copy the database as it is at one moment, in its own format, without holding up its writers."""
    if file.exists():
        raise InputError("{file} exists already. Choose another name.", file=str(file))
    with _scratch(file.parent) as scratch, source.read_at_one_moment() as reading:
        revision = revision_of(reading)
        if revision is None:
            raise InputError("There is nothing to back up in {database}.", database=str(source))
        with closing(Database(f"sqlite:///{scratch}")) as copy:
            migrate(copy, revision)
            with copy.write() as writing:
                _copy_rows(reading, writing)
            with copy.read() as connection:
                connection.exec_driver_sql("PRAGMA journal_mode = DELETE")
        os.replace(scratch, file)


def restore(target: Database, file: Path) -> None:
    """Replace all projects, runs and users, in one step. Sessions that have ended stay ended."""
    if not file.is_file():
        raise InputError("There is no file {file}.", file=str(file))
    with _scratch(target.file.parent if target.file else Path(tempfile.gettempdir())) as scratch:
        shutil.copyfile(file, scratch)
        with closing(Database(f"sqlite:///{scratch}")) as copy:
            if not _is_whole(copy):
                raise InputError(
                    "{file} is not a Hydrodash backup, or it is damaged. Nothing was changed.", file=str(file)
                )
            migrate(copy)
            migrate(target)
            with copy.read() as reading, target.write() as writing:
                live = set(writing.scalars(select(tables.users.c.session_token)))
                for table in reversed(_tables(writing)):
                    writing.execute(delete(table).where(*_copied(table)))
                _copy_rows(reading, writing)
                writing.execute(update(tables.runs).filter_by(status="running").values(WAITING))
                renew_sessions(writing, keep=live)
    target.reclaim()


def holds_anything(database: Database) -> bool:
    with database.read() as connection:
        return revision_of(connection) is not None and any(
            connection.scalar(select(func.count()).select_from(table))
            for table in (tables.projects, tables.users)
        )


def _is_whole(database: Database) -> bool:
    try:
        with database.read() as connection:
            sound = connection.exec_driver_sql("PRAGMA integrity_check").scalar() == "ok"
            return sound and revision_of(connection) is not None
    except StoreUnavailable:
        return False


def _tables(connection: Connection) -> list[Table]:
    """List the tables as this database has them, parents first."""
    found = MetaData()
    found.reflect(
        connection, only=lambda name, _metadata: name in tables.metadata.tables and name not in _NOT_COPIED
    )
    return found.sorted_tables


def _copied(table: Table) -> list:
    return [table.c.name != "secret"] if table.name == tables.facts.name else []


def _copy_rows(reading: Connection, writing: Connection) -> None:
    sources = {table.name: table for table in _tables(reading)}
    for table in _tables(writing):
        source = sources[table.name]
        rows = reading.execute(select(source).where(*_copied(source)), execution_options={"yield_per": 20})
        for some in rows.mappings().partitions(20):
            writing.execute(insert(table), [dict(row) for row in some])


@contextmanager
def _scratch(folder: Path) -> Iterator[Path]:
    try:
        with tempfile.TemporaryDirectory(dir=folder, prefix=".hydrodash-") as name:
            yield Path(name) / "backup.sqlite"
    except OSError as error:
        raise InputError(
            "{path} cannot be used: {reason}.",
            path=str(error.filename if folder.is_dir() else folder),
            reason=error.strerror,
        ) from None

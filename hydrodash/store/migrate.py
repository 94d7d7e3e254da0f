"""Bring a database up to this version's tables."""

import logging
from pathlib import Path

from sqlalchemy import Connection, inspect, text

from hydrodash.messages import InputError
from hydrodash.store.database import Database
from hydrodash.version import VERSION

MIGRATIONS = Path(__file__).parent / "migrations"
# Each file's name starts with its revision, so an up-to-date start need not import Alembic.
REVISIONS = sorted(path.name.split("_")[0] for path in (MIGRATIONS / "versions").glob("[0-9]*.py"))

log = logging.getLogger(__name__)


def revision_of(connection: Connection) -> str | None:
    """Return the schema's revision, or None for an empty database. One from a newer version is refused."""
    if not inspect(connection).has_table("alembic_version"):
        return None
    revision = connection.scalar(text("SELECT version_num FROM alembic_version"))
    if revision is not None and revision not in REVISIONS:
        raise InputError(
            "This database was written by a newer Hydrodash than {version}. "
            "It has not been changed. Upgrade Hydrodash to open it.",
            version=VERSION,
        )
    return revision


def migrate(database: Database, revision: str = REVISIONS[-1]) -> None:
    with database.read() as connection:
        found = revision_of(connection)
    database.allow_readers_while_writing(new=found is None)
    if found == revision:
        return

    from alembic import command, config

    with database.write() as connection:
        settings = config.Config(attributes={"connection": connection})
        settings.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
        command.upgrade(settings, revision)
    log.info("database ready format=%s previous=%s", revision, found)

import subprocess
import sys

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import event

from hydrodash.config import Config
from hydrodash.messages import InputError
from hydrodash.store import Store, StoreUnavailable, tables
from tests.store.samples import basin


def test_the_migrations_make_the_tables_that_the_code_uses(job_queue):
    with job_queue.store.database.read() as connection:
        assert compare_metadata(MigrationContext.configure(connection), tables.metadata) == []


def test_processes_that_start_together_migrate_once(store_config):
    script = (
        "import sys; from hydrodash.store.database import Database;"
        "from hydrodash.store.migrate import migrate;"
        "import alembic.command; print(flush=True); input(); migrate(Database(sys.argv[1]))"
    )
    command = [sys.executable, "-c", script, store_config.store_url]
    processes = [
        subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) for _ in "ab"
    ]
    for process in processes:
        process.stdout.readline()
    for process in processes:
        process.stdin.write(b"\n")
    for process in processes:
        process.communicate()
    assert [process.returncode for process in processes] == [0, 0]


def test_a_newer_database_is_refused_untouched(store_config):
    database = Store(store_config).database
    with database.write() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    database.close()
    before = database.file and database.file.read_bytes()
    with pytest.raises(InputError, match="newer Hydrodash"):
        Store(store_config)
    assert (database.file and database.file.read_bytes()) == before
    with database.read() as connection:
        assert connection.exec_driver_sql("SELECT * FROM alembic_version").all() == [("9999",)]
    database.close()


def test_a_full_disk_is_named_and_loses_nothing(tmp_path):
    store = Store(Config(home=tmp_path))
    first = store.projects.create(basin())
    pages = [1]  # SQLite then answers as it does on a full disk

    @event.listens_for(store.database.engine, "checkout")
    def limit(connection, *_):
        connection.execute(f"PRAGMA max_page_count = {pages[0]}")

    with pytest.raises(StoreUnavailable, match="disk is full"):
        store.projects.create(basin("Large", days=20_000))
    assert [info.id for info in store.projects.list()] == [first]
    pages[0] = 10**6
    assert store.projects.create(basin("Large", days=20_000)) == "large"


def test_a_lost_database_is_named_and_comes_back(postgres, tmp_path):
    store = Store(
        Config(home=tmp_path, database_url=postgres.new_database().replace("test@", "test:s3cret@"))
    )
    store.projects.create(basin())
    postgres.crash()
    try:
        with pytest.raises(StoreUnavailable, match="not available") as caught:
            store.projects.list()
    finally:
        postgres.start()
    assert "s3cret" not in f"{caught.value} {store.database} {store.config!r}"
    assert len(store.projects.list()) == 1
    store.database.close()


def test_a_bad_home_is_named(tmp_path):
    (tmp_path / "hydrodash.sqlite").write_text("some other file" * 100)
    with pytest.raises(InputError, match="not a database"):
        Store(Config(home=tmp_path))
    with pytest.raises(InputError, match="cannot be written"):
        Store(Config(home=tmp_path / "hydrodash.sqlite" / "below"))

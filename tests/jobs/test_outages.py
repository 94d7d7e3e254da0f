"""Awkward passwords, dropped connections and a queue out of reach."""

import subprocess
import sys
from contextlib import closing
from urllib.parse import quote, urlsplit

import pytest

from hydrodash.config import Config
from hydrodash.jobs import Queue, supervisor
from hydrodash.jobs.supervisor import Supervisor
from hydrodash.web.health import Health
from tests.jobs.pretend import job
from tests.jobs.processes import wait_for
from tests.store.samples import basin

psycopg = pytest.importorskip("psycopg")


def execute(url, statement):
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute(statement)


@pytest.fixture
def open_queue(tmp_path):
    queues = []

    def open_queue(url="", **settings):
        queues.append(Queue(Config(home=tmp_path, database_url=url, **settings)))
        return queues[-1], queues[-1].store.projects.create(basin(days=50))

    yield open_queue
    for queue in queues:
        queue.broker.close()
        queue.store.database.close()


@pytest.fixture
def guarded(postgres):
    """Makes a database whose owner must give a password. Returns its URL with {} for the password."""
    rules = postgres.folder / "data" / "pg_hba.conf"
    if "guarded" not in (text := rules.read_text()):
        rules.write_text("host all guarded 127.0.0.1/32 scram-sha-256\n" + text)
        postgres.run("pg_ctl", "reload")
        execute(postgres.new_database(), "CREATE ROLE guarded LOGIN")

    def guarded(password):
        url = postgres.new_database()
        execute(url, psycopg.sql.SQL("ALTER ROLE guarded PASSWORD {}").format(password))
        execute(url, f"ALTER DATABASE {urlsplit(url).path[1:]} OWNER TO guarded")
        return url, url.replace("test@", "guarded:{}@")

    return guarded


@pytest.mark.parametrize(
    ("password", "typed"),
    [
        ("100%sure", str),
        ("50%de-lluvia", str),  # %de looks like an escape, but is no character
        ("p@ss/w:rd?#[ ]'ñ+%", str),
        ("p@ss/w:rd?#[ ]'ñ+%41", lambda text: quote(text, safe="")),
    ],
)
def test_the_store_and_the_queue_take_any_password(guarded, open_queue, password, typed):
    queue, project_id = open_queue(guarded(password)[1].format(typed(password)) + "?application_name=a@b")
    run = queue.submit(project_id, job())
    assert [ticket.run_id for ticket in queue.broker.pending()] == [run.id]
    assert str(queue.store.database).startswith("postgresql://guarded:***@127.0.0.1:")


def test_a_job_is_sent_at_once_after_idle_connections_were_dropped(postgres, open_queue):
    queue, project_id = open_queue(url := postgres.new_database())
    drop = (
        "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity"
        " WHERE datname = current_database() AND pid <> pg_backend_pid()"
    )
    for count in (1, 2):
        queue.broker.check()
        execute(url, drop)
        queue.submit(project_id, job(count))
        execute(url, drop)
        assert len(queue.broker.pending()) == count  # no supervisor runs, so no sweep sent it


def test_health_shows_a_queue_that_cannot_be_read(open_queue, tmp_path):
    (tmp_path / "hydrodash.sqlite-queue").write_text("Not a database. " * 100)
    queue, _project_id = open_queue()
    answer, status = Health(queue).report()
    assert (answer["status"], status) == ("no queue", 503)


def test_health_shows_workers_that_live_but_cannot_take_jobs(guarded, open_queue, monkeypatch):
    monkeypatch.setattr(supervisor, "WORKER_MODULE", "tests.jobs.pretend")
    as_admin, url = guarded("plain")
    queue, project_id = open_queue(url.format("plain"), workers=1, worker_timeout_seconds=1)
    health = Health(queue)
    with Supervisor(queue):
        queue.submit(project_id, job(1))
        wait_for(lambda: queue.store.runs.count(status="done"))
        assert health.report()[0]["status"] == "ok"
        with closing(psycopg.connect(as_admin)) as admin:
            admin.execute("LOCK TABLE huey_task IN SHARE MODE")  # it can be read, but nothing taken
            queue.run_states.add(queue.store.runs.plan(project_id, [job(2)]), 1, None)
            wait_for(lambda: health.report()[1] == 503, 30)
            assert health.report()[0] | {"version": 0} == {"status": "no workers", "version": 0, "workers": 0}
        wait_for(lambda: queue.store.runs.count(status="done") == 2)
        assert health.report()[0]["status"] == "ok"


LEAKS = """
import logging, sys, threading, warnings
from hydrodash.config import load_config
from hydrodash.logs import start_logging

config = load_config()
if sys.argv[1] == "another server's log":
    logging.basicConfig()
start_logging(config)
text = f"{config.database_url} {config.open_meteo_key} {sys.argv[2]!r}"

def fail():
    raise RuntimeError(text)

logging.getLogger("some.library").error("in a message %s", text)
warnings.warn(text)
try:
    fail()
except RuntimeError:
    logging.getLogger("hydrodash.jobs").exception("in a traceback")
(thread := threading.Thread(target=fail)).start()
thread.join()
fail()
"""


@pytest.mark.parametrize("handler", ["its own log", "another server's log"])
def test_no_secret_reaches_the_log(monkeypatch, handler):
    password = "100%s3cret@h\\ome"
    monkeypatch.setenv(
        "HYDRODASH_DATABASE_URL", f"postgresql://me:{password}@db/name?sslpassword=s3cret%20two"
    )
    monkeypatch.setenv("HYDRODASH_OPEN_METEO_KEY", "s3cret-key")
    ended = subprocess.run([sys.executable, "-c", LEAKS, handler, password], capture_output=True, text=True)
    assert "s3cret" not in ended.stderr and ended.returncode == 1
    assert ended.stderr.count("postgresql://me:***@db/name?sslpassword=*** *** '***'") == 5

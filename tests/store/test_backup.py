import sqlite3
import threading
from contextlib import closing

import pytest

from hydrodash.analysis.results.schema import Outcome
from hydrodash.cli import main
from hydrodash.config import Config
from hydrodash.store import Store
from hydrodash.store.backup import back_up, restore
from tests.store.samples import assert_same_records, basin, fill_with_history, history, request


@pytest.fixture
def hydrodash(monkeypatch, capsys):
    def run(config, *arguments):
        monkeypatch.setenv("HYDRODASH_HOME", str(config.home))
        monkeypatch.setenv("HYDRODASH_DATABASE_URL", config.database_url)
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return stop.value.code, capsys.readouterr().err

    return run


def test_restore_brings_back_everything_under_an_open_store(job_queue, store_config, hydrodash, tmp_path):
    store, file = job_queue.store, tmp_path / "backup"
    project_id = fill_with_history(job_queue)
    store.users.add("ana", "hash", "editor")
    other = store.projects.create(basin())
    running = job_queue.submit(other, request())
    job_queue.run_states.claim(running.id, "busy")
    secret, records, runs = store.users.secret(), store.projects.load(project_id), history(store, project_id)

    assert hydrodash(store_config, "backup", file) == (0, "")
    assert secret.encode() not in file.read_bytes()
    store.projects.delete(project_id)
    store.projects.create(basin("Later"))
    store.users.remove("ana")
    code, message = hydrodash(store_config, "restore", file)
    assert code == 2 and "--replace" in message and store.projects.get("later")
    assert hydrodash(store_config, "restore", file, "--replace") == (0, "")

    assert [info.id for info in store.projects.list()] == [project_id, other]
    assert history(store, project_id) == runs
    assert (store.users.get("ana").password_hash, store.users.secret()) == ("hash", secret)
    assert store.runs.get(running.id).status == "queued"
    assert job_queue.run_states.finish(running.id, "busy", Outcome({})) is None

    elsewhere = Config(home=tmp_path / "elsewhere", database_url="")
    assert hydrodash(elsewhere, "restore", file) == (0, "")
    assert history(Store(elsewhere), project_id) == runs
    assert_same_records(Store(elsewhere).projects.load(project_id), records)


def test_a_restore_revives_no_session_that_had_ended(job_queue, tmp_path):
    database, users = job_queue.store.database, job_queue.store.users
    for name in ("changed", "removed", "signed out", "untouched"):
        users.add(name, "hash", "editor")
    cookies = {user.name: user.session_token for user in users.list()}
    back_up(database, tmp_path / "backup")
    users.set_password("changed", "new hash")
    users.remove("removed")
    users.end_sessions("signed out")
    for _again in range(2):
        restore(database, tmp_path / "backup")
        assert [user.name for user in users.list()] == [*cookies]
        assert [name for name, token in cookies.items() if users.by_session_token(token)] == ["untouched"]


def test_a_backup_taken_during_writes_is_of_one_moment(job_queue, tmp_path):
    store, project = job_queue.store, basin(days=50)
    project_id = store.projects.create(project)
    enough = threading.Event()

    def write():
        for change in range(1, 10**6):
            store.projects.update(project_id, series={"P0": project.series["P0"] + change}, synthetic=True)
            if enough.is_set():
                return

    writer = threading.Thread(target=write)
    writer.start()
    try:
        back_up(store.database, tmp_path / "hydrodash.sqlite")
    finally:
        enough.set()
        writer.join()
    copy = Store(Config(home=tmp_path))
    changes = round((copy.projects.load(project_id).series["P0"] - project.series["P0"]).mean())
    with copy.database.read() as connection:
        assert connection.exec_driver_sql("SELECT count(*) FROM versions").scalar() == 3 + changes


def test_refusals_change_nothing(hydrodash, tmp_path):
    config, good = Config(home=tmp_path / "home"), tmp_path / "good"
    assert "nothing to back up" in hydrodash(config, "backup", good)[1]
    store = Store(config)
    store.projects.create(basin())
    hydrodash(config, "backup", good)
    assert "exists already" in hydrodash(config, "backup", good)[1]
    assert "cannot be used" in hydrodash(config, "backup", tmp_path / "no" / "folder")[1]

    data = good.read_bytes()
    for name, content in {
        "text": b"text" * 99,
        "empty": b"",
        "half": data[: len(data) // 2],
        "newer": data,
    }.items():
        (tmp_path / name).write_bytes(content)
    with closing(sqlite3.connect(tmp_path / "newer")) as newer, newer:
        newer.execute("UPDATE alembic_version SET version_num = '9999'")
    reasons = {
        "text": "damaged",
        "empty": "damaged",
        "half": "damaged",
        "newer": "newer",
        "absent": "no file",
    }
    for name, reason in reasons.items():
        code, message = hydrodash(config, "restore", tmp_path / name, "--replace")
        assert code == 2 and reason in message
    assert len(store.projects.list()) == 1

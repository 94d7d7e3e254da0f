"""The real commands with real calibrations: starting, stopping and being killed."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
from collections import Counter
from contextlib import ExitStack

import pytest
from sqlalchemy import func, select

from hydrodash.analysis.fitting.calibration import calibrate_pair
from hydrodash.config import Config
from hydrodash.jobs import open_queue
from hydrodash.records.folder import write_folder
from hydrodash.store import tables
from tests.conftest import ROOT
from tests.databases import free_port
from tests.jobs.processes import Program, alive, wait_for
from tests.store.samples import basin, request


def queue_batch(queue, count):
    project_id = queue.store.projects.create(basin(days=500))
    quick = [request(seed, structure="single", loss="none") for seed in range(count)]
    return queue.submit_many(project_id, quick)


def assert_each_done_once(queue, batch, log):
    wait_for(lambda: not queue.store.runs.count(status=["queued", "running"]))
    runs = queue.store.runs.list()
    assert [run.status for run in runs] == ["done"] * len(batch)
    with queue.store.database.read() as connection:
        assert connection.scalar(select(func.count()).select_from(tables.run_arrays)) == len(batch)
    assert max(Counter(re.findall(r"run done id=(\w+)", log.read_text())).values()) == 1
    assert "Traceback" not in log.read_text()
    most_tried = max(runs, key=lambda run: run.attempts)
    assert most_tried.result.parameters == calibrate_pair(basin(days=500), most_tried.request).parameters
    return runs


def wait_for_more(queue, more):
    target = queue.store.runs.count(status="done") + more
    wait_for(lambda: queue.store.runs.count(status="done") >= target, pause=0.005)


def test_200_jobs_end_done_once_each_though_workers_and_server_are_killed(tmp_path):
    config = Config(home=tmp_path, port=free_port(), workers=2, examples=False, worker_timeout_seconds=3)
    queue = open_queue(config)
    batch, runs = queue_batch(queue, 200), queue.store.runs

    def kill_mid_job(kill):
        """Holding the write lock keeps a running job from ending first."""
        wait_for_more(queue, 3)
        while True:
            with queue.store.database.write():
                if runs.count(status="running"):
                    return kill()
            assert runs.count(status="queued"), "the batch ended before the kill"
            wait_for(lambda: runs.count(status="running"), pause=0.001)

    with ExitStack() as stack:
        server = stack.enter_context(Program(config, "serve"))
        for _ in range(2):
            kill_mid_job(lambda: [worker.kill() for worker in server.workers()])
        wait_for_more(queue, 3)
        workers = server.workers()
        kill_mid_job(server.process.kill)
        wait_for(lambda: not any(map(alive, workers)))

        kill_mid_job(stack.enter_context(Program(config, "serve")).kill)  # server and workers at once

        server = stack.enter_context(Program(config, "serve"))
        done = assert_each_done_once(queue, batch, server.log)
    assert len(workers) == 2 and sum(run.attempts - 1 for run in done) >= 3


def test_restarting_postgres_mid_batch_loses_nothing(postgres, tmp_path):
    shared = {"database_url": postgres.new_database(), "worker_timeout_seconds": 3}
    queue = open_queue(Config(home=tmp_path / "web", **shared))
    batch = queue_batch(queue, 60)
    # The worker's home is its own, as on another machine.
    with Program(Config(home=tmp_path / "far", **shared), "worker", "--workers", "2") as far:
        for outage in (1, 2):
            wait_for_more(queue, 3)
            workers = far.workers()
            postgres.crash()
            try:
                wait_for(lambda: far.log.read_text().count("waiting for the database") >= outage)  # noqa: B023
            finally:
                postgres.start()
        assert_each_done_once(queue, batch, far.log)
        assert far.workers() == workers
    assert os.listdir(tmp_path / "far") == ["log"]
    queue.broker.close()
    queue.store.database.close()


@pytest.mark.skipif(sys.platform == "win32", reason="signals a process group")
def test_app_py_opens_a_folder_under_a_prefix_and_ctrl_c_leaves_nothing(tmp_path):
    write_folder(basin("My river"), tmp_path / "river")
    config = Config(home=tmp_path / "home", port=free_port(), workers=2, url_prefix="/tools/hydro")
    start = (sys.executable, ROOT / "app.py")
    with Program(config, "river", start=start, cwd=tmp_path, start_new_session=True) as server:
        assert json.loads(server.get("healthz"))["workers"] == 2
        for source in re.findall(r'(?:src|href)="([^"]+)"', server.get().decode()):
            assert source.startswith("/tools/hydro/")
        health = Program(config, start=(sys.executable, "-m", "hydrodash.cli.health"))
        assert health.process.wait() == 0

        store = open_queue(config).store
        assert [info.id for info in store.projects.list()] == ["tempisque", "lahn", "my-river"]
        assert store.runs.count("tempisque") == store.runs.count() == 16

        workers = server.workers()
        os.killpg(server.process.pid, signal.SIGINT)  # what a terminal does
        assert server.process.wait(30) == 0
        assert len(workers) == 2 and not any(map(alive, workers))
        assert store.runs.activity().workers == store.runs.activity().running == 0
        assert "Traceback" not in server.log.read_text()


def test_a_busy_port_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        command = [sys.executable, "-m", "hydrodash", "serve", "--port", str(port)]
        ended = subprocess.run(
            command, env=os.environ | {"HYDRODASH_HOME": str(tmp_path)}, capture_output=True, text=True
        )
    assert ended.returncode == 2 and f"port {port}" in ended.stderr and ended.stderr.count("\n") == 1

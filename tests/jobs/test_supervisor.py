"""Worker processes under faults, with a stand-in for the analysis."""

import sys

import psutil
import pytest

from hydrodash.config import Config
from hydrodash.jobs import Queue, supervisor
from hydrodash.jobs.supervisor import Supervisor
from hydrodash.store import Activity
from hydrodash.store.run_states import Priority
from tests.jobs.pretend import job
from tests.jobs.processes import alive, wait_for
from tests.store.samples import basin


@pytest.fixture(autouse=True)
def pretending(monkeypatch):
    monkeypatch.setattr(supervisor, "WORKER_MODULE", "tests.jobs.pretend")


def reaches(queue, run, **state):
    def now():
        found = queue.store.runs.get(run.id)
        return all(getattr(found, name) == value for name, value in state.items()) and found

    return wait_for(now, 60)


def worker_of(queue, project_id, seed):
    return psutil.Process(reaches(queue, queue.submit(project_id, job(seed)), status="done").summary["pid"])


def test_progress_cancel_giving_way_and_stopping(job_queue, project_id):
    [long] = job_queue.submit_many(project_id, [job(work=600)])
    with Supervisor(job_queue):
        reaches(job_queue, long, progress=0.5)
        worker = worker_of(job_queue, project_id, 1)  # a click, done while the only worker was busy
        reaches(job_queue, long, status="running", attempts=1)

        job_queue.cancel(long.id)
        [next_in_batch] = job_queue.submit_many(project_id, [job(2)])
        assert reaches(job_queue, next_in_batch, status="done").summary["pid"] == worker.pid
        assert job_queue.store.runs.get(long.id).status == "cancelled"
        reaches(job_queue, job_queue.run_again(long.id), status="running")
    assert not alive(worker)
    assert job_queue.store.runs.activity() == Activity(queued=1, running=0, workers=0)
    assert job_queue.store.runs.get(long.id).attempts == 0


@pytest.mark.parametrize("store_config", ["sqlite"], indirect=True)  # test_queue.py has the SQL on both
def test_a_job_that_keeps_killing_its_worker_fails_with_a_reason(job_queue, project_id):
    deadly, harmless = job_queue.submit_many(project_id, [job(die=1), job()])
    with Supervisor(job_queue):
        assert "stopped its worker 3 times" in str(
            reaches(job_queue, deadly, status="failed", attempts=3).error
        )
        reaches(job_queue, harmless, status="done", attempts=1)


def impatient(home, **settings):
    queue = Queue(Config(home=home, worker_timeout_seconds=1, **settings))
    return queue, queue.store.projects.create(basin())


def test_the_time_limit_ends_even_a_job_that_never_looks_up(tmp_path):
    queue, project_id = impatient(tmp_path, workers=1, max_job_seconds=0.3)
    with Supervisor(queue):
        first = worker_of(queue, project_id, 1)
        for run in queue.submit_many(project_id, [job(work=600), job(hang=600)]):
            assert "limit of 0.3" in str(reaches(queue, run, status="failed").error)
        assert worker_of(queue, project_id, 2) != first and not alive(first)


def test_a_lost_ticket_is_sent_again(tmp_path):
    queue, project_id = impatient(tmp_path, workers=0)
    tickets = queue.run_states.add(queue.store.runs.plan(project_id, [job()]), Priority.BATCH, None)
    assert queue.broker.pending() == set()
    with Supervisor(queue):
        assert wait_for(queue.broker.pending) == set(tickets)


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGSTOP")
def test_a_frozen_workers_job_goes_back_to_the_queue_and_is_stored_once(tmp_path):
    queue, project_id = impatient(tmp_path, workers=1)
    with Supervisor(queue):
        worker = worker_of(queue, project_id, 1)
        run = reaches(queue, queue.submit(project_id, job(work=1)), status="running")
        with queue.store.database.write():  # so that it does not freeze holding the lock
            worker.suspend()
        reaches(queue, run, status="queued")
        assert queue.store.runs.activity().workers == 0
        worker.resume()
        assert reaches(queue, run, status="done").attempts == 2

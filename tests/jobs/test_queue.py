"""The life of a run, with the worker in this process."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from hydrodash.analysis import tasks
from hydrodash.analysis.fitting.calibration import calibrate_pair
from hydrodash.analysis.results.schema import Outcome
from hydrodash.jobs import Queue
from hydrodash.messages import InputError, Message
from hydrodash.records.project import Station
from hydrodash.store import Activity
from tests.jobs import pretend
from tests.jobs.pretend import job
from tests.store.samples import basin, request, work


@pytest.fixture
def runs(job_queue):
    return job_queue.store.runs


@pytest.fixture
def executed(monkeypatch):
    """The kind and seed of each job, in the order in which they ran."""
    jobs = []

    def execute(kind, request, *rest):
        jobs.append((kind, request.get("settings", {}).get("seed")))
        return pretend.execute(kind, request, *rest)

    monkeypatch.setattr(tasks, "execute", execute)
    return jobs


def test_a_stored_result_equals_a_direct_one_even_after_its_data_is_replaced(job_queue, project_id, runs):
    run = job_queue.submit(project_id, request(), user="ana", follow_ups=["uncertainty"])
    job_queue.store.projects.update(project_id, series={"Q0": basin().series["Q0"] * 2}, synthetic=True)
    work(job_queue.config)

    stored, direct = runs.result(run.id), calibrate_pair(basin(), request())
    assert stored.parameters == direct.parameters and stored.nse == direct.nse > 0.9
    np.testing.assert_array_equal(stored.arrays.simulated, direct.arrays.simulated)
    assert stored.uncertainty is not None
    assert runs.results([runs.get(run.id), None])[run.id].uncertainty == stored.uncertainty
    assert list(runs.project(run.id).stations) == ["P0", "Q0"]
    assert runs.project(run.id).series["Q0"].tolist() == basin().series["Q0"].tolist()
    assert [run.user for run in runs.list(project_id, kind=None)] == ["ana", "ana"]
    assert runs.find(project_id, [request()]) == [None]


def test_the_same_request_is_one_run_until_something_that_it_uses_changes(
    job_queue, project_id, runs, executed, monkeypatch
):
    projects = job_queue.store.projects
    assert runs.find(project_id, [job()]) == [None] and runs.count() == 0
    with ThreadPoolExecutor(4) as pool:
        [run_id] = set(pool.map(lambda _: job_queue.submit(project_id, job(a=1, b=2)).id, range(4)))
    work(job_queue.config)
    projects.rename(project_id, "Other")
    projects.update(project_id, stations=[Station("P1", "rain", name="Unused")])
    again = job_queue.submit(project_id, job(b=2.0, a=1.0))
    assert (again.id, again.status, len(executed)) == (run_id, "done", 1)

    outlet = basin().stations["Q0"]
    projects.update(project_id, stations=[replace(outlet, area_km2=50)])
    assert runs.find(project_id, [job(a=1, b=2)]) == [None]
    projects.update(project_id, stations=[replace(outlet, warning_flow=12.0)])  # which no fit uses
    assert runs.find(project_id, [job(a=1, b=2), job(1)]) == [again, None]
    [plan] = runs.plan(project_id, [job(a=1, b=2)])
    assert plan.id == run_id != replace(plan, version="9.0").id


def test_clicks_overtake_a_batch_and_follow_ups_come_after(job_queue, project_id, runs, executed):
    batch = job_queue.submit_many(project_id, [job(seed) for seed in (1, 2, 3)])
    job_queue.submit_many(project_id, [job(1)], follow_ups=["stability"])
    job_queue.submit(project_id, job(4), follow_ups=["surface"])
    assert job_queue.submit(project_id, job(3)).id == batch[2].id
    assert runs.activity(project_id) == Activity(queued=4, running=0, workers=0)
    work(job_queue.config)
    assert [seed or kind for kind, seed in executed] == [4, 3, "surface", 1, 2, "stability"]
    assert [run.request.settings.seed for run in runs.list(project_id, limit=2, offset=1)] == [3, 2]


def test_what_a_visit_starts_comes_between_clicks_and_a_batch(job_queue, project_id, executed):
    opened = job_queue.submit(project_id, job(1))
    work(job_queue.config)
    job_queue.submit_many(project_id, [job(2)])
    job_queue.submit_on_visit(opened.id, ["stability"])
    job_queue.submit(project_id, job(3), follow_ups=["surface"])
    work(job_queue.config)
    assert [seed or kind for kind, seed in executed] == [1, 3, "surface", "stability", 2]


def test_follow_ups(job_queue, project_id, runs, executed):
    parent = job_queue.submit(project_id, job())
    with pytest.raises(InputError, match="finished calibration"):
        job_queue.submit_follow_up(parent.id, "surface")
    with pytest.raises(InputError, match="no result"):
        runs.result(parent.id)
    work(job_queue.config)
    with pytest.raises(InputError, match="no kind of job"):
        job_queue.submit_follow_up(parent.id, "magic")

    surface = job_queue.submit_follow_up(parent.id, "surface", {"x": "a", "y": "b"})
    job_queue.submit(project_id, job(), follow_ups=["stability"])
    assert job_queue.cancel(parent.id) == 2 and runs.get(parent.id).status == "done"
    assert job_queue.run_again(surface.id).id == surface.id
    work(job_queue.config)
    assert runs.follow_up(parent.id, "surface", {"y": "b", "x": "a"}).status == "done"
    assert runs.follow_up(parent.id, "surface", {"x": "b", "y": "a"}) is None
    assert runs.outcome(surface.id).summary["parent"] == runs.get(parent.id).summary


def test_failures_give_a_plain_reason_and_can_be_run_again(job_queue, project_id, runs, executed, caplog):
    with pytest.raises(InputError, match="absent"):
        job_queue.submit(project_id, request(input="absent"))
    asked = [job(refuse=1), job(crash=1), job(nan=1), request(input="absent"), job()]
    job_queue.submit_many(project_id, asked, follow_ups=["stability"])
    work(job_queue.config)

    refused, crashed, not_json, unknown, good = runs.find(project_id, asked)
    assert refused.error == Message("The record has only {days} days.", days=3)
    assert "ZeroDivisionError" in str(crashed.error) and "private" not in str(crashed.error)
    assert "private detail" in caplog.text and crashed.id in caplog.text
    assert "absent" in str(unknown.error) and not_json.status == "failed"
    assert [run.parent_id for run in runs.list(kind="stability")] == [good.id]
    assert runs.count(project_id, status="failed") == 4

    again = job_queue.run_again(crashed.id, user="ben")
    assert (again.id, again.status, again.error, again.user) == (crashed.id, "queued", None, "ben")


def test_cancelled_and_deleted_jobs_never_run(job_queue, project_id, runs, executed):
    other, doomed = (job_queue.store.projects.create(basin(name)) for name in "AB")
    for project in (project_id, other, doomed):
        job_queue.submit_many(project, [job(1), job(2)])
    assert job_queue.cancel_all(project_id) == 2
    assert job_queue.cancel(runs.list(other)[0].id, "no such run") == 1
    job_queue.store.projects.delete(doomed)
    work(job_queue.config)
    assert executed == [("calibration", 1)] and runs.count() == 4


def test_a_worker_that_has_lost_its_run_stores_nothing(job_queue, project_id, runs):
    run_states, run = job_queue.run_states, job_queue.submit(project_id, job())
    with ThreadPoolExecutor(4) as pool:
        [first] = [
            row.worker_id for row in pool.map(lambda name: run_states.claim(run.id, name), "abcd") if row
        ]
    assert run_states.retire_silent_workers(600) == [] and runs.activity() == Activity(0, 1, 4)
    assert [ticket.run_id for ticket in run_states.retire_silent_workers(-1)] == [run.id]
    run_states.claim(run.id, "second")
    assert not run_states.heartbeat(first, run.id, 0.9)
    assert run_states.finish(run.id, first, Outcome({"by": first})) is None
    assert run_states.finish(run.id, "second", Outcome({"by": "second"})) == []
    assert not run_states.fail(run.id, first, Message("late"))
    assert (runs.get(run.id).summary, runs.get(run.id).attempts) == ({"by": "second"}, 2)


def test_a_run_is_given_up_when_its_third_worker_dies(job_queue, project_id, runs):
    run, states = job_queue.submit(project_id, job()), []
    for worker in "abc":
        job_queue.run_states.claim(run.id, worker)
        job_queue.run_states.retire_worker(worker)
        states.append(runs.get(run.id).status)
    assert states == ["queued", "queued", "failed"]


def test_a_worker_of_an_earlier_version_refuses(job_queue, project_id, runs, executed, monkeypatch):
    run = job_queue.submit(project_id, job())
    for module in ("jobs.worker", "store.run_states"):
        monkeypatch.setattr(f"hydrodash.{module}.VERSION", "0.0.9")
    work(job_queue.config)
    assert "its worker runs 0.0.9" in str(runs.get(run.id).error) and executed == []


def test_limits_refuse_clearly_and_queue_nothing(store_config, project_id, runs):
    queue = Queue(store_config.model_copy(update={"max_queue": 3, "max_budget": 500}))
    queue.submit_many(project_id, [job(1), job(2)])
    with pytest.raises(InputError, match="at most 3 jobs: 2 are waiting and this adds 2"):
        queue.submit_many(project_id, [job(seed) for seed in range(4)])
    with pytest.raises(InputError, match=r"501 evaluations is more than this server allows \(500\)"):
        queue.submit(project_id, request(budget=501))
    assert runs.count() == 2
    queue.submit(project_id, request(budget=500))
    assert queue.submit(project_id, job(2)).status == "queued"  # adds nothing to the full queue
    queue.broker.close()
    queue.store.database.close()

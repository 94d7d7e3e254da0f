"""A run takes little space, and what is cleared or deleted is given back."""

import shutil

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as strategies

from hydrodash.analysis import tasks
from hydrodash.analysis.request.settings import Request, Settings
from hydrodash.analysis.results.schema import Outcome
from hydrodash.config import Config
from hydrodash.examples import FOLDERS
from hydrodash.messages import InputError
from hydrodash.records.folder import read_folder
from hydrodash.store import Store
from hydrodash.store.arrays import pack_outcome, unpack_outcome
from hydrodash.store.run_states import Priority
from tests.jobs import pretend
from tests.store.samples import basin, request, work
from tests.store.test_current import RELEASED

RELEASED_LAHN_RUN_BYTES = 354_000
WEIGHTED = Request(input="P0", other_inputs=["P1"], output="Q0")


def calibrated(project, request):
    return tasks.execute(tasks.CALIBRATION, request.model_dump(mode="json"), project, None, lambda _: None)


def through_the_store(outcome):
    packed = pack_outcome(outcome)
    return unpack_outcome([packed.data, *packed.shared.values()])


def finish_with(queue, project_id, requests, outcome):
    runs = queue.submit_many(project_id, requests)
    for run in runs:
        queue.run_states.claim(run.id, "worker")
        queue.run_states.finish(run.id, "worker", outcome)
    return [run.id for run in runs]


def on_disk(database):
    with database.read() as connection:
        if database.file:
            return sum(file.stat().st_size for file in database.file.parent.glob(f"{database.file.name}*"))
        return connection.exec_driver_sql("SELECT pg_database_size(current_database())").scalar()


@pytest.fixture(scope="module")
def lahn():
    project = read_folder(FOLDERS[1])
    return project, calibrated(project, request(input="P_MARB", output="Q_MARB"))


@given(strategies.arrays(st.sampled_from(["f8", "f4", "f2", "M8[s]", "i1", "?"]), st.integers(0, 300)))
def test_an_array_of_any_kind_comes_back_bit_for_bit(array):
    found = through_the_store(Outcome({}, {"a b": array}))["a b"]
    assert (found.dtype, found.tobytes()) == (array.dtype, array.tobytes())


@pytest.mark.parametrize(
    "asked",
    [request(), request(model="gr4j"), request(structure="single"), request(input="Q1"), WEIGHTED],
    ids=["two paths", "gr4j", "one path", "link", "weighted"],
)
def test_a_run_comes_back_exactly_but_for_six_digits_of_its_paths(asked):
    outcome = calibrated(basin(outlets=2), asked)
    found, error = through_the_store(outcome), 1e-6 * outcome.arrays["simulated"]
    assert found.keys() == outcome.arrays.keys()
    for name, array in outcome.arrays.items():
        if name in ("fast", "slow"):
            assert (np.abs(found[name] - array) <= error).all() and found[name].any() == array.any()
        elif name == "input" and asked.other_inputs:
            np.testing.assert_allclose(found[name], array, rtol=1e-6)
        else:
            assert found[name].tobytes() == array.tobytes(), name


@pytest.mark.parametrize("fast", [np.arange(200.0) % 7, np.full(200, np.nan), np.linspace(-1, 0, 200)])
def test_paths_that_are_not_two_positive_parts_of_the_flow_are_both_kept(fast):
    flow = np.linspace(1, 2, 200)
    arrays = dict.fromkeys(("time", "input", "observed", "simulated"), flow)
    found = through_the_store(Outcome({}, arrays | {"fast": fast, "slow": flow + np.linspace(1, 0, 200)}))
    np.testing.assert_array_equal(found["fast"], fast)


def test_a_lahn_run_takes_half_of_what_it_did_and_clearing_gives_that_back(job_queue, lahn):
    store, (project, outcome) = job_queue.store, lahn
    id = store.projects.create(project)
    [first, *others] = [request(seed, "P_MARB", "Q_MARB") for seed in range(31)]
    [kept] = finish_with(job_queue, id, [first], outcome)
    store.database.reclaim()
    disk, usage = on_disk(store.database), store.projects.usage(id)

    finish_with(job_queue, id, others, outcome)
    store.database.reclaim()
    grown, counted = on_disk(store.database) - disk, store.projects.usage(id).total_bytes - usage.total_bytes
    assert grown / len(others) <= RELEASED_LAHN_RUN_BYTES / 2
    assert counted == pytest.approx(grown, rel=0.15)

    assert store.curation.clear(id) == len(others)
    assert store.projects.usage(id) == usage and on_disk(store.database) < disk + grown / 10
    np.testing.assert_array_equal(store.runs.result(kept).series.observed, outcome.arrays["observed"])
    store.projects.delete(id)
    assert on_disk(store.database) < disk - usage.total_bytes / 2


def test_clearing_spares_what_is_marked_shown_or_waiting(job_queue, monkeypatch):
    monkeypatch.setattr(tasks, "execute", pretend.execute)
    store, curation = job_queue.store, job_queue.store.curation
    id, other = store.projects.create(basin()), store.projects.create(basin("Other"))
    elsewhere = job_queue.submit(other, request(1)).id
    asked = [*map(request, range(1, 5)), request(input="P1"), request(input="absent")]
    adopted, named, noted, plain, shown, failed = (run.id for run in job_queue.submit_many(id, asked))
    work(job_queue.config)
    job_queue.submit_follow_up(plain, "surface")
    waiting = job_queue.submit(id, request(9)).id
    curation.adopt(adopted)
    curation.label(named, name="Dry years")
    curation.label(noted, note="Ask ICE")

    assert {*curation.clearable(id)} == {plain, failed} and curation.clear(id) == 2
    assert curation.clearable(id, keep_current=False) == [shown]
    assert curation.clear(id, keep_current=False) == 1
    assert {run.id for run in store.runs.list(kind=None)} == {adopted, named, noted, waiting, elsewhere}


def test_a_replaced_series_stays_for_as_long_as_a_run_needs_it(job_queue, monkeypatch):
    monkeypatch.setattr(tasks, "execute", pretend.execute)
    store, rain = job_queue.store, basin().series["P0"]
    id = store.projects.create(basin())
    run, planned = job_queue.submit(id, request()), store.runs.plan(id, [request(1)])
    for factor in (2, 3):
        store.projects.update(id, series={"P0": rain * factor}, synthetic=True)
    before = store.projects.usage(id)
    store.curation.clear(id)
    assert 0 < store.projects.usage(id).runs_bytes < before.runs_bytes
    work(job_queue.config)
    assert store.runs.outcome(run.id).arrays["rain"].tolist() == rain.tolist()

    store.curation.delete([run.id])
    assert (store.projects.usage(id).runs_bytes, store.projects.usage(id).total_bytes) == (
        0,
        before.records_bytes,
    )
    with pytest.raises(InputError, match="changed meanwhile"):
        job_queue.run_states.add(planned, Priority.CLICK, None)


def test_a_released_database_shrinks_too(tmp_path):
    shutil.copy(RELEASED, tmp_path / "hydrodash.sqlite")
    store = Store(Config(home=tmp_path))
    store.projects.set_settings(store.projects.list()[0].id, Settings(family="gamma"))
    assert store.curation.clear(store.projects.list()[0].id) == 3
    assert store.database.file.stat().st_size < RELEASED.stat().st_size * 0.75

"""Files of every released format still open. scripts/make_format_fixtures.py wrote them."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import hydrodash
from hydrodash.config import Config
from hydrodash.store import Store
from hydrodash.store.archive import FORMAT
from hydrodash.store.backup import restore
from hydrodash.store.migrate import REVISIONS
from tests.store.samples import awkward_basin, reported

FOLDER = Path(__file__).parent / "formats"
DATABASES = [f"database-{revision}.sqlite" for revision in REVISIONS]


def assert_reads_as_written(store, name):
    [info] = store.projects.list()
    assert reported(store, info.id) == json.loads((FOLDER / name).with_suffix(".json").read_text())
    project, original = store.projects.load(info.id), awkward_basin()
    assert (project.stations, dict(project.layers)) == (original.stations, original.layers)
    assert project.series["=H 1"].to_numpy().tobytes() == original.series["=H 1"].to_numpy().tobytes()


@pytest.mark.parametrize("name", DATABASES)
def test_a_database_opens(name, tmp_path):
    shutil.copy(FOLDER / name, tmp_path / "hydrodash.sqlite")
    assert_reads_as_written(Store(Config(home=tmp_path)), name)


@pytest.mark.parametrize("name", DATABASES)
def test_a_backup_restores(name, job_queue):
    restore(job_queue.store.database, FOLDER / name)
    assert_reads_as_written(job_queue.store, name)
    assert job_queue.store.users.get("ana").role == "editor"


@pytest.mark.parametrize("name", [f"project-{number}.zip" for number in range(1, FORMAT + 1)])
def test_a_project_zip_imports(name, job_queue):
    job_queue.store.import_project((FOLDER / name).read_bytes())
    assert_reads_as_written(job_queue.store, name)


def test_a_run_of_the_first_release_simulates_its_own_series(tmp_path):
    shutil.copy(FOLDER / "database-0001.sqlite", tmp_path / "hydrodash.sqlite")
    store = Store(Config(home=tmp_path))
    runs = [run for run in store.runs.list(store.projects.list()[0].id) if run.result]
    assert runs
    for run in runs:
        result = store.runs.result(run.id).with_records(store.runs.project(run.id))
        simulated = result.simulate()["simulated"]
        np.testing.assert_allclose(simulated[result.arrays.time], result.arrays.simulated, rtol=1e-6)


def test_a_saved_result_loads_and_simulates():
    result = hydrodash.load(FOLDER / "result-1.zip")
    assert result.synthetic and result.response_time_days.value == pytest.approx(3.6584335733980584)
    np.testing.assert_allclose(result.simulate()["simulated"], result.arrays.simulated, rtol=1e-6)

import io
import json
import zipfile

import numpy as np
import pytest

from hydrodash.config import Config
from hydrodash.jobs import open_queue
from hydrodash.messages import InputError
from hydrodash.records.folder import read_folder
from hydrodash.records.packing import pack_arrays
from hydrodash.store import Store
from tests.store.samples import assert_same_records, fill_with_history, history, request

INDEX = "history/index.json"


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    queue = open_queue(Config(home=tmp_path_factory.mktemp("source")))
    return queue.store, fill_with_history(queue)


@pytest.fixture(scope="module")
def files(source):
    store, project_id = source
    with zipfile.ZipFile(io.BytesIO(store.export_project(project_id))) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.fixture
def store(tmp_path):
    return Store(Config(home=tmp_path / "home", max_unpacked_mb=2))


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return packed.getvalue()


def test_export_then_import_gives_equal_data_and_runs(source, job_queue):
    original, project_id = source
    store = job_queue.store
    first = store.import_project(original.export_project(project_id))
    second = store.import_project(store.export_project(first))
    assert first != second
    assert_same_records(store.projects.load(second), original.projects.load(project_id))
    assert history(store, second) == history(original, project_id)
    assert sorted(run.status for run in store.runs.list(second)) == ["cancelled", "done", "done", "failed"]
    now, replaced = store.runs.find(second, [request(family="gamma"), request()])
    assert (now.status, replaced) == ("done", None)
    assert store.runs.result(store.runs.list(second, user="ana")[0].id).uncertainty is not None


def test_the_zip_is_a_project_folder(files, tmp_path):
    zipfile.ZipFile(io.BytesIO(zipped(files))).extractall(tmp_path)
    assert list(read_folder(tmp_path).stations) == ["P0", "P1", "Q0", "=H 1"]


def test_edits_to_the_folder_count_and_the_runs_stay(files, store, source):
    edited = files | {"stations.csv": files["stations.csv"].replace("Cañas".encode(), b"Aguas")}
    project_id = store.import_project(zipped(edited))
    assert store.projects.load(project_id).stations["=H 1"].name == "Aguas Dulces"
    assert history(store, project_id) == history(*source)


def test_a_folder_zipped_by_hand(files, store, tmp_path):
    plain = {f"My river/{name}": files[name] for name in ("stations.csv", "series.csv")}
    clutter = {"__MACOSX/My river/._stations.csv": b"\0", "My river/layers/../../x.geojson": b"{}"}
    project = store.projects.load(store.import_project(zipped(plain | clutter)))
    assert (project.name, len(project.series), dict(project.layers)) == ("My river", 4, {})


def with_index(files, change):
    index = json.loads(files[INDEX])
    change(index)
    return zipped(files | {INDEX: json.dumps(index)})


def with_member(files, folder, data):
    return zipped(files | {next(name for name in files if name.startswith(folder)): data})


def pickled():
    packed = io.BytesIO()
    np.savez(packed, time=np.array([{}], dtype=object))
    return packed.getvalue()


PRYING = {"template": "{x.__class__}", "values": {"x": 1}}
BAD_ZIPS = {
    "no zip": (lambda files: b"date,P\n", "not a project zip"),
    "cut short": (lambda files: zipped(files)[:-200], "not a project zip"),
    "no project": (lambda files: zipped({"notes.txt": ""}), "one stations.csv"),
    "too large": (lambda files: zipped(files | {"series.csv": bytes(3 * 2**20)}), "limit of 2 MB"),
    "too large inside": (
        lambda files: with_member(files, "history/runs", pack_arrays({"a": np.zeros(2**20)})),
        "limit of 2 MB",
    ),
    "pickle": (lambda files: with_member(files, "history/runs", pickled()), "damaged"),
    "lost series": (lambda files: zipped({k: v for k, v in files.items() if "versions" not in k}), "damaged"),
    "newer": (lambda files: with_index(files, lambda i: i.update(format=2, version="9.0")), "Hydrodash 9.0"),
    "bad result": (lambda files: with_index(files, lambda i: i["runs"][0].update(summary={})), "damaged"),
    "bad message": (lambda files: with_index(files, lambda i: i["runs"][0].update(error=PRYING)), "damaged"),
    "run twice": (lambda files: with_index(files, lambda i: i["runs"].append(i["runs"][0])), "damaged"),
    "bad station": (
        lambda files: with_index(files, lambda i: i["contents"]["stations"][0].update(latitude="north")),
        "damaged",
    ),
}


@pytest.mark.parametrize(("make", "reason"), BAD_ZIPS.values(), ids=BAD_ZIPS)
def test_a_bad_zip_is_refused_and_leaves_nothing(files, store, make, reason):
    with pytest.raises(InputError, match=reason):
        store.import_project(make(files))
    assert store.projects.list() == []

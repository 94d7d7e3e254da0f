import io
import json
import string
import zipfile

import numpy as np
import pandas as pd
import pytest

from hydrodash.analysis.request.settings import Settings
from hydrodash.config import Config
from hydrodash.jobs import open_queue
from hydrodash.messages import InputError, Notice
from hydrodash.records.folder import read_folder
from hydrodash.records.packing import pack_arrays
from hydrodash.store import Store
from tests.catalogue import spanish
from tests.store.samples import assert_same_records, basin, fill_with_history, history, request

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


def test_settings_and_what_editors_said_travel_and_current_runs_can_go_alone(source, job_queue):
    store = job_queue.store
    id = store.import_project(source[0].export_project(source[1]))
    [on_old_rain] = store.runs.list(id, user="ana")
    store.projects.set_settings(id, Settings(family="gamma"))
    store.curation.adopt(on_old_rain.id)
    store.curation.label(on_old_rain.id, name="For the board", note="Checked")
    whole, alone = (
        store.import_project(store.export_project(id, current_only=only)) for only in (False, True)
    )

    assert history(store, whole) == history(store, id)
    assert [run.kind for run in store.runs.list(alone, kind=None)] == ["uncertainty", "calibration"]
    for copy in (whole, alone):
        assert store.projects.get(copy).settings == Settings(family="gamma")
        assert_same_records(store.projects.load(copy), store.projects.load(id))
        [now] = store.runs.current(copy).values()
        assert (now.adopted, now.outdated) == (True, ("data",))
        assert (now.run.name, now.run.note) == ("For the board", "Checked")
        assert store.runs.result(now.run.id).to_dict() == store.runs.result(on_old_rain.id).to_dict()


def test_the_largest_export_is_imported_and_a_larger_one_is_not_written(store):
    """The table of these gauges is far larger than the limit, and than their stored series."""
    minutes = pd.date_range("2001-01-01", periods=90_000, freq="5min")
    project = basin(days=100, gauges=40)
    project.series["P0"] = pd.Series(0.0, minutes)
    id = store.projects.create(project)
    exported = store.export_project(id)
    assert zipfile.ZipFile(io.BytesIO(exported)).getinfo("series.csv").file_size > 4 * 2**20
    assert store.projects.load(store.import_project(exported)).series["P0"].index.equals(minutes)

    store.projects.update(id, series={"P1": pd.Series(1.0, minutes)}, synthetic=True)
    with pytest.raises(InputError, match="more than the 2 MB that can be imported again"):
        store.export_project(id)


def test_a_copy_of_a_project_with_the_longest_name_is_imported(store):
    id = store.projects.create(basin("x" * 120, days=10))
    for _copy in range(2):
        id = store.import_project(store.export_project(id))
    assert len({info.name for info in store.projects.list()}) == 3


def test_every_message_that_the_product_can_store_is_taken_back(files, store):
    templates = [text for text in spanish() if isinstance(text, str)]
    fields = [{name for _, name, _, _ in string.Formatter().parse(text) if name} for text in templates]
    notices = [
        Notice("code", template).to_stored() | {"values": dict.fromkeys(names, 1)}
        for template, names in zip(templates, fields, strict=True)
    ]
    id = store.import_project(with_index(files, lambda index: index["contents"].update(notices=notices)))
    assert len(store.projects.load(id).notices) == len(templates) > 1000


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
WIDE = {"template": "{x:9999}", "values": {"x": 1}}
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
    "newer": (lambda files: with_index(files, lambda i: i.update(format=99, version="9.0")), "Hydrodash 9.0"),
    "bad result": (lambda files: with_index(files, lambda i: i["runs"][0].update(summary={})), "damaged"),
    "bad message": (lambda files: with_index(files, lambda i: i["runs"][0].update(error=PRYING)), "damaged"),
    "wide message": (lambda files: with_index(files, lambda i: i["runs"][0].update(error=WIDE)), "damaged"),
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

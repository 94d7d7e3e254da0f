import os
import time

import pytest

from hydrodash.config import Config
from hydrodash.web import services
from hydrodash.web.app import create_app
from hydrodash.web.cache import Cache
from tests.store.samples import basin


def is_kept(cache, key):
    return cache.get(key, lambda: None) is not None


def held(folder):
    return b"".join(file.read_bytes() for file in folder.iterdir())


def test_the_folder_stays_under_its_cap_and_keeps_what_is_in_use(tmp_path):
    cache = Cache(tmp_path, 10_000, list)
    for number in range(12):
        cache.get(str(number), lambda: bytes(2000))
        time.sleep(0.01)  # the clock of file times is coarse
        assert is_kept(cache, "0") and len(held(tmp_path)) <= 10_000
    assert is_kept(cache, "11") and not is_kept(cache, "1")


def test_a_value_too_large_to_keep_is_returned_and_pushes_out_nothing(tmp_path):
    cache = Cache(tmp_path, 10_000, list)
    cache.get("small", lambda: "value")
    assert cache.get("large", lambda: bytes(9_990)) == bytes(9_990)
    assert is_kept(cache, "small") and not is_kept(cache, "large")


def test_the_files_of_an_older_cache_go_and_a_damaged_one_is_computed_again(tmp_path):
    (tmp_path / "2029240f6d1128be89ddc32729463129").write_bytes(b"older")
    cache = Cache(tmp_path, 10_000, list)
    assert b"older" not in held(tmp_path)
    cache.get("key", lambda: "first")
    for file in tmp_path.iterdir():
        os.truncate(file, 1)
    assert cache.get("key", lambda: "second") == "second"


def test_a_home_that_cannot_be_written_still_gets_a_cache(tmp_path, caplog):
    (tmp_path / "home").touch()
    cache = Cache(tmp_path / "home" / "cache", 10_000, list)
    cache.get("key", lambda: "value")
    assert is_kept(cache, "key") and "the cache is temporary" in caplog.text


@pytest.mark.parametrize("deleted", ["here", "on another machine", "while computing"])
def test_a_deleted_project_leaves_nothing(tmp_path, deleted):
    config = Config(home=tmp_path)
    server = create_app(config).server
    projects = server.extensions["hydrodash"].queue.store.projects
    project_id = projects.create(basin(days=50))
    with server.test_request_context():
        if deleted == "while computing":
            services.cached([project_id], lambda: projects.delete(project_id) or "its records")
        else:
            services.cached([project_id], lambda: "its records")
            assert b"its records" in held(config.cache_folder)
        if deleted == "here":
            services.editor().projects.delete(project_id)
        elif deleted == "on another machine":
            projects.delete(project_id)
            services.cached(["anything else"], lambda: "value")
        server.process_response(server.response_class())
    assert b"its records" not in held(config.cache_folder)

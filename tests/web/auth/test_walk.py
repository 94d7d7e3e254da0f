"""Every route and callback, found by introspection, as an anonymous visitor and as a viewer."""

import io
import json
import re
from contextlib import contextmanager
from dataclasses import replace
from types import SimpleNamespace

import pytest
from sqlalchemy import select

from hydrodash.analysis.request.settings import Request
from hydrodash.config import Config
from hydrodash.jobs import open_queue
from hydrodash.jobs.worker import Worker
from hydrodash.messages import InputError
from hydrodash.store.database import Database
from hydrodash.store.tables import metadata
from hydrodash.web.app import create_app
from tests.web.auth.accounts import add_accounts, signed_in
from tests.web.auth.crawl import DRAW, UPDATE, crawl, name_of, server_callbacks
from tests.web.basins import generated_project

OPEN_PATHS = {"/healthz", "/sign-in"}


@contextmanager
def writes_stopped():
    """Record each attempt to write to the database, and let none through."""
    attempts = []

    def stop(*_arguments, **_options):
        attempts.append(1)
        raise InputError("Stopped by the test.")

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Database, "write", stop)
        yield attempts


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A project with a layer, a finished run and a waiting one."""
    config = Config(home=tmp_path_factory.mktemp("walk"), auth="required")
    queue, app = open_queue(config), create_app(config)
    add_accounts(queue.store)
    point = {"type": "Feature", "geometry": {"type": "Point", "coordinates": [-84.5, 10.5]}, "properties": {}}
    layers = {"towns": {"type": "FeatureCollection", "features": [point]}}
    project = queue.store.projects.create(
        replace(generated_project("Walk", rain_gauges=3, steps=800), layers=layers)
    )
    run = queue.submit(project, Request(input="P0", output="Q0"))
    worker = Worker(config, "walk")
    while worker.work_once():
        pass
    assert queue.store.runs.get(run.id).status == "done"
    queue.submit(project, Request(input="P1", output="Q0"))
    values = {
        "data-stations.cellValueChanged": [{"data": {"id": "P0"}, "colId": "name", "value": "Changed"}],
        "data-stations.selectedRows": [{"id": "P0"}],
        "data-new-code.value": "P9",
        "data-new-project.value": "Another",
        "data-exclude-first.value": "2000-02-01",
        "data-exclude-last.value": "2000-03-01",
    }
    editor, viewer = signed_in(app.server, "editor"), signed_in(app.server, "viewer")
    query = {"project": project, "run": run.id}
    with writes_stopped():
        requests, drawings = crawl(app, editor, query, values)  # an editor's pages hold the most controls
    return SimpleNamespace(
        app=app,
        store=queue.store,
        editor=editor,
        viewer=viewer,
        query=query,
        requests=requests,
        drawings=drawings,
    )


def stored(store):
    with store.database.read() as connection:
        return {table.name: connection.execute(select(table)).all() for table in metadata.sorted_tables}


def route_requests(site):
    """Each method of each rule, with its variables filled in."""
    for rule in site.app.server.url_map.iter_rules():
        choices = re.search(r"<any\((.*?)\)", rule.rule)
        for choice in choices[1].split(", ") if choices else ["shell.js"]:
            path = re.sub(
                "<.*?>",
                choice,
                rule.rule.replace(
                    "<string:package_name>/<path:fingerprinted_path>", "dash/dcc/dash_core_components.js"
                ),
            )
            for method in sorted(rule.methods | {"PUT", "DELETE"}):
                yield method, path


def send(site, client, method, path):
    if path == "/data/upload":
        order = {"zone": "project", "files": [{"key": "0", "name": "copy.zip"}]}
        files = {"order": json.dumps(order).encode(), "0": site.store.export_project(site.query["project"])}
        body = {"data": {key: (io.BytesIO(content), key) for key, content in files.items()}}
    else:
        body = {"json": site.requests[0][1]} if path == UPDATE else {}
    return client.open(path, method=method, query_string=site.query, buffered=True, **body)


def test_the_walk_reaches_every_callback(site):
    assert {name for name, _body in site.requests} == set(map(name_of, server_callbacks(site.app).values()))


def test_an_anonymous_visitor_gets_nothing(site):
    before, client = stored(site.store), site.app.server.test_client()
    closed = [request for request in route_requests(site) if request[1] not in OPEN_PATHS]
    for method, path in closed:
        answer = send(site, client, method, path)
        led_away = answer.status_code == 302 and answer.location.startswith("/sign-in")
        assert led_away or (answer.status_code, answer.text) in ((401, "Sign in first."), (401, "")), (
            method,
            path,
        )
    for name, body in site.requests:
        assert client.post(UPDATE, json=body).status_code == 401, name
    assert len(closed) > 50
    assert stored(site.store) == before


def test_a_viewer_changes_nothing(site):
    before = stored(site.store)
    for method, path in route_requests(site):
        if path not in ("/sign-in", "/sign-out"):
            status = send(site, site.viewer, method, path).status_code
            assert (
                status == 200
                if method == "GET" and path not in (UPDATE, DRAW, "/data/upload")
                else status < 500
            ), path
    for name, body in site.requests:
        assert site.viewer.post(UPDATE, json=body).status_code in (200, 204), name
    for body in site.drawings:
        for tab in ("residuals", "surface", "stability"):  # an editor's visit to the last two starts a job
            asked = body | {"query": body["query"] | {"diagnostics": tab}}
            shown = site.viewer.post(DRAW, json=asked).json["shown"]
            assert "Something went wrong" not in site.viewer.post(DRAW, json=asked | {"shown": shown}).text
    assert stored(site.store) == before


def test_the_same_requests_from_an_editor_do_write(site):
    """Or the tests above would prove nothing."""
    writers = set()
    with writes_stopped() as attempts:
        for name, body in site.requests:
            attempts.clear()
            if body["changedPropIds"][0].endswith(("n_clicks", "cellValueChanged")):
                site.editor.post(UPDATE, json=body)
            writers |= {name} if attempts else set()
        attempts.clear()
        send(site, site.editor, "POST", "/data/upload")
        assert attempts
    assert {name.split(".")[1] for name in writers} >= {"explore", "matrix", "compare", "data", "runs"}
    assert len(writers) >= 12

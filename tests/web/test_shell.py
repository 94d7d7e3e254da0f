import re
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from hydrodash.config import Config
from hydrodash.messages import InputError
from hydrodash.store import StoreUnavailable
from hydrodash.web import services
from hydrodash.web.app import create_app
from tests.web.basins import generated_project
from tests.web.plots import wait_for_trace
from tests.web.server import TABLET, choose, serve


@pytest.fixture
def flask_app(tmp_path):
    return create_app(Config(home=tmp_path)).server


def test_two_visitors_keep_their_own_project_and_language(server, new_page):
    english, spanish = new_page(), new_page(locale="es-CR")
    english.goto(server.url())
    spanish.goto(server.url())
    expect(english.locator("#explore-input")).to_have_value("Hacienda Guachipelín")
    choose(spanish, "shell-project", "Lahn")
    expect(spanish.locator("#explore-map")).to_contain_text("Lluvia media de un área")
    expect(spanish.locator("#shell-credit")).to_contain_text("CC BY-NC-SA")
    expect(spanish.locator("#explore-calibrate")).to_have_text("Calibrar")

    english.click("[data-station=TBRN8]")
    expect(english.locator("nav a[href*=matrix]")).to_have_attribute(
        "href", re.compile("tempisque&input=TBRN8")
    )
    expect(english.locator("#explore-calibrate")).to_have_text("Calibrate")
    expect(english.locator("#explore-finding")).to_contain_text(re.compile(r"Santa María.*crests.*\d"))
    english.get_by_role("button", name="Español").click()
    expect(english.locator("#explore-finding")).to_contain_text(re.compile(r"Santa María.*cresta.*\d"))
    expect(english.locator(".banner")).to_contain_text("Datos sintéticos")
    expect(spanish.locator("#shell-project")).to_have_value("Lahn")
    expect(spanish.locator(".banner")).to_have_count(0)


def test_bad_addresses_and_hostile_names_stay_plain_text(server, page):
    name = "<img src=x onerror=console.error(1)> <b>%{y}"
    project = generated_project(name)
    stations = {id: replace(station, name=f"{name}{id}") for id, station in project.stations.items()}
    point = {"type": "Point", "coordinates": [-84.5, 10.5]}
    layer = {
        "features": [{"type": "Feature", "geometry": point, "properties": {"name": name, "tooltip": name}}]
    }
    project = server.add(replace(project, stations=stations, layers={"a": layer}, credit=name))
    page.goto(server.url("matrix", project=project, input="<i>nowhere", run="0"))
    expect(page.locator("main")).to_contain_text("no suitable station called <i>nowhere")
    expect(page.locator("main")).to_contain_text("There is no run 0")
    page.click("#matrix-fill")
    expect(page.locator("#matrix-curves .legend")).to_contain_text("<img src=x onerror=console.error(1)> <b>")
    page.hover("[data-station=Q0]")
    expect(page.locator(".leaflet-tooltip")).to_contain_text(name)
    assert page.locator("main img[onerror], main img[src=x], footer img").count() == 0

    server.store.projects.delete(project)
    page.click("#matrix-fill")
    expect(page.locator("#shell-message")).to_contain_text("may have been deleted")
    page.reload()
    expect(page.locator("main .state-failed")).to_contain_text("may have been deleted")
    page.evaluate("hydrodash.go('/nothing-here')")
    expect(page.locator("main")).to_contain_text("There is no such page")


def test_under_a_prefix_with_no_project_and_then_no_worker(tmp_path, page):
    with serve(tmp_path, workers=0, url_prefix="/water/flow", examples=False) as server:
        addresses = []
        page.on("request", lambda request: addresses.append(request.url))
        page.goto(server.url())
        expect(page.locator("main")).to_contain_text("There is no project yet")
        server.add(generated_project("Alone"))
        page.click("nav a[href*=matrix]")
        page.locator("#matrix-table a").first.click()
        wait_for_trace(page, "explore-hydrograph", "Observed")
        page.click("#explore-calibrate")
        expect(page.locator("#explore-state")).to_contain_text("Waiting for a worker")
        expect(page.locator("#shell-jobs")).to_have_text("No worker")
        assert [address for address in [*addresses, page.url] if not address.startswith(server.base)] == []
        assert page.problems == []
    expect(page.locator("#shell-offline")).to_be_visible()
    page.close()
    page.problems.clear()  # the browser logs each request that the stopped server missed


def test_only_an_editor_reaches_what_changes_state(flask_app):
    with flask_app.test_request_context():
        flask_app.extensions["hydrodash"].identify = lambda: services.Visitor("ana", can_edit=True)
        assert services.editor().user == "ana"
        flask_app.extensions["hydrodash"].identify = lambda: services.Visitor("ana", can_edit=False)
        with pytest.raises(InputError, match="Only an editor"):
            services.editor()
        assert not hasattr(services.projects(), "delete")


@pytest.mark.parametrize(
    ("error", "shown", "hidden"),
    [
        (StoreUnavailable("The database is away."), "The database is away.", "Something went wrong"),
        (KeyError("inner detail"), "Something went wrong", "inner detail"),
    ],
)
def test_a_failing_region_becomes_a_plain_message(flask_app, monkeypatch, error, shown, hidden):
    def fail(*_arguments, **_options):
        raise error

    store = flask_app.extensions["hydrodash"].queue.store
    query = {"project": store.projects.create(generated_project("Failing"))}
    monkeypatch.setattr(store.runs, "current", fail)
    call = {"query": query, "fields": {"matrix-table.id": "matrix-table"}, "shown": {}}
    answer = flask_app.test_client().post("/_regions", json=call, headers={"Origin": "http://localhost"})
    message = str(dict(answer.json["changes"])["shell-message"])
    assert shown in message
    assert hidden not in message


def test_help_is_part_of_the_page(server, new_page):
    page = new_page(locale="es-CR", viewport=TABLET)
    page.goto(server.url("runs"))
    page.wait_for_selector("#runs-history *")
    page.get_by_role("button", name="Ayuda").click()
    expect(page.get_by_role("dialog")).to_contain_text("Tiempo de respuesta")
    assert page.evaluate("document.documentElement.scrollWidth") <= TABLET["width"]


def test_a_map_that_is_left_while_the_window_is_resized_raises_no_error(server, page):
    page.goto(server.url("explore", project="tempisque"))
    page.wait_for_selector(".leaflet-container[data-grounded] .map-locator")
    page.set_viewport_size(TABLET)
    page.evaluate("address => hydrodash.go(address)", server.url("nowhere"))
    expect(page.locator(".leaflet-container")).to_have_count(0)
    page.wait_for_timeout(400)  # Leaflet's timer for a resize is 200 ms.
    assert page.problems == []

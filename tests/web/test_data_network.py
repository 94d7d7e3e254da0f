"""The Data page's river network, catchments, weather and space."""

from dataclasses import replace

import pytest
import shapely
from playwright.sync_api import expect

from hydrodash.analysis.request.settings import Request, Settings
from tests.web.basins import generated_project
from tests.web.records import cell
from tests.web.server import answer_question, serious_axe_findings


def valley(name):
    """P0 lies in the small catchment of Q0, which lies in the large one of Q1 with P1."""
    project = generated_project(name, rain_gauges=2, rivers=2)
    places = {"P0": (10.3, -85.1), "P1": (10.1, -85.3), "Q0": (10.2, -85.1), "Q1": (10.0, -85.2)}
    stations = {
        id: replace(project.stations[id], latitude=north, longitude=east, area_km2=None)
        for id, (north, east) in places.items()
    }
    boxes = {"Upper": shapely.box(-85.2, 10.2, -85.0, 10.4), "Whole": shapely.box(-85.4, 10.0, -85.0, 10.4)}
    features = [
        {"type": "Feature", "properties": {"name": name}, "geometry": shapely.geometry.mapping(box)}
        for name, box in boxes.items()
    ]
    layers = {"basins": {"type": "FeatureCollection", "features": features}}
    return replace(project, stations=stations, layers=layers)


def test_the_network_is_clicked_on_the_map_and_a_loop_is_refused(server, page):
    id = server.add(valley("Clicked"))
    page.goto(server.url("data", project=id, tab="stations"))
    for row, target in ((2, "Q1"), (3, "Q0")):
        cell(page, "data-stations", row, "name").click()
        page.click("#data-link")
        expect(page.locator("#data-placing-note")).to_contain_text(f"downstream of River {row - 2}")
        page.click(f"[data-station={target}]")
        expect(cell(page, "data-stations", 2, "flows_to")).to_have_text("River 1")
    expect(page.locator("#shell-message")).to_contain_text("loop")
    assert [server.store.projects.load(id).stations[gauge].flows_to for gauge in ("Q0", "Q1")] == ["Q1", ""]


def test_outlines_give_the_network_the_areas_and_thiessen_weights(server, page):
    id = server.add(valley("Outlined"))
    page.goto(server.url("data", project=id, tab="layers"))
    page.get_by_role("button", name="Accept").click()
    expect(page.get_by_role("textbox", name="Outline of River 0")).to_have_value("Upper")
    assert serious_axe_findings(page) == []
    stations = server.store.projects.load(id).stations
    assert [stations[each].flows_to for each in ("P0", "P1", "Q0")] == ["Q0", "Q1", "Q1"]
    assert stations["Q0"].area_km2 == pytest.approx(22.12 * 21.91, rel=0.005)  # 0.2° by 0.2° at 10.3° N

    page.goto(server.url("explore", project=id, input="P0", output="Q1"))
    page.click("#explore-advanced-button")
    page.get_by_role("button", name="Calibrate with Thiessen weights").click()
    expect(page.locator("#explore-finding")).to_contain_text("Rain 0 + Rain 1")
    [run] = server.store.runs.list(id)
    assert list(run.request.settings.fix.values()) == pytest.approx([0.5, 0.5], abs=0.01)

    page.goto(server.url("data", project=id, tab="layers"))
    page.get_by_role("textbox", name="Outline of River 0").click()
    page.get_by_role("option", name="None").click()
    expect(page.get_by_role("button", name="Accept")).to_be_visible()


def test_weather_goes_through_the_preview_and_is_marked_as_modelled(server, page, weather_service):
    id = server.add(replace(generated_project("Weather", steps=60), synthetic=False))
    page.goto(server.url("data", project=id))
    expect(page.locator("#weather-terms")).to_contain_text("position and the dates")
    assert weather_service.requests == []
    page.get_by_role("checkbox", name="Also the rain").check()
    page.click("#weather-get")
    expect(page.locator("#data-found .ag-row [col-id=kind]")).to_have_count(3)
    assert len(server.store.projects.load(id).series) == 3
    page.click("#data-confirm")
    page.wait_for_url("**imported=3*")
    project = server.store.projects.load(id)
    added = {station.kind: station for station in project.stations.values() if station.modelled}
    assert sorted(added) == ["pet", "rain", "temperature"] and len(project.stations) == 6
    assert added["pet"].latitude == pytest.approx(project.stations["P0"].latitude)
    assert project.series[added["temperature"].id]["2000-01-15"] == pytest.approx(21.5)


def test_old_runs_are_cleared_and_a_run_is_deleted_only_when_confirmed(server, page):
    id = server.add(generated_project("Space"))
    for family in ("lognormal", "gamma"):
        request = Request(input="P0", output="Q0", settings=Settings(family=family))
        server.finished(server.queue.submit(id, request))
    page.goto(server.url("data", project=id, tab="projects"))
    page.get_by_role("button", name="Clear old runs (1)").click()
    answer_question(page)
    expect(page.locator("#shell-message")).to_contain_text("Runs cleared: 1.")
    page.goto(server.url("runs", project=id))
    page.get_by_role("button", name="Edit").click()
    page.get_by_role("button", name="Delete").click()
    answer_question(page, "Cancel")
    page.get_by_role("textbox", name="Name").fill("Kept")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#runs-history b")).to_have_text("Kept")
    assert [run.request.settings.family for run in server.store.runs.list(id)] == ["lognormal"]
    page.get_by_role("button", name="Edit").click()
    page.get_by_role("button", name="Delete").click()
    answer_question(page)
    expect(page.locator("#runs-history")).to_contain_text("No run has ended yet")

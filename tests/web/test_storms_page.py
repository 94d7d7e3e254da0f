import re

import pytest
from playwright.sync_api import expect

from hydrodash.analysis.request.settings import Request
from hydrodash.analysis.storms.record import StormRecord
from tests.storms import storm_text
from tests.web.basins import generated_project
from tests.web.server import TABLET, choose, serious_axe_findings


@pytest.fixture
def project(server):
    """Rain 0 feeds River 0. Rain 1 feeds River 1, and has nothing to do with River 0."""
    return server.add(generated_project("Storms", rivers=2))


def peak(sentence):
    return float(re.search(r"at about ([\d.]+)", sentence.inner_text())[1])


def plotted(page, id):
    """The names of a figure's traces."""
    plot = page.locator(f"#{id} .js-plotly-plot")
    plot.locator(".legend").wait_for()
    return plot.evaluate("plot => plot.data.map(trace => trace.name)")


def test_a_manager_asks_what_if(server, page, project):
    page.goto(server.url("storms", project=project))
    expect(page.get_by_text("not an operational forecast")).to_be_visible()
    page.fill("#storms-rain", "30")
    page.get_by_role("button", name="Show the answer").click()
    near, unrelated = page.locator(".storms-answer").nth(0), page.locator(".storms-answer").nth(1)
    expect(near).to_contain_text("If 30 mm falls at Rain 0 in 1 day, on typical ground, the river at River 0")
    expect(unrelated).to_contain_text("Do not rely on this answer.")
    assert peak(near) == pytest.approx(
        30 * 0.26 + 2.5, rel=0.3
    )  # the generator's first ordinate and usual flow

    card = page.locator(".card", has=page.get_by_role("heading", name="River 0"))
    card.get_by_label("Warning flow (m³/s), River 0").fill("7")
    expect(card.get_by_role("row", name="Calibrated model").get_by_role("cell").last).to_contain_text("day")
    expect(card.get_by_role("row", name=re.compile("^Past storms"))).to_contain_text("m³/s")
    assert serious_axe_findings(page) == []

    page.get_by_text("Wet", exact=True).click()
    page.fill("#storms-rain", "400 200")
    expect(near).to_contain_text("If 600 mm falls at Rain 0 in 2 days, on wet ground")
    expect(card).to_contain_text("larger than any in the record")
    expect(page).to_have_url(re.compile("rain=400"))
    page.reload()
    expect(near).to_contain_text("If 600 mm falls at Rain 0 in 2 days, on wet ground")
    assert server.store.projects.load(project).stations["Q0"].warning_flow == 7
    assert server.store.runs.count(project) == 2

    page.fill("#storms-rain", "plenty")
    expect(card).to_contain_text("“plenty” is not a depth")
    page.get_by_text("Pick a past storm").click()
    depth = float(re.search(r"([\d.]+) mm", page.input_value("#storms-past"))[1])
    page.fill("#storms-scale", "50")
    expect(near).to_contain_text(re.compile(f"If ({int(depth / 2 - 0.5)}|{int(depth / 2 + 0.5)})[ .]"))


def test_the_answer_in_spanish_on_a_tablet(server, new_page):
    server.finished(server.queue.submit("tempisque", Request(input="TBRN6", output="TBCA3")))
    page = new_page(locale="es-CR", viewport=TABLET)
    page.goto(server.url("storms", project="tempisque", input="TBRN6", output="TBCA3", rain=150))
    sentence = re.compile(r"Si caen 150 mm en Boriquén .* alcanza su pico .* con unos \d+,\d\sm³/s")
    expect(page.locator(".storms-answer").first).to_contain_text(sentence)
    assert page.evaluate("document.documentElement.scrollWidth") <= TABLET["width"]


def test_past_storms_are_ticked_and_laid_over_the_calibration(server, page, project):
    page.goto(server.url("storms", project=project, tab="events"))
    used = page.locator(".stat", has_text="Storms used").locator(".stat-value")
    found = int(used.inner_text())
    page.locator('#storms-list [row-index="0"] input').click()
    expect(used).to_have_text(str(found - 1))
    page.locator('#storms-list [row-index="1"] [col-id="start"]').click()
    expect(page.locator("#storms-record")).to_contain_text("Base flow")

    page.get_by_role("button", name="Calibrate").click()
    assert plotted(page, "storms-overlay") == ["Calibrated", "From the storms"]
    page.reload()
    expect(used).to_have_text(str(found - 1))
    assert serious_axe_findings(page) == []

    expect(page.get_by_text("negative ordinates")).to_have_count(0)
    choose(page, "storms-method", "Exact, as published")
    expect(page.get_by_text("negative ordinates")).to_be_visible()
    page.fill("#storms-depth", "9000")
    expect(page.get_by_text("No storm meets these limits")).to_be_visible()
    page.fill("#storms-depth", "55")
    record = StormRecord.of(server.store.projects.load(project), "P0", "Q0")
    expect(used).to_have_text(str(sum(event.depth_mm >= 55 for event in record.events())))


def test_a_storm_file_is_read(server, page):
    def upload(text):
        file = {"name": "<b>storms.txt", "mimeType": "text/plain", "buffer": text.encode()}
        page.locator("#storms-upload input").set_input_files(file)

    page.goto(server.url("storms"))
    page.get_by_role("tab", name="Storm file").click()
    upload(storm_text().replace("Intervals 6", "Intervals 9"))
    expect(page.get_by_role("alert")).to_contain_text("<b>storms.txt cannot be usedLine 13")
    upload(storm_text())
    choose(page, "storms-file-method", "Exact, as published")
    page.fill("#storms-file-rain", "2 8 4")
    assert plotted(page, "storms-forecast") == ["Storm 1", "Storm 2", "Storm 3", "Median"]
    page.get_by_text("Values", exact=True).click()
    expect(page.locator('#storms-values [row-index="0"] [col-id="1"]')).to_have_text("0.312282")
    assert serious_axe_findings(page) == []

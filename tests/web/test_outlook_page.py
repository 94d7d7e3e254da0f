import csv
import io
import re
from dataclasses import replace

import numpy as np
import pytest
from playwright.sync_api import expect

from hydrodash.analysis.request.settings import Request
from tests.web.basins import generated_project
from tests.web.plots import trace_values, wait_for_trace
from tests.web.server import TABLET, serious_axe_findings

WORDS = {
    "en-GB": ("Calibrate", "Demand", "Save", "40.5", r"falls short of the demand is over \d+%"),
    "es-CR": ("Calibrar", "Demanda", "Guardar", "40,5", r"la demanda es (de )?(más|superior).*\d+\s%"),
}


@pytest.mark.parametrize("locale", WORDS)
def test_from_a_demand_to_the_sentence_and_on_to_present(server, new_page, locale):
    calibrate, demand, save, typed, sentence = WORDS[locale]
    project = server.add(generated_project(f"Dry {locale}", rain_gauges=1, steps=3000))
    page = new_page(locale=locale, viewport=TABLET)
    page.goto(server.url("outlook", project=project))
    page.get_by_role("button", name=calibrate).click()
    expect(page.locator("#outlook-sentence")).to_contain_text("River 0")
    page.get_by_role("textbox", name=re.compile(f"^{demand}")).fill(typed)
    page.get_by_role("button", name=save).click()
    expect(page.locator("#outlook-sentence .lead")).to_contain_text(re.compile(sentence))
    assert server.store.projects.load(project).stations["Q0"].demand == (40.5,)
    expect(page.locator("#outlook-track-record table")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= TABLET["width"]
    assert serious_axe_findings(page) == []

    said = page.inner_text("#outlook-sentence .lead")
    page.click("nav a[href*=present]")
    expect(page.locator("#present-rivers")).to_contain_text(said)
    with page.expect_download() as briefing:
        page.locator("#present-briefing a").click()
    assert said in briefing.value.path().read_text("utf-8")


def test_a_forecast_is_typed_uploaded_and_refused_with_its_reason(server, page):
    project = server.add(generated_project("Forecast", rain_gauges=1, steps=3000))
    server.finished(server.queue.submit(project, Request(input="P0", output="Q0")))
    page.goto(server.url("outlook", project=project, start="2007-06-01", days=7))
    wait_for_trace(page, "outlook-fan", "Median")
    usual, before = max(trace_values(page, "outlook-fan", "Median")), page.inner_text("#outlook-sentence")
    page.fill("#outlook-rain", "0 200 0")
    expect(page.locator("#outlook-sentence")).not_to_have_text(before, use_inner_text=True)
    page.wait_for_function(
        "least => document.querySelector('#outlook-fan .js-plotly-plot')?._fullData"
        "?.some(trace => trace.name === 'Median' && Math.max(...trace.y) > least)",
        arg=3 * usual,
    )
    stormy = page.inner_text("#outlook-sentence .lead")
    page.fill("#outlook-rain", "0 much")
    expect(page.locator("#outlook-sentence")).to_contain_text("“much” in the rain forecast is not a number")
    file = b"date,rain (mm)\n2007-06-01,0\n2007-06-02,200\n2007-06-03,0\n"
    page.set_input_files("#outlook-upload input", {"name": "f.csv", "mimeType": "text/csv", "buffer": file})
    expect(page.locator("#outlook-sentence .lead")).to_have_text(stormy)
    page.fill("#outlook-start", "2030-01-01")
    expect(page.locator("#outlook-sentence")).to_contain_text("Import newer rain first")


def test_the_filled_record_says_where_each_value_came_from(server, page):
    project = generated_project("Gaps", rain_gauges=1, steps=3000)
    flow = project.series["Q0"][:2900].copy()
    flow.iloc[2000:2030] = np.nan
    id = server.add(replace(project, series=project.series | {"Q0": flow}))
    server.finished(server.queue.submit(id, Request(input="P0", output="Q0")))
    page.goto(server.url("outlook", project=id, tab="record"))
    expect(page.locator("#outlook-filled")).to_contain_text("Steps filled: 130 of 3,000.")
    wait_for_trace(page, "outlook-drift", "Dry season")
    assert serious_axe_findings(page) == []
    with page.expect_download() as file:
        page.get_by_role("link", name="Filled record").click()
    rows = list(csv.DictReader(io.StringIO(file.value.path().read_text("utf-8-sig"))))
    assert [row["source"] == "observed" for row in rows] == [*flow.notna(), *[False] * 100]
    filled = [float(row["flow"]) for row in rows[2000:2030]]
    np.testing.assert_allclose(filled, project.series["Q0"][2000:2030], rtol=0.25)

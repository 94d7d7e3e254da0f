"""The main job from end to end: two clicks on the map, a calibration, the matrix, a cell, a reload."""

import re
from urllib.parse import parse_qsl, urlsplit

import pytest
from playwright.sync_api import expect

from hydrodash.analysis.results.answer import answer_of
from hydrodash.messages import format_duration, use_language
from tests.web.plots import wait_for_trace
from tests.web.server import LAPTOP, choose_value

WORDS = {
    "en": {"family": "Family", "observed": "Observed", "simulated": "Simulated", "fast": "Fast path"},
    "es": {"family": "Familia", "observed": "Observado", "simulated": "Simulado", "fast": "Vía rápida"},
}


def run_on_screen(server, page):
    return server.store.runs.get(dict(parse_qsl(urlsplit(page.url).query))["run"])


@pytest.mark.parametrize(
    ("project", "rain", "river", "pairs", "language", "family"),
    [
        ("tempisque", "TBRN6", "TBCA3", 16, "en", "gamma"),
        ("lahn", "P_ASSL", "Q_ASSL", 16, "es", "weibull"),
    ],
)
def test_from_the_map_to_the_matrix_and_back(server, new_page, project, rain, river, pairs, language, family):
    page, words = new_page(locale={"en": "en-GB", "es": "es-CR"}[language]), WORDS[language]

    def expect_result(run):
        with use_language(language):
            result = server.finished(run).result
            time, median = answer_of(result).short, format_duration(result.travel_time_days.median)
        expect(page.locator("#explore-response .stat-value")).to_have_text(time)
        expect(page.locator("#explore-median .stat-value")).to_have_text(median)
        wait_for_trace(page, "explore-hydrograph", words["simulated"])
        wait_for_trace(page, "explore-unit", words["fast"])

    page.goto(server.url("explore", project=project))
    page.click(f"[data-station={rain}]")
    page.click(f"[data-station={river}]")
    expect(page).to_have_url(re.compile(f"input={rain}&output={river}"))
    wait_for_trace(page, "explore-hydrograph", words["observed"])
    choose_value(page, words["family"], family)
    page.click("#explore-calibrate")
    page.wait_for_function(
        "family => document.querySelector('#explore-method')?.textContent.toLowerCase().includes(family)",
        arg=family,
    )
    run = run_on_screen(server, page)
    assert (run.input, run.output, run.request.settings.family) == (rain, river, family)
    expect_result(run)
    expect(page.locator(".banner")).to_have_count(int(project == "tempisque"))
    assert page.evaluate("document.documentElement.lang") == language
    for part in ("#explore-map", "#explore-finding", "#explore-hydrograph"):
        box = page.locator(part).bounding_box()
        assert box["y"] >= 0 and box["y"] + box["height"] <= LAPTOP["height"], part
    if project == "tempisque":
        page.get_by_role("button", name="Work out the intervals").click()
        expect(page.locator("#explore-median .stat-note")).to_contain_text(re.compile(r"90\s?%"))

    page.click("nav a[href*=matrix]")
    page.click("#matrix-fill")
    expect(page.locator("#matrix-table tr:not(.weighted) a.done")).to_have_count(pairs)
    expect(page.locator("#matrix-curves .scatterlayer .trace").first).to_be_visible()
    cell = page.locator(f"#matrix-table tr:not(.weighted) a[href*='input={rain}&output={river}']")
    shown = cell.inner_text()
    cell.click()
    expect(page).to_have_url(re.compile("/explore"))
    opened = run_on_screen(server, page)
    assert (opened.input, opened.output, opened.request.settings.family) == (rain, river, "lognormal")
    expect_result(opened)
    assert shown.startswith(page.inner_text("#explore-response .stat-value"))
    page.reload()
    expect_result(opened)
    page.go_back()
    expect(page.locator("#matrix-table tr:not(.weighted) a.done")).to_have_count(pairs)

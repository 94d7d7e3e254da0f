import re
from dataclasses import replace

from playwright.sync_api import expect

from hydrodash.analysis.request.settings import Request, Settings
from hydrodash.core.families import FAMILIES
from hydrodash.core.models import MODELS
from tests.web.basins import generated_project
from tests.web.server import choose, serious_axe_findings

ROWS = "#compare-ranking tbody tr"
QUICK = Settings(structure="single", loss="none", budget=60)


def lines(page, figure):
    return page.locator(f"#compare-{figure} .scatterlayer .trace")


def start_from(server, project, settings=QUICK):
    return server.finished(
        server.queue.submit(server.add(project), Request(input="P0", output="Q0", settings=settings))
    )


def test_one_click_ranks_every_family_and_a_row_opens_in_explore(server, page):
    project = generated_project("No area")
    project = replace(
        project, stations={**project.stations, "Q0": replace(project.stations["Q0"], area_km2=None)}
    )
    run = start_from(server, project)
    page.goto(server.url("compare", run=run.id))
    expect(page.locator("#compare-status")).to_contain_text(f"Runs needed: {len(FAMILIES)}.")
    page.get_by_label("Conceptual models").check()
    page.click("#compare-start")

    expect(page.locator("#compare-finding")).to_contain_text("response time")
    expect(page.locator(ROWS)).to_have_count(len(FAMILIES) + len(MODELS))
    expect(page.locator(ROWS, has_text="GR4J")).to_contain_text("needs the catchment area of River 0")
    shown = [float(text) for text in page.locator(f"{ROWS} b").all_inner_texts()]
    stored = [each.result.nse for each in server.store.runs.list(run.project_id, status="done")]
    assert shown == [round(nse, 3) for nse in sorted(stored, reverse=True)]
    tied = sum(max(stored) - nse <= 0.01 for nse in stored)
    assert tied > 1
    expect(page.locator(f"{ROWS}.leader", has_text="tie")).to_have_count(tied)
    expect(page.locator("#compare-finding")).to_contain_text(f"{tied} models tie")

    expect(lines(page, "hydrographs")).to_have_count(len(FAMILIES) + 2)
    page.get_by_label("Draw Weibull").uncheck()
    expect(lines(page, "responses")).to_have_count(len(FAMILIES) - 1)
    page.click("#compare-log")
    page.wait_for_function(
        "document.querySelector('#compare-hydrographs .js-plotly-plot').layout.yaxis.type === 'log'"
    )
    assert serious_axe_findings(page) == []

    page.reload()
    expect(page.get_by_label("Conceptual models")).to_be_checked()
    page.get_by_role("link", name="Weibull").click()
    page.wait_for_url("**/explore?*")
    assert server.store.runs.get(re.search(r"run=(\w+)", page.url)[1]).request.settings.family == "weibull"
    page.go_back()
    expect(page.locator("#compare-finding")).to_be_visible()


def test_a_comparison_is_cancelled_and_can_be_started_again(server, page):
    run = start_from(server, generated_project("Cancelled"), Settings(optimizer="de", budget=400))
    page.goto(server.url("compare", run=run.id, also="structure,loss"))
    page.click("#compare-start")
    expect(page.locator("#compare-status")).to_contain_text(f"of {len(FAMILIES) * 12} runs have ended")
    page.click("#compare-cancel")
    expect(page.locator("#compare-start")).to_be_enabled()
    assert server.store.runs.count(run.project_id, status=["queued", "running"]) == 0
    assert server.store.runs.count(run.project_id, status="cancelled") > 0
    expect(page.locator("#compare-finding")).to_have_count(0)


def test_gauges_are_ranked_and_weighted(server, page):
    project = generated_project("Gauges", rain_gauges=3, rivers=2)
    marked = replace(project.stations["P0"], name="<b>Rain</b> 0")
    run = start_from(server, replace(project, stations={**project.stations, "P0": marked}))
    page.goto(server.url("compare", run=run.id))
    page.get_by_role("link", name="Which gauges explain this river?").click()
    page.get_by_role("button", name="Rank and weigh").click()

    expect(page.locator("#compare-finding")).to_contain_text("<b>Rain</b> 0 explains River 0 best")
    expect(page.locator(f"{ROWS} th")).to_have_text(["<b>Rain</b> 0", "Rain 1", "Rain 2"])
    expect(page.locator("#compare-weighted")).to_contain_text("Both are scored on the same 1,135 steps")
    weights = page.locator("#compare-weights tbody tr")
    expect(weights).to_have_count(3)
    expect(weights.first).to_contain_text("<b>Rain</b> 0")
    expect(page.locator("#compare-responses .legend")).to_contain_text("<b>Rain</b> 0")
    assert serious_axe_findings(page) == []

    page.get_by_placeholder("The nearest").click()
    for name in ("Rain 1", "Rain 2"):
        page.get_by_role("option", name=name).click()
    page.keyboard.press("Escape")
    expect(page.locator("#compare-status")).to_contain_text("3 of 4 runs have ended")
    page.click("#compare-start")
    expect(weights.locator("th")).to_have_text(["Rain 1", "Rain 2"])

    choose(page, "compare-output", "River 1")
    page.wait_for_url("**output=Q1*")
    expect(page.locator("#compare-status")).to_contain_text("Runs needed: 4.")

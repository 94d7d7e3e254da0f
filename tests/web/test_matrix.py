import re
from dataclasses import replace

from playwright.sync_api import expect

from tests.web.basins import generated_project
from tests.web.plots import trace_names, wait_for_trace
from tests.web.server import choose, choose_value, serious_axe_findings


def cell(page, source, output):
    return page.locator(f"#matrix-table tr:not(.weighted) a[href*='input={source}&output={output}']")


def test_doubtful_cells_are_marked_and_say_why(server, page):
    project = generated_project("Marks", rain_gauges=3, rivers=2)
    upstream = project.series["Q0"]
    series = dict(project.series) | {"P1": project.series["P1"] * 0, "Q1": upstream.rolling(4, 1).mean()}
    project = server.add(replace(project, series=series))
    page.goto(server.url("matrix", project=project))
    expect(page.locator("#matrix-table a.empty")).to_have_count(6 + 2)  # and weighted rain
    page.get_by_role("switch", name="River to river").click()
    expect(page.locator("#matrix-table a.empty")).to_have_count(10)
    page.click("#matrix-fill")

    expect(cell(page, "P2", "Q1")).to_contain_text("ø")
    expect(page.locator("#matrix-state")).to_contain_text("Not connected: 2.")
    for pair, sign, why in [
        (("P2", "Q0"), "ø", "Not connected"),
        (("P1", "Q0"), "×", "Rain 1"),
        (("Q1", "Q0"), "←", "Wrong way round"),
    ]:
        expect(cell(page, *pair)).to_contain_text(sign)
        expect(cell(page, *pair)).to_have_class(re.compile("muted"))
        cell(page, *pair).hover()
        expect(page.locator("#matrix-why")).to_contain_text(why)
    expect(cell(page, "Q0", "Q1")).to_have_text(re.compile(r"^3\d\sh"))  # a mean of four days lags 36 h
    assert not re.search(r"\d", cell(page, "Q1", "Q0").inner_text())
    assert serious_axe_findings(page) == []

    lines = page.locator("#matrix-map .link-mark")
    expect(lines).to_have_count(3)
    choose(page, "matrix-show", "All, with the doubtful ones")
    expect(lines).to_have_count(6)
    choose(page, "matrix-station", "Rain 0")
    expect(lines).to_have_count(2)
    choose_value(page, "Measure", "nse")
    expect(cell(page, "P0", "Q0")).to_have_text(re.compile(r"^0\.9\d"))
    page.reload()
    expect(cell(page, "P0", "Q0")).to_have_text(re.compile(r"^0\.9\d"))
    wait_for_trace(page, "matrix-curves", "Rain 0 → River 0")
    assert len(trace_names(page, "matrix-curves")) == 2
    with page.expect_download() as download:
        page.click("#matrix-svg")
    picture = download.value.path().read_text("utf-8")
    assert all(text in picture for text in ("Synthetic data", "Rain 2", "Not connected"))

    cell(page, "P0", "Q0").focus()
    for key in ("ArrowRight", "ArrowDown", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("#explore-finding")).to_contain_text(
        "Rain 2 does not see the storms that feed River 1"
    )


def test_a_large_matrix_keeps_its_headings_in_view_and_can_be_cancelled(server, page):
    project = server.add(generated_project("Large", rain_gauges=50, rivers=20, steps=800))
    page.goto(server.url("matrix", project=project, model="gr4j"))
    expect(page.locator("#matrix-table a")).to_have_count(1020)
    expect(page.locator("#matrix-family")).to_be_disabled()
    page.click("#matrix-fill")
    expect(page.locator("#matrix-table a.done").first).to_be_visible()
    page.click("#matrix-cancel")
    expect(page.locator("#matrix-state")).to_contain_text("not calibrated yet")
    assert server.store.runs.count(project, status=("queued", "running")) == 0
    assert server.store.runs.list(project, status="done")[0].request.settings.model == "gr4j"
    cell(page, "P49", "Q19").focus()
    page.locator("#matrix-table").evaluate("table => table.scrollIntoView()")
    expect(cell(page, "P0", "Q0")).not_to_be_in_viewport()
    for heading in ("River 19", "Rain 49"):
        expect(page.locator("#matrix-table th", has_text=heading)).to_be_in_viewport()

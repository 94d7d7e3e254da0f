import re
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from hydrodash.analysis.request.options import make_settings
from hydrodash.analysis.request.settings import Request
from tests.web.basins import generated_project
from tests.web.server import serious_axe_findings

# Each tab's figure, and something that it must show.
VIEWS = {
    "Residuals": ("autocorrelation", "Chance alone"),
    "Observed against simulated": ("scatter", "1:1"),
    "Duration curve": ("duration", "Time exceeded"),
    "Average year": ("year", "Jan"),
    "Years and seasons": ("scores", "2002"),
    "Fast and slow": ("parts", "Slow path"),
    "Optimiser's trace": ("search", "Sum of squares"),
    "Errors and correlation": ("correlations", "1.00"),
    "Sensitivity": ("sensitivity", "Change for 1% more"),
    "Response surface": ("surface", "Calibrated"),
    "Travel time by year": ("stability", "Whole calibration"),
    "Connectivity": ("connectivity", "Shift 2"),
    "By hand": ("hand", "Simulated"),
}
QUICK = make_settings(family="exponential", loss="none")


def calibrated(server, project, input="P0", output="Q0", settings=QUICK):
    request = Request(input=input, output=output, settings=settings)
    run = server.finished(server.queue.submit(server.add(project), request))
    assert run.status == "done", run.error
    return run


@pytest.fixture(scope="module")
def run(server):
    return calibrated(server, generated_project("Diagnostics"))


def open_tab(page, name):
    page.get_by_role("tab", name=name).click()


def test_every_view_draws_and_only_when_opened(server, page, run):
    page.goto(server.url("explore", run=run.id))
    expect(page.locator("#diagnostics-residuals")).to_contain_text("Residual")
    assert server.store.runs.follow_ups([run.id], ["surface", "stability"]) == []
    helps = set()
    for name, (figure, shows) in VIEWS.items():
        open_tab(page, name)
        expect(page.locator(f"#diagnostics-{figure}")).to_contain_text(shows)
        helps.add(page.locator("#diagnostics-help").inner_text())
        if name == "Travel time by year":
            expect(page.get_by_role("row", name="Late wet season")).to_contain_text(re.compile(r"\d\s[dh]"))
    assert len(helps) == len(VIEWS)
    expect(page.locator("#diagnostics-body .js-plotly-plot")).to_have_count(1)
    assert serious_axe_findings(page) == []

    open_tab(page, "Response surface")
    page.get_by_role("textbox", name="Vertical axis").click()
    page.get_by_role("option", name="slow_gain").click()
    expect(page.locator("#diagnostics-surface .ytitle")).to_have_text("slow_gain")


def test_a_slider_changes_the_score_and_can_be_kept(server, page, run):
    page.goto(server.url("explore", run=run.id, diagnostics="hand"))
    score = page.locator("#diagnostics-hand-scores .stat-value").first
    best = f"{run.result.scores.calibration.nse:.3f}"
    expect(score).to_have_text(best)
    slider = page.locator("#diagnostics-controls").get_by_role("slider").first
    slider.press("End")
    expect(score).not_to_have_text(best)
    moved = score.inner_text()
    assert float(moved) < float(best)
    page.get_by_role("button", name="Back to calibrated").click()
    expect(score).to_have_text(best)

    slider.press("End")
    expect(score).to_have_text(moved)
    page.get_by_role("button", name="Keep as a run").click()
    expect(page).not_to_have_url(re.compile(run.id))
    kept = server.finished(server.store.runs.list(run.project_id)[0])
    assert f"{kept.result.scores.calibration.nse:.3f}" == moved


def test_a_short_hourly_level_gets_statements_in_spanish(server, new_page):
    project = generated_project("Level", steps=3000, step="h")
    stations = {**project.stations, "Q0": replace(project.stations["Q0"], kind="level", unit="m")}
    run = calibrated(server, replace(project, stations=stations))
    page = new_page(locale="es-CR")
    page.goto(server.url("explore", run=run.id))
    body = page.locator("#diagnostics-body")
    for tab, shows in {
        "Años y épocas": "RMSE (m)",
        "Errores y correlación": "tres años",
        "Tiempo de tránsito por año": "dos años",
        "Conectividad": "capta las tormentas",
    }.items():
        open_tab(page, tab)
        expect(body).to_contain_text(shows)
        expect(body).not_to_contain_text(re.compile(r"\bnan\b", re.IGNORECASE))

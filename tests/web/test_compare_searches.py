"""The optimiser and seed tabs of Compare."""

import pytest
from playwright.sync_api import expect

from hydrodash.analysis.request.options import make_settings
from hydrodash.analysis.request.settings import Request
from tests.web.plots import trace_names, trace_values, wait_for_trace
from tests.web.server import choose


@pytest.fixture(scope="module")
def base(server):
    """A run with two searched parameters, so that every search is quick."""
    settings = make_settings(structure="single", loss="none")
    return server.finished(
        server.queue.submit("tempisque", Request(input="TBRN5", output="TBCA2", settings=settings))
    )


def test_optimisers_side_by_side_with_waves_and_band(server, page, base):
    methods = "auto,history-matching,sufi2"
    page.goto(server.url("compare", run=base.id, tab="optimizers", methods=methods, budget=80))
    page.get_by_role("button", name="Run the optimisers").click()
    expect(page.locator("#compare-finding")).to_contain_text("3 searches")
    expect(page.locator("#compare-searches tbody tr")).to_have_count(3)

    link = page.locator("#compare-searches").get_by_role("link", name="History matching")
    matched = server.store.runs.result(link.get_attribute("href").split("run=")[1])
    details = matched.optimizer_details
    wait_for_trace(page, "compare-convergence", "History matching")
    assert len(trace_names(page, "compare-convergence")) == 3
    assert trace_values(page, "compare-convergence", "History matching", "x")[-1] == matched.evaluations <= 80
    best = trace_values(page, "compare-convergence", "History matching")[-1]
    assert best == pytest.approx(matched.scores.calibration.ssq)

    wait_for_trace(page, "compare-time-points", "Time points")
    assert max(trace_values(page, "compare-time-points", "Time points")) == pytest.approx(
        matched.to_frame().query("period == 'calibration'").observed.max()
    )
    expect(page.locator("#compare-waves .bars .point")).to_have_count(len(details["waves"]))
    choose(page, "compare-region-x", "sigma")
    expect(page.locator("#compare-region .xtitle")).to_have_text("sigma")
    assert trace_values(page, "compare-region", "Plausible", "x") == details["plausible_points"]["sigma"]

    wait_for_trace(page, "compare-band", "95% band")
    expect(page.locator("#compare-factors")).to_contain_text("of the observed values (P-factor)")
    expect(page.locator("#compare-rounds tbody tr")).to_have_count(8)


def test_thirty_seeds_give_histograms_that_survive_a_reload(server, page, base):
    page.goto(server.url("compare", run=base.id, tab="seeds"))
    page.get_by_role("button", name="Repeat with 30 seeds").click()
    expect(page.locator("#compare-finding")).to_contain_text("30 searches")
    page.reload()
    for graph, name in (("compare-seed-scores", "Validation NSE"), ("compare-seed-parameters", "sigma")):
        wait_for_trace(page, graph, name)
        assert sum(trace_values(page, graph, name)) == 30

    page.get_by_role("textbox", name="Optimiser").click()
    page.get_by_role("option", name="Multilevel coordinate search").click()
    expect(page.locator("#compare-status")).to_contain_text("uses no random numbers")
    expect(page.get_by_role("button", name="Repeat with 30 seeds")).to_be_disabled()

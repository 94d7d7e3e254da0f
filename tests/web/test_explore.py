import re
from dataclasses import replace

import numpy as np
import pytest
from playwright.sync_api import expect

from hydrodash.analysis.request.options import make_settings
from hydrodash.analysis.request.settings import Request
from hydrodash.messages import InputError
from hydrodash.web.pages.explore.form import form_of, request_of
from tests.web.basins import generated_project
from tests.web.plots import PLOT, trace_names, trace_values, wait_for_trace
from tests.web.server import TABLET, choose, choose_value, serious_axe_findings


def field(page, name):
    return page.locator(f"""[id='{{"explore-field":"{name}"}}']""")


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"preset": "classic", "split": 0.7, "warmup_days": 100, "seed": 3, "budget": 500},
        {"fix": {"capacity": 300}, "bounds": {"fast_mu": (-1, 1)}},
        {"objective": "combined", "combined_weights": (2, 0, 1, 0.5)},
        {"model": "topmodel", "topographic_index": [(9.5, 0.2), (6, 0.8)]},
        {"optimizer": "history-matching", "optimizer_options": {"time_points": [33, 1234567]}},
    ],
)
def test_a_request_survives_the_form(options):
    request = Request(input="P", output="Q", other_inputs=["R"], settings=make_settings(**options))
    form = {name: value for name, value in form_of(request).items() if value is not None}
    assert request_of(form, "P", "Q", {"fast_mu": (-5, 5)}) == request


@pytest.mark.parametrize("text", ["9.5 0.2\n\n6\t0.8", "9.5,0.2\n6, 0.8", "9,5;0,2\n6 0,8"])
def test_the_index_table_reads_as_people_paste_it(text):
    assert request_of({"topographic_index": text}, "P", "Q").settings.topographic_index == [
        (9.5, 0.2),
        (6, 0.8),
    ]


def test_a_bad_index_table_names_the_line():
    with pytest.raises(InputError, match="Line 2"):
        request_of({"topographic_index": "9 1\n8 1 1"}, "P", "Q")


def test_advanced_settings_reach_the_run_and_come_back(server, page):
    project = server.add(generated_project("Advanced", rain_gauges=3))
    page.goto(server.url("explore", project=project))
    page.click("#explore-advanced-button")
    page.click("#explore-classic")
    expect(field(page, "loss")).to_have_value(re.compile("^No"))
    expect(field(page, "fix:capacity")).to_have_count(0)
    page.click("#explore-defaults")
    expect(field(page, "fix:capacity")).to_be_visible()
    choose_value(page, "Structure", "single")
    field(page, "low:mu").fill("3")
    field(page, "high:mu").fill("2")
    page.click("#explore-calibrate")
    expect(page.locator("#explore-state")).to_contain_text("wrong way round")
    expect(page.locator("#explore-state")).to_be_in_viewport()

    field(page, "high:mu").fill("")
    field(page, "fix:capacity").fill("123,5")
    field(page, "seed").fill("7")
    choose_value(page, "Further rain gauges", "P1")
    page.keyboard.press("Escape")
    expect(field(page, "fix:weight_P1")).to_be_attached()
    assert serious_axe_findings(page) == []
    page.click("#explore-calibrate")
    expect(page.locator("#explore-parameters tr", has_text="on its bound").first).to_be_visible()
    [run] = server.store.runs.list(project)
    settings = run.request.settings
    assert (settings.structure, settings.fix, settings.seed) == ("single", {"capacity": 123.5}, 7)
    assert (settings.bounds["mu"][0], run.request.other_inputs) == (3, ["P1"])

    page.reload()
    expect(page.locator("#explore-advanced-button")).to_contain_text("changed")
    page.click("#explore-advanced-button")
    expect(field(page, "low:mu")).to_have_attribute("placeholder", re.compile(r"\d"))
    expect(field(page, "low:mu")).to_have_value("3")
    page.click("#explore-calibrate")
    choose_value(page, "Model", "topmodel")
    expect(field(page, "topographic_index")).to_be_visible()
    expect(field(page, "family")).to_be_disabled()
    assert server.store.runs.count(project) == 1
    server.queue.cancel_all(project)


def test_a_result_with_its_bands_views_and_downloads(server, new_page):
    project = server.add(generated_project("Views"))
    run = server.finished(
        server.queue.submit(
            project, Request(input="P0", output="Q0"), follow_ups=["uncertainty", "connectivity"]
        )
    )
    page = new_page(viewport=TABLET, has_touch=True)
    page.goto(server.url("explore", run=run.id))
    wait_for_trace(page, "explore-hydrograph", "90% prediction band")
    wait_for_trace(page, "explore-unit", "90% interval")
    expect(page.locator("#explore-trust")).to_contain_text("Connected")
    simulated = server.store.runs.result(run.id).arrays.simulated
    np.testing.assert_allclose(trace_values(page, "explore-hydrograph", "Simulated"), simulated, rtol=1e-6)
    assert page.evaluate("document.documentElement.scrollWidth") <= TABLET["width"]
    assert serious_axe_findings(page) == []

    page.get_by_role("switch", name="Log scale").tap()
    page.wait_for_function(f"{PLOT.format('explore-hydrograph')}._fullLayout.yaxis.type === 'log'")
    page.get_by_role("switch", name="Cumulative").tap()
    expect(page.locator("#explore-unit")).to_contain_text("Volume arrived")
    assert trace_values(page, "explore-unit", "Total")[-1] == pytest.approx(100, abs=0.5)
    page.get_by_text("Lay Snyder's estimate over it").tap()
    page.fill("#explore-snyder-length", "40")
    page.fill("#explore-snyder-centroid", "20")
    expect(page.locator("#explore-snyder-note")).to_contain_text(
        "11\N{NO-BREAK SPACE}h"
    )  # 0.75 x 2 x 800^0.3
    wait_for_trace(page, "explore-unit", "Snyder's estimate")

    def fetch(button):
        with page.expect_download() as download:
            button.click()
        return download.value.path().read_bytes()

    assert b"Synthetic data" in fetch(page.locator("#explore-hydrograph-card [data-save-figure=svg]"))
    assert fetch(page.locator("#explore-hydrograph-card [data-save-figure=png]")).startswith(b"\x89PNG")
    assert b"simulated" in fetch(page.locator("#explore-trust").get_by_role("link", name="CSV"))

    server.store.projects.update(
        project, series={"Q0": generated_project("", seed=1).series["Q0"]}, synthetic=True
    )
    page.click("nav a[href*=explore]")
    expect(page.locator("#explore-standing")).to_contain_text("outdated: the records have changed")
    wait_for_trace(page, "explore-hydrograph", "Simulated")
    np.testing.assert_allclose(trace_values(page, "explore-hydrograph", "Simulated"), simulated, rtol=1e-6)


def test_cancelling_failing_and_bad_pairs_by_keyboard(server, page):
    project = generated_project("Trouble", rain_gauges=3, rivers=2)
    series = dict(project.series) | {
        "P1": project.series["P1"].shift(9000, freq="D"),
        "Q1": project.series["Q1"] * 0 + 1,
    }
    project = server.add(replace(project, series=series))
    slow = make_settings(optimizer="ei", budget=5000)
    run = server.queue.submit(project, Request(input="P0", output="Q0", settings=slow))
    page.goto(server.url("explore", run=run.id))
    expect(page.locator("#explore-state progress")).to_be_visible()
    page.locator("#explore-cancel").press("Enter")
    expect(page.locator("#explore-state")).to_contain_text("cancelled")
    assert server.finished(run).status == "cancelled"

    page.locator("[data-station=P1]").press("Enter")
    expect(page.locator("#explore-headline")).to_contain_text("do not make a pair")
    expect(page.locator("[data-station=P1]")).to_be_focused()
    expect(page.locator("#explore-hydrograph")).to_be_hidden()
    page.go_back()
    expect(page.locator("#explore-input")).to_have_value("Rain 0")
    choose(page, "explore-output", "River 1")
    page.click("#explore-calibrate")
    expect(page.locator("#explore-state .state-failed")).to_contain_text("River 1")


def test_a_long_record_is_thinned_and_shows_every_point_on_zoom(server, page):
    long = generated_project("Long", rain_gauges=1, steps=200_000, step="h")
    page.goto(server.url("explore", project=server.add(long)))
    wait_for_trace(page, "explore-hydrograph", "Observed")
    drawn, flow = trace_values(page, "explore-hydrograph", "Observed"), long.series["Q0"]
    assert trace_names(page, "explore-hydrograph") == ["Rain", "Observed"]
    assert len(drawn) < 5000
    assert max(drawn) == pytest.approx(flow.max())
    plot = PLOT.format("explore-hydrograph")
    # Dash listens only once the first drawing has ended, and then reports its own resize. A zoom by script
    # can come before either, and be lost.
    page.wait_for_function(f"{plot}._ev.listenerCount('plotly_relayout') > 0")
    page.wait_for_function("dash_component_api.getLayout('explore-hydrograph').props.relayoutData")
    page.evaluate(f"void Plotly.relayout({plot}, {{'xaxis.range': ['2010-03-01', '2010-04-01']}})")
    page.wait_for_function(f"{plot}.data[1].x.filter(x => x.startsWith('2010-03')).length === 31 * 24")
    assert page.evaluate(f"{plot}._fullLayout.xaxis.range") == ["2010-03-01", "2010-04-01"]


def test_a_late_rain_clock_is_shifted_in_one_click(server, page):
    project = generated_project("Late")
    id = server.add(replace(project, series=project.series | {"P0": project.series["P0"].shift(1).dropna()}))
    run = server.finished(server.queue.submit(id, Request(input="P0", output="Q0")))
    page.goto(server.url("explore", run=run.id))
    expect(page.locator("#explore-finding")).to_contain_text("clocks of Rain 0 and River 0 disagree")
    page.get_by_role("button", name="Shift the rain").click()
    expect(page.locator("#explore-finding")).to_contain_text("crests")
    assert server.store.projects.load(id).stations["P0"].corrections.shift_steps == -1


def test_periods_are_dragged_on_the_hydrograph_or_typed(server, page):
    id = server.add(generated_project("Periods"))
    page.goto(server.url("explore", project=id))
    wait_for_trace(page, "explore-hydrograph", "Observed")
    box = page.locator("#explore-hydrograph .nsewdrag").first.bounding_box()
    page.mouse.move(box["x"] + 0.5 * box["width"], box["y"] + box["height"] / 2)
    page.mouse.down()
    page.mouse.move(box["x"] + 0.95 * box["width"], box["y"] + box["height"] / 2, steps=5)
    page.mouse.up()
    page.click("#explore-advanced-button")
    page.get_by_role("button", name="Use the dates in view").first.click()
    expect(page.get_by_role("textbox", name="Calibration period")).to_have_value(
        re.compile("2002-0.*/2003-1")
    )
    page.get_by_role("textbox", name="Validation period").fill("2001-01-01/2001-12-31")
    page.click("#explore-calibrate")
    expect(page.locator("#explore-finding")).to_contain_text("crests")
    [run] = server.store.runs.list(id)
    assert run.result.scores.validation.n == 365 and run.request.settings.calibration.startswith("2002-0")

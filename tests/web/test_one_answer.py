"""An adopted run gives the same answer on every page and in every download."""

import csv
import io
import json
from dataclasses import replace
from xml.etree import ElementTree

import openpyxl
import pandas as pd
import pytest
from playwright.sync_api import expect

from hydrodash.analysis.request.settings import Request, Settings
from hydrodash.analysis.results.answer import answer_of
from hydrodash.records.project import Station
from tests.web.auth.accounts import PASSWORD, add_accounts
from tests.web.basins import generated_project
from tests.web.server import serve


def valley():
    """The flow comes two days late, so that the times are numbers and not "within a day"."""
    project = generated_project("One answer", rain_gauges=3, rivers=2)
    late = {id: project.series[id].shift(2).dropna() for id in ("Q0", "Q1")}
    pet = pd.Series(1.0, project.series["P0"].index)
    stations = project.stations | {"E": Station("E", "pet", "PET")}
    return replace(project, stations=stations, series=project.series | late | {"E": pet})


def signed_in(server, page, name, address):
    page.goto(address)
    page.fill("[name=name]", name)
    page.fill("[name=password]", PASSWORD)
    page.keyboard.press("Enter")
    expect(page.locator("#shell-header")).to_be_visible()
    return page


def download(page, link):
    with page.expect_download() as file:
        link.click()
    return file.value.path().read_bytes()


def expect_everywhere(server, page, project, runs):
    answers = {run.output: answer_of(run.result) for run in runs}

    def visit(name, **query):
        page.evaluate("address => hydrodash.go(address)", server.url(name, project=project, **query))

    visit("matrix")
    for run in runs:
        row = "tr.weighted" if run.request.other_inputs else "tr:not(.weighted)"
        cell = page.locator(f"#matrix-table {row} a.leads[href*='output={run.output}']")
        expect(cell).to_contain_text(answers[run.output].short)
    expect(page.locator("#matrix-table a.leads")).to_have_count(len(runs))
    files = {
        name: download(page, page.locator("#matrix-downloads").get_by_role("link", name=name))
        for name in ("CSV", "JSON", "Excel", "Briefing")
    }
    rows = [row for row in csv.DictReader(io.StringIO(files["CSV"].decode("utf-8-sig"))) if row["standing"]]
    assert {row["output"]: row["standing"] for row in rows} == dict.fromkeys(answers, "adopted")
    content, findings = (
        json.loads(files["JSON"]),
        openpyxl.load_workbook(io.BytesIO(files["Excel"]))["Findings"],
    )
    for run in runs:
        answer = answers[run.output]
        [row] = [row for row in rows if row["output"] == run.output]
        assert float(row["response_time_days"]) == pytest.approx(answer.days, rel=1e-3)
        pairs = content["weighted" if run.request.other_inputs else "pairs"]
        [pair] = [each for each in pairs if (each["input"], each["output"]) == (run.input, run.output)]
        assert pair["response_time_days"]["low"] == pytest.approx(answer.low_days)
        assert answer.sentence in files["Briefing"].decode()
        assert any(answer.time_and_range in row for row in findings.values)

    visit("present")
    expect(page.locator(".present-sentence")).to_have_text([each.sentence for each in answers.values()])
    visit("runs")
    expect(page.locator("#runs-history tr", has=page.locator(".badge", has_text="Adopted"))).to_have_count(
        len(runs)
    )
    for answer in answers.values():
        expect(
            page.locator("#runs-history tr", has=page.locator(".badge", has_text="Adopted")).filter(
                has=page.get_by_text(answer.time_and_range)
            )
        ).not_to_have_count(0)
    for run in runs:
        answer = answers[run.output]
        visit("explore", output=run.output)
        expect(page.locator("#explore-finding")).to_have_text(answer.sentence)
        for name in ("outlook", "storms"):
            visit(name, input=run.input, output=run.output)
            expect(page.locator("main")).to_contain_text(answer.model)


def test_adopted_runs_speak_on_every_page_to_editors_and_viewers(tmp_path, new_page):
    with serve(tmp_path, auth="required", examples=False) as server:
        add_accounts(server.store)
        project = server.add(valley())
        requests = [
            Request(input="P1", output="Q0", settings=Settings(model="gr4j")),  # P0 would be the best gauge
            Request(input="P1", output="Q1", other_inputs=["P0"]),
        ]
        runs = [server.finished(server.queue.submit(project, request)) for request in requests]
        editor = signed_in(server, new_page(), "editor", server.url("matrix", project=project))
        editor.click("#matrix-fill")
        expect(editor.locator("#matrix-table a.done")).to_have_count(8)
        for run in runs:
            editor.evaluate("address => hydrodash.go(address)", server.url("explore", run=run.id))
            expect(editor.locator("#explore-finding")).to_have_text(answer_of(run.result).sentence)
            editor.get_by_role("button", name="Adopt", exact=True).click()
            expect(editor.get_by_role("button", name="Undo adoption")).to_be_visible()
        expect_everywhere(server, editor, project, runs)
        viewer = signed_in(server, new_page(), "viewer", server.url("data", project=project))
        expect_everywhere(server, viewer, project, runs)


def test_a_later_year_leaves_the_answer_until_one_click_renews_it(server, page):
    whole = generated_project("Later", steps=1800)
    project = server.add(replace(whole, series={id: each[:1400] for id, each in whole.series.items()}))
    run = server.finished(server.queue.submit(project, Request(input="P0", output="Q0")))
    page.goto(server.url("explore", project=project))
    expect(page.locator("#explore-finding")).to_have_text(answer_of(run.result).sentence)
    server.store.projects.update(project, series=whole.series, synthetic=True)
    expect(page.locator("#explore-standing .outdated")).to_be_visible()
    expect(page.locator("#explore-finding")).to_have_text(answer_of(run.result).sentence)
    page.get_by_role("button", name="Bring up to date").click()
    expect(page.locator("#explore-standing")).to_contain_text("Before:")
    expect(page.locator("#explore-standing .outdated")).to_have_count(0)


def test_downloads_of_figures_and_tables_name_their_stations_model_and_period(server, page):
    project = generated_project("Files")
    stations = project.stations | {"P0": replace(project.stations["P0"], name="=Río <b>")}
    project = server.add(replace(project, stations=stations))
    run = server.finished(server.queue.submit(project, Request(input="P0", output="Q0")))
    page.goto(server.url("explore", run=run.id))
    expect(page.locator("#explore-unit .legend")).to_contain_text("Response")
    unit = page.locator(".figure", has=page.locator("#explore-unit"))
    with page.expect_download() as file:
        unit.locator("[data-save-figure=svg]").click()
    name, picture = file.value.suggested_filename, file.value.path().read_text("utf-8")
    assert name.startswith("unit-hydrograph-rio-b-river-0-log-normal") and name.endswith("2004-02-08.svg")
    words = "".join(ElementTree.fromstring(picture).itertext())
    assert "=Río <b> → River 0 · Log-normal" in words and "2000-01-01 – 2004-02-08" in words

    def rows(button):
        return list(csv.DictReader(io.StringIO(download(page, button).decode("utf-8-sig"))))

    points = rows(page.locator("#explore-hydrograph-card [data-save-figure=csv]"))
    observed = pd.Series({row["x"][:10]: float(row["y"]) for row in points if row["series"] == "Observed"})
    assert observed["2001-03-04"] == pytest.approx(
        server.store.projects.load(project).series["Q0"]["2001-03-04"]
    )
    assert {row["synthetic"] for row in points} == {"true"}
    assert (
        len([row for row in rows(unit.locator("[data-save-figure=csv]")) if row["series"] == "Response"]) > 20
    )
    [nse, *_others] = rows(page.locator("#explore-scores [data-save-table]"))
    assert float(nse["Validation"]) == pytest.approx(run.result.nse, abs=0.005)

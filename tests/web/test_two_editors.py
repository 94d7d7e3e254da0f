"""Two editors open each form, and then both save it."""

import re
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from hydrodash.analysis.request.settings import Request
from tests.web.basins import generated_project
from tests.web.server import choose_value
from tests.web.test_data import type_in_cell


def field(page, label):
    return page.get_by_role("textbox", name=re.compile(f"^{label}"))


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def test_every_form_keeps_both_changes_or_refuses_the_later_one(server, new_page):
    id = server.add(replace(generated_project("Team"), credit="Ours"))
    run = server.finished(server.queue.submit(id, Request(input="P0", output="Q0")))
    first, second = pages = new_page(), new_page()
    for page in pages:
        page.goto(server.url("nowhere"))
        page.wait_for_selector("main .state")

    def both_open(name, sign, **query):
        for page in pages:
            page.evaluate("address => hydrodash.go(address)", server.url(name, project=id, **query))
            expect(sign(page)).to_be_visible()

    def stored(read, wanted):
        for _attempt in range(600):
            if read(server.store.projects.load(id)) == wanted:
                return
            first.wait_for_timeout(50)
        pytest.fail(f"{read(server.store.projects.load(id))} was stored, not {wanted}")

    both_open("data", lambda page: field(page, "Catch factor"), tab="checks", station="P0")
    field(first, "Catch factor").fill("1.1")
    field(second, "Trace day").fill("0.2")
    for page in pages:
        press(page, "Save the corrections")
        expect(page.locator("#shell-message")).to_contain_text("Saved")
    stored(
        lambda project: (each := project.stations["P0"].corrections) and (each.catch_factor, each.trace_mm),
        (1.1, 0.2),
    )
    field(first, "Shift").fill("1")
    field(second, "Shift").fill("2")
    press(first, "Save the corrections")
    stored(lambda project: project.stations["P0"].corrections.shift_steps, 1)
    press(second, "Save the corrections")
    expect(second.locator("#shell-message [role=alert]")).to_be_visible()
    expect(field(second, "Shift")).to_have_value("2")

    for page, month in zip(pages, ("2001-01", "2002-01"), strict=True):
        page.fill("#data-exclude-first", f"{month}-01")
        page.fill("#data-exclude-last", f"{month}-09")
    for page in pages:
        press(page, "Exclude this period")
    stored(lambda project: len(project.stations["P0"].excluded), 2)

    both_open("data", lambda page: page.locator("#data-stations .ag-row").first, tab="stations")
    type_in_cell(first, "data-stations", 0, "name", "Upper")
    type_in_cell(second, "data-stations", 0, "elevation_m", "640")
    stored(lambda project: (project.stations["P0"].name, project.stations["P0"].elevation_m), ("Upper", 640))

    both_open("data", lambda page: page.locator("#data-project-name"), tab="projects")
    first.fill("#data-project-credit", "Theirs")
    second.fill("#data-project-name", "Team renamed")
    first.click("#data-rename")
    stored(lambda project: project.credit, "Theirs")
    second.click("#data-rename")
    stored(lambda project: (project.name, project.credit), ("Team renamed", "Theirs"))

    both_open("outlook", lambda page: field(page, "Demand"))
    field(first, "Demand").fill("3")
    field(second, "Warning").fill("30")
    press(first, "Save")
    expect(second.locator("#outlook-sentence")).to_contain_text("falls short")
    expect(field(second, "Warning")).to_have_value("30")  # The page has followed, and kept what was typed.
    press(second, "Save")
    stored(lambda project: (project.stations["Q0"].demand, project.stations["Q0"].warning_flow), ((3,), 30))

    both_open("storms", lambda page: field(page, "Warning flow"))
    field(first, "Warning flow").fill("31")
    stored(lambda project: project.stations["Q0"].warning_flow, 31)
    field(second, "Warning flow").fill("32")
    expect(second.locator("#shell-message [role=alert]")).to_contain_text("31")
    expect(field(second, "Warning flow")).to_have_value("32")

    both_open("runs", lambda page: page.get_by_text("Edit", exact=True))
    for page, label, text in ((first, "Name", "Dry year"), (second, "Note", "For the board")):
        page.get_by_text("Edit", exact=True).click()
        field(page, label).fill(text)
    press(first, "Save")
    expect(second.locator("#runs-history b")).to_have_text("Dry year")
    press(second, "Save")
    stored(lambda _: ((each := server.store.runs.get(run.id)).name, each.note), ("Dry year", "For the board"))

    both_open("matrix", lambda page: page.locator("#matrix-table table"))
    choose_value(first, "Family", "gamma")
    stored(lambda _: server.store.projects.get(id).settings.family, "gamma")
    choose_value(second, "Losses", "none")
    stored(lambda _: ((each := server.store.projects.get(id).settings).family, each.loss), ("gamma", "none"))
    choose_value(second, "Family", "weibull")
    expect(second.locator("#shell-message [role=alert]")).to_contain_text("gamma")
    expect(field(second, "Family")).to_have_value("Weibull")
    assert server.store.projects.get(id).settings.family == "gamma"

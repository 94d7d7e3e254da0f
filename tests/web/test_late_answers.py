"""A visitor makes a second choice before the server has answered the first."""

import re
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from hydrodash.analysis.request.settings import Request
from tests.web.basins import generated_project
from tests.web.records import UNCLEAR_DATES, drop
from tests.web.server import choose

CALLS = re.compile("_regions")


@pytest.fixture(scope="module")
def run(server):
    return server.finished(server.queue.submit("tempisque", Request(input="TBRN6", output="TBCA3")))


def carries(request, key, value):
    return CALLS.search(request.url) and request.post_data_json["query"].get(key) == value


@contextmanager
def overtaken(page, key, value, choose_it, then):
    """Calls whose address has this `value` are answered only after the block, in which it becomes `then`."""
    held = []
    page.route(
        CALLS, lambda route: held.append(route) if carries(route.request, key, value) else route.continue_()
    )
    with page.expect_request(lambda request: carries(request, key, value)):
        choose_it()
    with page.expect_request_finished(lambda request: carries(request, key, then)):
        yield
    assert held
    for route in held:
        route.continue_()
        route.request.response().finished()
    # Nothing should change now, so there is nothing to wait for but the next poll.
    with page.expect_request_finished(lambda request: carries(request, key, then)):
        pass


def test_the_answer_and_the_address_are_those_of_the_newer_storm(server, page, run):
    page.goto(server.url("storms", project="tempisque", input=run.input, output=run.output, rain=30))
    sentence = page.locator(".storms-answer").first
    expect(sentence).to_contain_text("If 30 mm")
    with overtaken(page, "rain", "31", lambda: page.fill("#storms-rain", "31"), then="150"):
        page.fill("#storms-rain", "150")
        expect(sentence).to_contain_text("If 150 mm")
        expect(page).to_have_url(re.compile("rain=150"))
    assert "If 150 mm" in sentence.inner_text()
    assert "rain=150" in page.url


def test_a_station_that_is_unchosen_at_once_leaves_the_matrix_address(server, page, run):
    page.goto(server.url("matrix", project="tempisque", station="TBRN5"))
    expect(page.locator("#matrix-table a")).to_have_count(18)
    first = page.input_value("#matrix-station")
    with overtaken(page, "station", "TBRN6", lambda: choose(page, "matrix-station", "Boriquén"), "TBRN5"):
        choose(page, "matrix-station", first)
    assert "station=TBRN5" in page.url


def test_a_filter_that_is_undone_at_once_leaves_the_runs_listed(server, page, run):
    page.goto(server.url("runs", project="tempisque", status="done", skip=1))
    expect(page.locator("#runs-newer")).to_be_enabled()  # opening the page is no change of filter
    with overtaken(page, "status", "failed", lambda: choose(page, "runs-status", "Failed"), then="done"):
        choose(page, "runs-status", "Done")
    assert "status=done" in page.url


def test_a_tab_that_is_left_at_once_leaves_the_address(server, page, run):
    def open_tab(name):
        page.get_by_role("tab", name=name).click()

    page.goto(server.url("explore", run=run.id))
    expect(page.locator("#diagnostics-residuals")).to_contain_text("Residual")
    with overtaken(page, "diagnostics", "year", lambda: open_tab("Average year"), then="residuals"):
        open_tab("Residuals")
    assert "diagnostics=year" not in page.url


def test_a_click_that_is_answered_after_another_choice_keeps_both(server, page, run):
    page.goto(server.url("runs", project="tempisque", skip=26))
    expect(page.locator("#runs-newer")).to_be_enabled()
    held = []
    page.route(re.compile("_dash-update-component"), lambda route: held.append(route))
    with page.expect_request(re.compile("_dash-update-component")):
        page.click("#runs-newer")
    choose(page, "runs-status", "Done")
    expect(page).to_have_url(re.compile("status=done"))
    held[0].continue_()
    expect(page).to_have_url(re.compile("(?=.*skip=1)(?=.*status=done)"))


def test_an_import_question_waits_for_the_redraw_that_would_close_it(server, page):
    page.goto(server.url("data", project="lahn"))
    drop(page, "series", {"new.csv": UNCLEAR_DATES, "photo.png": bytes(range(256))})
    question = page.get_by_role("textbox", name="How is the date")
    expect(question).to_be_visible()
    held = []
    page.route(re.compile("upload"), lambda route: held.append(route))
    page.locator("[data-remove-file][title='photo.png']").click()
    while not held:
        page.wait_for_timeout(10)
    expect(question).to_have_css("pointer-events", "none")
    held[0].continue_()
    question.click()
    expect(page.locator("#data-files")).not_to_contain_text("photo.png")
    expect(page.get_by_role("option", name=re.compile("^month first"))).to_be_visible()


def test_days_typed_while_corrections_are_saved_stay_in_their_form(server, page):
    id = server.add(generated_project("Typing"))
    page.goto(server.url("data", project=id, tab="checks", station="P0"))
    page.get_by_role("textbox", name="Catch factor").fill("1.1")
    held = []
    page.route(re.compile("_dash-update-component"), lambda route: held.append(route), times=1)
    with page.expect_request(re.compile("_dash-update-component")):
        page.click("#data-correct")
    page.fill("#data-exclude-first", "2001-01-01")
    page.fill("#data-exclude-last", "2001-01-09")
    held[0].continue_()
    expect(page.locator("#shell-message")).to_contain_text("Saved")
    page.click("#data-exclude-add")
    expect(page.locator("#data-excluded")).to_contain_text("1 Jan 2001 – 9 Jan 2001")

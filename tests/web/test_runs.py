import json
import re

from playwright.sync_api import expect

from hydrodash.analysis.request.settings import Request, Settings
from tests.web.basins import generated_project
from tests.web.server import choose, serious_axe_findings

HISTORY = "#runs-history tbody tr"
QUEUE = "#runs-queue tbody tr"


def request(input="P0", **settings):
    return Request(input=input, output="Q0", settings=Settings(**settings))


def test_the_history_tells_who_and_why_and_filters_exports_and_reopens(server, new_page):
    project = server.add(generated_project("History"))
    page = new_page(timezone_id="Etc/GMT+6")
    page.goto(server.url("runs", project=project))
    expect(page.locator("#runs-history")).to_contain_text("No run has ended yet")

    done = server.finished(
        server.queue.submit(project, request(structure="single", loss="none"), user="<i>ana")
    )
    server.finished(server.queue.submit(project, request("P1", warmup_days=5000), user="luis"))
    rows = page.locator(HISTORY)
    expect(rows).to_have_count(2)
    expect(rows.first).to_contain_text("The record is too short")
    for text in ("<i>ana", f"Validation NSE {done.result.nse:.2f}"):
        expect(rows.last).to_contain_text(text)
    if (clock := f"{(done.created_at.hour - 6) % 24:02d}:{done.created_at.minute:02d}") != "00:00":
        expect(rows.last).to_contain_text(clock)
    assert serious_axe_findings(page) == []

    choose(page, "runs-status", "Failed")
    expect(rows).to_have_text([re.compile("luis")])
    choose(page, "runs-from", "Rain 0")
    expect(page.locator("#runs-history")).to_contain_text("No run matches")
    page.go_back()
    expect(rows).to_have_text([re.compile("luis")])
    page.goto(server.url("runs", project=project, user="<i>ana"))
    expect(rows).to_have_text([re.compile("ana")])

    rows.get_by_text("Download").click()
    with page.expect_download() as download:
        rows.get_by_role("link", name="JSON").click()
    assert json.loads(download.value.path().read_text())["scores"]["validation"]["nse"] == done.result.nse
    with page.expect_download() as download:
        page.get_by_role("link", name="All calibrations as CSV").click()
    assert "luis" in download.value.path().read_text()

    rows.get_by_role("button", name="Run again").click()
    expect(page.locator("#shell-message")).to_contain_text("the stored result stands")
    rows.get_by_role("link", name="Rain 0 → River 0").click()
    page.wait_for_url(f"**/explore?run={done.id}*")


def test_a_long_queue_is_cancelled_paged_and_run_again(server, page):
    project = server.add(generated_project("Queue", steps=20_000))
    slow = [request(optimizer="sufi2", budget=50_000, seed=seed) for seed in range(1, 61)]
    runs = server.queue.submit_many(project, slow)
    try:
        page.goto(server.url("runs", project=project))
        expect(page.locator(QUEUE).first).to_contain_text("Running")
        expect(page.locator("#runs-queue")).to_contain_text("Further jobs")
        page.locator(QUEUE).last.get_by_role("button", name="Cancel").click()
        expect(page.locator(HISTORY, has_text="Cancelled")).to_have_count(1)
        page.get_by_role("button", name="Cancel all").click()
        expect(page.locator("#runs-queue")).to_contain_text("Nothing is running")

        expect(page.locator(HISTORY).first).to_contain_text("seed 60")
        page.click("#runs-older")
        expect(page.locator("#runs-range")).to_have_text("Rows 26 to 50")
        page.reload()
        expect(page.locator(HISTORY).first).to_contain_text("seed 35")
        page.locator(HISTORY).first.get_by_role("button", name="Run again").click()
        expect(page.locator(QUEUE)).to_contain_text("seed 35")
        assert server.store.runs.get(runs[34].id).status != "cancelled"
    finally:
        server.queue.cancel_all(project)

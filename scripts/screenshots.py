"""Take the pictures in docs/images from a fresh server. Run `python -m scripts.screenshots`."""

import tempfile
from pathlib import Path

from playwright.sync_api import Page, expect

from tests.web.plots import wait_for_trace
from tests.web.server import Server, chromium, serve, watched_page

IMAGES = Path(__file__).parent.parent / "docs" / "images"
PATIENCE_MS = 300_000


def save(server: Server, page: Page, name: str, part: str | None = None) -> None:
    """The window, or one part of the page, once every job has ended."""
    while (activity := server.store.runs.activity()).queued or activity.running:
        page.wait_for_timeout(200)
    expect(page.locator(".spinner")).to_have_count(0, timeout=PATIENCE_MS)
    page.mouse.move(0, 0)
    page.wait_for_timeout(2000)
    (page.locator(part).first if part else page).screenshot(path=IMAGES / f"{name}.png")


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as home, serve(Path(home)) as server, chromium() as browser:
        page = watched_page(browser)
        page.context.set_default_timeout(PATIENCE_MS)
        page.goto(server.url())
        wait_for_trace(page, "explore-hydrograph", "90% prediction band")
        save(server, page, "explore")
        save(server, page, "trust", "#explore-below > .columns")

        page.click("nav a[href*=matrix]")
        page.click("#matrix-fill")
        page.wait_for_selector("#matrix-table tr.weighted a.done")
        save(server, page, "matrix")

        page.click("nav a[href*=present]")
        page.wait_for_selector(".present-rivers section")
        save(server, page, "present")

        page.goto(server.url("outlook", project="lahn", start="2018-06-01"))
        page.get_by_role("button", name="Calibrate").click()
        page.get_by_role("textbox", name="Demand").fill("3")
        page.get_by_role("button", name="Save").click()
        expect(page.locator("#outlook-sentence")).to_contain_text("falls short", timeout=PATIENCE_MS)
        save(server, page, "outlook")
        assert not page.problems, page.problems


if __name__ == "__main__":
    main()

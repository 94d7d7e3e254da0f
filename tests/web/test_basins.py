"""Real records that are awkward in one way each."""

import re

from playwright.sync_api import expect

from hydrodash.records.folder import read_folder
from tests.web.plots import wait_for_trace

# The stations to click, and something that the page must then say.
BASINS = {
    "aquidauana": (["Q66945000"], "m³/s"),  # gaps
    "severn": (["P54029", "Q54029"], "m³/s"),  # the two markers share a position
    "cr_toro": (["P", "Q"], "Not on the map"),
    "cr_guardia_level": ([], "Level (m)"),
    "ec_pau01_hourly": ([], "Lag (hours)"),
}


def test_awkward_basins_calibrate(server, page, reference_data):
    page.goto(server.url("nowhere"))  # one visit for all five, as loading the app is the slow part
    page.wait_for_selector("main .state")
    for basin, (clicks, sign) in BASINS.items():
        project = server.add(read_folder(reference_data / "basins" / basin))
        page.evaluate("address => hydrodash.go(address)", server.url("explore", project=project))
        expect(page.locator("#explore-headline"), basin).to_contain_text("not calibrated yet")
        wait_for_trace(page, "explore-hydrograph", "Observed")
        for station in clicks:
            page.click(f"[data-station={station}]")
            expect(page.locator(f"[data-station={station}]"), basin).to_have_attribute("aria-pressed", "true")
        page.click("#explore-calibrate")
        expect(page.locator("#explore-response .stat-value"), basin).to_have_text(
            re.compile(r"\d\s[hd]|within")
        )
        wait_for_trace(page, "explore-hydrograph", "Simulated")
        wait_for_trace(page, "explore-unit", "Response")
        expect(page.locator("main"), basin).to_contain_text(sign)
        tables = page.inner_text("#explore-tables")
        assert not re.search(r"\b(nan|none|null|undefined)\b", tables, re.IGNORECASE), basin

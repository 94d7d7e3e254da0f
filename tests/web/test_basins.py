"""Real records that are awkward in one way each."""

import re

import pytest
from playwright.sync_api import expect

from hydrodash.records.folder import read_folder
from tests.web.plots import wait_for_trace


@pytest.mark.parametrize(
    ("basin", "clicks", "sign"),
    [
        ("aquidauana", ["Q66945000"], "m³/s"),  # gaps
        ("severn", ["P54029", "Q54029"], "m³/s"),  # the two markers share a position
        ("cr_toro", ["P", "Q"], "Not on the map"),
        ("cr_guardia_level", [], "Level (m)"),
        ("ec_pau01_hourly", [], "Lag (hours)"),
    ],
)
def test_an_awkward_basin_calibrates(server, page, reference_data, basin, clicks, sign):
    project = server.add(read_folder(reference_data / "basins" / basin))
    page.goto(server.url("explore", project=project))
    wait_for_trace(page, "explore-hydrograph", "Observed")
    for station in clicks:
        page.click(f"[data-station={station}]")
        expect(page.locator(f"[data-station={station}]")).to_have_attribute("aria-pressed", "true")
    page.click("#explore-calibrate")
    wait_for_trace(page, "explore-hydrograph", "Simulated")
    wait_for_trace(page, "explore-unit", "Total")
    expect(page.locator("#explore-median .stat-value")).to_have_text(re.compile(r"\d\s[hd]"))
    expect(page.locator("main")).to_contain_text(sign)
    assert not re.search(r"\b(nan|none|null|undefined)\b", page.inner_text("#explore-tables"), re.IGNORECASE)
    server.queue.cancel_all(project)

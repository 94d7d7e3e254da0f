"""Time the Explore, Outlook and Matrix pages in a real browser, against a real server with two warm workers.

python -m benchmarks.pages [ROWS COLUMNS]       the large matrix is 50 x 20 unless given
"""

import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from playwright.sync_api import Page

from hydrodash.analysis.request.settings import Request
from tests.web.basins import generated_project
from tests.web.server import Server, choose_value, chromium, serve, watched_page

LONG_RECORD_STEPS = 200_000
LONGEST_WAIT_MS = 240_000

_PLOT = "document.querySelector('#explore-{} .js-plotly-plot')"
HYDROGRAPH, UNIT = _PLOT.format("hydrograph"), _PLOT.format("unit")
FAN = "document.querySelector('#outlook-fan .js-plotly-plot')"
METHOD = "document.querySelector('#explore-method').textContent"
# The browser's own clock, from a click to the frame after a condition first holds.
TIMER = """async ([selector, condition]) => {
    const holds = new Function(`return ${condition}`), start = performance.now();
    document.querySelector(selector).click();
    while (!holds()) {
        if (performance.now() - start > 240000) throw new Error(`never: ${condition}`);
        // In a long wait, a check on every frame would take the processor from the workers.
        const isLong = performance.now() - start > 10000;
        await new Promise(isLong ? (resume) => setTimeout(resume, 250) : requestAnimationFrame);
    }
    await new Promise(requestAnimationFrame);
    return (performance.now() - start) / 1000;
}"""


def click_until(page: Page, selector: str, condition: str) -> float:
    return page.evaluate(TIMER, [selector, condition])


def seconds(action: Callable[[], Any]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def settle(server: Server, page: Page) -> None:
    while (activity := server.store.runs.activity()).queued or activity.running:
        page.wait_for_timeout(200)
    page.wait_for_timeout(1500)


def filled(count: int) -> str:
    return f"document.querySelectorAll('#matrix-table tr:not(.weighted) a.done').length === {count}"


def click_to_plots(server: Server, page: Page) -> float:
    """The median over five pairs that have not been calibrated with this family."""
    page.goto(server.url("explore", project="tempisque"))
    page.wait_for_selector("#explore-finding")
    choose_value(page, "Family", "gamma")
    times = []
    for gauge in ("TBRN1", "TBRN2", "TBRN4", "TBRN6", "TBRN7"):
        page.click(f"[data-station={gauge}]")
        settle(server, page)
        page.evaluate(f"window.before = {UNIT}?.data")
        drawn = f"{HYDROGRAPH}.data.length > 2 && {UNIT}?.data?.length && {UNIT}.data !== window.before"
        times.append(click_until(page, "#explore-calibrate", f"{drawn} && {METHOD}.includes('Gamma')"))
    return statistics.median(times)


def click_to_outlook(server: Server, page: Page) -> float:
    """The median over the Lahn's gauges, from the link on Explore to the drawn fan."""
    times = []
    for gauge in ("MARB", "ASSL", "LEUN", "KALK"):
        request = Request(input=f"P_{gauge}", output=f"Q_{gauge}")
        run = server.finished(server.queue.submit("lahn", request))
        page.goto(server.url("explore", project="lahn", run=run.id))
        page.wait_for_selector("#explore-finding")
        settle(server, page)
        times.append(click_until(page, "nav a[href*=outlook]", f"{FAN}?.data?.length"))
    return statistics.median(times)


def fill_matrix(server: Server, page: Page, count: int, **query: str) -> float:
    page.goto(server.url("matrix", **query))
    page.wait_for_selector("#matrix-table a.empty")
    settle(server, page)
    return click_until(page, "#matrix-fill", filled(count))


def long_record(server: Server, page: Page) -> tuple[float, float]:
    """From picking a calibrated pair to its hydrograph, and from a zoom to every point of its window."""
    project = server.add(generated_project("Long", rain_gauges=3, steps=LONG_RECORD_STEPS, step="h"))
    request = Request(input="P1", output="Q0")
    server.finished(server.queue.submit(project, request, follow_ups=["uncertainty", "connectivity"]))
    page.goto(server.url("explore", project=project))
    page.wait_for_function(f"{HYDROGRAPH}?.data?.length === 2")
    settle(server, page)
    draw = click_until(page, "[data-station=P1]", f"{HYDROGRAPH}.data.length > 2")
    settle(server, page)

    def zoom() -> None:
        page.evaluate(f"void Plotly.relayout({HYDROGRAPH}, {{'xaxis.range': ['2010-03-01', '2010-04-01']}})")
        inside = f"{HYDROGRAPH}.data[1].x.filter(x => x.startsWith('2010-03')).length"
        page.wait_for_function(f"{inside} === 31 * 24")

    return draw, seconds(zoom)


def large_matrix(server: Server, page: Page, rows: int, columns: int) -> tuple[float, float, float]:
    project = server.add(generated_project("Large", rain_gauges=rows, rivers=columns, steps=2192))
    fill = fill_matrix(server, page, rows * columns, project=project)
    page.click("nav a[href*=runs]")
    page.wait_for_selector("#matrix-table", state="detached")
    settle(server, page)
    draw = click_until(page, "nav a[href*=matrix]", filled(rows * columns))
    settle(server, page)

    def switch() -> None:
        choose_value(page, "Measure", "fast_share")
        page.wait_for_selector("#matrix-table table[aria-label='Fast share']")

    return fill, draw, seconds(switch)


def main(rows: int = 50, columns: int = 20) -> None:
    print("| Job | Measured |\n|---|--:|")

    def report(job: str, measured: float) -> None:
        print(f"| {job} | {measured:.2f} s |", flush=True)

    with tempfile.TemporaryDirectory() as home, serve(Path(home), workers=2) as server, chromium() as browser:
        page = watched_page(browser)
        page.context.set_default_timeout(LONGEST_WAIT_MS)
        settle(server, page)
        report("Click to plots, a Tempisque pair", click_to_plots(server, page))
        report("Click to an outlook, a Lahn pair", click_to_outlook(server, page))
        tempisque = fill_matrix(server, page, 16, project="tempisque", family="weibull")
        report("The Tempisque matrix, 8 x 2", tempisque)
        draw, zoom = long_record(server, page)
        report(f"Drawing {LONG_RECORD_STEPS:,} points", draw)
        report("Full detail after a zoom", zoom)
        fill, draw, switch = large_matrix(server, page, rows, columns)
        report(f"Filling a {rows} x {columns} matrix of 6-year records", fill)
        report("Opening that matrix", draw)
        report("Changing its measure", switch)
        if page.problems:
            sys.exit(f"The browser reported: {page.problems}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

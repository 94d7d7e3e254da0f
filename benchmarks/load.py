"""Twenty people browse while two workers do 500 calibrations.

python -m benchmarks.load

A real browser visits each view once. Twenty threads then send the callbacks that it sent, at the moments at
which it sent them, each moving to a random view every five seconds. The figure cache starts empty.
"""

import random
import tempfile
import time
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import urlencode

import numpy as np

from benchmarks.server import PROJECT, batch, busy, wait_until_idle
from hydrodash.analysis.request.matrix import matrix_requests
from hydrodash.analysis.request.options import make_settings
from hydrodash.config import Config
from hydrodash.jobs import open_queue
from tests.databases import free_port
from tests.jobs.processes import Program
from tests.web.server import chromium, watched_page

USERS = 20
JOBS = 500
STAY_SECONDS = 5
CONNECTIONS = 6  # as a browser has


def views(runs):
    """Four calibrated pairs, a full matrix, one that is still filling, and the other pages."""
    pairs = [{"input": run.input, "output": run.output, "run": run.id} for run in runs[:4]]
    return [
        *(("explore", pair) for pair in pairs),
        ("matrix", {}),
        ("matrix", {"family": "gamma"}),
        *((page, pairs[0]) for page in ("compare", "storms", "data", "runs")),
    ]


def record(browser, url):
    """(seconds after opening, body) for each callback of a visit."""
    page, calls = watched_page(browser), []
    page.on(
        "request",
        lambda sent: sent.method == "POST" and calls.append((time.monotonic(), sent.post_data_buffer)),
    )
    with page.expect_request(lambda sent: sent.method == "POST"):
        page.goto(url)
    page.wait_for_timeout(1000 * STAY_SECONDS)
    page.context.close()
    assert not page.problems, page.problems
    return [(moment - calls[0][0], body) for moment, body in calls if moment - calls[0][0] < STAY_SECONDS]


def call(url, body):
    """The seconds that a callback took, and whether it worked."""
    request = urllib.request.Request(
        f"{url}_dash-update-component", body, {"Content-Type": "application/json"}
    )
    began = time.perf_counter()
    try:
        with urllib.request.urlopen(request, timeout=60) as answer:
            text = answer.read()
        worked = b"shell-message" not in text and b"This page cannot be shown" not in text
    except OSError:
        worked = False
    return time.perf_counter() - began, worked


def browse(url, visits, seed, queue):
    chance, results = random.Random(seed), []
    time.sleep(STAY_SECONDS * seed / USERS)
    with ThreadPoolExecutor(CONNECTIONS) as connections:
        while busy(queue):
            opened, sent = time.monotonic(), []
            for delay, body in chance.choice(visits):
                time.sleep(max(0, opened + delay - time.monotonic()))
                sent.append(connections.submit(call, url, body))
            results += [future.result() for future in sent]
            time.sleep(max(0, opened + STAY_SECONDS - time.monotonic()))
    return results


def measure(home):
    config = Config(home=home, port=free_port(), database_url="", workers=2)
    queue = open_queue(config)
    with Program(config, "serve") as server:
        server.wait_until_warm(2)
        wait_until_idle(queue)
    done = queue.store.runs.list(PROJECT)
    filling = matrix_requests(queue.store.projects.load(PROJECT), make_settings(family="gamma"))
    queue.submit_many(PROJECT, batch(queue, JOBS - len(filling), 1) + filling)

    with Program(config, "serve", "--workers", 0) as server, chromium() as browser:
        server.get()
        addresses = [
            f"{server.url}{page}?{urlencode({'project': PROJECT} | query)}" for page, query in views(done)
        ]
        visits = [record(browser, address) for address in addresses]
    for file in config.cache_folder.iterdir():
        file.unlink()

    with Program(config, "serve") as server, ThreadPoolExecutor(USERS) as users:
        server.wait_until_warm(4)
        began = time.perf_counter()
        sessions = list(users.map(lambda seed: browse(server.url, visits, seed, queue), range(USERS)))
        seconds = time.perf_counter() - began
    failed = len(done) + JOBS - queue.store.runs.count(status="done")
    return np.concatenate(sessions), seconds, failed + server.log.read_text().count(" ERROR ")


def main():
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        results, seconds, other_errors = measure(Path(home))
    times, errors = results[:, 0], int((results[:, 1] == 0).sum()) + other_errors
    print(
        "| Users | Jobs | Seconds | Callbacks | Errors | Median | 95th percentile | Slowest | Under 0.5 s |"
    )
    print("|--:|--:|--:|--:|--:|--:|--:|--:|--:|")
    spread = " | ".join(f"{1000 * value:.0f} ms" for value in np.percentile(times, [50, 95, 100]))
    quick = (times < 0.5).mean()
    print(f"| {USERS} | {JOBS} | {seconds:.0f} | {len(times)} | {errors} | {spread} | {quick:.1%} |")


if __name__ == "__main__":
    main()

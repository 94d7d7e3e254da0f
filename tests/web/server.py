"""A real `hydrodash serve`, and a browser page that notices whatever goes wrong."""

import json
import os
import re
import shutil
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from urllib.parse import urlencode

import psutil
from playwright.sync_api import expect, sync_playwright

from hydrodash.analysis.fitting.calibration import warm_up
from hydrodash.config import Config
from hydrodash.jobs import open_queue
from tests.databases import free_port

LAPTOP = {"width": 1366, "height": 768}
TABLET = {"width": 820, "height": 1180}
CHROMIUMS = ("chromium-headless-shell", "chromium", "chromium-browser")  # the quickest first
# Playwright's own way to block requests would turn the browser's cache off.
LOOPBACK_ONLY = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
PATIENCE_SECONDS = 90

# On a fresh checkout a worker would compile the numerics while a page waits for it.
_compile_once = cache(warm_up)


@dataclass(frozen=True)
class Server:
    base: str
    config: Config
    log: Path

    def url(self, page="", **query):
        return self.base + page + (f"?{urlencode(query)}" if query else "")

    @property
    def queue(self):
        return open_queue(self.config)

    @property
    def store(self):
        return self.queue.store

    def add(self, project):
        """Store a Project and return its id."""
        return self.store.projects.create(project)

    def finished(self, run):
        """Wait for a run to end, however it ends."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while (run := self.store.runs.get(run.id)).active:
            assert time.monotonic() < deadline, f"still {run.status}:\n{self.log.read_text()}"
            time.sleep(0.05)
        return run


@contextmanager
def serve(home, *, workers=1, **settings):
    """`settings` are fields of Config. The server holds the bundled examples unless `examples=False`."""
    _compile_once()
    port = free_port()
    settings |= {"home": home, "port": port, "workers": workers}
    config = Config(**settings)
    environment = os.environ | {f"HYDRODASH_{name.upper()}": str(value) for name, value in settings.items()}
    Path(home).mkdir(parents=True, exist_ok=True)
    server = Server(f"http://127.0.0.1:{port}{config.url_prefix}", config, Path(home) / "server.log")
    command = [sys.executable, "-c", "from hydrodash.cli import main; main()", "serve"]
    with server.log.open("w") as log:
        process = psutil.Popen(command, env=environment, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
    try:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while _live_workers(server) < workers:
            assert process.poll() is None and time.monotonic() < deadline, server.log.read_text()
            time.sleep(0.1)
        yield server
    finally:
        with suppress(psutil.NoSuchProcess):
            family = [process, *process.children(recursive=True)]
            process.terminate()
            for straggler in psutil.wait_procs(family, timeout=10)[1]:
                straggler.kill()


def _live_workers(server):
    try:
        with urllib.request.urlopen(server.url("healthz"), timeout=10) as answer:
            return json.load(answer)["workers"]
    except OSError:
        return -1


@contextmanager
def chromium():
    """The system's Chromium if there is one, else Playwright's."""
    expect.set_options(timeout=1000 * PATIENCE_SECONDS / 2)
    with sync_playwright() as playwright:
        path = next(filter(None, map(shutil.which, CHROMIUMS)), None)
        browser = playwright.chromium.launch(executable_path=path, args=["--disable-gpu", LOOPBACK_ONLY])
        yield browser
        browser.close()


def watched_page(browser, *, locale="en-GB", viewport=LAPTOP, **options):
    """A new visitor. `page.problems` gathers console errors and outside requests, which are never sent."""
    context = browser.new_context(locale=locale, viewport=viewport, **options)
    context.set_default_timeout(1000 * PATIENCE_SECONDS / 2)
    page = context.new_page()
    page.problems = []

    def watch(request):
        if re.match(r"https?://(?!127\.0\.0\.1[:/])", request.url):
            page.problems.append(f"outside request: {request.url}")

    context.on("request", watch)
    page.on("console", lambda message: message.type == "error" and page.problems.append(message.text))
    page.on("pageerror", lambda error: page.problems.append(str(error)))
    return page


def choose(page, select_id, label):
    """Pick an option of a Mantine select."""
    page.locator(f"#{select_id}").click()
    page.get_by_role("option", name=label, exact=True).click()


def choose_value(page, label, value):
    """Pick an option by its value, in the select with this label."""
    page.get_by_role("textbox", name=re.compile(f"^{re.escape(label)}")).click()
    page.locator(f"[role=option][value='{value}']:visible").click()


def answer_question(page, button="Delete"):
    """Press a button of the dialog that asks before anything is deleted."""
    page.locator("#shell-confirm").get_by_role("button", name=button).click()


def serious_axe_findings(page):
    from axe_playwright_python.sync_playwright import Axe

    return [
        f"{finding['id']}: {[node['html'][:160] for node in finding['nodes'][:3]]}"
        for finding in Axe().run(page).response["violations"]
        if finding["impact"] in ("serious", "critical")
    ]

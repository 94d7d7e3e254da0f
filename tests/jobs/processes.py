"""Real `hydrodash` processes, for tests of faults and for benchmarks."""

import os
import subprocess
import sys
import time
import urllib.request
from contextlib import suppress

import psutil


def wait_for(condition, seconds=120, pause=0.02):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(pause)
    return value


def alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def fetch(url):
    """The body, or None while the server does not answer."""
    with suppress(OSError), urllib.request.urlopen(url, timeout=30) as answer:
        return answer.read()


class Program:
    """`hydrodash ARGUMENTS` under a Config. Leaving the block kills it and its workers."""

    def __init__(self, config, *arguments, start=(sys.executable, "-m", "hydrodash"), **options):
        settings = config.model_dump(exclude_defaults=True)
        environment = os.environ | {
            f"HYDRODASH_{name.upper()}": str(value) for name, value in settings.items()
        }
        config.home.mkdir(parents=True, exist_ok=True)
        self.log = config.home / "log"
        self.url = f"http://127.0.0.1:{config.port}{config.url_prefix}"
        with self.log.open("a") as log:
            self.process = psutil.Popen(
                [*start, *map(str, arguments)],
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                **options,
            )

    def __enter__(self):
        return self

    def __exit__(self, *error):
        if error[0]:
            print(self.log.read_text())
        self.kill()

    def workers(self):
        return [child for child in self.process.children() if alive(child)]

    def get(self, path=""):
        """Waits for the server to answer."""
        return wait_for(lambda: fetch(self.url + path) or self._check_running())

    def wait_until_warm(self, workers):
        wait_for(
            lambda: self.log.read_text().count("worker ready") >= workers or self._check_running(), pause=0.1
        )

    def kill(self):
        with suppress(psutil.NoSuchProcess):
            self.process.suspend()  # or it would replace the workers
            for process in [*self.workers(), self.process]:
                process.kill()
        self.process.wait()

    def _check_running(self):
        assert self.process.poll() is None, self.log.read_text()

"""Keeps worker processes running, and recovers the jobs of workers and tickets that were lost."""

import json
import logging
import os
import secrets
import socket
import subprocess
import sys
import threading
import time
from contextlib import suppress
from typing import Any, Self

from hydrodash.jobs.queue import Queue
from hydrodash.store import StoreUnavailable
from hydrodash.store.run_states import Ticket

WORKER_MODULE = "hydrodash.jobs.worker"
CHECK_SECONDS = 0.2
STEADY_SECONDS = 10  # a worker that dies younger than this is replaced ever more slowly
_ONE_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)

log = logging.getLogger(__name__)


class _Slot:
    """The place of one worker, filled again whenever its process ends."""

    def __init__(self, queue: Queue) -> None:
        self.queue = queue
        self.process: subprocess.Popen[bytes] | None = None
        self.worker_id = ""
        self.start_at = 0.0
        self.early_deaths = 0

    def start(self) -> None:
        self.worker_id = f"{socket.gethostname()}-{secrets.token_hex(4)}"
        self.start_at = time.monotonic()
        # A group of its own keeps Ctrl-C from the worker; the supervisor stops it.
        apart: dict[str, Any] = {"process_group": 0}
        if sys.platform == "win32":
            apart = {
                "creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.BELOW_NORMAL_PRIORITY_CLASS
            }
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", WORKER_MODULE],
            stdin=subprocess.PIPE,
            bufsize=0,
            env=os.environ | _ONE_THREAD | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            **apart,
        )
        orders = {"id": self.worker_id, "config": self.queue.config.model_dump(mode="json")}
        assert self.process.stdin
        with suppress(OSError):  # it died at once, which `check` deals with
            self.process.stdin.write(json.dumps(orders).encode() + b"\n")
        log.info("worker started id=%s pid=%d", self.worker_id, self.process.pid)

    def check(self) -> None:
        now = time.monotonic()
        if self.process and self.process.poll() is not None:
            log.warning("worker died id=%s exit=%d", self.worker_id, self.process.returncode)
            self._reap()
            self.early_deaths = self.early_deaths + 1 if now - self.start_at < STEADY_SECONDS else 0
            self.start_at = now + min(max(self.early_deaths - 3, 0) ** 2, 30)
            self.queue.broker.send(self.queue.run_states.retire_worker(self.worker_id))
        if not self.process and now >= self.start_at:
            self.start()

    def stop(self) -> None:
        if self.process:
            self._reap()
            with suppress(StoreUnavailable):
                self.queue.broker.send(self.queue.run_states.hand_back(self.worker_id, leaving=True))

    def _reap(self) -> None:
        assert self.process and self.process.stdin
        self.process.stdin.close()
        self.process.kill()
        self.process.wait()
        self.process = None


class Supervisor:
    """`with Supervisor(queue):` runs `config.workers` workers for the length of the block."""

    def __init__(self, queue: Queue) -> None:
        self._queue = queue
        self._slots = [_Slot(queue) for _ in range(queue.config.workers)]
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._watch, name="supervisor", daemon=True)
        self._missing: set[Ticket] = set()
        self._in_touch_since = time.monotonic()

    def __enter__(self) -> Self:
        for slot in self._slots:
            slot.start()
            with suppress(StoreUnavailable):
                self._queue.run_states.heartbeat(
                    slot.worker_id
                )  # so that no page reports them absent as they load
        self._thread.start()
        return self

    def __exit__(self, *_error: object) -> None:
        self._stopping.set()
        self._thread.join(2)
        for slot in self._slots:
            slot.stop()

    def _watch(self) -> None:
        next_sweep = 0.0
        while not self._stopping.wait(CHECK_SECONDS):
            try:
                for slot in self._slots:
                    slot.check()
                if time.monotonic() >= next_sweep:
                    next_sweep = time.monotonic() + self._queue.config.worker_timeout_seconds / 5
                    self._sweep()
            except StoreUnavailable as error:
                log.debug("sweep missed: %s", error)
                self._in_touch_since = time.monotonic()
            except Exception:
                log.exception("supervision failed, and goes on")
                self._stopping.wait(5)

    def _sweep(self) -> None:
        run_states, broker, timeout = (
            self._queue.run_states,
            self._queue.broker,
            self._queue.config.worker_timeout_seconds,
        )
        # After an outage every worker looks silent. Give them time to report.
        if time.monotonic() - self._in_touch_since > timeout / 2:
            for ticket in (orphans := run_states.retire_silent_workers(timeout)):
                log.warning("run queued again because its worker fell silent id=%s", ticket.run_id)
            broker.send(orphans)

        # A ticket is absent for a moment on its way into and out of the queue. Twice running, it is lost.
        waiting = run_states.waiting()
        missing = set(waiting) - broker.pending() if waiting else set()
        if lost := [ticket for ticket in waiting if ticket in missing and ticket in self._missing]:
            log.info("sending lost jobs again count=%d", len(lost))
            broker.send(lost)
        self._missing = missing - set(lost)

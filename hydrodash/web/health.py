"""/healthz: whether this server can answer, and whether its jobs get done."""

import logging
import time
from typing import Any

from hydrodash.jobs import Queue
from hydrodash.store import StoreUnavailable
from hydrodash.version import VERSION

log = logging.getLogger(__name__)


class Health:
    """The view behind /healthz. It is open to strangers, so causes go to the log and not into the answer."""

    def __init__(self, queue: Queue) -> None:
        self._queue = queue
        self._stalled_since: float | None = None

    def report(self) -> tuple[dict[str, Any], int]:
        try:
            activity = self._queue.store.runs.activity()
        except StoreUnavailable as error:
            log.warning("health: %s", error)
            return {"status": "no database", "version": VERSION}, 503
        facts = {"version": VERSION, "workers": activity.workers}
        try:
            self._queue.broker.check()
        except StoreUnavailable as error:
            log.warning("health: the queue cannot be read: %s", error)
            return {"status": "no queue", **facts}, 503
        if activity.workers or not (activity.queued or activity.running):
            self._stalled_since = None
            return {"status": "ok", **facts}, 200
        # Workers that are starting, or being replaced, get as long as a silent one does.
        since = self._stalled_since = self._stalled_since or time.monotonic()
        patient = time.monotonic() - since < self._queue.config.worker_timeout_seconds
        return {"status": "no workers", **facts}, 200 if patient else 503

"""Calibrating many pairs at once, for callers that have no queue."""

import multiprocessing
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass

from hydrodash.analysis.fitting.calibration import calibrate_pair
from hydrodash.analysis.request.settings import Request
from hydrodash.analysis.results.result import Result
from hydrodash.messages import InputError
from hydrodash.records.project import Project

LEAST_PAIRS_PER_PROCESS = 2


@dataclass(frozen=True)
class Batch:
    """What all pairs of a batch share."""

    project: Project
    intervals: bool = False
    connectivity: bool = False

    def calibrate(self, request: Request) -> Result | InputError:
        """A pair that cannot be calibrated gives its error, so that the others go on."""
        try:
            return calibrate_pair(
                self.project, request, intervals=self.intervals, connectivity=self.connectivity
            )
        except InputError as error:
            return error

    def calibrate_all(self, requests: Sequence[Request], processes: int = 1) -> Iterator[Result | InputError]:
        """Return the outcomes in the order of the requests. They do not depend on the number of processes."""
        processes = min(processes, len(requests) // LEAST_PAIRS_PER_PROCESS)
        if processes < 2:
            yield from map(self.calibrate, requests)
            return
        # A forked process starts with the libraries loaded, which saves seconds. Only Linux forks safely.
        context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
        with ProcessPoolExecutor(processes, context, initializer=_start_worker, initargs=(self,)) as pool:
            yield from pool.map(_calibrate_in_worker, requests)


_worker_batch: Batch


def _start_worker(batch: Batch) -> None:
    """Keep the batch in the worker, so that the records travel once and not with every pair."""
    global _worker_batch
    _worker_batch = batch


def _calibrate_in_worker(request: Request) -> Result | InputError:
    return _worker_batch.calibrate(request)

"""A stand-in for the analysis. The request says how the job behaves.

`python -m tests.jobs.pretend` is a worker that uses it.
"""

import os
import time

import numpy as np

from hydrodash.analysis import tasks
from hydrodash.analysis.results.schema import Outcome
from hydrodash.jobs import worker
from hydrodash.messages import InputError
from tests.store.samples import request


def job(seed=0, **behaviour):
    return request(seed, optimizer_options=behaviour)


def execute(kind, request, project, parent, progress):
    behaviour = request.get("settings", {}).get("optimizer_options", {})
    if "refuse" in behaviour:
        raise InputError("The record has only {days} days.", days=3)
    if "crash" in behaviour:
        raise ZeroDivisionError("private detail")
    if "die" in behaviour:
        os._exit(9)
    time.sleep(behaviour.get("hang", 0))
    end = time.monotonic() + behaviour.get("work", 0)
    while time.monotonic() < end:
        progress(0.5)
        time.sleep(0.01)
    summary = {
        "pid": os.getpid(),
        "parent": parent and parent.summary,
        "odd": behaviour.get("nan") and np.nan,
    }
    return Outcome(summary, {"rain": project.series[min(project.series)].to_numpy()})


if __name__ == "__main__":
    tasks.execute = execute
    worker.main(warm_up=lambda: None)

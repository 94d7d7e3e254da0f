"""Start-up, idle memory, the queue's delays, and the throughput of one worker against two.

python -m benchmarks.server
"""

import statistics
import tempfile
import time
from pathlib import Path

from hydrodash.analysis.request.matrix import matrix_requests
from hydrodash.analysis.request.options import make_settings
from hydrodash.config import Config
from hydrodash.jobs import open_queue
from tests.databases import free_port
from tests.jobs.processes import Program, wait_for

PROJECT = "tempisque"
THROUGHPUT_JOBS = 160


def batch(queue, count, first_seed):
    """The Tempisque's matrix under as many seeds as make `count` calibrations."""
    project = queue.store.projects.load(PROJECT)
    seeds = range(first_seed, first_seed + count)
    return [request for seed in seeds for request in matrix_requests(project, make_settings(seed=seed))][
        :count
    ]


def busy(queue):
    return queue.store.runs.count(kind=None, status=["queued", "running"]) > 0


def wait_until_idle(queue):
    wait_for(lambda: not busy(queue), 1800, pause=0.1)


def jobs_per_second(queue, first_seed):
    """From submission to the last result, and the time that each job spends outside its calibration."""
    requests = batch(queue, THROUGHPUT_JOBS, first_seed)
    began = time.perf_counter()
    queue.submit_many(PROJECT, requests)
    wait_until_idle(queue)
    seconds = time.perf_counter() - began
    computing = sum(run.result.seconds for run in queue.store.runs.find(PROJECT, requests))
    return len(requests) / seconds, (seconds - computing) / len(requests)


def click_delay(queue, request):
    began = time.time()
    run = queue.submit(PROJECT, request)
    wait_until_idle(queue)
    return queue.store.runs.get(run.id).started_at.timestamp() - began


def measure(home):
    config = Config(home=home, port=free_port(), database_url="")
    queue = open_queue(config)
    with Program(config, "serve", "--workers", 1) as server:
        server.wait_until_warm(1)
        wait_until_idle(queue)
        one, overhead = jobs_per_second(queue, 1000)

    began = time.perf_counter()
    with Program(config, "serve", "--workers", 2) as server:
        for path in ("", "_dash-layout", "_dash-dependencies"):
            server.get(path)
        yield "Second start, to the first page served", f"{time.perf_counter() - began:.1f} s"
        server.wait_until_warm(3)
        two, _ = jobs_per_second(queue, 2000)
        delays = [click_delay(queue, request) for request in batch(queue, 20, 3000)]
        memory = [process.memory_full_info() for process in [server.process, *server.workers()]]
    for kind, label in (("pss", "shared libraries counted once"), ("rss", "counted in each process")):
        if hasattr(memory[0], kind):
            megabytes = sum(getattr(process, kind) for process in memory) / 1e6
            yield (
                f"Idle server and two workers after these jobs, {label} ({kind.upper()})",
                f"{megabytes:.0f} MB",
            )
    yield "Click to the start of its job, median of 20", f"{1000 * statistics.median(delays):.0f} ms"
    yield "Time a job spends outside its calibration", f"{1000 * overhead:.0f} ms"
    yield f"Calibrations a second, one worker ({THROUGHPUT_JOBS} Tempisque pairs)", f"{one:.1f}"
    yield "Calibrations a second, two workers", f"{two:.1f} ({two / one:.2f} times)"


def main():
    print("| Measure | Result |\n|---|--:|")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        for name, result in measure(Path(home)):
            print(f"| {name} | {result} |", flush=True)


if __name__ == "__main__":
    main()

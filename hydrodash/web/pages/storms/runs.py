"""The calibrations that the Storms page rests on."""

from collections.abc import Sequence

from hydrodash.analysis.settings import Request
from hydrodash.store import Run
from hydrodash.web import services
from hydrodash.web.view import View

RECENT_RUNS = 5


def run_for(view: View, output: str) -> Run | None:
    """The run in the address; else the default one on today's records; else the newest other that is done."""
    if view.run and view.run.output == output and view.run.status not in ("failed", "cancelled"):
        return view.run
    runs = services.runs()
    recent = runs.list(view.project_id, status="done", input=view.input, output=output, limit=RECENT_RUNS)
    default, *others = runs.find(view.project_id, [_default(view, output), *(run.request for run in recent)])
    return next((run for run in (default, *others) if run and run.status == "done"), default)


def calibrate_missing(view: View, outputs: Sequence[str]) -> None:
    """The first goes ahead of any batch. Each is followed by the connectivity test, for its verdict."""
    missing = [
        _default(view, output)
        for output in outputs
        if (run := run_for(view, output)) is None or run.status in ("failed", "cancelled")
    ]
    if missing:
        editor = services.editor()
        editor.submit_many(view.project_id, missing[1:], ["connectivity"])
        editor.submit(view.project_id, missing[0], ["connectivity"])


def progress(view: View, outputs: Sequence[str]) -> tuple[list[str], bool]:
    """Marks that change whenever what the page shows would, and whether any job is still to end."""
    runs = [run for output in outputs if (run := run_for(view, output))]
    jobs = runs + services.runs().follow_ups([run.id for run in runs], ["connectivity", "uncertainty"])
    return [f"{job.id} {job.status}" for job in jobs], any(job.active for job in jobs)


def _default(view: View, output: str) -> Request:
    return Request(input=str(view.input), output=output)

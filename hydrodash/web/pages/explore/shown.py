"""Which run Explore shows for an address, and which job it waits for."""

from hydrodash.store import Run
from hydrodash.web import services
from hydrodash.web.view import View


def awaited_job(view: View) -> Run | None:
    """Return this pair's calibration that has no result: it is under way, has failed or was cancelled."""
    job = view.run or (view.current and view.current.job)
    return job if job and job.status != "done" else None


def shown_run(view: View) -> Run | None:
    """Return the address's run, or else the pair's current one.

    Until a click's run ends, the one `before` stays.
    """
    run = view.run or (view.current and view.current.run)
    if run and run.active:
        run = services.runs().get(view.query.get("before"))
    same_pair = run and (run.project_id, run.input, run.output) == (view.project_id, view.input, view.output)
    return run if same_pair and run and run.result else None

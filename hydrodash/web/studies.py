"""Stored runs, gathered for a briefing, a workbook or the presentation view."""

import time
from collections.abc import Mapping, Sequence
from contextlib import suppress

from hydrodash.analysis.result import Result
from hydrodash.analysis.settings import Request, Settings
from hydrodash.core.arrays import Floats
from hydrodash.messages import InputError, _
from hydrodash.records.project import Project
from hydrodash.reports.study import Study, missing_checks
from hydrodash.store import Run
from hydrodash.web import services
from hydrodash.web.sheet import Sheet
from hydrodash.web.view import open_view

PATIENCE_SECONDS = 20  # that a download waits for the workers


def ask_for_checks(runs: Sequence[Run]) -> bool:
    """Queue the intervals and tests that each river's best run lacks. True while any is on its way."""
    results = services.runs().results(runs)
    run_ids = {(result.input, result.output): run_id for run_id, result in results.items()}
    waiting = False
    for result, kind in missing_checks(list(results.values())):
        run_id = run_ids[result.input, result.output]
        job = services.runs().follow_up(run_id, kind)
        if (job is None or job.status == "cancelled") and services.can_edit():
            with suppress(InputError):  # a full queue: what is shown says what it lacks
                job = services.editor().submit_follow_up(run_id, kind)
        # A job that is done by now has only just ended, and may have changed which run is best.
        waiting |= job is not None and (job.active or job.status == "done")
    return waiting


def _await_checks(runs: Sequence[Run]) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while ask_for_checks(runs) and services.runs().activity().workers and time.monotonic() < deadline:
        time.sleep(0.2)


def run_study(run_id: str, *, checked: bool) -> Study:
    """On the records that the run used. `checked` first waits for its intervals and connectivity test."""
    project = services.runs().project(run_id)
    run = services.runs().get(run_id)
    if run is None or run.result is None:
        raise InputError("This run has no result.")
    return _study(project, run.request.settings, [run], checked, is_matrix=False)


def matrix_study(project_id: str, settings: Settings, links: bool, *, checked: bool) -> Study:
    view = open_view({"project": project_id, "links": "1" if links else ""})
    sheet = Sheet.of(view, settings)
    failures = [
        (request, str(job.error) if (job := sheet.jobs.get(pair)) and job.error else _("Not calibrated yet."))
        for pair, request in sheet.requests.items()
        if pair not in sheet.runs
    ]
    runs = [run for pair, run in sheet.runs.items() if pair in sheet.requests]
    return _study(view.project, settings, runs, checked, links=links, failures=failures)


def _study(
    project: Project,
    settings: Settings,
    runs: Sequence[Run],
    checked: bool,
    *,
    is_matrix: bool = True,
    links: bool = False,
    failures: Sequence[tuple[Request, str]] = (),
) -> Study:
    if checked:
        _await_checks(runs)
    store = services.runs()
    run_ids = {(run.input, run.output): run.id for run in runs}

    def with_series(result: Result) -> Result:
        return result.model_copy(update={"series": store.result(run_ids[result.input, result.output]).series})

    def bands(result: Result) -> Mapping[str, Floats]:
        jobs = store.follow_ups([run_ids[result.input, result.output]], ["uncertainty"])
        done = [job for job in jobs if job.status == "done"]
        return store.outcome(done[-1].id).arrays if done and result.uncertainty else {}

    results = list(store.results(runs).values())
    return Study(project, settings, results, with_series, bands, is_matrix, links, failures)

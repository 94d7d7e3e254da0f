"""Stored runs, gathered for a briefing, a workbook or a table."""

from hydrodash.analysis.request.settings import Settings
from hydrodash.analysis.results.result import Result
from hydrodash.messages import InputError, _
from hydrodash.reports.rivers import River
from hydrodash.reports.study import Study
from hydrodash.web import services
from hydrodash.web.sheet import Sheet
from hydrodash.web.view import open_view


def run_study(run_id: str) -> Study:
    """Make the study of one run, on the records that it used."""
    store = services.runs()
    project, run = store.project(run_id), store.get(run_id)
    if run is None or run.result is None:
        raise InputError("This run has no result.")
    result = store.results([run])[run.id]

    def with_series(result: Result) -> Result:
        return result.model_copy(update={"series": store.result(run_id).series}).with_records(project)

    river = River((result,), adopted=bool(run.adopted))
    return Study(project, run.request.settings, [result], [river], with_series, is_matrix=False)


def matrix_study(project_id: str, settings: Settings, links: bool) -> Study:
    view = open_view({"project": project_id, "links": "1" if links else ""})
    sheet = Sheet.of(view, settings)
    failures = [
        (request, str(job.error) if (job := sheet.jobs.get(pair)) and job.error else _("Not calibrated yet."))
        for pair, request in sheet.requests.items()
        if pair not in sheet.runs
    ]
    return Study(
        view.project,
        settings,
        list(sheet.results.values()),
        sheet.rivers,
        sheet.with_series,
        links=links,
        failures=failures,
        outdated=sheet.outdated_note,
    )

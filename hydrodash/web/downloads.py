"""Files to take away, and their addresses. A page shows `*run_links(...)` or `*matrix_links(...)`."""

import io
from collections.abc import Callable, Mapping
from typing import Literal

import flask
from dash import html
from pydantic import ValidationError

from hydrodash.analysis.prediction.simulation import fill_record, simulate_gauge, simulate_record
from hydrodash.analysis.request.options import check_settings
from hydrodash.analysis.request.settings import Settings
from hydrodash.messages import N_, InputError, _
from hydrodash.reports import files
from hydrodash.reports.briefing import briefing
from hydrodash.reports.study import Study, file_name
from hydrodash.reports.tables import Row, result_row
from hydrodash.reports.workbook import workbook
from hydrodash.store import Run, StoreUnavailable
from hydrodash.web import services, studies
from hydrodash.web.components.basics import download_link
from hydrodash.web.navigation import url
from hydrodash.web.river_runs import fitted_model

blueprint = flask.Blueprint("downloads", __name__)

Format = Literal["csv", "json", "xlsx", "html"]  # xlsx is the workbook, html the briefing
_LABELS: dict[Format, str] = {"csv": "CSV", "json": "JSON", "xlsx": "Excel", "html": N_("Briefing")}
_MEDIA_TYPES = {
    "csv": "text/csv",
    "json": "application/json",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "html": "text/html",
}
_DOCUMENTS = {"xlsx": workbook, "html": briefing}


def run_url(run_id: str, format: Format) -> str:
    """Return the address of a done calibration's download. Its CSV holds the series."""
    return url(f"download/run.{format}", run=run_id)


def matrix_url(project_id: str, settings: Settings, format: Format, links: bool = False) -> str:
    """Return the address of the matrix's download."""
    changed = settings.model_dump_json(exclude_defaults=True)
    return url(
        f"download/matrix.{format}",
        project=project_id,
        settings=None if changed == "{}" else changed,
        links=1 if links else None,
    )


def simulation_url(run_id: str, kind: Literal["simulated", "filled"], gauge: str | None = None) -> str:
    """Return the address of a run applied to today's records.

    `gauge` puts another station's rain in place of its own.
    """
    return url(f"download/{kind}.csv", run=run_id, gauge=gauge)


def runs_url(project_id: str) -> str:
    """Return a CSV of every calibration of a project, in any status."""
    return url("download/runs.csv", project=project_id)


def run_links(run_id: str) -> list[html.A]:
    return [download_link(_(label), run_url(run_id, format)) for format, label in _LABELS.items()]


def matrix_links(project_id: str, settings: Settings, links: bool = False) -> list[html.A]:
    return [
        download_link(_(label), matrix_url(project_id, settings, format, links))
        for format, label in _LABELS.items()
    ]


@blueprint.get("/download/run.<any(csv, json, xlsx, html):format>")
def run_file(format: Format) -> flask.Response:
    study = studies.run_study(flask.request.args.get("run", ""))
    return _send(study, format, _DOCUMENTS | {"csv": files.series_csv, "json": files.run_json})


@blueprint.get("/download/matrix.<any(csv, json, xlsx, html):format>")
def matrix_file(format: Format) -> flask.Response:
    query = flask.request.args
    try:
        settings = Settings.model_validate_json(query.get("settings", "{}"))
    except ValidationError:
        raise InputError(
            "The settings in this address cannot be read. Download it from the page again."
        ) from None
    check_settings(settings)
    study = studies.matrix_study(query.get("project", ""), settings, query.get("links") == "1")
    return _send(study, format, _DOCUMENTS | {"csv": files.matrix_csv, "json": files.matrix_json})


@blueprint.get("/download/<any(simulated, filled):kind>.csv")
def simulation_file(kind: str) -> flask.Response:
    run, gauge = services.runs().get(flask.request.args.get("run", "")), flask.request.args.get("gauge")
    if run is None or run.result is None:
        raise InputError("This run has no result.")
    model, project = fitted_model(run.id), services.projects().load(run.project_id)
    if kind == "filled":
        table = fill_record(model, project)
    else:
        table = simulate_gauge(model, project, gauge) if gauge else simulate_record(model, project)
    parts = (project.name, gauge or run.input, run.output, kind)
    name = file_name(*parts, synthetic=project.synthetic, extension="csv")
    return _attachment(
        files.frame_csv(table.frame, unit=run.result.output_unit, synthetic=project.synthetic), name, "csv"
    )


@blueprint.get("/download/runs.csv")
def runs_file() -> flask.Response:
    project_id = flask.request.args.get("project", "")
    project = services.projects().load(project_id)
    runs = services.runs().list(project_id)
    results = services.runs().results(runs)
    rows = [
        _run_row(run, project.synthetic) | (result_row(results[run.id]) if run.id in results else {})
        for run in runs
    ]
    if not rows:
        raise InputError("There is no finished run to export yet.")
    name = file_name(project.name, "runs", synthetic=project.synthetic, extension="csv")
    return _attachment(files.table_csv(rows), name, "csv")


def _run_row(run: Run, synthetic: bool) -> Row:
    return {
        "run": run.id,
        "status": run.status,
        "created_at": run.created_at.isoformat(timespec="seconds"),
        "user": run.user,
        "input": run.input,
        "output": run.output,
        "synthetic": synthetic,
        "error": str(run.error or ""),
    }


def _send(study: Study, format: Format, writers: Mapping[str, Callable[[Study], bytes]]) -> flask.Response:
    return _attachment(writers[format](study), study.file_name(format), format)


def _attachment(content: bytes, name: str, format: Format) -> flask.Response:
    return flask.send_file(io.BytesIO(content), _MEDIA_TYPES[format], as_attachment=True, download_name=name)


@blueprint.errorhandler(InputError)
def refuse(error: InputError) -> flask.Response:
    return flask.Response(
        str(error), 503 if isinstance(error, StoreUnavailable) else 400, mimetype="text/plain"
    )

"""Files to take away, and their addresses. A page shows `*run_links(...)` or `*matrix_links(...)` in a row."""

from typing import Literal

from dash import html

from hydrodash.analysis.settings import Settings
from hydrodash.messages import N_, _
from hydrodash.web.components.basics import download_link
from hydrodash.web.navigation import url

Format = Literal["csv", "json", "xlsx", "html"]  # xlsx is the workbook, html the briefing
_LABELS: dict[Format, str] = {"csv": "CSV", "json": "JSON", "xlsx": "Excel", "html": N_("Briefing")}


def run_url(run_id: str, format: Format) -> str:
    """Of a done calibration. Its CSV holds the series."""
    return url(f"download/run.{format}", run=run_id)


def matrix_url(project_id: str, settings: Settings, format: Format, links: bool = False) -> str:
    """Of the done runs among `matrix_requests(project, settings, links)`."""
    changed = settings.model_dump_json(exclude_defaults=True)
    return url(
        f"download/matrix.{format}",
        project=project_id,
        settings=None if changed == "{}" else changed,
        links=1 if links else None,
    )


def runs_url(project_id: str) -> str:
    """A CSV of every calibration of a project, in any status."""
    return url("download/runs.csv", project=project_id)


def run_links(run_id: str) -> list[html.A]:
    return [download_link(_(label), run_url(run_id, format)) for format, label in _LABELS.items()]


def matrix_links(project_id: str, settings: Settings, links: bool = False) -> list[html.A]:
    return [
        download_link(_(label), matrix_url(project_id, settings, format, links))
        for format, label in _LABELS.items()
    ]

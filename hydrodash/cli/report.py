"""`hydrodash report`."""

from pathlib import Path
from typing import Annotated

import typer

from hydrodash.analysis.request.matrix import matrix_requests
from hydrodash.analysis.request.settings import Request, Settings
from hydrodash.cli.batch import calibrate_all
from hydrodash.cli.options import ConnectivityFlag, Folder, with_settings
from hydrodash.examples import open_project
from hydrodash.messages import LANGUAGES, InputError, current_language, use_language
from hydrodash.reports.briefing import briefing
from hydrodash.reports.rivers import rivers_of
from hydrodash.reports.study import Study
from hydrodash.reports.workbook import workbook as make_workbook


@with_settings
def command(
    folder: Folder,
    settings: Settings,
    inputs: Annotated[
        list[str] | None, typer.Option("--input", metavar="ID", help="With --output: report on one pair.")
    ] = None,
    output: Annotated[str | None, typer.Option(metavar="ID", help="The pair's flow or level gauge.")] = None,
    html: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="The briefing. Default: named after the project, here."),
    ] = None,
    workbook: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write an Excel workbook.")
    ] = None,
    language: Annotated[str | None, typer.Option(metavar="CODE", help=f"{', '.join(LANGUAGES)}.")] = None,
    links: Annotated[bool, typer.Option("--links", help="Also take flow gauges as inputs.")] = False,
    connectivity: ConnectivityFlag = False,
) -> None:
    """Write a briefing on a project, or on one pair, as one HTML file."""
    if language not in (None, *LANGUAGES):
        raise InputError(
            "“{value}” is not a known {name}. Choose from: {choices}.",
            value=language,
            name="--language",
            choices=list(LANGUAGES),
        )
    if bool(inputs) != bool(output):
        raise InputError("Give both --input and --output for one pair, or neither for the whole project.")
    if html and workbook and html.resolve() == workbook.resolve():
        raise InputError("The briefing and the workbook need different files.")
    for path in (html, workbook):  # before the work, not after it
        if path and (path.is_dir() or not path.parent.is_dir()):
            raise InputError("{path} must be a file in a folder that exists.", path=path)
    project = open_project(folder)
    links = links or not project.of_kind("rain")
    if inputs and output:
        requests = [Request(input=inputs[0], output=output, other_inputs=inputs[1:], settings=settings)]
    else:
        requests = matrix_requests(project, settings, links)
    with use_language(language or current_language()):
        fitted, failures = calibrate_all(project, requests, connectivity=connectivity)
        rivers = rivers_of(fitted)
        study = Study(project, settings, fitted, rivers, is_matrix=not output, links=links, failures=failures)
        _write(html or Path(study.file_name("html")), briefing(study))
        if workbook:
            _write(workbook, make_workbook(study))


def _write(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError("Cannot write {path}: {reason}", path=path, reason=error.strerror or error) from None
    print(path)

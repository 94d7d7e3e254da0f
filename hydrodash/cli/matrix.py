"""`hydrodash matrix`."""

from typing import Annotated

import typer

from hydrodash.analysis.request.matrix import matrix_requests
from hydrodash.analysis.request.settings import Request, Settings
from hydrodash.analysis.results.answer import answer_of
from hydrodash.analysis.results.result import Result
from hydrodash.cli.batch import calibrate_all
from hydrodash.cli.options import ConnectivityFlag, Folder, IntervalsFlag, with_settings
from hydrodash.cli.output import JsonFlag, print_json, print_table
from hydrodash.examples import open_project
from hydrodash.messages import _, fill, format_number
from hydrodash.reports.files import matrix_content
from hydrodash.reports.rivers import rivers_of
from hydrodash.reports.study import Study

_MARKS = {"good": " ", "usable": "?", "unreliable": "x"}


@with_settings
def command(
    folder: Folder,
    settings: Settings,
    links: Annotated[bool, typer.Option("--links", help="Also take flow gauges as inputs.")] = False,
    connectivity: ConnectivityFlag = False,
    intervals: IntervalsFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Calibrate every rain gauge against every flow gauge."""
    project = open_project(folder)
    requests = matrix_requests(project, settings, links, keep_reversed=True)
    results, failures = calibrate_all(project, requests, connectivity=connectivity, intervals=intervals)
    study = Study(project, settings, results, rivers_of(results), failures=failures)
    if as_json:
        print_json(matrix_content(study))
    else:
        _print_matrix(requests, study)


def _print_matrix(requests: list[Request], study: Study) -> None:
    if study.project.synthetic:
        print(_("Synthetic data").upper())
    legend = _("{measure}, with validation NSE in brackets. ? is usable with care; x is not to be relied on.")
    print(fill(legend, measure=answer_of(study.results[0]).measure))
    cells = {pair: _cell(result) for pair, result in study.by_pair.items()}
    outputs = list(dict.fromkeys(request.output for request in requests))
    inputs = dict.fromkeys(request.input for request in requests)
    print_table(["", *outputs], [[id, *(cells.get((id, output), "") for output in outputs)] for id in inputs])
    for river in study.rivers:
        print(f"\n{answer_of(river.best).sentence}\n{river.choice}")


def _cell(result: Result) -> str:
    answer = answer_of(result)
    return f"{answer.short} ({format_number(result.nse, 2)}) {_MARKS[answer.rating]}"

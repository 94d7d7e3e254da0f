"""`hydrodash matrix`."""

from typing import Annotated

import typer

from hydrodash.analysis.answer import answer_of
from hydrodash.analysis.matrix import matrix_requests
from hydrodash.analysis.result import Result
from hydrodash.analysis.settings import Request, Settings
from hydrodash.cli.batch import calibrate_all
from hydrodash.cli.options import ConnectivityFlag, Folder, IntervalsFlag, with_settings
from hydrodash.cli.output import JsonFlag, print_json, print_table
from hydrodash.messages import _, fill, format_number
from hydrodash.records.folder import read_folder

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
    project = read_folder(folder)
    requests = matrix_requests(project, settings, links, keep_reversed=True)
    results, failures = calibrate_all(
        project, requests, connectivity=connectivity, intervals=intervals, keep_series=False
    )
    if as_json:
        failed = [{"input": r.input, "output": r.output, "message": reason} for r, reason in failures]
        print_json({"pairs": [result.to_dict() for result in results], "failed": failed})
    else:
        _print_matrix(requests, results)


def _print_matrix(requests: list[Request], results: list[Result]) -> None:
    if results[0].synthetic:
        print(_("Synthetic data").upper())
    legend = _("{measure}, with validation NSE in brackets. ? is usable with care; x is not to be relied on.")
    print(fill(legend, measure=answer_of(results[0]).measure))
    cells = {(result.input, result.output): _cell(result) for result in results}
    outputs = list(dict.fromkeys(request.output for request in requests))
    inputs = dict.fromkeys(request.input for request in requests)
    print_table(["", *outputs], [[id, *(cells.get((id, output), "") for output in outputs)] for id in inputs])


def _cell(result: Result) -> str:
    answer = answer_of(result)
    return f"{answer.short} ({format_number(result.nse, 2)}) {_MARKS[answer.rating]}"

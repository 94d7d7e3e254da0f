"""`hydrodash matrix`."""

import sys
from typing import Annotated

import typer

from hydrodash.analysis.assessment import assess_pair
from hydrodash.analysis.matrix import matrix_requests
from hydrodash.analysis.result import Result
from hydrodash.analysis.settings import Request, Settings
from hydrodash.cli.options import ConnectivityFlag, Folder, IntervalsFlag, with_settings
from hydrodash.cli.output import JsonFlag, print_json, print_table, progress_bar
from hydrodash.core.progress import part_of
from hydrodash.messages import InputError, _, format_duration, format_number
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
    requests = matrix_requests(project, settings, links)
    if not requests:
        raise InputError("A matrix needs at least one rain gauge and one flow or level gauge.")
    results: list[Result] = []
    failures: list[tuple[Request, InputError]] = []
    with progress_bar(_("Calibrating")) as progress:
        for index, request in enumerate(requests):
            part = part_of(progress, index, len(requests))
            try:
                result = assess_pair(
                    project, request, intervals=intervals, connectivity=connectivity, progress=part
                )
                results.append(result.model_copy(update={"series": None}))
            except InputError as error:
                failures.append((request, error))
    if not results:
        raise failures[0][1]
    for request, reason in failures:
        print(f"{request.input} > {request.output}: {reason}", file=sys.stderr)
    if as_json:
        failed = [{"input": r.input, "output": r.output, "message": str(reason)} for r, reason in failures]
        print_json({"pairs": [result.to_dict() for result in results], "failed": failed})
    else:
        _print_matrix(requests, results)


def _print_matrix(requests: list[Request], results: list[Result]) -> None:
    if results[0].synthetic:
        print(_("Synthetic data").upper())
    print(
        _(
            "Median travel time, with validation NSE in brackets. "
            "? is usable with care; x is not to be relied on."
        )
    )
    cells = {(result.input, result.output): _cell(result) for result in results}
    outputs = list(dict.fromkeys(request.output for request in requests))
    inputs = dict.fromkeys(request.input for request in requests)
    print_table(["", *outputs], [[id, *(cells.get((id, output), "") for output in outputs)] for id in inputs])


def _cell(result: Result) -> str:
    median = format_duration(result.travel_time_days.median)
    return f"{median} ({format_number(result.nse, 2)}) {_MARKS[result.verdict.rating]}"

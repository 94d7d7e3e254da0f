"""`hydrodash calibrate`."""

from pathlib import Path
from typing import Annotated

import typer

from hydrodash.analysis.fitting.calibration import calibrate_pair
from hydrodash.analysis.request.settings import Request, Settings
from hydrodash.cli.options import ConnectivityFlag, Folder, Inputs, Output, with_settings
from hydrodash.cli.output import JsonFlag, print_json, progress_bar, write_series
from hydrodash.examples import open_project
from hydrodash.messages import _


@with_settings
def command(
    folder: Folder,
    settings: Settings,
    inputs: Inputs,
    output: Output,
    series: Annotated[
        Path | None, typer.Option(help="Write observed and simulated flow to this CSV file.")
    ] = None,
    connectivity: ConnectivityFlag = False,
    intervals: Annotated[
        bool | None, typer.Option(help="Bootstrap the parameters' 90% intervals. On by default with --json.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Calibrate one pair of stations."""
    project = open_project(folder)
    request = Request(input=inputs[0], output=output, other_inputs=inputs[1:], settings=settings)
    intervals = as_json if intervals is None else intervals
    with progress_bar(_("Calibrating")) as progress:
        result = calibrate_pair(
            project, request, intervals=intervals, connectivity=connectivity, progress=progress
        )
    if series:
        write_series(result.to_frame(), series, result.synthetic)
    if as_json:
        print_json(result.to_dict())
    else:
        print(result.summary())

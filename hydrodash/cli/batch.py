"""Calibrating many pairs in one command."""

import sys
from collections.abc import Sequence

from hydrodash.analysis.calibration import calibrate_pair
from hydrodash.analysis.result import Result
from hydrodash.analysis.settings import Request
from hydrodash.cli.output import progress_bar
from hydrodash.core.progress import part_of
from hydrodash.messages import InputError, _
from hydrodash.records.project import Project


def calibrate_all(
    project: Project,
    requests: Sequence[Request],
    *,
    connectivity: bool,
    intervals: bool = False,
    keep_series: bool = True,
) -> tuple[list[Result], list[tuple[Request, str]]]:
    """The results, and each pair that failed with its reason. It is an error only if all fail."""
    if not requests:
        raise InputError("A matrix needs at least one rain gauge and one flow or level gauge.")
    results, errors = [], []
    with progress_bar(_("Calibrating")) as progress:
        for index, request in enumerate(requests):
            part = part_of(progress, index, len(requests))
            try:
                result = calibrate_pair(
                    project, request, intervals=intervals, connectivity=connectivity, progress=part
                )
                results.append(result if keep_series else result.model_copy(update={"series": None}))
            except InputError as error:
                errors.append((request, error))
    if not results:
        raise errors[0][1]
    for request, reason in errors:
        print(f"{request.input} > {request.output}: {reason}", file=sys.stderr)
    return results, [(request, str(reason)) for request, reason in errors]

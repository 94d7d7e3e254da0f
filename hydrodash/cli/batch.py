"""Calibrating many pairs in one command."""

import sys
from collections.abc import Sequence

from hydrodash.analysis.fitting.batch import Batch
from hydrodash.analysis.request.settings import Request
from hydrodash.analysis.results.result import Result
from hydrodash.cli.output import progress_bar
from hydrodash.config import usable_cores
from hydrodash.messages import InputError, _
from hydrodash.records.project import Project


def calibrate_all(
    project: Project,
    requests: Sequence[Request],
    *,
    connectivity: bool,
    intervals: bool = False,
) -> tuple[list[Result], list[tuple[Request, str]]]:
    """Return the results, and each pair that failed with its reason. It is an error only if all fail."""
    if not requests:
        raise InputError("A matrix needs at least one rain gauge and one flow or level gauge.")
    results, errors = [], []
    outcomes = Batch(project, intervals, connectivity).calibrate_all(requests, usable_cores())
    with progress_bar(_("Calibrating")) as progress:
        for done, (request, outcome) in enumerate(zip(requests, outcomes, strict=True), 1):
            progress(done / len(requests))
            if isinstance(outcome, InputError):
                errors.append((request, outcome))
            else:
                results.append(outcome)
    if not results:
        raise errors[0][1]
    for request, reason in errors:
        print(f"{request.input} > {request.output}: {reason}", file=sys.stderr)
    return results, [(request, str(reason)) for request, reason in errors]

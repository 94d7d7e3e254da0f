"""The calibrations that Storms and Outlook rest on."""

from collections.abc import Sequence
from dataclasses import replace

from hydrodash.analysis.prediction.record import FittedModel
from hydrodash.analysis.request.identity import pair_request
from hydrodash.analysis.results.result import Result
from hydrodash.store import Run
from hydrodash.web import services
from hydrodash.web.view import View


def run_for(view: View, output: str) -> Run | None:
    """Return the run in the address; else the pair's current run; else the job that is to give one.

    A river that has adopted weighted gauges keeps that run for a storm at any of them.
    """
    if view.run and view.run.output == output and view.run.status not in ("failed", "cancelled"):
        return view.run
    river = replace(view, output=output)
    if (adopted := river.adopted) and view.input in (adopted.input, *adopted.request.other_inputs):
        return adopted
    current = river.current
    return (current.run or current.job) if current else None


def calibrate_missing(view: View, outputs: Sequence[str]) -> None:
    """Queue the missing runs with the project's settings. The first goes ahead of any batch."""
    missing = [
        pair_request(view.project, view.info.settings, str(view.input), output)
        for output in outputs
        if (run := run_for(view, output)) is None or run.status in ("failed", "cancelled")
    ]
    if missing:
        editor = services.editor()
        editor.submit_many(view.project_id, missing[1:])
        editor.submit(view.project_id, missing[0])


def whole_result(run_id: str) -> Result:
    """Read a result with its series, and with the records that it was calibrated on."""
    return services.runs().result(run_id).with_records(services.runs().project(run_id))


def fitted_model(run_id: str) -> FittedModel:
    return FittedModel(whole_result(run_id))

"""`hydrodash simulate`."""

from pathlib import Path
from typing import Annotated

import typer

from hydrodash.analysis.fitting.calibration import calibrate_pair
from hydrodash.analysis.prediction.drift import drift_of, drift_words
from hydrodash.analysis.prediction.record import FittedModel
from hydrodash.analysis.prediction.simulation import fill_record, simulate_gauge, simulate_record
from hydrodash.analysis.request.settings import Request, Settings
from hydrodash.analysis.results.answer import answer_of
from hydrodash.cli.options import Folder, Inputs, Output, with_settings
from hydrodash.cli.output import print_list, progress_bar, write_series
from hydrodash.examples import open_project
from hydrodash.messages import _, fill


@with_settings
def command(
    folder: Folder,
    settings: Settings,
    inputs: Inputs,
    output: Output,
    series: Annotated[Path, typer.Option(help="Write the simulated flow and its band to this CSV file.")],
    rain: Annotated[
        str | None, typer.Option(metavar="ID", help="Run the fit on this gauge's series.")
    ] = None,
) -> None:
    """Calibrate a pair, then simulate all of its rain and fill its flow record, or simulate other rain."""
    project = open_project(folder)
    request = Request(input=inputs[0], output=output, other_inputs=inputs[1:], settings=settings)
    with progress_bar(_("Calibrating")) as progress:
        result = calibrate_pair(project, request, progress)
    model, answer = FittedModel(result), answer_of(result)
    lines = [f"{_('Model')}: {answer.model}. {answer.flow}"]
    if rain is None:
        table, filled = simulate_record(model), fill_record(model).frame
        frame = table.frame.join(filled.rename(columns={"low": "flow_low", "high": "flow_high"}), how="outer")
        counts = {
            source: int((frame.source == source).sum()) for source in ("observed", "filled", "extended")
        }
        text = _("Steps observed: {observed:,}. Filled: {filled:,}. Extended: {extended:,}.")
        lines += [fill(text, **counts), drift_words(drift_of(model))]
    else:
        table = simulate_gauge(model, project, rain)
        frame = table.frame
    write_series(frame, series, result.synthetic)
    if result.synthetic:
        print(_("Synthetic data").upper())
    text = _("The flow from {first} to {last}, in {unit}, is in {path}.")
    print(fill(text, first=frame.index[0], last=frame.index[-1], unit=result.output_unit, path=series))
    print("\n".join(lines))
    print_list(_("Warnings"), table.notices)

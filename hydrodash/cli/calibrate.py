"""`hydrodash calibrate`."""

from pathlib import Path
from typing import Annotated

import typer

from hydrodash.analysis.answer import answer_of, interval_words, time_words
from hydrodash.analysis.calibration import calibrate_pair
from hydrodash.analysis.result import Interval, Result
from hydrodash.analysis.settings import Request, Settings
from hydrodash.cli.options import ConnectivityFlag, Folder, IntervalsFlag, with_settings
from hydrodash.cli.output import JsonFlag, print_json, print_list, print_table, progress_bar
from hydrodash.messages import N_, InputError, _, fill, format_number, format_percent, format_range
from hydrodash.records.folder import read_folder

_STATISTICS = {
    "median": N_("Median"),
    "peak": N_("Time to peak"),
    "mean": N_("Mean"),
    "sd": N_("Standard deviation"),
    "p10": N_("10% has passed"),
    "p90": N_("90% has passed"),
}


@with_settings
def command(
    folder: Folder,
    settings: Settings,
    inputs: Annotated[
        list[str],
        typer.Option(
            "--input", metavar="ID", help="A rain or upstream flow gauge. Repeat it to weight rain gauges."
        ),
    ],
    output: Annotated[str, typer.Option(metavar="ID", help="A flow or level gauge.")],
    series: Annotated[
        Path | None, typer.Option(help="Write observed and simulated flow to this CSV file.")
    ] = None,
    connectivity: ConnectivityFlag = False,
    intervals: IntervalsFlag = True,
    as_json: JsonFlag = False,
) -> None:
    """Calibrate one pair of stations."""
    project = read_folder(folder)
    request = Request(input=inputs[0], output=output, other_inputs=inputs[1:], settings=settings)
    with progress_bar(_("Calibrating")) as progress:
        result = calibrate_pair(
            project, request, intervals=intervals, connectivity=connectivity, progress=progress
        )
    if series:
        _write_series(result, series)
    if as_json:
        print_json(result.to_dict())
    else:
        _print_result(result)


def _write_series(result: Result, path: Path) -> None:
    frame = result.to_frame()
    try:
        (frame.assign(synthetic="true") if result.synthetic else frame).to_csv(path)
    except OSError as error:
        raise InputError("Cannot write {path}: {reason}", path=path, reason=error.strerror or error) from None


def _print_result(result: Result) -> None:
    if result.synthetic:
        print(_("Synthetic data").upper())
    answer, verdict = answer_of(result), result.verdict
    print(" ".join(filter(None, [answer.sentence, answer.shares])))
    print(f"\n{answer.measure}: {answer.time_and_range}")
    print(f"{_('Model')}: {answer.model}. {answer.flow}")
    print_list(fill(_("Verdict: {rating}"), rating=answer.badge), verdict.reasons)
    print_list(_("What to try"), answer.advice)
    if result.travel_time_days.median is not None:
        _print_travel_times(result)
    _print_scores(result)
    _print_parameters(result)
    warnings = [*result.warnings, *(result.uncertainty.warnings if result.uncertainty else [])]
    print_list(_("Warnings"), [warning for warning in warnings if warning not in verdict.reasons])


def _ends(interval: Interval | None) -> str:
    return format_range(format_number(interval.low), format_number(interval.high)) if interval else ""


def _print_travel_times(result: Result) -> None:
    intervals = result.uncertainty.travel_time_days if result.uncertainty else {}
    labels = {"fast": _("Fast path"), "slow": _("Slow path")}
    rows = [
        [
            _(label),
            time_words(result, name),
            interval_words(result, name) or "",
            *(time_words(result, name, path) for path in result.paths),
        ]
        for name, label in _STATISTICS.items()
    ]
    if result.paths:
        rows.append(
            [_("Share of the flow"), "", "", *(format_percent(result.shares[name]) for name in result.paths)]
        )
    title = _("Pulse response") if result.travel_time_basis == "pulse_response" else _("Travel time")
    print_table(
        [title, _("Value"), _("90% interval") if intervals else "", *map(labels.__getitem__, result.paths)],
        rows,
    )


def _print_scores(result: Result) -> None:
    rows = []
    for label, scores in (
        (_("Calibration"), result.scores.calibration),
        (_("Validation"), result.scores.validation),
    ):
        if scores is None:
            continue
        bias = format_number(None)
        if scores.pbias is not None:
            template = _("{size:.1%} overestimate") if scores.pbias >= 0 else _("{size:.1%} underestimate")
            bias = fill(template, size=abs(scores.pbias) / 100)
        efficiencies = (format_number(value, 3) for value in (scores.nse, scores.kge, scores.log_nse))
        errors = map(format_number, (scores.log_offset, scores.rmse))
        rows.append([label, *efficiencies, *errors, bias, format_number(scores.n)])
    unit = result.output_unit
    print_table(
        ["", "NSE", "KGE", _("Log NSE"), f"{_('Log offset')} ({unit})", f"RMSE ({unit})", _("Bias"), "n"],
        rows,
    )


def _print_parameters(result: Result) -> None:
    intervals = result.uncertainty.parameters if result.uncertainty else {}
    rows = [
        [
            name,
            format_number(estimate.value),
            estimate.unit,
            _ends(intervals.get(name)),
            _("on its bound") if estimate.at_bound else _("fixed") if estimate.role == "fixed" else "",
        ]
        for name, estimate in result.parameters.items()
    ]
    print_table([_("Parameter"), _("Value"), _("Unit"), _("90% interval") if intervals else "", ""], rows)

"""`hydrodash outlook`."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

from hydrodash.analysis.fitting.calibration import calibrate_pair
from hydrodash.analysis.prediction.forecast_rain import on_steps, read_forecast
from hydrodash.analysis.prediction.hindcast import TrackRecord, skill_table, track_record, track_record_words
from hydrodash.analysis.prediction.outlook import DISCLAIMER, USUAL_DAYS, Forecaster, Outlook
from hydrodash.analysis.prediction.record import FittedModel
from hydrodash.analysis.prediction.thresholds import crossings, outlook_sentences
from hydrodash.analysis.request.settings import Request, Settings
from hydrodash.cli.options import Folder, Inputs, Output, with_settings
from hydrodash.cli.output import JsonFlag, print_json, print_list, print_table, progress_bar, write_series
from hydrodash.examples import open_project
from hydrodash.messages import InputError, Notice, _, format_date, format_number, format_range
from hydrodash.records.reading.limits import check_file_size

SHOWN_DAYS = (1, 2, 3, 5, 7, 14, 30, 60, 90, 120, 150, 180, 270)


@with_settings
def command(
    folder: Folder,
    settings: Settings,
    inputs: Inputs,
    output: Output,
    start: Annotated[
        str | None, typer.Option(metavar="DATE", help="The first day. Default: the one after the last rain.")
    ] = None,
    days: Annotated[int, typer.Option(metavar="N", help="How far ahead.")] = USUAL_DAYS,
    rain_forecast: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Dates and rain for the first days.")
    ] = None,
    series: Annotated[Path | None, typer.Option(help="Write the members to this CSV file.")] = None,
    as_json: JsonFlag = False,
) -> None:
    """Calibrate a pair, then give the flow to come against the gauge's demand and warning flow."""
    project = open_project(folder)
    forecast, notices = _read(rain_forecast) if rain_forecast else (None, [])
    request = Request(input=inputs[0], output=output, other_inputs=inputs[1:], settings=settings)
    with progress_bar(_("Calibrating")) as progress:
        forecaster = Forecaster(FittedModel(calibrate_pair(project, request, progress)))
    step = forecaster.start_step(start)
    rain, regridding = (None, []) if forecast is None else on_steps(forecast, forecaster, step)
    outlook = forecaster.outlook(start, days, rain)
    outlook = replace(outlook, notices=[*outlook.notices, *regridding, *notices])
    record = track_record(forecaster, step, days, with_forecast=rain is not None)
    if series:
        write_series(outlook.members, series, outlook.synthetic)
    if as_json:
        print_json({"input": request.input, "other_inputs": request.other_inputs} | _as_dict(outlook, record))
    else:
        _print_outlook(outlook, record)


def _read(file: Path) -> tuple[Any, list[Notice]]:
    try:
        check_file_size(file.stat().st_size)
        return read_forecast(file.name, file.read_bytes())
    except OSError as error:
        raise InputError("{file} cannot be opened: {cause}.", file=str(file), cause=error.strerror) from None


def _as_dict(outlook: Outlook, record: TrackRecord) -> dict[str, Any]:
    time = outlook.members.index
    dates = [each.isoformat() if outlook.step_days < 1 else each.date().isoformat() for each in time]
    table = outlook.fan().join(outlook.usual.add_prefix("usual_"))
    corrected = outlook.corrected_from
    return {
        "output": outlook.station.id,
        "unit": outlook.unit,
        "synthetic": outlook.synthetic,
        "start": dates[0],
        "end": dates[-1],
        "sentences": outlook_sentences(outlook),
        "disclaimer": _(DISCLAIMER),
        "thresholds": [crossing.model_dump() for crossing in crossings(outlook)],
        "corrected_from": None if corrected is None else corrected.date().isoformat(),
        "forecast_steps": outlook.forecast_steps,
        "track_record": json.loads(record.model_dump_json()) | {"sentence": track_record_words(record)},
        "warnings": [notice.to_dict() for notice in outlook.notices],
        "dates": dates,
        **table.astype(object).where(table.notna(), None).to_dict("list"),
        "years": outlook.years,
        "members": outlook.members.to_dict("list"),
    }


def _print_outlook(outlook: Outlook, record: TrackRecord) -> None:
    if outlook.synthetic:
        print(_("Synthetic data").upper())
    print("\n".join([*outlook_sentences(outlook), track_record_words(record), _(DISCLAIMER)]))
    fan = outlook.fan().join(outlook.usual.add_prefix("usual_"))
    steps = np.ceil(np.array(SHOWN_DAYS) / outlook.step_days).astype(int) - 1
    rows = [
        [
            format_date(row.Index),
            format_number(row.median),
            _ends(row.low, row.high),
            _ends(row.usual_low, row.usual_high),
        ]
        for row in fan.iloc[np.unique(np.minimum(np.r_[steps, len(fan)], len(fan) - 1))].itertuples()
    ]
    print_table([_("Date"), f"{_('Median')} ({outlook.unit})", _("80% band"), _("Usual range")], rows)
    if record.skills:
        print_table(*skill_table(record))
    print_list(_("Warnings"), outlook.notices)


def _ends(low: float, high: float) -> str:
    return format_range(format_number(low), format_number(high))

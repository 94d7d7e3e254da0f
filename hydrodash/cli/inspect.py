"""`hydrodash inspect`."""

import math
from pathlib import Path
from typing import Annotated, Any

import pandas as pd
import typer

from hydrodash.cli.output import JsonFlag, print_json, print_list, print_table, progress_bar
from hydrodash.messages import InputError, _, fill, format_number, format_unit
from hydrodash.records.reading import Choices, FoundSeries, Reading, read_file
from hydrodash.records.reading.found import (
    Blanks,
    DateOrder,
    DecimalMark,
    Repeats,
    SamplingChoice,
    Totals,
    UtcDay,
)
from hydrodash.records.reading.limits import check_file_size
from hydrodash.records.steps import describe_step, step_of
from hydrodash.records.units import KIND_LABELS


def command(
    file: Annotated[Path, typer.Argument(help="A table, a workbook, or an agency's or logger's file.")],
    date_order: Annotated[DateOrder | None, typer.Option(help="For dates such as 01/02/2018.")] = None,
    decimal: Annotated[DecimalMark | None, typer.Option(help="For numbers such as 1,234.")] = None,
    repeats: Annotated[
        Repeats | None, typer.Option(help="Which of several values for a date counts.")
    ] = None,
    encoding: Annotated[
        str | None, typer.Option(help="For text that is not Unicode, such as cp1252.")
    ] = None,
    sheet: Annotated[str | None, typer.Option(help="Read only this sheet, or this file of a zip.")] = None,
    first_year: Annotated[
        int | None, typer.Option(min=1700, max=2200, help="For tables with no year, or two-digit years.")
    ] = None,
    blanks: Annotated[Blanks | None, typer.Option(help="For a record of rain that has no zeros.")] = None,
    tip_mm: Annotated[
        float | None, typer.Option(min=0.001, max=100, help="Rain per tip, for logs that only count tips.")
    ] = None,
    totals: Annotated[Totals | None, typer.Option(help="For rain that hardly ever falls.")] = None,
    zone: Annotated[
        str | None, typer.Option(help="For times without one: UTC-06:00, Europe/Madrid or none.")
    ] = None,
    utc_day: Annotated[UtcDay | None, typer.Option(help="For daily values stamped late in UTC.")] = None,
    sampling: Annotated[
        SamplingChoice | None, typer.Option(help="For flows or levels that are days apart.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Show the series that a file holds, and how it was understood."""
    try:
        check_file_size(file.stat().st_size)
        content = file.read_bytes()
    except OSError as error:
        raise InputError("{file} cannot be opened: {cause}.", file=str(file), cause=error.strerror) from None
    choices = Choices(
        date_order,
        decimal,
        repeats,
        encoding,
        sheet,
        first_year,
        blanks,
        tip_mm,
        totals,
        zone,
        utc_day,
        sampling,
    )
    with progress_bar(_("Reading")) as progress:
        reading = read_file(file.name, content, choices, progress)
    if as_json:
        warnings = [notice.to_dict() for notice in reading.notices]
        series = [_summary(found, reading) for found in reading.series]
        print_json(
            {"series": series, "warnings": warnings} | ({"zone": reading.zone} if reading.zone else {})
        )
    else:
        _print_reading(reading)


def _summary(found: FoundSeries, reading: Reading) -> dict[str, Any]:
    values = found.values.dropna()
    step = None if found.tips else step_of(values)
    first, last = _ends(values, reading)
    return {
        "name": found.name,
        "station": found.station_code or found.station_name or None,
        "kind": found.kind,
        "unit": found.unit,
        "step": step.iso if step else None,
        "valid": len(values),
        "first": first,
        "last": last,
        "sum": float(f"{math.fsum(values.to_numpy()):.14g}"),
    }


def _ends(values: pd.Series, reading: Reading) -> tuple[str, str]:
    """Give the first and last dates as the file writes them, with the time of day for steps under a day."""
    if reading.zone:
        values = values.tz_localize(None)
    clock = values.index.tz_localize(None)
    hours, step = clock - clock.normalize(), step_of(values)
    daily = len(values) > 1 and (hours.nunique() == 1 or (hours.nunique() == 2 and step and step.days >= 1))
    timed = not daily and hours.max() > pd.Timedelta(0)
    first, last = (end.isoformat(" ") if timed else end.date().isoformat() for end in values.index[[0, -1]])
    return first, last


def _print_reading(reading: Reading) -> None:
    print(
        fill(
            _("Read as: {layouts}"),
            layouts=[*reading.layouts, *filter(None, [reading.zone, reading.encoding])],
        )
    )
    header = [_("Series"), _("Variable"), _("Unit"), _("Step"), _("Values"), _("First"), _("Last"), _("Sum")]
    print_table(header, [_row(found, reading) for found in reading.series])
    print_list(_("Warnings"), reading.notices)
    print_list(
        _("Choices"),
        [
            f"{question.text} --{question.key.replace('_', '-')} "
            + " | ".join(str(option.value) for option in question.options if option.value)
            for question in reading.questions
        ],
    )


def _row(found: FoundSeries, reading: Reading) -> list[str]:
    values = found.values.dropna()
    return [
        "".join(character for character in found.name if character.isprintable()),
        _(KIND_LABELS[found.kind]) if found.kind else "–" if found.unrelated else "?",
        format_unit(found.unit) or "?",
        describe_step(None if found.tips else step_of(values)),
        format_number(len(values)),
        *_ends(values, reading),
        format_number(values.sum(), 1),
    ]

"""`hydrodash storms`: the unit hydrograph of the storms in a text file."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from hydrodash.analysis.storms.record import derive
from hydrodash.cli.output import JsonFlag, print_json, print_list, print_table
from hydrodash.core.storms.model import BAND_LEVEL
from hydrodash.messages import InputError, _, fill
from hydrodash.messages.formats import localise_digits
from hydrodash.records.storm_file import MAX_BYTES, read_storm_file


def command(
    file: Annotated[Path, typer.Argument(help="A storm text file.")],
    method: Annotated[
        str, typer.Option(metavar="stable|exact", help="exact is Hromadka's method as published.")
    ] = "stable",
    as_json: JsonFlag = False,
) -> None:
    """Derive a unit hydrograph, losses and corrections from storms."""
    try:
        with file.open("rb") as source:
            read = read_storm_file(source.read(MAX_BYTES + 1))
    except OSError as error:
        raise InputError("{file} cannot be read: {cause}.", file=str(file), cause=error.strerror) from None
    derivation = derive(read.storms, method.lower(), check=not as_json)
    model, warnings = derivation.model, read.notices + derivation.warnings
    if as_json:
        print_json({name: values.tolist() for name, values in vars(model).items()})
        for warning in warnings:
            print(f"hydrodash: {warning}", file=sys.stderr)
        return
    numbers = range(1, len(read.storms) + 1)
    header = [_("Lag"), _("Unit hydrograph"), _("Losses")]
    header += [fill(_("Correction {number}"), number=number) for number in numbers]
    columns = zip(model.unit_hydrograph, model.losses, *model.corrections, strict=True)
    print_table(
        header,
        [[str(lag), *(localise_digits(f"{value:z.6g}") for value in row)] for lag, row in enumerate(columns)],
    )
    if skill := derivation.skill:
        template = _(
            "With each storm left out in turn, the median error of the peak is {error:.0%}, "
            "and the {level:.0%} range holds {held} of {total} peaks."
        )
        values = {"error": skill.peak_error, "held": skill.peaks_in_band, "total": skill.storms}
        print("\n" + fill(template, level=BAND_LEVEL, **values))
    print_list(_("Warnings"), warnings)

"""What both a record's storms and a storm file show: the unit hydrograph, losses and corrections."""

from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import html

from hydrodash.analysis.storms.record import Derivation
from hydrodash.core.storms.model import BAND_LEVEL
from hydrodash.figures import storms as figures
from hydrodash.figures.theme import with_unit
from hydrodash.messages import _, fill, format_number, format_percent
from hydrodash.messages.formats import localise_digits
from hydrodash.web import components as ui
from hydrodash.web.pages.storms.ids import StormsId

HEIGHT = 260


def method_select(id: str, value: str | None) -> dmc.Select:
    options = [
        {"value": "stable", "label": _("Stable")},
        {"value": "exact", "label": _("Exact, as published")},
    ]
    help = _("Exact fits every storm, noise and all. Stable keeps the unit hydrograph smooth and above zero.")
    return ui.select(id, _("Method"), options, "exact" if value == "exact" else "stable", help=help)


def summary(derivation: Derivation) -> html.Div:
    stats = [ui.stat(_("Storms used"), format_number(len(derivation.model.corrections)))]
    if skill := derivation.skill:
        left_out = _("each storm left out in turn")
        error = format_percent(skill.peak_error) if skill.peak_error < 100 else f"> {format_percent(100)}"
        stats += [
            ui.stat(
                _("Typical error of the peak"),
                error,
                left_out,
                help=_("The median error of a storm's rise in flow, forecast from the other storms."),
            ),
            ui.stat(
                fill(_("Peaks inside the {level:.0%} range"), level=BAND_LEVEL),
                fill(_("{count} of {total}"), count=skill.peaks_in_band, total=skill.storms),
                left_out,
                help=_("How often the range from the other storms held the peak that came."),
            ),
        ]
    return html.Div(
        [html.Div(stats, className="stats"), *(ui.alert(str(notice)) for notice in derivation.warnings)],
        className="stack",
    )


def cards(
    derivation: Derivation, names: Sequence[str], *, unit: str, step_days: float | None, synthetic: bool
) -> list[Any]:
    """Draw what was derived. `unit` is that of the runoff, and is empty for a file, which names none."""
    model = derivation.model
    per_rain = with_unit(_("Runoff per mm of rain"), unit) if unit else _("Runoff per unit of rain")
    parts = [
        (
            _("Unit hydrograph"),
            _("The direct runoff that one unit of rain gives, by lag."),
            figures.ordinates(model.unit_hydrograph, per_rain, step_days, synthetic),
            "storm-unit-hydrograph",
        ),
        (
            _("Losses"),
            _("The runoff that is lost for each step of a storm's first run of rain, by lag."),
            figures.ordinates(model.losses, with_unit(_("Runoff lost"), unit), step_days, synthetic),
            "storm-losses",
        ),
        (
            _("Corrections"),
            _("How each storm departed from the unit hydrograph. One that did not has 1, then zeros."),
            figures.by_storm(model.corrections, names, _("Correction"), step_days, synthetic),
            "storm-corrections",
        ),
    ]
    return [
        ui.card(ui.graph(figure, label=title, height=HEIGHT, filename=filename), title=title, help=help)
        for title, help, figure, filename in parts
    ]


def values_table(derivation: Derivation, names: Sequence[str]) -> html.Details:
    model = derivation.model
    columns = [model.unit_hydrograph, model.losses, *model.corrections]
    head = [_("Lag (intervals)"), _("Unit hydrograph"), _("Losses")]
    head += [fill(_("Correction: {storm}"), storm=name) for name in names]
    definitions = [
        {"field": str(index), "headerName": name, "minWidth": 150} for index, name in enumerate(head)
    ]
    rows = [
        {"0": lag} | {str(index): localise_digits(f"{value:z.6g}") for index, value in enumerate(row, 1)}
        for lag, row in enumerate(zip(*columns, strict=True))
    ]
    options = {"defaultColDef": {"flex": 1, "sortable": False}}
    return ui.disclosure(_("Values"), ui.grid(StormsId.VALUES, definitions, rows, height=300, **options))

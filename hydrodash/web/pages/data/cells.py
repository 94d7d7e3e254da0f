"""Columns and values that the tabs of the page share."""

import datetime as dt
from typing import Any

import numpy as np

from hydrodash.messages import InputError, _, current_language, format_unit
from hydrodash.records.units import KIND_LABELS, UNITS

UNSET = "?"  # a variable or unit that the user has still to choose


def kind_options() -> list[dict[str, str]]:
    return [{"value": kind, "label": _(label)} for kind, label in KIND_LABELS.items()]


def kind_column() -> dict[str, Any]:
    return {
        "field": "kind",
        "headerName": _("Variable"),
        "minWidth": 110,
        "cellEditor": "agSelectCellEditor",
        "cellEditorParams": {"values": list(KIND_LABELS)},
        "refData": {kind: _(label) for kind, label in KIND_LABELS.items()} | {UNSET: _("Choose…")},
    }


def unit_column() -> dict[str, Any]:
    """Define the column of units. Each row lists its own choices under "units"."""
    return {
        "field": "unit",
        "headerName": _("Unit"),
        "minWidth": 80,
        "maxWidth": 110,
        "cellEditor": "agSelectCellEditor",
        "cellEditorParams": {"function": "({values: params.data.units})"},
        "refData": {unit: format_unit(unit) for units in UNITS.values() for unit in units}
        | {UNSET: _("Choose…")},
    }


def editable_number(value: float | None) -> str:
    """Write a number with all of its digits and no grouping, so that it reads back the same."""
    text = "" if value is None else np.format_float_positional(value, trim="-")
    return text.replace(".", ",") if current_language() == "es" else text


def decimal_mark(typed: str) -> str | None:
    """A comma typed in Spanish is a decimal comma. Anything else must speak for itself."""
    return "," if current_language() == "es" and "," in typed else None


def typed_day(text: str | None) -> dt.date:
    try:
        return dt.datetime.strptime((text or "").strip().replace("/", "-"), "%Y-%m-%d").date()
    except ValueError:
        raise InputError("Give both days as year-month-day, such as 1983-05-31.") from None

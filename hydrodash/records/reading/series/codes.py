"""Numbers and blanks that stand for a missing value, a trace or a dry day are given their meaning."""

import numpy as np

from hydrodash.messages import Message, Notice
from hydrodash.records.missing_codes import missing_codes
from hydrodash.records.project import Kind
from hydrodash.records.reading.cells.grid import Array
from hydrodash.records.reading.cells.values import TRACE
from hydrodash.records.reading.found import Option, Question
from hydrodash.records.reading.notes import Notes
from hydrodash.records.reading.vocabulary.legends import Codes

_TRACE_CODES = [-888, -88.8]  # SENAMHI's


def clear_codes(values: Array, kind: Kind | None, declared: Codes | tuple[()], notes: Notes) -> None:
    """Turn numbers that stand for a missing value or a trace into one."""
    declared = declared or Codes()
    if kind in ("rain", None):
        values[np.isin(values, declared.trace)] = TRACE
    stated = np.isin(values, declared.missing)
    coded = missing_codes(np.where(stated, np.nan, values), kind)
    traces = coded & np.isin(values, _TRACE_CODES) & (kind in ("rain", None))
    values[traces] = TRACE
    coded = (coded & ~traces) | stated
    for code in np.unique(values[coded])[:5]:
        text = f"{code:.10g}"
        notice = Notice(
            "missing_code",
            "{text} was taken as the code for a missing value. Cells: {count:,}.",
            text=text,
            count=int((values == code).sum()),
        )
        notes.warn(notice, subject=text)
    values[coded] = np.nan
    if kind not in ("rain", None):
        values += 0.0  # only rain has traces


def settle_blanks(rain: Array, blanks: Array, days: Array, name: str, notes: Notes) -> None:
    """Ask whether blanks are dry days, since some observers write only the rainy ones."""
    wet = days[rain > 0]
    if len(wet) < 10 or (rain == 0).sum() > len(wet) / 20:
        return
    between = blanks & (days > wet.min()) & (days < wet.max())
    spells = np.count_nonzero(between[1:] & ~between[:-1])
    if between.sum() < len(wet) / 4 or spells < len(wet) / 20 or (np.diff(wet) == 0).any():
        return
    options = (Option("missing", Message("Missing")), Option("zero", Message("No rain")))
    notes.ask(
        Question(
            "blanks", Message("What does a blank cell mean?"), options, notes.choices.blanks or "missing"
        ),
        Notice(
            "blank_or_dry",
            "{name} has many blank cells and hardly a zero. They count as missing; choose otherwise if they "
            "are dry days.",
            name=name,
        ),
    )
    if notes.choices.blanks == "zero":
        rain[between] = 0

"""Several values for one date."""

import numpy as np

from hydrodash.messages import N_, Message, Notice
from hydrodash.records.reading.cells.grid import Array
from hydrodash.records.reading.found import Option, Question, Repeats
from hydrodash.records.reading.notes import Notes

_REPEATS: dict[Repeats, str] = {
    "first": N_("the first"),
    "last": N_("the last"),
    "mean": N_("their mean"),
    "sum": N_("their sum"),
    "missing": N_("none of them"),
}


def without_repeats(
    stamps: Array, values: Array, lines: Array, name: str, tips: bool, notes: Notes
) -> tuple[Array, Array]:
    starts = np.flatnonzero(np.diff(stamps, prepend=stamps[0] - 1))
    if len(starts) == len(stamps):
        return stamps, values
    sums = np.add.reduceat(values, starts)
    if tips:
        return stamps[starts], sums
    counts = np.diff(starts, append=len(stamps))
    differ = np.maximum.reduceat(values, starts) != np.minimum.reduceat(values, starts)
    rule = notes.choices.repeats or "first"
    same = np.flatnonzero((counts > 1) & ~differ)
    for at, clash in ((same, False), (np.flatnonzero(differ), True)):
        if len(at):
            start, stop = starts[at[0]], starts[at[0]] + counts[at[0]]
            other = start + max(1, int((values[start:stop] != values[start]).argmax()))
            when = np.datetime64(int(stamps[start]), "s").item()
            example = {
                "name": name,
                "date": when,
                "lines": [int(lines[start]), int(lines[other])],
                "count": len(at),
            }
            _report_repeats(example, [values[start], values[other]] if clash else [], rule, notes)
    settled = {
        "first": values[starts],
        "last": values[starts + counts - 1],
        "mean": sums / counts,
        "sum": sums,
        "missing": np.full(len(starts), np.nan),
    }[rule]
    values = np.where(differ | ((rule == "sum") & (counts > 1)), settled, values[starts])
    return stamps[starts][~np.isnan(values)], values[~np.isnan(values)]


def _report_repeats(example: dict[str, object], values: list[float], rule: Repeats, notes: Notes) -> None:
    if not values:
        notes.warn(
            Notice(
                "repeated_rows",
                "Dates that are repeated with the same value, such as {date} of {name} (lines {lines}), were "
                "read once. Dates: {count:,}.",
                **example,
            )
        )
        return
    options = tuple(Option(value, Message(label)) for value, label in _REPEATS.items())
    notes.ask(
        Question("repeats", Message("Which of several values for one date should count?"), options, rule),
        Notice(
            "conflicting_values",
            "{name} has different values for {date}: {one} and {other} (lines {lines}). The first was taken; "
            "choose another rule if that is wrong. Dates: {count:,}.",
            one=float(values[0]),
            other=float(values[1]),
            **example,
        ),
    )

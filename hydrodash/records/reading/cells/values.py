"""Cells are turned into values, with their decimal marks, traces and flags."""

import re

import numpy as np

from hydrodash.messages import Message, Notice
from hydrodash.records.reading.cells.grid import Array, Grid, Mark
from hydrodash.records.reading.cells.shapes import Cell
from hydrodash.records.reading.found import Option, Question
from hydrodash.records.reading.notes import Notes

TRACE = -0.0


def read_values(grid: Grid, rows: Array, columns: Array, notes: Notes) -> Array:
    """Read the value of each cell, given by its row and column. All of them belong to one series."""
    codes = grid.codes[rows, columns]
    values, cells = grid.words.numbers[codes], grid.words.cells[codes]
    marks = grid.words.marks[codes]
    for doubt in (Mark.MAYBE_POINT, Mark.MAYBE_COMMA):
        doubtful = marks == doubt
        if doubtful.any():
            first = doubtful.argmax()
            example = (grid.text(rows[first], columns[first]), grid.place(rows[first], columns[first]))
            if _groups_thousands(grid, doubt, marks, values, example, notes):
                values[doubtful] = np.round(1000 * values[doubtful])

    values[cells == Cell.TRACE] = TRACE
    flagged = np.flatnonzero(cells == Cell.FLAGGED)
    below = np.strings.startswith(grid.words.text[codes[flagged]], "<") & (values[flagged] <= 0.25)
    marked_trace = np.strings.endswith(grid.words.text[codes[flagged]], "T") & (values[flagged] == 0)
    values[flagged[below | marked_trace]] = TRACE
    flagged = flagged[~below & ~marked_trace]
    notes.warn_of_cells(_flagged, grid, rows[flagged], columns[flagged])
    unread = np.isnan(values) & (cells != Cell.EMPTY) & (cells != Cell.MISSING)
    notes.warn_of_cells(_unread, grid, rows[unread], columns[unread])
    return values


def apply_flags(values: Array, grid: Grid, rows: Array, flag_columns: Array | int) -> None:
    """Apply quality flags.

    A zero or blank that is flagged as a trace is one; other flags leave the value as it is.
    """
    codes = grid.codes[rows, flag_columns]
    candidates = np.flatnonzero((codes != 0) & ((values == 0) | np.isnan(values)))
    codes = codes[candidates]
    is_trace = (grid.words.cells[codes] == Cell.TRACE) | np.strings.startswith(grid.words.text[codes], "T,")
    values[candidates[is_trace]] = TRACE


def _groups_thousands(
    grid: Grid, doubt: Mark, marks: Array, values: Array, example: tuple[str, Message], notes: Notes
) -> bool:
    """Tell whether the mark in numbers such as 1,234 parts thousands."""
    same, other = (Mark.POINT, Mark.COMMA) if doubt == Mark.MAYBE_POINT else (Mark.COMMA, Mark.POINT)
    in_column = np.bincount(marks, minlength=len(Mark))
    whole = np.abs(values[(marks == Mark.NONE) & (values > 0)])
    if in_column[same] > in_column[other] or (whole >= 1000).sum() > in_column[doubt]:
        return False
    in_table = np.bincount(grid.words.marks[grid.codes[-200:]].ravel(), minlength=len(Mark))
    if in_column[other]:
        thousands = bool(np.abs(values[marks == other]).max() >= 100)
        if thousands and not in_column[same]:
            return True
    elif in_table[same] >= 3 + in_table[other] or (
        grid.delimiter == "," and same == Mark.POINT and not in_table[other]
    ):
        return False
    else:
        thousands = (
            in_table[other] >= 3 or grid.delimiter == "," or (len(whole) > 0 and np.median(whole) >= 100)
        )

    names = {Mark.POINT: "point", Mark.COMMA: "comma"}
    chosen = notes.choices.decimal or names[other if thousands else same]
    text, place = example
    as_decimal, as_whole = (
        float(re.sub(r"[^\d.]", "", text.replace(",", ".")).strip(".")),
        re.sub(r"\D", "", text),
    )
    options = (
        Option(names[same], Message("A number with decimals, about {value:.1f}", value=as_decimal)),
        Option(names[other], Message("The whole number {value}", value=as_whole)),
    )
    notes.ask(
        Question("decimal", Message("What is “{text}”?", text=text), options, chosen),
        Notice(
            "ambiguous_decimal",
            "The file does not settle whether the mark in “{text}” ({place}) parts decimals or thousands. "
            "Read as: {reading}. Choose the decimal mark if that is wrong.",
            text=text,
            place=place,
            reading=options[chosen != names[same]].label,
        ),
    )
    return chosen != names[same]


def _flagged(**cells: object) -> Notice:
    return Notice(
        "flagged_values",
        "Values with a mark beside them, such as “{text}” ({place}), were kept without it. Cells: {count:,}.",
        **cells,
    )


def _unread(**cells: object) -> Notice:
    return Notice(
        "unread_values",
        "Cells that are not numbers, such as “{text}” ({place}), count as missing. Cells: {count:,}.",
        **cells,
    )

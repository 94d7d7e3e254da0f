"""A sheet of cells, held as codes into a list of its distinct words."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property
from itertools import chain
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hydrodash.messages import Message
from hydrodash.records.reading.cells.shapes import LONGEST_SHAPE, Cell, classify
from hydrodash.records.reading.limits import check_cells

Array = NDArray[Any]
Rows = Sequence[Sequence[str]]
WHITESPACE = " "
_NINES = bytes.maketrans(b"012345678", b"999999999")
_BATCH = 200_000


class Mark(IntEnum):
    """What a number shows of the decimal mark."""

    NONE = 0
    POINT = 1
    COMMA = 2
    MAYBE_POINT = 3
    MAYBE_COMMA = 4


class Words:
    """The texts of cells, with the shape, class and number of each. Word 0 is the empty one."""

    def __init__(self, text: Array, shape_ids: Array, shapes: list[str]) -> None:
        self.text, self.shape_ids, self.shapes = text, shape_ids, shapes
        self.cells = np.array([classify(shape).cell for shape in shapes], np.uint8)[shape_ids]
        self.blank = np.array([not shape.strip("-–—.") for shape in shapes])[shape_ids]
        self.numbers = np.full(len(text), np.nan)  # a doubtful mark is read as the decimal one
        self.marks = np.zeros(len(text), np.uint8)
        numeric = np.flatnonzero((self.cells == Cell.NUMBER) | (self.cells == Cell.FLAGGED))
        for shape, at in self.by_shape(numeric):
            self._convert(shape, numeric[at])

    def by_shape(self, codes: Array) -> Iterator[tuple[str, Array]]:
        """Return each shape among the words, with batches of the positions in `codes` that have it."""
        ids = self.shape_ids[codes]
        for positions in groups_of(ids):
            for start in range(0, len(positions), _BATCH):
                yield self.shapes[ids[positions[0]]], positions[start : start + _BATCH]

    def _convert(self, shape: str, codes: Array) -> None:
        form = classify(shape).number
        assert form is not None
        text = np.strings.slice(self.text[codes], form.start, form.stop)
        if form.grouping:
            text = np.strings.replace(text, form.grouping, "")
        if form.decimal == ",":
            text = np.strings.replace(text, ",", ".")
        with np.errstate(over="ignore"):
            numbers = text.astype(np.float64)
        self.numbers[codes] = np.where(np.isfinite(numbers), -numbers if form.negative else numbers, np.nan)
        decimal = form.decimal or {".": ",", ",": "."}.get(form.grouping, "")
        self.marks[codes] = {".": Mark.POINT, ",": Mark.COMMA, "": Mark.NONE}[decimal]
        if form.doubtful:
            doubt = Mark.MAYBE_POINT if decimal == "." else Mark.MAYBE_COMMA
            self.marks[codes[~np.strings.startswith(text, "0")]] = doubt


@dataclass(frozen=True, eq=False)
class Grid:
    words: Words
    codes: Array  # rows by columns, without the empty rows
    lines: Array  # each row's number in the file
    columns: Array  # each column's
    widths: Array  # how many cells each row was written with
    sheet: str = ""
    delimiter: str = ""  # none in a workbook
    transposed: bool = False

    @cached_property
    def cells(self) -> Array:
        return self.words.cells[self.codes]

    @property
    def width(self) -> int:
        return self.codes.shape[1]

    def __len__(self) -> int:
        return len(self.codes)

    def text(self, row: int, column: int) -> str:
        return str(self.words.text[self.codes[row, column]])

    def row(self, row: int) -> list[str]:
        return list(self.words.text[self.codes[row]].tolist())

    def line(self, row: int) -> str:
        """Return a row as one text, with tabs between cells that the file keeps apart."""
        return (WHITESPACE if self.delimiter == WHITESPACE else "\t").join(filter(None, self.row(row)))

    def numbers(self, rows: Array | slice, column: int) -> Array:
        return self.words.numbers[self.codes[rows, column]]

    def integers(self, rows: Array | slice, column: int, low: int, high: int) -> Array:
        """Return the column's whole numbers from `low` to `high`, and -1 for every other cell."""
        numbers = self.numbers(rows, column)
        fits = (numbers >= low) & (numbers <= high) & (numbers == np.floor(numbers))
        return np.where(fits, numbers, -1).astype(np.int64)

    def rows_with(self, *classes: Cell) -> Array:
        return np.asarray(is_any(self.cells, *classes).any(axis=1))

    def labels(self, rows: Array, column: int) -> Array:
        """Return a number for each cell, equal where the texts are equal."""
        inverse, codes = pd.factorize(self.codes[rows, column])
        return pd.factorize(self.words.text[codes].astype(object))[0][inverse]

    def take(self, rows: Array | slice, columns: slice = slice(None)) -> Self:
        codes = self.codes[rows, columns]
        widths = np.clip(self.widths[rows] - (columns.start or 0), 0, codes.shape[1])
        return replace(
            self, codes=codes, lines=self.lines[rows], columns=self.columns[columns], widths=widths
        )

    def transpose(self) -> Self:
        widths = np.full(self.width, len(self))
        swapped = replace(self, codes=self.codes.T, lines=self.columns, columns=self.lines, widths=widths)
        return replace(swapped, delimiter="", transposed=not self.transposed)

    def place(self, row: int, column: int) -> Message:
        line, number = int(self.lines[row]), int(self.columns[column])
        if self.transposed:
            line, number = number, line
        if self.sheet:
            return Message(
                "“{sheet}”, line {line}, column {column}", sheet=self.sheet, line=line, column=number
            )
        return Message("line {line}, column {column}", line=line, column=number)


def groups_of(labels: Array) -> list[Array]:
    """Return the positions of each distinct label, in the order of the labels."""
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1) if len(labels) else []


def is_any(cells: Array, *classes: Cell) -> Array:
    wanted = np.zeros(len(Cell), bool)
    wanted[list(classes)] = True
    return wanted[cells]


def build_grid(batches: Iterable[Rows], sheet: str = "", delimiter: str = "") -> Grid:
    """Build a grid from batches of rows, one row for each line of the file. No cell may hold a line end."""
    texts, shape_ids = [np.array([""], np.dtypes.StringDType())], [np.zeros(1, np.int32)]
    shapes = {b"": 0}
    blocks, lines, widths = [], [np.zeros(0, np.int32)], [np.zeros(0, np.int32)]
    word_count, line_count, row_count, width = 1, 0, 0, 0
    for rows in batches:
        lengths = np.fromiter(map(len, rows), np.int32, len(rows))
        flat, distinct = pd.factorize(np.fromiter(chain.from_iterable(rows), object, lengths.sum()))
        words = [word.strip() for word in distinct]
        batch_shapes = "\n".join(words).encode(errors="replace").translate(_NINES).split(b"\n")[: len(words)]
        ids = np.array(
            [shapes.setdefault(s[: 4 * LONGEST_SHAPE], len(shapes)) for s in batch_shapes], np.int32
        )
        codes = np.where(ids == 0, 0, word_count + np.arange(len(words)))[flat]

        filled = np.flatnonzero(codes)
        ends = np.cumsum(lengths)
        row_of = np.searchsorted(ends, filled, side="right")
        column_of = filled - (ends - lengths)[row_of]
        kept = np.flatnonzero(np.bincount(row_of))
        row_count, width = row_count + len(kept), max(width, column_of.max(initial=-1) + 1)
        check_cells(row_count, width)
        block = np.zeros((len(kept), width), np.int32)
        block[np.searchsorted(kept, row_of), column_of] = codes[filled]

        blocks.append(block)
        lines.append((line_count + 1 + kept).astype(np.int32))
        widths.append(lengths[kept])
        texts.append(np.array(words, np.dtypes.StringDType()))
        shape_ids.append(ids)
        word_count, line_count = word_count + len(words), line_count + len(rows)

    table, start = np.zeros((row_count, width), np.int32), 0
    for block in blocks:
        table[start : start + len(block), : block.shape[1]] = block
        start += len(block)
    del blocks
    text = np.concatenate(texts)
    del texts
    vocabulary = Words(text, np.concatenate(shape_ids), [shape.decode(errors="replace") for shape in shapes])
    numbering = np.arange(1, width + 1)
    return Grid(vocabulary, table, np.concatenate(lines), numbering, np.concatenate(widths), sheet, delimiter)

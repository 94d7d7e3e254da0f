"""Sheets of xlsx, xls and ods workbooks, and the HTML or XML tables that agencies save under those names."""

import datetime as dt
import io
import re
import zipfile
from collections.abc import Iterable, Iterator
from html.parser import HTMLParser
from itertools import chain, islice
from typing import Any

from hydrodash.core.progress import Progress, part_of
from hydrodash.messages import InputError
from hydrodash.records.reading.cells.grid import Grid, Rows, build_grid
from hydrodash.records.reading.limits import check_cells

_BATCH_CELLS = 200_000
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,8})"[^>]*(?<!/)>')


class Workbook:
    def __init__(self, content: bytes) -> None:
        from python_calamine import CalamineWorkbook

        try:
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        except BaseException as error:
            raise _damaged(error) from None
        self.sheets: list[str] = self._book.sheet_names

    def grid(self, sheet: str, progress: Progress) -> Grid:
        try:
            cells = self._book.get_sheet_by_name(sheet)
            if cells.start is None:
                return build_grid([], sheet)
        except BaseException as error:
            raise _damaged(error) from None
        check_cells(cells.height, cells.width)
        indent = [""] * cells.start[1]  # iter_rows leaves out empty columns on the left, but not rows above
        rows = (indent + [cell_text(value) for value in row] for row in cells.iter_rows())
        size = max(1, _BATCH_CELLS // (cells.width + len(indent)))
        return build_grid(_batches(rows, size, (cells.total_height + size) // size, progress), sheet)


def _damaged(error: BaseException) -> BaseException:
    # A panic in the library arrives as a BaseException.
    if isinstance(error, KeyboardInterrupt | SystemExit):
        return error
    return InputError("The workbook is damaged, too large or has a password. Save it again, or as CSV.")


def _batches(rows: Iterator[list[str]], size: int, count: int, progress: Progress) -> Iterator[Rows]:
    for index in range(count):
        part_of(progress, index, count)(0)
        yield list(islice(rows, size))
    yield list(rows)


def cell_text(value: Any) -> str:
    """Write a typed value as text that reads back without doubt."""
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        return text + "0" if text[-4:-3] == "." and "e" not in text else text  # 1.2340 is no thousand
    if isinstance(value, dt.datetime):
        return (value + dt.timedelta(milliseconds=500) if value.year < 9999 else value).isoformat(
            " ", "seconds"
        )
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02d}:{minutes % 60:02d}:{seconds:02d}"
    return " ".join(str(value).replace("\x00", " ").split())


def check_extent(archive: zipfile.ZipFile) -> None:
    """Refuse an xlsx with a stray cell so far out that loading its sheet would exhaust memory."""
    for member in archive.namelist():
        if "worksheets/" not in member or not member.endswith(".xml"):
            continue
        rows, letters, tail = 0, b"", b""
        with archive.open(member) as xml:
            while block := xml.read(2**22):
                if found := _FILLED_CELL.findall(tail + block):
                    columns, numbers = map(set, zip(*found, strict=True))
                    rows = max(rows, *map(int, numbers))
                    letters = max(letters, *columns, key=lambda name: (len(name), name))
                tail = block[-200:]
        check_cells(rows, sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))))


def is_markup(text: str) -> bool:
    return text[:1000].lstrip().startswith("<") and bool(re.search(r"<(ss:)?table\b", text[:200_000], re.I))


def markup_grid(text: str, sheet: str) -> Grid:
    parser = _Tables()
    try:
        parser.feed(text)
    except AssertionError as error:  # how html.parser reports a malformed declaration
        raise _damaged(error) from None
    rows = ([" ".join(cell.split()) for cell in row] for row in parser.rows)
    return build_grid([list(rows)], sheet)


class _Tables(HTMLParser):
    """A parser of HTML tables and of Excel's XML format. Headings and paragraphs become title lines."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = [[]]
        self._open = False
        self._spanned = 0

    def handle_starttag(self, tag: str, attrs: Iterable[tuple[str, str | None]]) -> None:
        sizes = {
            name: min(int(size), 1000) for name, size in attrs if size and re.fullmatch("[0-9]{1,6}", size)
        }
        if tag in ("tr", "row"):
            self.rows.append([])
            self._spanned, self._open = 0, False
        elif tag in ("td", "th", "cell"):
            row = self.rows[-1]
            row.extend(chain([""] * max(self._spanned, sizes.get("ss:index", 0) - 1 - len(row)), [""]))
            self._spanned = sizes.get("colspan", 1) - 1 + sizes.get("ss:mergeacross", 0)
            self._open = True
        elif tag in ("p", "h1", "h2", "h3", "caption") and not self._open:
            self.rows.append([""])
            self._open = True
        elif tag == "br":
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "cell", "p", "h1", "h2", "h3", "caption"):
            self._open = False

    def handle_data(self, data: str) -> None:
        if self._open:
            self.rows[-1][-1] += data

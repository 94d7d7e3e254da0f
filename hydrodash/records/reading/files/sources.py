"""A file opened into its sheets: those of a workbook, the files of a zip, or the one of a text file."""

import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import PurePosixPath

import numpy as np

from hydrodash.core.progress import Progress, no_progress
from hydrodash.messages import InputError
from hydrodash.records.reading import limits
from hydrodash.records.reading.cells.grid import Grid
from hydrodash.records.reading.files.decoding import Decoded, decode
from hydrodash.records.reading.files.signatures import Binary, binary_of, refuse_markup, unread_format
from hydrodash.records.reading.files.splitting import text_grid
from hydrodash.records.reading.files.workbooks import Workbook, check_extent, is_markup, markup_grid

# A sheet is loaded as text still to be split, as a workbook's cells, or as bytes for a library.
Loader = Callable[[Progress], Decoded | Grid | Binary]
Sheets = dict[str, Loader]
_ZIP, _GZIP, _XLS = b"PK\x03\x04", b"\x1f\x8b", b"\xd0\xcf\x11\xe0"
_TABLE_SUFFIXES = {".csv", ".tsv", ".txt", ".dat", ".dly", ".rdb", ".tab", ".prn", ".data"}
_TABLE_SUFFIXES |= {".json", ".jsonl", ".ndjson", ".nc", ".nc4", ".parquet", ".pcp", ".zrx", ".zrxp"}


def open_sheets(content: bytes, encoding: str | None = None) -> Sheets:
    limits.check_file_size(len(content))
    if not content.strip():
        raise InputError("The file is empty.")
    if content.startswith(_GZIP):
        with _unpacking():
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(limits.MAX_FILE_BYTES + 1)
        limits.check_unpacked_size(len(content), limits.MAX_FILE_BYTES)
    if content.startswith(_ZIP):
        with _unpacking():
            archive = zipfile.ZipFile(io.BytesIO(content))
            if "word/document.xml" in archive.namelist():
                raise unread_format("Word")
            size = sum(member.file_size for member in archive.infolist())
            if not any(name.startswith("xl/") or name == "content.xml" for name in archive.namelist()):
                limits.check_unpacked_size(size, limits.MAX_FILE_BYTES)
                return _archived_tables(archive, encoding)
            limits.check_unpacked_size(size, limits.MAX_UNPACKED_BYTES)
            if archive.testzip():  # also catches a member that is larger than it claims
                raise zipfile.BadZipFile
            check_extent(archive)
    if content.startswith((_ZIP, _XLS)):
        workbook = Workbook(content)
        return {sheet: partial(workbook.grid, sheet) for sheet in workbook.sheets}
    return {"": partial(_load, content, encoding)}


def as_grid(loaded: Decoded | Grid, sheet: str, progress: Progress = no_progress) -> Grid:
    if isinstance(loaded, Grid):
        if loaded.width != 1:
            return loaded
        lines = np.zeros(loaded.lines[-1], loaded.words.text.dtype)  # text pasted into one column
        lines[loaded.lines - 1] = loaded.words.text[loaded.codes[:, 0]]
        return text_grid("\n".join(lines.tolist()), sheet, progress)
    if is_markup(loaded.text):
        return markup_grid(loaded.text, sheet)
    refuse_markup(loaded.text)
    return text_grid(loaded.text, sheet, progress)


def read_rows(name: str, content: bytes) -> list[tuple[int, list[str]]]:
    """Read the line number and trimmed cells of each row that is not empty, from the first sheet.

    All rows have the same length. The content, not `name`, decides how the file is read.
    """
    for sheet, load in open_sheets(content).items():
        if isinstance(loaded := load(no_progress), Binary):
            raise InputError("The file is neither text nor a workbook. Save it as CSV, xlsx, xls or ods.")
        if len(grid := as_grid(loaded, sheet)):
            return [(int(line), grid.row(row)) for row, line in enumerate(grid.lines)]
    raise InputError("{name} is empty.", name=name)


def _load(content: bytes, encoding: str | None, progress: Progress) -> Decoded | Binary:
    progress(0)
    return binary_of(content) or decode(content, encoding)


def _archived_tables(archive: zipfile.ZipFile, encoding: str | None) -> Sheets:
    paths = [PurePosixPath(name) for name in archive.namelist()]
    sheets: Sheets = {
        str(path): partial(_load, archive.read(name), encoding)
        for name, path in zip(archive.namelist(), paths, strict=True)
        if path.suffix.lower() in _TABLE_SUFFIXES and not path.name.startswith(".")
    }
    if not sheets:
        raise InputError("The zip holds no CSV or text table. Unpack it, and import its files.")
    return sheets


@contextmanager
def _unpacking() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError, ValueError):
        raise InputError("The file is damaged, cut short or has a password: it cannot be unpacked.") from None

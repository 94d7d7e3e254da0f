"""Each sheet goes to the reader of its format, or else to the general reader."""

from hydrodash.core.progress import Progress, part_of
from hydrodash.messages import Message, Notice
from hydrodash.records.reading.cells.grid import Grid
from hydrodash.records.reading.files.decoding import WESTERN_PAGES, Decoded
from hydrodash.records.reading.files.signatures import Binary
from hydrodash.records.reading.files.sources import Loader, as_grid
from hydrodash.records.reading.formats.ghcn import is_ghcn, read_ghcn
from hydrodash.records.reading.formats.hidroweb import read_hidroweb
from hydrodash.records.reading.formats.json_series import is_json, read_json
from hydrodash.records.reading.formats.netcdf import read_netcdf
from hydrodash.records.reading.formats.parquet import read_parquet
from hydrodash.records.reading.formats.swat import is_swat, read_swat
from hydrodash.records.reading.formats.toa5 import read_toa5
from hydrodash.records.reading.formats.usgs import read_rdb, with_parameter
from hydrodash.records.reading.formats.zrxp import is_zrxp, read_zrxp
from hydrodash.records.reading.found import Option, Question
from hydrodash.records.reading.notes import Notes
from hydrodash.records.reading.series.segments import Segment
from hydrodash.records.reading.tables.table import read_table

_BINARY_READERS = {"NetCDF": read_netcdf, "Parquet": read_parquet}
_TEXT_READERS = ((is_json, read_json), (is_ghcn, read_ghcn), (is_swat, read_swat), (is_zrxp, read_zrxp))


def read_sheet(load: Loader, sheet: str, notes: Notes, progress: Progress) -> list[Segment]:
    """Load one sheet, and take its segments."""
    segments = _read(load, sheet, notes, progress)
    return segments if notes.headings else list(map(with_parameter, segments))


def _read(load: Loader, sheet: str, notes: Notes, progress: Progress) -> list[Segment]:
    loaded = load(part_of(progress, 0, 2))
    if isinstance(loaded, Binary):
        return _BINARY_READERS[loaded.format](loaded.content, sheet, notes, progress)
    if isinstance(loaded, Decoded):
        _report_encoding(loaded, notes)
        for recognises, read in _TEXT_READERS:
            if recognises(loaded.text):
                return read(loaded.text, sheet, notes, progress)
    grid = as_grid(loaded, sheet, lambda fraction: progress(0.7 * fraction))
    del loaded
    return _read_grid(grid, notes, lambda fraction: progress(0.7 + 0.3 * fraction)) if len(grid) else []


def _read_grid(grid: Grid, notes: Notes, progress: Progress) -> list[Segment]:
    for row in range(min(len(grid), 20_000)):
        first = grid.text(row, 0)
        if first == "TOA5" and row == 0 and len(grid) > 4:
            return read_toa5(grid, notes, progress)
        if first == "agency_cd":
            return read_rdb(grid, notes, progress)
        if first.lstrip("/") == "EstacaoCodigo" and "NivelConsistencia" in grid.row(row):
            return read_hidroweb(grid, row, notes, progress)
        if row > 40 and not first.startswith("#"):
            break
    return read_table(grid, notes, progress)


def _report_encoding(decoded: Decoded, notes: Notes) -> None:
    notes.encoding = decoded.encoding
    if decoded.guessed or notes.choices.encoding:
        pages = dict.fromkeys([decoded.encoding, "utf-8", *WESTERN_PAGES, "cp1250", "cp1251"])
        options = tuple(Option(page, Message("{encoding}", encoding=page)) for page in pages)
        question = Question("encoding", Message("Which text encoding?"), options, decoded.encoding)
        notes.ask(
            question,
            Notice(
                "guessed_encoding",
                "The file does not state its text encoding. It was read as {encoding}; choose another if "
                "accents in names look wrong.",
                encoding=decoded.encoding,
            ),
        )

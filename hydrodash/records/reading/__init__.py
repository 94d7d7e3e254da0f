"""Files as agencies, loggers and spreadsheets write them, read into series.

`read_file` finds every series in a file. `read_rows` gives the cells of a plain table, and `decode`
the text of any file. All three raise InputError for a file that they cannot read.

A file is opened into sheets (sources), each a grid of cells judged by their shape (grid, shapes). The
general reader (table) finds the columns that tell the time (timing, across), cuts the sheet into blocks
under their headings and titles (blocks, about) and reads a piece from each column (columns, values).
Pieces are then joined into series (assembly).
"""

from hydrodash.records.reading.decoding import decode
from hydrodash.records.reading.found import Choices, FoundSeries, Option, Question, Reading
from hydrodash.records.reading.limits import MAX_FILE_BYTES
from hydrodash.records.reading.reader import read_file
from hydrodash.records.reading.sources import read_rows

__all__ = [
    "MAX_FILE_BYTES",
    "Choices",
    "FoundSeries",
    "Option",
    "Question",
    "Reading",
    "decode",
    "read_file",
    "read_rows",
]

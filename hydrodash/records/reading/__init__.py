"""Files as agencies, loggers and spreadsheets write them are read into series.

`read_file` finds every series in a file. `read_rows` gives the cells of a plain table, and `decode`
the text of any file. All three raise InputError for a file that they cannot read.

A file passes through the folders in this order:

    files/       unpacks and decodes it, and splits it into sheets
    formats/     turns JSON, NetCDF, Parquet and agencies' own formats into tables or segments
    cells/       holds a sheet as a grid, and judges each cell by its shape
    times/       finds the columns and headings that tell the time
    tables/      cuts the sheet into blocks, and takes a segment from each column of values
    series/      joins segments into series, and clears them of codes, repeats and stray dates

All of them look words up in vocabulary/.
"""

from hydrodash.records.reading.files.decoding import decode
from hydrodash.records.reading.files.sources import read_rows
from hydrodash.records.reading.found import Choices, FoundSeries, Option, Question, Reading
from hydrodash.records.reading.limits import MAX_FILE_BYTES
from hydrodash.records.reading.reader import read_file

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

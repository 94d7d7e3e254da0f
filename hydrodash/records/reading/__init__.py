"""Files as agencies, loggers and spreadsheets write them, read into series.

`read_file` finds every series in a file. `read_rows` gives the cells of a plain table, and `decode`
the text of any file. All three raise InputError for a file that they cannot read.
"""

from hydrodash.records.reading.decoding import decode
from hydrodash.records.reading.found import Choices, FoundSeries, Option, Question, Reading
from hydrodash.records.reading.limits import MAX_FILE_BYTES

__all__ = ["MAX_FILE_BYTES", "Choices", "FoundSeries", "Option", "Question", "Reading", "decode"]

# Signatures of the two readers, which follow:
#   read_file(name: str, content: bytes, choices: Choices = Choices(), progress: Progress = no_progress,
#             headings: Collection[str] = ()) -> Reading
#       `headings` are columns known to be series (a project's station ids); each keeps its name.
#   read_rows(name: str, content: bytes) -> list[tuple[int, list[str]]]
#       (line number, trimmed cells) of each row that is not empty; a workbook's first sheet.

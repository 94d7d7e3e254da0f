"""The storm text file: a count of storms, then each storm's rain and direct runoff by interval."""

import re
from collections import deque
from dataclasses import dataclass

import numpy as np

from hydrodash.core.storms.model import MAX_STEPS, MAX_STORMS, Storm
from hydrodash.messages import InputError, Notice
from hydrodash.records.reading import decode

MAX_BYTES = 5 * 2**20
LARGEST_VALUE = 1e12

_COUNT = re.compile(r"storms ?(\d{1,9})")
_BEGIN = re.compile(r"begin storm ?(\d{1,9}) intervals ?(\d{1,9})")
_END = re.compile(r"end storm(?: ?(\d{1,9}))?")
_HEADING = re.compile(r"interval.*?(?:(?:precip|rain).*runoff|(runoff).*(?:precip|rain)).*")
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([ed][-+]?\d+)?", re.IGNORECASE)
_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")
_LAST_LINE = "end of file"


@dataclass(frozen=True)
class StormFile:
    storms: list[Storm]
    notices: list[Notice]


@dataclass(frozen=True)
class _Line:
    number: int
    text: str

    @property
    def words(self) -> str:
        """The line's words in small letters, without the punctuation that a spreadsheet or a typist adds."""
        return " ".join(re.findall(r"[^\s,;:=|\"']+", self.text.casefold()))

    @property
    def cells(self) -> list[str]:
        """The line's cells.

        Commas part them only where nothing else does; otherwise they are decimal marks.
        """
        if len(quoted := re.findall(r'"([^"]*)"|([^\s,;|"]+)', self.text)) == 3 and '"' in self.text:
            return [(inside or bare).strip() for inside, bare in quoted]
        cells = [cell for part in re.split(r"[\s;|]+", self.text) if (cell := part.rstrip(","))]
        return cells if len(cells) > 1 else self.text.rstrip(",").split(",")

    def unexpected(self, wanted: str) -> InputError:
        return InputError(
            "Line {line}: expected “{wanted}” but found “{found}”.",
            line=self.number,
            wanted=wanted,
            found=self.text[:60],
        )


def read_storm_file(content: bytes) -> StormFile:
    if len(content) > MAX_BYTES:
        raise InputError("A storm file may be up to {limit} MB.", limit=MAX_BYTES // 2**20)
    numbered = (_Line(n, text.strip()) for n, text in enumerate(decode(content).text.split("\n"), 1))
    lines = deque(line for line in numbered if line.words and not line.text.startswith("#"))
    while lines and not lines[0].words.startswith("begin storm") and not _COUNT.fullmatch(lines[0].words):
        lines.popleft()  # a title
    if not lines:
        raise InputError("This is not a storm file: it has no line such as “Storms 3”.")
    first = lines.popleft()
    if not (count := _COUNT.fullmatch(first.words)):
        raise first.unexpected("Storms N")
    _check_commas(lines)

    storms: list[Storm] = []
    notices: list[Notice] = []
    while lines and lines[0].words != _LAST_LINE:
        storms.append(_read_storm(lines, notices))
    if len(storms) != int(count[1]):
        raise InputError(
            "Line {line} gives the number of storms as {declared}, but the file holds {found}.",
            line=first.number,
            declared=int(count[1]),
            found=len(storms),
        )
    if late := next((line for line in lines if _BEGIN.fullmatch(line.words)), None):
        raise InputError("Line {line}: a storm begins after “End of File”.", line=late.number)
    if len(storms) > MAX_STORMS:
        raise InputError("A storm file may hold up to {limit} storms.", limit=MAX_STORMS)
    return StormFile(storms, notices)


def _read_storm(lines: deque[_Line], notices: list[Notice]) -> Storm:
    begin = lines.popleft()
    if not (declared := _BEGIN.fullmatch(begin.words)):
        raise begin.unexpected("Begin storm N Intervals N")
    storm, intervals = map(int, declared.groups())
    runoff_first = False
    if lines and (heading := _HEADING.fullmatch(lines[0].words)):
        runoff_first = bool(heading[1])
        lines.popleft()
    rows = []
    while lines and not lines[0].words.startswith(("end", "begin")):
        rows.append(lines.popleft())
    if not lines:
        raise InputError("The file stops inside storm {storm}, before its “End storm” line.", storm=storm)
    end = lines.popleft()
    if not (ended := _END.fullmatch(end.words)) or int(ended[1] or storm) != storm:
        raise end.unexpected(f"End storm {storm}")

    table = np.array([_read_row(row) for row in rows]).reshape(-1, 3)
    if len(rows) != intervals:
        raise InputError(
            "Line {line} gives the intervals of storm {storm} as {declared}, but its rows number {found}.",
            line=begin.number,
            storm=storm,
            declared=intervals,
            found=len(rows),
        )
    if intervals > MAX_STEPS:
        raise InputError(
            "Line {line}: a storm may have up to {limit} intervals.", line=begin.number, limit=MAX_STEPS
        )
    if len(out_of_turn := np.flatnonzero(np.diff(table[:, 0]) != 1)):
        raise InputError(
            "Line {line}: expected interval {wanted:.0f}. Intervals must count up by one.",
            line=rows[out_of_turn[0] + 1].number,
            wanted=table[out_of_turn[0], 0] + 1,
        )
    rain, runoff = (table[:, 2], table[:, 1]) if runoff_first else (table[:, 1], table[:, 2])
    if not rain.any():
        raise InputError("Line {line}: storm {storm} has no rain.", line=begin.number, storm=storm)
    if dry := int(np.argmax(rain > 0)):
        notices.append(
            Notice(
                "dry_start",
                "Storm {storm} starts with a rain of zero. It is taken from its first rain, on line {line}; "
                "the rows before that are left out.",
                storm=storm,
                line=rows[dry].number,
            )
        )
    return Storm(rain[dry:].copy(), runoff[dry:].copy())


def _read_row(line: _Line) -> list[float]:
    cells = line.cells
    if len(cells) != 3 or not all(map(_NUMBER.fullmatch, cells)):
        raise InputError(
            "Line {line}: expected three numbers (interval, rain, runoff) but found “{found}”.",
            line=line.number,
            found=line.text[:60],
        )
    values = [float(cell.lower().replace(",", ".").replace("d", "e")) for cell in cells]
    if not all(0 <= value < LARGEST_VALUE for value in values):
        raise InputError(
            "Line {line}: “{found}” holds a negative or impossibly large value.",
            line=line.number,
            found=line.text[:60],
        )
    return values


def _check_commas(lines: deque[_Line]) -> None:
    """Refuse 1,250 unless another number of the file shows that its commas are decimal marks."""
    commas = [
        (line, cell) for line in lines for cell in line.cells if "," in cell and _NUMBER.fullmatch(cell)
    ]
    if commas and all(_THOUSANDS.fullmatch(cell) for _, cell in commas):
        raise InputError(
            "Line {line}: the comma in “{value}” could mark decimals or thousands. "
            "Write decimals with a point, and thousands without a mark.",
            line=commas[0][0].number,
            value=commas[0][1],
        )

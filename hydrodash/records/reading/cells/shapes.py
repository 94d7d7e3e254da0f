"""What a cell holds, judged from its shape: its text with every digit turned into a 9.

A file of millions of cells has few shapes, so each is matched once and its cells are converted together.
"""

import re
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache

from hydrodash.records.reading.vocabulary.variables import is_unit
from hydrodash.records.reading.vocabulary.words import MISSING, MONTHS, ROMAN_MONTHS, TRACE, fold, month_of

LONGEST_SHAPE = 64
_NINES = str.maketrans("012345678", "999999999")


class Cell(IntEnum):
    EMPTY = 0
    TEXT = 1
    MISSING = 2
    TRACE = 3
    NUMBER = 4
    FLAGGED = 5  # a number with a mark beside it: 12.5E, (12.5), <0.1
    DATE = 6
    PART_DATE = 7  # a month of a year, or a day of a month
    CLOCK = 8
    MONTH = 9


@dataclass(frozen=True)
class NumberShape:
    start: int
    stop: int
    decimal: str  # ".", "," or ""
    grouping: str
    doubtful: bool  # 1,234: the mark may be either
    negative: bool


@dataclass(frozen=True)
class TimeShape:
    digits: dict[str, range]  # which of the cell's digits spell each field
    month: int  # when it is a name
    half_day: str  # "a", "p" or ""
    zone_sign: int | None  # 0 is UTC


@dataclass(frozen=True)
class Shape:
    cell: Cell
    number: NumberShape | None = None
    time: TimeShape | None = None


_NUMBER = re.compile(
    r"(?P<before>[(\[*<>~'≤]?\s*)(?P<sign>[-+−–]?)(?P<digits>"
    r"9{1,3}(?P<grouping>[ ,.'’\u00a0\u202f\u2009])999(?:(?P=grouping)999)*"
    r"(?:(?!(?P=grouping))(?P<after>[.,])9*)?"
    r"|(?:9+(?:(?P<mark>[.,])9*)?|(?P<lead>[.,])9+)(?:[eE][-+]?9{1,3})?"
    r")(?![9.,]|[eE][-+]?9)\s*(?P<flag>.*)"
)
_FLAG = re.compile(r"[)\]]|[(\[]?(?![oOlI]$)(?:[A-Za-z]|[*#?!+@&$%]{1,2}|est\.?|acum\.?)[)\]]?")

_GAP = r"(?:[ _]del?[ _]|[ _]of[ _]|[-/._, ]{1,3})"
_YEAR = r"(?P<year>9999|99)"
_DAY = r"(?P<day>99?)(?:st|nd|rd|th|ro|er|[º°o])?"
_NAME = rf"(?P<name>{'|'.join(sorted(MONTHS | ROMAN_MONTHS, key=len, reverse=True))})"
_OFFSET = r"(?P<sign>[-+])(?P<zone_hour>99?):?(?P<zone_minute>99)?"
_ZONE = rf"[ _]?(?:(?P<utc>z|utc|gmt)|[a-z]{{1,3}}t)?[ _]?(?:{_OFFSET})?"
_HALF = r"[ _]?(?:(?P<half>[ap])\.?[ _]?m\.?|h|hrs?\.?)?"
_MINUTES = r"[:h.](?P<minute>99?)(?:[:.](?P<second>99?)(?:[.,]9+)?)?"
_TIME = rf"(?:(?:t|[ _,:-]+| a las )(?P<hour>99?)(?:{_MINUTES})?{_HALF})?{_ZONE}"
_WEEKDAY = (
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun|lun|mar|mie|jue|vie|sab|dom|seg|ter|qua|qui|sex)[a-z-]*[., _]+)??"
)
_TIME_PATTERNS = [
    (cell, re.compile(pattern))
    for cell, pattern in (
        (Cell.DATE, rf"{_WEEKDAY}(?P<year>9999){_GAP}(?P<month>99?){_GAP}(?P<day>99?)\.?{_TIME}"),
        (Cell.DATE, rf"{_WEEKDAY}(?P<first>99?){_GAP}(?P<next>99?){_GAP}{_YEAR}{_TIME}"),
        (Cell.DATE, rf"{_WEEKDAY}{_DAY}{_GAP}?{_NAME}{_GAP}?{_YEAR}{_TIME}"),
        (Cell.DATE, rf"{_WEEKDAY}{_NAME}{_GAP}?{_DAY}{_GAP}{_YEAR}{_TIME}"),
        (Cell.DATE, rf"(?P<year>9999){_GAP}?{_NAME}{_GAP}?{_DAY}{_TIME}"),
        (
            Cell.DATE,
            rf"(?P<year>9999)(?P<month>99)(?P<day>99)[t _]?"
            rf"(?P<hour>99):?(?P<minute>99):?(?P<second>99)?{_ZONE}",
        ),
        (Cell.DATE, rf"(?P<year>9999)-(?P<month>99)-(?P<day>99)[t _](?P<hour>99)(?P<minute>99){_ZONE}"),
        (Cell.PART_DATE, r"(?P<year>9999)[-/m](?P<month>99?)"),
        (Cell.PART_DATE, r"(?P<month>99?)[-/](?P<year>9999)"),
        (Cell.PART_DATE, rf"{_NAME}{_GAP}?{_YEAR}"),
        (Cell.PART_DATE, rf"(?P<year>9999){_GAP}?{_NAME}"),
        (Cell.PART_DATE, rf"{_DAY}{_GAP}?{_NAME}\.?"),
        (Cell.PART_DATE, rf"{_NAME}{_GAP}(?P<day>9)"),
        (Cell.PART_DATE, r"(?P<first>99?)[-/](?P<next>99?)"),
        (Cell.CLOCK, rf"(?P<hour>99?)(?=[:h]){_MINUTES}{_HALF}{_ZONE}"),
        (Cell.CLOCK, r"(?P<hour>99?)[ _]?(?P<half>[ap])\.?[ _]?m\.?"),
        (Cell.CLOCK, r"(?P<hour>99)(?P<minute>99) ?(?P<utc>utc)"),
    )
]
_FIELDS = ("year", "month", "day", "first", "next", "hour", "minute", "second", "zone_hour", "zone_minute")
_TEXT = Shape(Cell.TEXT)


@lru_cache(maxsize=8192)
def classify(shape: str) -> Shape:
    if not shape:
        return Shape(Cell.EMPTY)
    if len(shape) > LONGEST_SHAPE:
        return _TEXT
    folded = " ".join(fold(shape).split())
    if (
        MISSING.fullmatch(folded)
        and not folded.startswith(("# ", "#9"))
        and (shape[0] != "#" or shape.isupper())
    ):
        return Shape(Cell.MISSING)
    if "9" in shape:
        return _number(shape) or _time(folded.lstrip("'")) or _TEXT
    if TRACE.fullmatch(folded):
        return Shape(Cell.TRACE)
    if month := month_of(folded):
        return Shape(Cell.MONTH, time=TimeShape({}, month, "", None))
    return Shape(Cell.MISSING) if not shape.strip("#") else _TEXT


def cell_of(text: str) -> Cell:
    """Classify the text of a single cell."""
    return classify(text.strip().translate(_NINES)).cell


def _number(shape: str) -> Shape | None:
    match = _NUMBER.fullmatch(shape)
    if not match or (match["flag"] and not _FLAG.fullmatch(match["flag"]) and not is_unit(match["flag"])):
        return None
    grouping, decimal = match["grouping"] or "", match["after"] or match["mark"] or match["lead"] or ""
    doubtful = grouping in (".", ",") and not decimal and match["digits"].count(grouping) == 1
    if doubtful:
        grouping, decimal = "", grouping
    negative = match["sign"] not in ("", "+")
    number = NumberShape(*match.span("digits"), decimal, grouping, doubtful, negative)
    return Shape(Cell.FLAGGED if match["flag"] or match["before"].strip("' ") else Cell.NUMBER, number)


def _time(folded: str) -> Shape | None:
    for cell, pattern in _TIME_PATTERNS:
        if not (match := pattern.fullmatch(folded)):
            continue
        parts = {name: text for name, text in match.groupdict().items() if text}
        names = MONTHS | ROMAN_MONTHS if cell is Cell.DATE else MONTHS
        if "name" in parts and parts["name"] not in names:
            continue
        digits = {
            name: range(folded.count("9", 0, match.start(name)), folded.count("9", 0, match.end(name)))
            for name in _FIELDS
            if name in parts
        }
        sign = {"+": 1, "-": -1}.get(parts.get("sign", ""), 0 if "utc" in parts else None)
        month = names.get(parts.get("name", ""), 0)
        return Shape(cell, time=TimeShape(digits, month, parts.get("half", ""), sign))
    return None

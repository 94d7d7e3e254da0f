"""Tables whose headings tell part of the time: months, days, hours or years across the top."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from hydrodash.messages import N_
from hydrodash.records.reading.dates import ABSENT, FIRST_YEAR, LAST_YEAR, Dates
from hydrodash.records.reading.grid import Array, Grid
from hydrodash.records.reading.shapes import Cell
from hydrodash.records.reading.timing import HEAD_ROWS, TimeColumns, years_in
from hydrodash.records.reading.words import ROMAN_MONTHS, Role, fold, month_of, role_of

Part = Literal["month", "day", "second", "year"]
LAYOUTS: dict[Part, str] = {
    "month": N_("a column per month"),
    "day": N_("a month per row"),
    "second": N_("a column per hour"),
    "year": N_("a column per year"),
}
_INITIALS = ("efmamjjasond", "jfmamjjasond")
_NUMBERED = re.compile(r"(\D*?)\s*(\d{1,4})(?::00){0,2}(\D*)")


@dataclass(frozen=True)
class Across:
    """Columns that together hold one series."""

    part: Part
    columns: Array
    numbers: Array  # the month, day, second of the day or year of each
    label: str = ""  # what their headings share
    flags: Array | None = None  # the column that flags each


def months_across(labels: Sequence[str]) -> Across | None:
    """Three or more months in their order, by name, initial or number."""
    found = {c: month for c, label in enumerate(labels) if (month := month_of(label.split(" ")[0]))}
    if len(found) < 3:
        short = {c: fold(label).rstrip(".") for c, label in enumerate(labels) if 0 < len(label) <= 4}
        initials = "".join(text for text in short.values() if len(text) == 1)
        start = next((at for cycle in _INITIALS if (at := (2 * cycle).find(initials[-12:])) >= 0), -1)
        numbers = {c: ROMAN_MONTHS.get(text) or int(text) for c, text in short.items() if _is_number(text)}
        if len(initials) >= 12 and start >= 0:
            columns = [c for c, text in short.items() if len(text) == 1][-12:]
            found = {c: (start + n) % 12 + 1 for n, c in enumerate(columns)}
        elif sorted(numbers.values()) == list(range(1, 13)) and _names_day_or_year(labels[: min(numbers)]):
            found = numbers
    months = np.array(list(found.values()))
    if len(months) < 3 or len(set(months)) < len(months) or (np.diff(months) % 12 == 1).mean() < 0.7:
        return None
    return Across("month", np.array(list(found)), months)


def month_groups(labels: Sequence[str]) -> list[Across]:
    """One group, or one for each heading that stands under every month, such as Rain and Flow."""
    if across := months_across(labels):
        return [across]
    groups = []
    for rest in dict.fromkeys(label.partition(" ")[2] for label in labels if month_of(label.split(" ")[0])):
        if across := months_across([label if label.partition(" ")[2] == rest else "" for label in labels]):
            groups.append(replace(across, label=rest))
    return groups


def _is_number(text: str) -> bool:
    return text in ROMAN_MONTHS or (text.isascii() and text.isdigit())


def _names_day_or_year(labels: Sequence[str]) -> bool:
    roles = set(map(role_of, labels))
    return bool(roles & {Role.DAY, Role.YEAR}) and not roles & {Role.MONTH, Role.DATE}


def yearbook_columns(grid: Grid) -> TimeColumns | None:
    """The day and year columns of a table that has months across its top."""
    head = grid.take(slice(HEAD_ROWS))
    for row in range(min(len(head), 200)):
        if (head.cells[row] == Cell.DATE).any() or not (across := months_across(head.row(row)[:80])):
            continue
        below = np.arange(row + 1, min(len(head), row + 32))
        # A table parted by spaces may have no heading over its days.
        columns = range(max(1, across.columns[0]))
        roles = [role_of(head.text(row, column)) for column in columns]
        days = [
            c for c in columns if _counts_days(head.integers(below, c, 1, 31)) and roles[c] is not Role.YEAR
        ]
        years = [
            c for c in columns if (years_in(head, below, c) >= FIRST_YEAR).any() or roles[c] is Role.YEAR
        ]
        years = [
            c for c in years if c not in days[-1:] and roles[c] in (Role.YEAR, Role.DATE, Role.MONTH, None)
        ]
        if days or years:
            return TimeColumns(year=years[-1] if years else None, day=days[-1] if days else None)
    return None


def _counts_days(numbers: Array) -> bool:
    steps = np.diff(numbers[numbers > 0])
    return len(steps) > 0 and (steps == 1).mean() > 0.6


def numbers_across(labels: dict[int, str], dates: Dates) -> list[Across]:
    """Groups of numbered headings, such as Chuva01 to Chuva31, that supply what the rows' dates lack."""
    groups: dict[str, dict[int, int]] = defaultdict(dict)
    for column, label in labels.items():
        if match := _NUMBERED.fullmatch(label):
            groups[f"{match[1]} {match[3]}".strip(" _.-")].setdefault(int(match[2]), column)
    flags = next((group for label, group in groups.items() if role_of(label) is Role.FLAG), {})
    found = []
    for label, group in groups.items():
        numbers = np.array(sorted(group))
        part = _part_numbered(label, numbers, dates)
        if part and group is not flags and role_of(label) is not Role.FLAG:
            columns = np.array([group[number] for number in numbers])
            flagged = np.array([flags[n] for n in numbers]) if flags.keys() >= group.keys() else None
            shared = "" if role_of(label) or len(label) < 2 else label
            found.append(Across(part, columns, numbers * (3600 if part == "second" else 1), shared, flagged))
    return found


def _part_numbered(label: str, numbers: Array, dates: Dates) -> Part | None:
    unbroken = len(numbers) == np.ptp(numbers) + 1
    if unbroken and numbers[0] == 1 and 28 <= len(numbers) <= 31 and is_monthly(dates):
        return "day"
    hourly = fold(label) in ("", "h") or role_of(label) is Role.HOUR
    if unbroken and hourly and len(numbers) == 24 and numbers[0] <= 1 and (dates.second <= 0).all():
        return "second"
    if numbers[0] >= FIRST_YEAR and numbers[-1] <= LAST_YEAR and (dates.year == ABSENT).any():
        return "year"
    return None


def has_days_across(labels: Sequence[str]) -> bool:
    numbers = {int(match[2]) for match in map(_NUMBERED.fullmatch, labels) if match}
    return numbers >= set(range(1, 29)) and 32 not in numbers


def is_monthly(dates: Dates) -> bool:
    """Whether the rows are months. Dates that fall on the first of each count as such."""
    return bool((dates.day <= 1).mean() > 0.9 and (dates.month != ABSENT).all())


def spread(dates: Dates, across: Across) -> Dates:
    """The date of every cell, row by row."""
    cells = dates[np.repeat(np.arange(len(dates.year)), len(across.columns))]
    getattr(cells, across.part)[:] = np.tile(across.numbers, len(dates.year))
    if across.part == "month":  # a hydrological year runs on into the next
        cells.year += np.tile(np.cumsum(np.diff(across.numbers, prepend=0) < 0), len(dates.year))
    return cells

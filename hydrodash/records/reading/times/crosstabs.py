"""Tables whose headings tell part of the time: months, days, hours or years across the top."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from hydrodash.messages import N_
from hydrodash.records.reading.cells.grid import Array, Grid, is_any
from hydrodash.records.reading.cells.shapes import Cell
from hydrodash.records.reading.times.dates import ABSENT, FIRST_YEAR, LAST_YEAR, Dates
from hydrodash.records.reading.times.time_columns import HEAD_ROWS, TimeColumns, months_in, years_in
from hydrodash.records.reading.vocabulary.words import ROMAN_MONTHS, Role, fold, month_of, role_of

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
class Crosstab:
    """Columns that together hold one series."""

    part: Part
    columns: Array
    numbers: Array  # the month, day, second of the day or year of each
    label: str = ""  # what their headings share
    flags: Array | None = None  # the column that flags each


def month_columns(labels: Sequence[str]) -> Crosstab | None:
    """Find three or more months in their order, by name, initial or number."""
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
    return Crosstab("month", np.array(list(found)), months)


def month_crosstabs(labels: Sequence[str]) -> list[Crosstab]:
    """Return one group, or one for each heading that stands under every month, such as Rain and Flow."""
    if crosstab := month_columns(labels):
        return [crosstab]
    groups = []
    for rest in dict.fromkeys(label.partition(" ")[2] for label in labels if month_of(label.split(" ")[0])):
        if crosstab := month_columns([label if label.partition(" ")[2] == rest else "" for label in labels]):
            groups.append(replace(crosstab, label=rest))
    return groups


def _is_number(text: str) -> bool:
    return text in ROMAN_MONTHS or (text.isascii() and text.isdigit())


def _names_day_or_year(labels: Sequence[str]) -> bool:
    roles = set(map(role_of, labels))
    return bool(roles & {Role.DAY, Role.YEAR}) and not roles & {Role.MONTH, Role.DATE}


def yearbook_columns(grid: Grid) -> TimeColumns | None:
    """Find what dates the rows of a table that has months, or the days of a month, across its top."""
    head = grid.take(slice(HEAD_ROWS))
    named: TimeColumns | None = None
    for row in range(min(len(head), 200)):
        if (head.cells[row] == Cell.DATE).any():
            continue
        labels, below = head.row(row)[:80], np.arange(row + 1, min(len(head), row + 32))
        if crosstab := month_columns(labels):
            if time := _days_and_years(head, row, below, crosstab.columns[0]):
                return time
            named = named or _station_column(head, row, below, crosstab.columns)
        elif len(days := day_columns(labels)) and _is_undated(head, row, below, days[0]):
            return _months_and_years(head, row, below, days[0]) or _station_column(head, row, below, days)
    return named


def day_columns(labels: Sequence[str]) -> Array:
    """Find the columns headed 1 to 28 or up to 31. There are none if the numbers run on."""
    bare = {int(label): c for c, label in enumerate(labels) if label.isascii() and label.isdigit() and c}
    fits = 28 <= len(bare) <= 31 and list(bare) == list(range(1, len(bare) + 1))
    return np.array(list(bare.values()) if fits else [], int)


def _is_undated(head: Grid, row: int, below: Array, first: int) -> bool:
    """Tell whether the columns left of the days neither hold dates nor are headed as months."""
    dated = is_any(head.cells[below, :first], Cell.DATE, Cell.PART_DATE).any()
    return not dated and not {Role.MONTH, Role.DATE} & set(map(role_of, head.row(row)[:first]))


def _year_columns(head: Grid, row: int, below: Array, first: int) -> list[int]:
    roles = {c: role_of(head.text(row, c)) for c in range(max(1, first))}
    return [
        c
        for c, role in roles.items()
        if role is Role.YEAR
        or (role in (Role.DATE, Role.MONTH, None) and (years_in(head, below[:3], c) >= FIRST_YEAR).any())
    ]


def _days_and_years(head: Grid, row: int, below: Array, first: int) -> TimeColumns | None:
    # A table parted by spaces may have no heading over its days.
    days = [
        c
        for c in range(max(1, first))
        if _counts_days(head.integers(below, c, 1, 31))
        and role_of(head.text(row, c)) not in (Role.YEAR, Role.CODE, Role.STATION)
    ]
    years = [c for c in _year_columns(head, row, below, first) if c not in days[-1:]]
    # A count beside years or names that change on every row numbers the rows.
    names = [c for c in range(first) if (head.cells[below[:3], c] == Cell.TEXT).all()]
    if any(_changes_often(head, below, c) for c in (*years[-1:], *names)):
        days = [c for c in days if role_of(head.text(row, c)) is Role.DAY]
    if days or years:
        return TimeColumns(year=years[-1] if years else None, day=days[-1] if days else None)
    return None


def _changes_often(head: Grid, rows: Array, column: int) -> bool:
    rows = rows[:12][head.codes[rows[:12], column] != 0]
    return len(rows) > 1 and bool((np.diff(head.labels(rows, column)) != 0).mean() > 0.6)


def _months_and_years(head: Grid, row: int, below: Array, first: int) -> TimeColumns | None:
    """Find months that run down the side, even where the corner names the days along the top."""
    for column in reversed(range(first)):
        months = months_in(head, below, column)
        steps = np.diff(months[months > 0]) % 12
        numbered = role_of(head.text(row, column)) in (Role.COUNTER, Role.CODE) or any(
            (head.cells[below[:3], c] == Cell.TEXT).all() and _changes_often(head, below, c)
            for c in range(first)
        )
        if len(steps) and (steps == 1).mean() > 0.6 and not numbered:
            if (head.integers(below, column, 13, 31) > 0).any():
                return None
            years = [c for c in _year_columns(head, row, below, first) if c != column]
            return TimeColumns(year=years[-1] if years else None, month=column)
    return None


def _station_column(head: Grid, row: int, below: Array, crosstab: Array) -> TimeColumns | None:
    """Find stations that run down the side, where the title gives the rest of the date."""
    below = below[(head.cells[below][:, crosstab] == Cell.NUMBER).any(axis=1)][:3]
    for column in range(crosstab[0]) if len(below) else ():
        role = role_of(head.text(row, column))
        if (head.cells[below, column] == Cell.TEXT).all() or role in (Role.CODE, Role.STATION, Role.NAME):
            return TimeColumns(row_name=column, crosstab=tuple(crosstab.tolist()))
    return None


def _counts_days(numbers: Array) -> bool:
    steps = np.diff(numbers[numbers > 0])
    return len(steps) > 0 and (steps == 1).mean() > 0.6


def numbered_crosstabs(labels: dict[int, str], dates: Dates) -> list[Crosstab]:
    """Find groups of numbered headings, such as Chuva01 to Chuva31, that supply what the rows' dates lack."""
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
            found.append(
                Crosstab(part, columns, numbers * (3600 if part == "second" else 1), shared, flagged)
            )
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


def has_day_columns(labels: Sequence[str]) -> bool:
    numbers = {int(match[2]) for match in map(_NUMBERED.fullmatch, labels) if match}
    return numbers >= set(range(1, 29)) and 32 not in numbers


def is_monthly(dates: Dates) -> bool:
    """Tell whether the rows are months. Dates that fall on the first of each count as such."""
    return bool((dates.day <= 1).mean() > 0.9 and (dates.month != ABSENT).all())


def spread(dates: Dates, crosstab: Crosstab) -> Dates:
    """Return the date of every cell, row by row."""
    cells = dates[np.repeat(np.arange(len(dates.year)), len(crosstab.columns))]
    getattr(cells, crosstab.part)[:] = np.tile(crosstab.numbers, len(dates.year))
    if crosstab.part == "month":  # a hydrological year runs on into the next
        cells.year += np.tile(np.cumsum(np.diff(crosstab.numbers, prepend=0) < 0), len(dates.year))
    return cells

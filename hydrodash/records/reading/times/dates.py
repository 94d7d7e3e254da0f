"""Cells to the fields of dates, and the order of day and month."""

import datetime as dt
import re
from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from hydrodash.messages import N_, Message, Notice
from hydrodash.records.reading.cells.grid import Array, Grid, Words
from hydrodash.records.reading.cells.shapes import TimeShape, classify
from hydrodash.records.reading.found import DateOrder, Option, Question
from hydrodash.records.reading.notes import Notes

FIRST_YEAR, LAST_YEAR = 1700, 2200
DAY_SECONDS = 86_400
ABSENT, INVALID = -1, -2
NO_ZONE = np.iinfo(np.int32).min
ORDER_NAMES: dict[DateOrder, str] = {
    "dmy": N_("day first"),
    "mdy": N_("month first"),
    "ymd": N_("year first"),
}


@dataclass(frozen=True)
class OrderHint:
    """What a header says of the order of day and month."""

    heading: str  # of the date column: Fecha (dd/mm/aaaa)
    day_columns: bool  # then each row's date is the first of a month

    def order(self, dates: "Dates") -> str:
        if self.day_columns and (dates.day == 1).all() != (dates.month == 1).all():
            return "dmy" if (dates.day == 1).all() else "mdy"
        letters = re.findall(r"(d|j|m|y|a)\1", self.heading.lower())
        return "".join(dict.fromkeys(letters)).translate(str.maketrans("ja", "dy"))


@dataclass
class Dates:
    """The fields of dates, an array each. A field that the file does not give is ABSENT."""

    year: Array
    month: Array
    day: Array
    second: Array  # of the day; 24:00 is kept as such
    zone: Array  # seconds east of UTC, or NO_ZONE
    unordered: Array  # day and month are still as written, the first number in `day`

    @classmethod
    def blank(cls, count: int) -> Self:
        year, month, day, second = (np.full(count, ABSENT, np.int32) for _ in range(4))
        return cls(year, month, day, second, np.full(count, NO_ZONE, np.int32), np.zeros(count, bool))

    def __getitem__(self, at: Array | slice) -> Self:
        return type(self)(*(getattr(self, field.name)[at] for field in fields(self)))

    def set_days(self, at: Array, days: Array) -> None:
        """Set year, month and day from datetime64 days."""
        months = days.astype("M8[M]")
        self.year[at] = 1970 + months.astype(int) // 12
        self.month[at] = 1 + months.astype(int) % 12
        self.day[at] = 1 + (days - months).astype(int)

    def days(self) -> Array:
        """Return datetime64 days, with NaT where there is no such date. A month stands for its first day."""
        month = np.where(self.month == ABSENT, 1, self.month)
        day = np.where(self.day == ABSENT, 1, self.day)
        months = (12 * (self.year - 1970) + month - 1).astype("M8[M]")
        days = months.astype("M8[D]") + (day - 1).astype("m8[D]")
        real = (self.year >= FIRST_YEAR) & (self.year <= LAST_YEAR) & (month >= 1) & (month <= 12)
        real &= (day >= 1) & (days < (months + 1).astype("M8[D]")) & (self.second != INVALID)
        days[~real] = np.datetime64("NaT")
        return days


def parse_dates(words: Words, codes: Array) -> Dates:
    """Parse cells into dates. Those that are no date or time leave every field absent."""
    dates = Dates.blank(len(codes))
    for shape, at in words.by_shape(codes):
        if form := classify(shape).time:
            characters = words.text[codes[at]].astype(f"U{len(shape)}").view(np.int32).reshape(len(at), -1)
            _fill(dates, at, form, characters[:, [i for i, c in enumerate(shape) if c == "9"]] - ord("0"))
    return dates


def _fill(dates: Dates, at: Array, form: TimeShape, digits: Array) -> None:
    part = {name: digits[:, span] @ 10 ** np.arange(len(span))[::-1] for name, span in form.digits.items()}
    dates.year[at] = part.get("year", ABSENT)
    if len(form.digits.get("year", ())) == 4:
        dates.year[at[part["year"] < 100]] = INVALID
    dates.month[at] = form.month or part.get("month", part.get("next", ABSENT))
    dates.day[at] = part.get("day", part.get("first", ABSENT))
    dates.unordered[at] = "first" in part
    if "hour" in part:
        hour, minute, second = part["hour"], part.get("minute", 0), part.get("second", 0)
        if form.half_day:
            hour = np.where(hour > 12, hour, hour % 12 + 12 * (form.half_day == "p"))
        total = 3600 * hour + 60 * minute + second
        dates.second[at] = np.where((total <= DAY_SECONDS) & (minute < 60) & (second <= 60), total, INVALID)
    if form.zone_sign is not None:
        offset = 3600 * part.get("zone_hour", 0) + 60 * part.get("zone_minute", 0)
        dates.zone[at] = form.zone_sign * offset
        dates.second[at[np.broadcast_to(offset > 14 * 3600, at.shape)]] = INVALID


def dates_from_serials(dates: Dates, at: Array, serials: Array) -> None:
    """Read a spreadsheet's dates, which count days from 30 December 1899."""
    days, seconds = np.divmod(np.round(serials * DAY_SECONDS).astype(np.int64), DAY_SECONDS)
    if np.all((seconds + 5) % 60 <= 10):  # whole minutes, written with too few decimals
        days, seconds = np.divmod(np.round(serials * 1440).astype(np.int64) * 60, DAY_SECONDS)
    dates.set_days(at, np.datetime64("1899-12-30") + days.astype("m8[D]"))
    dates.second[at] = seconds if seconds.any() else ABSENT


def dates_from_digits(numbers: Array) -> Dates:
    """Read 198005, 19800501, 1980050112 and so on; or 01051980, whose order is still open."""
    dates = Dates.blank(len(numbers))
    digits = np.nan_to_num(np.clip(numbers, 0, 1e15)).astype(np.int64)
    if len(digits) and 10**11 < np.median(digits) < 4 * 10**12 and not (digits % 1000).any():
        as_minutes = (digits // 10**4 % 100 <= 31) & (digits // 10**6 % 100 <= 12) & (digits < 10**12)
        digits = digits if as_minutes.all() else digits // 1000  # milliseconds since 1970
    hourly = (digits % 100 <= 24) & (digits // 100 % 100 <= 31) & (digits // 10**4 % 100 <= 12)
    if len(digits) and 10**8 < np.median(digits) < 4 * 10**9 and hourly.mean() < 0.5:  # seconds since 1970
        days, dates.second[:] = np.divmod(np.minimum(digits, 10**10), DAY_SECONDS)
        dates.set_days(np.arange(len(digits)), days.astype("M8[D]"))
        dates.zone[:] = 0
        return dates
    for extra, (hours, minutes) in {2: (1, 0), 4: (100, 1), 6: (10_000, 100)}.items():
        timed = (digits >= 10 ** (7 + extra)) & (digits < 10 ** (8 + extra))
        digits[timed], clock = np.divmod(digits[timed], 10**extra)
        hour, minute = clock // hours, clock % hours // max(minutes, 1)
        dates.second[timed] = np.where((hour <= 24) & (minute < 60), 3600 * hour + 60 * minute, INVALID)
    digits[digits >= 10**8] = 0
    monthly = digits < 10**6
    dates.year[:] = np.where(monthly, digits // 100, digits // 10_000)
    dates.month[:] = np.where(monthly, digits % 100, digits // 100 % 100)
    dates.day[:] = np.where(monthly, ABSENT, digits % 100)
    year_last = (digits % 10_000 >= FIRST_YEAR) & (digits % 10_000 <= LAST_YEAR) & ~monthly
    if year_last.sum() > len(digits) / 2:
        dates.year[:], dates.month[:], dates.day[:] = digits % 10_000, digits // 10_000 % 100, digits // 10**6
        dates.unordered[:] = True
    return dates


def settle_dates(dates: Dates, grid: Grid, rows: Array, column: int, hint: OrderHint, notes: Notes) -> Dates:
    """Put day and month in order and complete two-digit years."""
    if dates.unordered.any():
        dates = _settle_order(dates, grid, rows, column, hint, notes)
    short = (dates.year >= 0) & (dates.year < 100)
    dates = _with_centuries(dates, notes.choices.first_year)
    if short.any():
        first = int(dates.year[short].min())
        years = sorted({first, *range(1800 + first % 100, dt.date.today().year + 1, 100)})
        notes.ask(
            year_question(years, first),
            Notice(
                "two_digit_years",
                "The years have two digits. The record was taken to start in {year}.",
                year=first,
            ),
        )
    return dates


def year_question(years: Iterable[int], chosen: int) -> Question:
    options = tuple(Option(year, Message("{year}", year=year)) for year in years)
    return Question("first_year", Message("In which year does the record start?"), options, chosen)


def _with_centuries(dates: Dates, first_year: int | None) -> Dates:
    """Give two-digit years their centuries.

    The record is taken to be in one piece, and to end no later than next year.
    """
    short = (dates.year >= 0) & (dates.year < 100)
    if not short.any():
        return dates
    seen = np.flatnonzero(np.bincount(dates.year[short]))
    gaps = np.diff(seen, append=seen[0] + 100)
    start, span = seen[(gaps.argmax() + 1) % len(seen)], 100 - gaps.max()
    if first_year is None:
        full = dates.year[dates.year >= FIRST_YEAR]
        latest = int(np.median(full)) + 50 if len(full) else dt.date.today().year + 1 - span
        first_year = latest - (latest - start) % 100
    return replace(dates, year=np.where(short, first_year + (dates.year - first_year) % 100, dates.year))


def _in_order(dates: Dates, order: DateOrder) -> Dates:
    at = dates.unordered
    if order == "mdy":
        dates = replace(
            dates, day=np.where(at, dates.month, dates.day), month=np.where(at, dates.day, dates.month)
        )
    elif order == "ymd":
        dates = replace(
            dates, day=np.where(at, dates.year, dates.day), year=np.where(at, dates.day, dates.year)
        )
    return replace(dates, unordered=np.zeros_like(at))


def _regularity(days: Array) -> float:
    """Return the share of steps from row to row that are the commonest one; all months count as equal."""
    steps = np.abs(np.diff(days[~np.isnat(days)]).astype(np.int64))
    steps = steps[steps > 0]
    steps[(steps >= 28) & (steps <= 31)] = 30
    return float(np.bincount(steps).max() / len(steps)) if len(steps) else 0.0


def _settle_order(dates: Dates, grid: Grid, rows: Array, column: int, hint: OrderHint, notes: Notes) -> Dates:
    # One row of each run of equal dates is evidence enough.
    changes = np.flatnonzero(np.diff(10_000 * dates.year + 100 * dates.month + dates.day, prepend=-1))
    sample = dates[changes]
    sample.second[:] = ABSENT
    sample.year[sample.year == ABSENT] = 2000
    orders: list[DateOrder] = ["dmy", "mdy"]
    if np.all(dates.year[dates.unordered] < 100) and np.all(dates.year[dates.unordered] >= 0):
        orders.append("ymd")
    days = {
        order: _with_centuries(_in_order(sample, order), notes.choices.first_year).days() for order in orders
    }
    real = {order: int((~np.isnat(days[order])).sum()) for order in orders}
    regularity = {order: _regularity(days[order]) for order in orders}
    if "ymd" in orders and regularity["ymd"] < max(regularity.values()) and notes.choices.date_order != "ymd":
        real["ymd"] = -1
    possible = [order for order in orders if real[order] == max(real.values())]
    if real[possible[0]] <= 0:
        return _in_order(dates, possible[0])

    stated = [order for order in possible if order == hint.order(sample)]
    spans = {order: (np.nanmin(days[order]), np.nanmax(days[order])) for order in possible}
    best = min(stated or possible, key=lambda order: (-regularity[order], spans[order][1] - spans[order][0]))
    chosen = notes.choices.date_order if notes.choices.date_order in possible else best
    differing = [order for order in possible if not np.array_equal(days[order], days[chosen], equal_nan=True)]
    first = int(dates.unordered.argmax())
    example = {"text": grid.text(rows[first], column), "place": grid.place(rows[first], column)}
    if differing and not stated:
        _ask_order(
            chosen, {order: (low.item(), high.item()) for order, (low, high) in spans.items()}, example, notes
        )
    elif not differing and notes.choices.date_order not in (None, *possible):
        notes.warn(
            Notice(
                "date_order_overruled",
                "The dates can only be read {order}, so the order that was chosen was not used.",
                order=Message(ORDER_NAMES[chosen]),
            )
        )
    notes.date_order = chosen
    settled = _in_order(dates, chosen)
    _undo_swaps(settled, dates.unordered, grid, rows, column, notes)
    return settled


def _ask_order(
    chosen: DateOrder,
    spans: dict[DateOrder, tuple[dt.date, dt.date]],
    example: dict[str, object],
    notes: Notes,
) -> None:
    labels = {
        order: Message(
            "{order}: {first} to {last}", order=Message(ORDER_NAMES[order]), first=first, last=last
        )
        for order, (first, last) in spans.items()
    }
    options = tuple(Option(order, label) for order, label in labels.items())
    notes.ask(
        Question(
            "date_order", Message("How is the date “{text}” written?", text=example["text"]), options, chosen
        ),
        Notice(
            "ambiguous_date_order",
            "The file does not settle whether the day or the month comes first in “{text}” ({place}). "
            "Read as {reading}. Choose the other date order if that is wrong.",
            reading=labels[chosen],
            **example,
        ),
    )


def _undo_swaps(dates: Dates, typed: Array, grid: Grid, rows: Array, column: int, notes: Notes) -> None:
    """Swap days 1 to 12 back, where a spreadsheet set to another country took them for months."""
    converted = ~typed & (dates.day >= 1)
    if not converted.any() or dates.day[converted].max() > 12 or dates.day[typed].min() <= 12:
        return
    swapped = _in_order(replace(dates, unordered=converted), "mdy")
    if _regularity(swapped.days()) > _regularity(dates.days()):
        dates.day, dates.month = swapped.day, swapped.month
        notes.warn_of_cells(_swapped, grid, rows[converted & (dates.day != dates.month)], column)


def _swapped(**cells: object) -> Notice:
    return Notice(
        "swapped_dates",
        "A spreadsheet had swapped day and month in dates such as “{text}” ({place}). They were put back in "
        "line with the rows around them. Rows: {count:,}.",
        **cells,
    )

"""What reading a file gives, and the choices that settle what the file leaves open."""

from dataclasses import dataclass
from typing import Literal

import pandas as pd

from hydrodash.messages import Message, Notice
from hydrodash.records.project import Kind, Sampling

DateOrder = Literal["dmy", "mdy", "ymd"]
DecimalMark = Literal["point", "comma"]
Blanks = Literal["missing", "zero"]
Totals = Literal["running", "steps"]
UtcDay = Literal["next", "written"]
SamplingChoice = Literal["auto", "instant", "mean", "mean_before"]
Repeats = Literal["first", "last", "mean", "sum", "missing"]


@dataclass(frozen=True)
class Choices:
    """A user's answers. None leaves the matter to the file, or to a guess that is reported."""

    date_order: DateOrder | None = None
    decimal: DecimalMark | None = None
    repeats: Repeats | None = None  # which of several different values for one date
    encoding: str | None = None
    sheet: str | None = None  # one sheet of a workbook, or one file of a zip; None reads all
    first_year: int | None = None  # for tables that give no year, or only its last two digits
    blanks: Blanks | None = None  # in a record of rain that has no zeros
    tip_mm: float | None = None  # rain per tip, for logs that only count tips
    totals: Totals | None = None  # whether rain that hardly ever falls is a running total
    zone: str | None = None  # of times that carry none: UTC-06:00, Europe/Madrid, or "none"
    utc_day: UtcDay | None = None  # the date of daily values that are stamped late in the day in UTC
    sampling: SamplingChoice | None = None  # of flows or levels that are days apart


@dataclass(frozen=True)
class Option:
    value: str | int | float
    label: Message


@dataclass(frozen=True)
class Question:
    """Something that the file leaves open. Read it again with `Choices(**{key: option.value})`.

    A question stays in the list once it is answered, so that the answer can be changed.
    """

    key: str  # a field of Choices
    text: Message
    options: tuple[Option, ...]
    chosen: str | int | float  # the value that this reading used


@dataclass(frozen=True, eq=False)
class FoundSeries:
    """One series, at the file's own step and in its own unit."""

    name: str  # unique in the file; the column's heading when that is enough
    values: pd.Series  # float64 on a sorted, unique DatetimeIndex; NaN is missing, -0.0 a trace
    kind: Kind | None = None
    unit: str | None = None
    station_code: str = ""
    station_name: str = ""
    variable: str = ""  # as the file words it
    unrelated: bool = False  # known to be none of the kinds: pressure, wind, a count of days
    tips: bool = False  # one row per tip of a bucket: the time between rows is dry, not missing
    latitude: float | None = None
    longitude: float | None = None
    elevation_m: float | None = None
    area_km2: float | None = None
    modelled_by: str = ""  # the weather model that the values come from; empty for measurements
    sampling: Sampling = ""  # what a flow or level stands for, where values are days apart


@dataclass(frozen=True, eq=False)
class Reading:
    series: tuple[FoundSeries, ...]  # never empty, and each has a valid value
    encoding: str | None  # None for a workbook
    layouts: tuple[Message, ...]  # in words, such as "a row per date"; several if sheets differ
    date_order: DateOrder | None  # None where the dates leave no room for doubt
    sheets: tuple[str, ...] = ()  # all that the workbook or zip holds
    notices: tuple[Notice, ...] = ()  # an unanswered question has one too
    questions: tuple[Question, ...] = ()
    zone: str | None = None  # the time zone that was given to times written without one

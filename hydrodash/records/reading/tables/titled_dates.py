"""The year or month of a table whose rows and headings do not give one."""

import datetime as dt
from pathlib import PurePath

import numpy as np

from hydrodash.messages import InputError, Message, Notice
from hydrodash.records.reading.notes import Notes
from hydrodash.records.reading.tables.blocks import Block
from hydrodash.records.reading.times.crosstabs import (
    Crosstab,
)
from hydrodash.records.reading.times.dates import ABSENT, Dates, year_question
from hydrodash.records.reading.vocabulary.metadata import year_and_month
from hydrodash.records.reading.vocabulary.words import fold


def complete_dates(
    dates: Dates, crosstab: Crosstab | None, block: Block, place: Message, notes: Notes
) -> None:
    """Fill in `dates` from the block's titles. `place` is where its first date stands."""
    metadata, part = block.metadata, crosstab.part if crosstab else None
    if part == "year" and (dates.day != ABSENT).any():  # "Jan 15" looks like a month and a year
        dates.day = np.where(dates.day == ABSENT, dates.year % 100, dates.day)
    if part != "month" and (dates.month == ABSENT).all() and (part == "day" or (dates.day != ABSENT).any()):
        if metadata.month is None:
            raise InputError(
                "The days that start at {place} have no month. Add a column for it, or a title such as "
                "“May 1980”.",
                place=place,
            )
        dates.month[:] = metadata.month
    if part != "year" and (dates.year == ABSENT).all():
        dates.year[:] = metadata.year or _stand_in_year(place, notes)
        if part != "month":
            dates.year += np.cumsum(np.diff(dates.month, prepend=0) < -6, dtype=np.int32)
    if crosstab and part == "month" and (np.diff(crosstab.numbers) < 0).any():
        words = fold(" ".join([metadata.title, *(heading.label for heading in block.headings)]))
        if crosstab.numbers[0] == 10 and "water year" in words:  # named after the year in which it ends
            dates.year -= 1
        notes.warn(
            Notice(
                "hydrological_year",
                "The months run over a new year. The first was taken to start on {date}.",
                date=dt.date(max(1, dates.year[0]), crosstab.numbers[0], 1),
            )
        )


def _stand_in_year(place: Message, notes: Notes) -> int:
    year = notes.choices.first_year or year_and_month(PurePath(notes.file_name).stem.replace("_", " "))[0]
    if year is None:
        raise InputError(
            "The table that starts at {place} has no year. Add it to the title, to the sheet's name or "
            "to the file's name.",
            place=place,
        )
    notes.ask(
        year_question(range(year - 1, year + 2), year),
        Notice(
            "year_from_name",
            "The table at {place} has no year. {year} was taken from the file's name.",
            place=place,
            year=year,
        ),
    )
    return year

"""Segments are joined into series, in order of time and with one value a stamp."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pandas as pd

from hydrodash.core.progress import Progress
from hydrodash.messages import Message, Notice
from hydrodash.records.reading.cells.grid import Array
from hydrodash.records.reading.found import FoundSeries
from hydrodash.records.reading.limits import check_series_count, check_value_count
from hydrodash.records.reading.notes import Notes
from hydrodash.records.reading.series.codes import clear_codes, settle_blanks
from hydrodash.records.reading.series.naming import named, with_station
from hydrodash.records.reading.series.repeats import without_repeats
from hydrodash.records.reading.series.sampling import sampling_of
from hydrodash.records.reading.series.segments import Segment
from hydrodash.records.reading.series.stamps import stamps_of
from hydrodash.records.reading.series.stations import records_of, report_similar_names, station_key
from hydrodash.records.reading.series.strays import rows_in_order
from hydrodash.records.reading.series.tips import is_sporadic, tip_depths
from hydrodash.records.reading.series.totals import amounts_per_step
from hydrodash.records.reading.times.dates import DAY_SECONDS
from hydrodash.records.reading.vocabulary.legends import declared_codes
from hydrodash.records.reading.vocabulary.variables import Variable
from hydrodash.records.reading.vocabulary.words import plain

_HIGHEST_MEAN_RATE = {"mm/day": 30, "in/day": 1.2}  # of rain or PET, over a whole record


def assemble(segments: list[Segment], notes: Notes, progress: Progress) -> list[FoundSeries]:
    """Join the segments of each station and variable, and name the series that result."""
    several_sheets = len({segment.sheet for segment in segments}) > 1
    segments = [with_station(segment, several_sheets) for segment in segments]
    groups: dict[object, list[Segment]] = defaultdict(list)
    for segment in segments:
        station = station_key(segment, exact=bool(notes.headings))
        groups[segment.variable(notes.file_name), station, plain(segment.heading), segment.column].append(
            segment
        )
    check_series_count(len(groups))
    found = []
    for index, group in enumerate(groups.values()):
        progress(index / len(groups))
        for record in records_of(group, notes):
            if series := _series(record, notes):
                found.append((series, record[0].sheet))
            else:
                notes.empty.append(record[0].heading)
    report_similar_names([series for series, _ in found], notes)
    return named(found, notes.file_name)


def _series(record: list[Segment], notes: Notes) -> FoundSeries | None:
    first, variable = record[0], record[0].variable(notes.file_name)
    metadata = first.metadata
    name = first.heading or metadata.name or metadata.code or notes.file_name
    values, blanks, days, seconds, zones, lines = (
        np.concatenate([getattr(segment, part) for segment in record])
        for part in ("values", "blanks", "days", "seconds", "zones", "lines")
    )
    codes = declared_codes(first.description)
    for segment in record:
        codes |= segment.metadata.codes
    clear_codes(values, variable.kind, codes, notes)
    if variable.kind == "rain":
        settle_blanks(values, blanks, days, name, notes)
    valid = ~np.isnan(values)
    if not valid.any():
        return None
    check_value_count(name, int(valid.sum()))
    time = stamps_of(days, seconds, zones, valid, lines, metadata, name, notes)
    stamps, values, lines = time.seconds, values[valid] / variable.divisor, lines[valid]
    _report_scale(variable, name, notes)
    order = rows_in_order(stamps, lines, name, notes)
    stamps, values, lines = stamps[order], values[order], lines[order]

    kind, unit, tips = variable.kind, variable.unit, None
    if kind in ("rain", None) and not variable.unrelated and is_sporadic(stamps):
        tips = tip_depths(values, unit is not None, notes)
    if tips:
        values, kind, unit = tips[0], "rain", "mm" if tips[1] else unit
        notes.describe(Message("a row per tip of a bucket"))
    elif first.counts_tips:
        return None
    stamps, values = without_repeats(stamps, values, lines, name, tips is not None, notes)
    if not tips and kind in ("rain", "pet", None) and not variable.unrelated:
        stamps, values = amounts_per_step(stamps, values, kind, first.description, name, notes)
    if not len(stamps):
        return None
    index = pd.DatetimeIndex((1_000_000 * stamps).view("M8[us]"))
    return FoundSeries(
        "",
        pd.Series(values, index if time.zone is None else index.tz_localize("UTC").tz_convert(time.zone)),
        kind,
        _unit_at_step(replace(variable, kind=kind, unit=unit), stamps, values, first, name, notes),
        metadata.code,
        metadata.name,
        first.heading,
        variable.unrelated,
        tips is not None,
        metadata.latitude,
        metadata.longitude,
        metadata.elevation_m,
        metadata.area_km2,
        metadata.modelled_by,
        sampling_of(first, replace(variable, kind=kind), stamps, name, notes),
    )


def _report_scale(variable: Variable, name: str, notes: Notes) -> None:
    if variable.scaled_by_note:
        notes.warn(
            Notice(
                "scaled_values",
                "The values of {name} were divided by {divisor:,}, as a title or note of the file says.",
                name=name,
                divisor=int(variable.divisor),
            )
        )


def _unit_at_step(
    variable: Variable, stamps: Array, values: Array, first: Segment, name: str, notes: Notes
) -> str | None:
    """A daily rate at a daily step is a depth. So is a month's total that is labelled as a daily rate."""
    unit = variable.unit
    if unit not in _HIGHEST_MEAN_RATE or len(stamps) < 2:
        return unit
    depth, shortest_days = unit.removesuffix("/day"), np.diff(stamps).min() / DAY_SECONDS
    summed = re.search(r"\b(sum|suma|soma|summe|somme)\b", plain(first.description))
    too_high = values.mean() > _HIGHEST_MEAN_RATE[unit]
    if shortest_days >= 28 and variable.kind in ("rain", "pet") and (summed or too_high):
        notes.warn(
            Notice(
                "totals_labelled_as_rate",
                "{name} is labelled {unit}, but its name or its size shows totals of each step. It was read "
                "in {depth}; change the unit if that is wrong.",
                name=name,
                unit=unit,
                depth=depth,
            )
        )
        return depth
    return depth if shortest_days == 1 else unit

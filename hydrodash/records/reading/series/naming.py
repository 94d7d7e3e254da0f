"""Series get their stations and their names from headings, sheets and the file's name."""

import re
from collections import Counter
from dataclasses import replace
from pathlib import PurePath

from hydrodash.records.reading.found import FoundSeries
from hydrodash.records.reading.series.segments import Segment
from hydrodash.records.reading.vocabulary.metadata import year_and_month
from hydrodash.records.reading.vocabulary.variables import Variable, station_in, variable_of
from hydrodash.records.reading.vocabulary.words import Role, month_of, role_of


def with_station(segment: Segment, several_sheets: bool) -> Segment:
    """Find where the file states no station, take one from the heading or from the sheet's name."""
    metadata, label, sheet = segment.metadata, segment.label, segment.sheet
    if metadata.code or metadata.name:
        return segment
    is_symbol = variable_of(segment.legend_entry) != Variable() and not re.search(r"\d{3}", label)
    names_none = label.startswith("#") or variable_of(label).unrelated or role_of(label) is Role.VALUE
    name = "" if is_symbol or names_none else station_in(label)
    if not name and sheet and (several_sheets or year_and_month(sheet)[0] is None):
        words = re.split(r"[\s_]+", re.sub(r"(?<!\d)(1[789]|20)\d\d([-/]\d\d(\d\d)?)?(?!\d)", " ", sheet))
        name = station_in(" ".join(word for word in words if not month_of(word)))
        name = "" if re.fullmatch(r"(?i)(sheet|hoja|planilha|a[ñn]o|year)? ?\d?\d?", name) else name
    return replace(segment, metadata=replace(metadata, name=name))


def named(found: list[tuple[FoundSeries, str]], file_name: str) -> list[FoundSeries]:
    """Name each series by its heading, and add as much of its station or sheet as tells it apart."""
    one_heading = len({series.variable for series, _ in found}) == 1
    headings = Counter(series.variable for series, _ in found)
    names = []
    for series, _ in found:
        station, label = series.station_name or series.station_code, series.variable
        if label and (headings[label] == 1 or station in label):
            names.append(label)
        else:
            both = f"{station}: {label}" if label and not one_heading else station
            names.append(both or PurePath(file_name).stem)
    details = [(sheet, series.station_code, series.kind) for series, sheet in found]
    for level in zip(*details, strict=True):
        variants = Counter(name for name, _ in set(zip(names, level, strict=True)))
        names = [
            f"{name} ({detail})" if detail and variants[name] > 1 else name
            for name, detail in zip(names, level, strict=True)
        ]
    taken: Counter[str] = Counter()
    result = []
    for name, (series, _) in zip(names, found, strict=True):
        unique = name
        while taken[unique]:
            taken[name] += 1
            unique = f"{name} ({taken[name]})"
        taken[unique] += 1
        result.append(replace(series, name=unique, values=series.values.rename(unique)))
    return result

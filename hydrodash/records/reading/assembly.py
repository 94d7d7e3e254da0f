"""Pieces joined into named series, in order of time and with one value a stamp."""

import datetime as dt
import re
from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import PurePath

import numpy as np
import pandas as pd

from hydrodash.core.progress import Progress
from hydrodash.messages import InputError, Message, Notice
from hydrodash.records.reading.about import year_and_month
from hydrodash.records.reading.dates import DAY_SECONDS, NO_ZONE
from hydrodash.records.reading.found import FoundSeries
from hydrodash.records.reading.grid import Array
from hydrodash.records.reading.limits import check_series_count, check_value_count
from hydrodash.records.reading.notes import Notes
from hydrodash.records.reading.pieces import Piece
from hydrodash.records.reading.repeats import without_repeats
from hydrodash.records.reading.tips import is_sporadic, tip_depths
from hydrodash.records.reading.values import clear_codes, settle_blanks
from hydrodash.records.reading.variables import Variable, station_in, variable_of
from hydrodash.records.reading.words import Role, month_of, plain, role_of


def assemble(pieces: list[Piece], notes: Notes, progress: Progress) -> list[FoundSeries]:
    several_sheets = len({piece.sheet for piece in pieces}) > 1
    groups: dict[object, list[Piece]] = defaultdict(list)
    for piece in pieces:
        piece = _with_station(piece, several_sheets, notes)
        variable = _variable(piece, notes)
        groups[variable, piece.about.code, piece.about.name, plain(_label(piece)), piece.column].append(piece)
    check_series_count(len(groups))
    found = []
    for index, group in enumerate(groups.values()):
        progress(index / len(groups))
        for run in _without_overlap(group):
            if series := _series(run, notes):
                found.append((series, run[0]))
            else:
                notes.empty.append(_label(run[0]))
    return _named(found, notes)


def _label(piece: Piece) -> str:
    variable = piece.about.variable
    return piece.label or (piece.about.legend.get(variable, variable) if variable.isdigit() else variable)


def _variable(piece: Piece, notes: Notes) -> Variable:
    about = piece.about
    label = f"{_label(piece)} ({about.unit})" if about.unit else _label(piece)
    described = f"{label} {about.legend.get(plain(_label(piece)), '')}".strip()
    stated = " ".join(
        text for key, text in about.legend.items() if re.search("dat|tipo|type|seri|param", key)
    )
    names = (PurePath(name).stem for name in (piece.sheet, notes.file_name))
    return variable_of(described, about.variable, *about.title.split("\n"), stated, *names)


def _with_station(piece: Piece, several_sheets: bool, notes: Notes) -> Piece:
    """Without a stated station, a heading or the sheet's name may give one."""
    about = piece.about
    if about.code or about.name:
        return piece
    name = ""
    if not (
        piece.label.startswith("#")
        or variable_of(piece.label).unrelated
        or role_of(piece.label) is Role.VALUE
    ):
        name = station_in(piece.label)
    if not name and piece.sheet and (several_sheets or year_and_month(piece.sheet)[0] is None):
        words = re.split(
            r"[\s_]+", re.sub(r"(?<!\d)(1[789]|20)\d\d([-/]\d\d(\d\d)?)?(?!\d)", " ", piece.sheet)
        )
        name = station_in(" ".join(word for word in words if not month_of(word)))
        name = "" if re.fullmatch(r"(?i)(sheet|hoja|planilha|a[ñn]o|year)? ?\d?\d?", name) else name
    return replace(piece, about=replace(about, name=name))


def _without_overlap(group: list[Piece]) -> list[list[Piece]]:
    """Sheets continue one another, unless they cover the same days: then they are different records."""
    sheets: dict[str, list[Piece]] = defaultdict(list)
    for piece in group:
        sheets[piece.sheet].append(piece)
    if len(sheets) == 1:
        return [group]
    days = [np.unique(np.concatenate([p.days[~np.isnan(p.values)] for p in run])) for run in sheets.values()]
    shared = sum(map(len, days)) - len(np.unique(np.concatenate(days)))
    return list(sheets.values()) if shared > 0.25 * sum(map(len, days)) else [group]


def _series(run: list[Piece], notes: Notes) -> FoundSeries | None:
    first, variable = run[0], _variable(run[0], notes)
    about, name = first.about, _label(first) or first.about.name or first.about.code or notes.file_name
    values, blanks, days, seconds, zones, lines = (
        np.concatenate([getattr(piece, part) for piece in run])
        for part in ("values", "blanks", "days", "seconds", "zones", "lines")
    )
    clear_codes(values, variable.kind, about.missing_codes, notes)
    if variable.kind == "rain":
        settle_blanks(values, blanks, days, name, notes)
    valid = ~np.isnan(values)
    if not valid.any():
        return None
    check_value_count(name, int(valid.sum()))
    values, lines = values[valid] / (10 if variable.in_tenths else 1), lines[valid]
    stamps, zone = _stamps(days[valid], seconds[valid], zones[valid], lines, name)
    if (np.diff(stamps) < 0).any():
        order = np.argsort(stamps, kind="stable")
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
    if not len(stamps):
        return None
    if unit in ("mm/day", "in/day") and len(stamps) > 1 and np.diff(stamps).min() == DAY_SECONDS:
        unit = unit.removesuffix("/day")
    index = pd.DatetimeIndex((1_000_000 * stamps).view("M8[us]"))
    series = pd.Series(values, index if zone is None else index.tz_localize("UTC").tz_convert(zone))
    _check_plausible(series, stamps, kind, name, notes)
    place = about.latitude, about.longitude, about.elevation_m, about.area_km2
    return FoundSeries(
        "",
        series,
        kind,
        unit,
        about.code,
        about.name,
        _label(first),
        variable.unrelated,
        tips is not None,
        *place,
        about.modelled_by,
    )


def _stamps(
    days: Array, seconds: Array, zones: Array, lines: Array, name: str
) -> tuple[Array, dt.tzinfo | None]:
    """Seconds since 1970, in UTC if there is a zone. Daily values at one fixed hour keep only their date."""
    midnights = days.astype(np.int64) * DAY_SECONDS
    seconds = np.maximum(seconds, 0)
    if (seconds == seconds[0]).all() and (len(days) > 1 or not seconds[0]):
        return midnights, None
    zoned = zones != NO_ZONE
    if not zoned.any():
        return midnights + seconds, None
    if not zoned.all():
        raise InputError(
            "{name} has times with a zone (line {zoned}) and without one (line {plain}). Give all of them a "
            "zone, or none.",
            name=name,
            zoned=int(lines[zoned.argmax()]),
            plain=int(lines[zoned.argmin()]),
        )
    fixed = (zones == zones[0]).all() and zones[0] != 0
    return midnights + seconds - zones, dt.timezone(dt.timedelta(seconds=int(zones[0]))) if fixed else dt.UTC


def _check_plausible(series: pd.Series, stamps: Array, kind: str | None, name: str, notes: Notes) -> None:
    gaps = np.diff(stamps)
    for end, gap in ((0, gaps[:1]), (-1, gaps[-1:])) if len(stamps) > 10 else ():
        if gap[0] > max(366 * DAY_SECONDS, 50 * np.median(gaps[:1000])):
            notice = Notice(
                "stray_date",
                "{name} has a lone value on {date}, far from the others. Check that date for a typing error.",
                name=name,
                date=series.index[end].date(),
            )
            notes.warn(notice)
    rises = np.diff(series.to_numpy())
    if kind == "rain" and (rises > 0).sum() > 10 + 20 * (rises < 0).sum():
        notice = Notice(
            "running_total",
            "{name} hardly ever falls, as if it were a running total. Rain must be the amount of each step.",
            name=name,
        )
        notes.warn(notice)


def _named(found: list[tuple[FoundSeries, Piece]], notes: Notes) -> list[FoundSeries]:
    """A series is named by its heading, with as much more as tells it from the others."""
    one_heading = len({series.variable for series, _ in found}) == 1
    headings = Counter(series.variable for series, _ in found)
    names = []
    for series, _ in found:
        station, label = series.station_name or series.station_code, series.variable
        if label and (headings[label] == 1 or station in label):
            names.append(label)
        else:
            both = f"{station}: {label}" if label and not one_heading else station
            names.append(both or PurePath(notes.file_name).stem)
    details = [(piece.sheet, series.station_code, series.kind) for series, piece in found]
    for level in zip(*details, strict=True):
        variants = Counter(name for name, _ in set(zip(names, level, strict=True)))
        names = [
            f"{name} ({detail})" if detail and variants[name] > 1 else name
            for name, detail in zip(names, level, strict=True)
        ]
    taken: Counter[str] = Counter()
    named = []
    for name, (series, _) in zip(names, found, strict=True):
        unique = name
        while taken[unique]:
            taken[name] += 1
            unique = f"{name} ({taken[name]})"
        taken[unique] += 1
        named.append(replace(series, name=unique, values=series.values.rename(unique)))
    return named

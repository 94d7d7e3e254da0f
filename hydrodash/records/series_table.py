"""series.csv of a project folder: a date column, then a column for each station."""

import csv
import io
import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from hydrodash.messages import InputError, Notice
from hydrodash.records.matching import StationIndex
from hydrodash.records.project import Station
from hydrodash.records.reading import Choices, read_file
from hydrodash.records.reading.limits import check_value_count
from hydrodash.records.reading.notes import Notes
from hydrodash.records.reading.series.codes import clear_codes
from hydrodash.records.spreadsheet import as_text, csv_encoding, from_text
from hydrodash.records.steps import step_of
from hydrodash.records.units import parse_unit, unit_of

Columns = dict[str, pd.Series]

_ISO_STAMPS = re.compile(r"(?:\d{4}-\d\d-\d\d(?:[ T]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:\+00:00)?)?\n)*+")
# A folder has no one to ask, and a wrong guess at these would change every result.
_MUST_BE_SETTLED = {"ambiguous_date_order": "date_order", "ambiguous_decimal": "decimal"}


def read_series(
    content: bytes, stations: Mapping[str, Station], choices: Choices
) -> tuple[Columns, list[Notice]]:
    """Each station's series from its first to its last value, and what the reader has to report."""
    columns = _read_plain(content, stations)
    notices: list[Notice] = []
    if columns is None:
        columns, notices = _read_any(content, stations, choices)
    notes = Notes("series.csv", choices)
    series = {}
    for id in stations:
        if id in columns:
            values = columns[id].to_numpy(dtype=float, copy=True)
            clear_codes(values, stations[id].kind, (), notes)
            valid = np.flatnonzero(~np.isnan(values))
            check_value_count(id, len(valid))
            if len(valid):
                one = pd.Series(values, columns[id].index.rename(None), name=id).iloc[
                    valid[0] : valid[-1] + 1
                ]
                # The rows of a finer series in the same table are not gaps in this one.
                series[id] = (
                    one if len(valid) == len(one) or step_of(one) == step_of(one.index) else one.dropna()
                )
    return series, [*notices, *notes.notices]


def _read_plain(content: bytes, stations: Mapping[str, Station]) -> Columns | None:
    """Quickly, if the table is as `write_series` makes it. None if anything is out of the ordinary."""
    head, _newline, body = content.partition(b"\n")
    try:
        date, *headings = next(csv.reader([head.decode("utf-8-sig")]))
    except (ValueError, csv.Error):
        return None
    ids = [from_text(heading) for heading in headings]
    if date != "date" or len(set(ids)) < len(ids) or not stations.keys() >= set(ids):
        return None
    if not body.strip():
        return {}
    try:
        types = {0: object} | dict.fromkeys(range(1, len(ids) + 1), float)
        table = pd.read_csv(io.BytesIO(body), header=None, dtype=types, na_values=[""], keep_default_na=False)
        stamps = table.pop(0)
        regular = table.shape[1] == len(ids) and body.count(b",") == table.size and body.isascii()
        if not (regular and b"\0" not in body and _ISO_STAMPS.fullmatch("\n".join([*stamps, ""]))):
            return None
        zoned = stamps.str.endswith("+00:00").to_numpy() if b"+00:00" in body else np.zeros(len(stamps), bool)
        parts = [
            table[rows].set_axis(pd.DatetimeIndex(pd.to_datetime(stamps[rows], format="ISO8601", utc=utc)))
            for rows, utc in ((~zoned, False), (zoned, True))
            if rows.any()
        ]
    except (ValueError, TypeError, IndexError):
        return None
    if not all(part.index.is_monotonic_increasing and part.index.is_unique for part in parts):
        return None
    found = [(ids[at - 1], column) for part in parts for at, column in part.items() if column.notna().any()]
    return dict(found) if len(dict(found)) == len(found) else None


def _read_any(
    content: bytes, stations: Mapping[str, Station], choices: Choices
) -> tuple[Columns, list[Notice]]:
    reading = read_file("series.csv", content, choices, headings=[*stations, *map(as_text, stations)])
    questions = {question.key: question for question in reading.questions}
    for notice in reading.notices:
        if key := _MUST_BE_SETTLED.get(notice.code):
            raise InputError(
                "{cause} To settle it, put one of these lines at the top of project.toml: {lines}",
                cause=notice,
                lines=[f'{key} = "{option.value}"' for option in questions[key].options],
            )
    columns = {
        from_text(found.name): found.values for found in reading.series if from_text(found.name) in stations
    }
    index, strays = StationIndex(s for s in stations.values() if s.id not in columns), []
    for found in reading.series:
        if from_text(found.name) in stations:
            continue
        station = index.find(found.name, found.station_code, found.name.partition("(")[0])
        unit = station and parse_unit(found.unit or unit_of(station), station.kind)
        if station and station.id not in columns and unit == unit_of(station):
            columns[station.id] = found.values
        else:
            strays.append(found.name)
    if not columns:
        raise InputError(
            "No column is headed by a station's id. The columns are {columns}; the ids are {ids}.",
            columns=strays[:10],
            ids=list(stations)[:10],
        )
    notices = list(reading.notices)
    if strays:
        notices.append(
            Notice(
                "unknown_columns",
                "These columns of series.csv match no station's id and unit, and were left out: {columns}.",
                columns=strays[:10],
            )
        )
    return columns, notices


def write_series(series: Mapping[str, pd.Series], path: Path) -> None:
    """Rows without a time zone come first; zoned rows follow, in UTC."""
    parts = []
    for zoned in (False, True):
        chosen = {
            as_text(id): one.tz_convert("UTC") if zoned else one
            for id, one in series.items()
            if (one.index.tz is not None) == zoned
        }
        if chosen:
            table = pd.concat(chosen, axis=1, sort=True)
            parts.append(table.set_axis(table.index.astype(str)))
    table = pd.concat(parts) if parts else pd.DataFrame()
    table.to_csv(path, index_label="date", lineterminator="\n", encoding=csv_encoding("".join(series)))

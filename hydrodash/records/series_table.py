"""series.csv of a project folder: a date column, then a column for each station."""

import csv
import io
import re
from collections.abc import Iterator, Mapping
from itertools import pairwise
from pathlib import Path
from typing import Any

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

_BLOCK_CELLS = 300_000
_ISO_STAMPS = re.compile(r"(?:\d{4}-\d\d-\d\d(?:[ T]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:\+00:00)?)?\n)*+")
# A folder has no one to ask, and a wrong guess at these would change every result.
_MUST_BE_SETTLED = {"ambiguous_date_order": "date_order", "ambiguous_decimal": "decimal"}


def read_series(
    content: bytes, stations: Mapping[str, Station], choices: Choices
) -> tuple[Columns, list[Notice]]:
    """Read each station's series from its first to its last value, and what the reader has to report."""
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
    """Read a table quickly if it is as `write_series` makes it.

    Return None if anything is out of the ordinary.
    """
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
    """Write series as one table. Rows without a time zone come first; zoned rows follow, in UTC."""
    ids = sorted(series, key=lambda id: series[id].index.tz is not None)
    with path.open("w", encoding=csv_encoding("".join(ids)), newline="") as file:
        csv.writer(file, lineterminator="\n").writerow(["date", *map(as_text, ids)])
        for zoned in (False, True):
            columns = {
                at: (pd.DatetimeIndex(one.index).to_numpy("datetime64[us]"), one.to_numpy(np.float64))
                for at, one in enumerate(series[id] for id in ids)
                if (one.index.tz is not None) == zoned
            }
            file.writelines(_lines(columns, len(ids), zoned))


def _lines(columns: Mapping[int, tuple[np.ndarray, np.ndarray]], width: int, zoned: bool) -> Iterator[str]:
    """Return the rows of these times and values by column, a block at a time.

    Beside a fine series nearly all cells are empty, so only those with a value are visited.
    """
    times = np.empty(0, "datetime64[us]")
    for stamps, _values in columns.values():
        places = np.searchsorted(times, stamps)
        if (places >= len(times)).any() or (times[places] != stamps).any():
            times = np.sort(np.concatenate([times, stamps]), kind="stable")
            times = times[np.append(True, times[1:] != times[:-1])]
    units: tuple[Any, ...] = ("s", "us") if zoned else ("D", "s", "us")
    unit = next(unit for unit in units if (times.astype(f"datetime64[{unit}]") == times).all())
    commas = np.array(["," * count for count in range(width + 1)], dtype=object)
    height = max(_BLOCK_CELLS // max(width, 10), 1)
    for start in range(0, len(times), height):
        block = times[start : start + height]
        cells = np.full((len(block), width), np.nan)
        for at, (stamps, values) in columns.items():
            within = slice(np.searchsorted(stamps, block[0]), np.searchsorted(stamps, block[-1], "right"))
            cells[np.searchsorted(block, stamps[within]), at] = values[within]
        rows, places = np.nonzero(~np.isnan(cells))
        # By their bits, which tell a trace from zero.
        bits, which = np.unique(cells[rows, places].view(np.int64), return_inverse=True)
        numbers = np.array([*map(repr, bits.view(np.float64).tolist())], dtype=object)
        before = np.where(np.diff(rows, prepend=-1) > 0, -1, np.roll(places, 1))
        filled = (commas[places - before] + numbers[which]).tolist()
        ends = np.searchsorted(rows, np.arange(len(block) + 1))
        last = np.where(np.diff(ends) > 0, np.append(places, 0)[ends[1:] - 1], -1)
        dates, zone = np.datetime_as_string(block, unit).tolist(), "+00:00" * zoned
        yield "".join(
            f"{date.replace('T', ' ')}{zone}{''.join(filled[first:stop])}{rest}\n"
            for date, (first, stop), rest in zip(
                dates, pairwise(ends.tolist()), commas[width - 1 - last], strict=True
            )
        )

"""Stations from and to the cells of a table: stations.csv, an uploaded list, or the grid on the page."""

import codecs
import csv
import datetime as dt
import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, fields, replace
from typing import Any

from hydrodash.messages import N_, InputError, Message
from hydrodash.records.coordinates import check_position, parse_degrees
from hydrodash.records.limits import check_station_count, check_text_length
from hydrodash.records.matching import fold
from hydrodash.records.project import NO_GAUGE, OUTPUT_KINDS, Corrections, Kind, Sampling, Station
from hydrodash.records.reading import decode, read_rows
from hydrodash.records.reading.vocabulary.words import TIME_ROLES, role_of
from hydrodash.records.spreadsheet import as_text, from_text
from hydrodash.records.units import unit_of

Rows = Sequence[tuple[int, list[str]]]  # line number and cells

COLUMNS = ("id", "name", "kind", "latitude", "longitude", "elevation_m", "area_km2", "unit", "source")
_CORRECTIONS = tuple(field.name for field in fields(Corrections))
_FLAGS = ("areal", "modelled")
MONTHLY_FIELDS = {"demand": N_("Demand"), "environmental_flow": N_("Environmental flow")}
_NUMBERS = ("elevation_m", "area_km2", "warning_flow", *_CORRECTIONS)
_OWN_UNITS = {"elevation_m": r"(?<=\d)\s*(m|msnm|masl)$", "area_km2": r"(?<=\d)\s*km[2²]$"}
_NO_VALUE = {"", "-", "--", "na", "n/a", "#n/a", "nan", "null", "none", "nd", "n/d", "s/d", "-999", "-9999"}

_HEADINGS = {
    "id": "code, codigo, cod, station id, station code, codigo estacion, clave",
    "name": "nombre, nome, station name, station, estacion, estacao",
    "kind": "type, tipo, variable, variavel",
    "latitude": "lat, latitud",
    "longitude": "lon, long, lng, longitud",
    "elevation_m": "elevation, altitude, elevacion, altitud, elevacion m, altitud m, altitude m",
    "area_km2": "area",
    "unit": "units, unidad, unidade",
    "source": "fuente, fonte, owner",
    "flows_to": "fluye a, drena a",
    "sampling": "muestreo, amostragem",
    "demand": "demanda",
    "environmental_flow": "caudal ambiental, caudal ecologico",
} | dict.fromkeys((*_FLAGS, "warning_flow", "excluded", *_CORRECTIONS), "")
_KIND_WORDS: dict[Kind, str] = {
    "rain": "rainfall, precipitation, rain gauge, lluvia, precipitacion, pluviometro, chuva, precipitacao",
    "discharge": "flow, streamflow, flow gauge, caudal, aforo, vazao",
    "level": "stage, water level, nivel, cota",
    "pet": "etp, eto, evaporation, potential evaporation, evapotranspiration, evapotranspiracion",
    "temperature": "temp, temperatura",
    "temperature_max": "tmax, highest temperature, maximum temperature, max temperature, temperatura maxima",
    "temperature_min": "tmin, lowest temperature, minimum temperature, min temperature, temperatura minima",
}
_SAMPLING_WORDS: dict[Sampling, str] = {
    "": "auto",
    "instant": "instantaneous, spot, point, instantaneo, puntual, aforo",
    "mean": "average, media, promedio",
    "mean_before": "media anterior",
}
_FIELD_BY_HEADING = {
    fold(word): key for key, words in _HEADINGS.items() for word in [key, *words.split(", ")] if word
}
_KIND_BY_WORD = {
    fold(word): kind for kind, words in _KIND_WORDS.items() for word in [kind, *words.split(", ")]
}
_RANGES = {
    "elevation_m": (N_("Elevation"), -500, 9000),
    "area_km2": (N_("Catchment area"), 1e-6, 1e7),
    "trace_mm": (N_("Trace day"), 0, 1),
    "wetting_loss_mm": (N_("Wetting loss"), 0, 5),
    "catch_factor": (N_("Catch factor"), 0.2, 5),
    "shift_steps": (N_("Shift"), -10_000, 10_000),
}


def with_cells(station: Station, cells: Mapping[str, str], decimal: str | None = None) -> Station:
    """Return the station with some fields typed anew. Raises InputError unless the result makes sense."""
    values = {key: _parse(key, text, decimal) for key, text in cells.items()}
    fixes = {key: values.pop(key) for key in _CORRECTIONS if key in values}
    fixes = {key: getattr(Corrections(), key) if value is None else value for key, value in fixes.items()}
    return checked(replace(station, **values, corrections=replace(station.corrections, **fixes)))


def with_excluded(station: Station, periods: Iterable[tuple[dt.date, dt.date]]) -> Station:
    """Return the station with more periods left out. Those that touch become one."""
    joined: list[tuple[dt.date, dt.date]] = []
    for first, last in sorted(checked(replace(station, excluded=(*station.excluded, *periods))).excluded):
        if joined and (first - joined[-1][1]).days <= 1:
            joined[-1] = (joined[-1][0], max(last, joined[-1][1]))
        else:
            joined.append((first, last))
    return replace(station, excluded=tuple(joined))


def checked(station: Station) -> Station:
    if not station.id.strip():
        raise InputError("A station needs a code.")
    for text in (station.id, station.name):
        check_text_length(text)
    check_position(station.latitude, station.longitude)
    for key, (label, low, high) in _RANGES.items():
        value = getattr(station.corrections if key in _CORRECTIONS else station, key)
        if value is not None and not low <= value <= high:
            raise InputError(
                "{field} must be between {low} and {high}, not {value}.",
                field=Message(label),
                low=0 if 0 < low < 0.01 else low,
                high=high,
                value=value,
            )
    for key, label in MONTHLY_FIELDS.items():
        _check_monthly(label, getattr(station, key), station.kind)
    for first, last in station.excluded:
        if last < first:
            raise InputError(
                "The period from {first} to {last} ends before it starts.", first=first, last=last
            )
    return replace(station, unit=unit_of(station)) if station.unit else station


def _check_monthly(label: str, values: tuple[float, ...], kind: Kind) -> None:
    if len(values) not in (0, 1, 12):
        raise InputError(
            "{field} needs one value, or twelve from January to December, not {count}.",
            field=Message(label),
            count=len(values),
        )
    if kind != "level" and not all(0 <= value < math.inf for value in values):
        raise InputError("{field} must be 0 or more.", field=Message(label))


def _parse(key: str, text: str, decimal: str | None) -> Any:
    if key in ("id", "name", "source"):
        return text
    if key == "flows_to":
        return NO_GAUGE if fold(text) in (NO_GAUGE, "ninguno", "ninguna") else text.strip()
    if key == "kind":
        if fold(text) not in _KIND_BY_WORD:
            raise InputError(
                "The kind “{text}” is not one of {kinds}.", text=text[:60], kinds=list(_KIND_WORDS)
            )
        return _KIND_BY_WORD[fold(text)]
    text = "" if text.strip().lower() in _NO_VALUE else text.strip()
    text = re.sub(_OWN_UNITS[key], "", text, flags=re.IGNORECASE) if key in _OWN_UNITS else text
    if key == "unit":
        return text
    if key == "sampling":
        return parse_sampling(text)
    if key in _FLAGS:
        return fold(text) in ("true", "yes", "1", "si", "verdadero", "verdadeiro")
    if key == "excluded":
        return tuple(map(_period, text.split()))
    if key in MONTHLY_FIELDS:
        return tuple(_number(part, decimal) for part in re.split(r"[\s;]+|,\s+", text) if part)
    if not text:
        return None
    if key == "latitude":
        return parse_degrees(text, "latitude")
    if key == "longitude":
        return parse_degrees(text, "longitude")
    number = _number(text, decimal)
    if key == "shift_steps" and number % 1:
        raise InputError("The shift must be a whole number of steps, not {value}.", value=number)
    return int(number) if key == "shift_steps" else number


def parse_sampling(text: str) -> Sampling:
    """Return the sampling that a word names. Raises InputError for an unknown word."""
    for sampling, words in _SAMPLING_WORDS.items():
        if fold(text) in map(fold, [sampling, *words.split(", ")]):
            return sampling
    raise InputError(
        "The sampling “{text}” is not one of {choices}.", text=text[:60], choices=[*_SAMPLING_WORDS][1:]
    )


def _period(text: str) -> tuple[dt.date, dt.date]:
    try:
        first, last = map(dt.date.fromisoformat, text.split("/"))
    except ValueError:
        raise InputError("“{text}” is not a period such as 1983-05-01/1983-06-15.", text=text[:60]) from None
    return first, last


def _number(text: str, decimal: str | None) -> float:
    """Read a number. `decimal` is the mark that the rest of the table uses, if that is known."""
    plain = re.sub(r"(?<=\d)[\s'](?=\d{3}\b)", "", text).replace("\N{MINUS SIGN}", "-")
    if "." in plain and "," in plain:
        decimal = max(".,", key=plain.rfind)
    elif decimal is None and re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", plain):
        raise InputError(
            "“{text}” could be {large} or {small}. Write it without a thousands separator.",
            text=text,
            large=plain.replace(",", ""),
            small=plain.replace(",", "."),
        )
    thousands = {".": ",", ",": "."}.get(decimal or "")
    if thousands and re.fullmatch(rf"-?[1-9]\d{{0,2}}(\{thousands}\d{{3}})+(\{decimal}\d*)?", plain):
        plain = plain.replace(thousands, "")
    try:
        number = float(plain.replace(",", "."))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise InputError("“{text}” is not a number.", text=text[:60])
    return number


def station_rows(content: bytes) -> Rows:
    """Split a list of stations into rows.

    A header with commas settles the delimiter, whatever marks the names below it hold.
    """
    if content.removeprefix(codecs.BOM_UTF8).startswith(b"id,name,kind,"):
        reader = csv.reader(io.StringIO(decode(content).text), strict=True)
        with suppress(csv.Error):
            return [
                (reader.line_num, [cell.strip() for cell in row]) for row in reader if "".join(row).strip()
            ]
    return read_rows("stations.csv", content)


def _find_header(rows: Rows) -> tuple[int, list[str | None]] | None:
    """Find the header of a table of stations, and each column's field. Any other table gives None."""
    for at, (_line, cells) in enumerate(rows[:30]):
        keys = [_FIELD_BY_HEADING.get(fold(cell)) for cell in cells]
        if "kind" in keys and ("id" in keys or "name" in keys):
            return at, keys
    return None


def is_station_list(rows: Rows) -> bool:
    """Tell a list of stations from a long table of values, which names stations too but has dates."""
    header = _find_header(rows)
    return header is not None and not any(role_of(cell) in TIME_ROLES for cell in rows[header[0]][1])


def stations_from_rows(file: str, rows: Rows) -> dict[str, Station]:
    header = _find_header(rows)
    if header is None:
        raise InputError("{file} needs a header with the columns id and kind.", file=file)
    at, keys = header
    width = max(column for column, cell in enumerate(rows[at][1], 1) if cell)
    body = [(line, cells) for line, cells in rows[at + 1 :] if cells != rows[at][1] and not _is_remark(cells)]
    check_station_count(len(body))
    decimal = _decimal_mark(
        [
            cell
            for _line, cells in body
            for key, cell in zip(keys, cells, strict=False)
            if key in (*_NUMBERS, *COLUMNS[3:5])
        ]
    )
    stations: dict[str, Station] = {}
    for line, cells in body:
        named = {key: from_text(cell) for key, cell in reversed(list(zip(keys, cells, strict=False))) if key}
        try:
            if any(cells[width:]):
                raise InputError(
                    "It has more cells than the header. Put quotes around text that holds a comma."
                )
            id = named.get("id" if "id" in keys else "name", "")
            station = with_cells(Station(id, "rain"), {"kind": ""} | named, decimal)
            if stations.setdefault(id, station) != station:
                raise InputError("The code “{id}” is used twice.", id=id)
        except InputError as error:
            raise InputError(
                "{file}, line {line}: {cause}", file=file, line=line, cause=error.message
            ) from None
    return {id: replace(s, flows_to=target_id(s.flows_to, stations)) for id, s in stations.items()}


def target_id(text: str, stations: Mapping[str, Station]) -> str:
    """Return the id that a cell of `flows_to` means. It may hold a name, or a code that became a number."""
    if text in stations or text == NO_GAUGE:
        return text
    if text.lower() in _NO_VALUE:
        return ""
    number = re.fullmatch(r"0*(\d+)(\.0)?", text)
    meant = [
        station
        for station in stations.values()
        if fold(text) in (fold(station.id), fold(station.label))
        or (number and number[1] == station.id.lstrip("0"))
    ]
    meant = [station for station in meant if station.kind in OUTPUT_KINDS] or meant
    return meant[0].id if len(meant) == 1 else text


def _is_remark(cells: list[str]) -> bool:
    """Tell whether a row is a comment, or holds units or totals."""
    aside = cells[0].startswith("#") or fold(cells[0]) in ("", "total")
    return aside and not any(fold(cell) in _KIND_BY_WORD for cell in cells[1:])


def _decimal_mark(cells: list[str]) -> str | None:
    """Return the mark in numbers that cannot be thousands, such as 10,6 or -85.5333."""
    marks = {found[1] for cell in cells if (found := re.fullmatch(r"-?\d+([.,])(\d{1,2}|\d{4,})", cell))}
    return marks.pop() if len(marks) == 1 else None


def rows_from_stations(stations: Sequence[Station]) -> list[list[str]]:
    """Return a header and a row for each station.

    Columns beyond the usual nine appear only where they are used.
    """
    rows = [_cells(station) for station in stations]
    columns = [key for key in _HEADINGS if key in COLUMNS or any(row[key] for row in rows)]
    return [columns, *([row[key] for key in columns] for row in rows)]


def _cells(station: Station) -> dict[str, str]:
    usual = asdict(Corrections())
    values = {key: getattr(station, key) for key in (*COLUMNS, "flows_to", "sampling", "warning_flow")}
    values |= {
        key: None if value == usual[key] else value for key, value in asdict(station.corrections).items()
    }
    cells = {
        key: as_text(v) if isinstance(v, str) else "" if v is None else str(v) for key, v in values.items()
    }
    cells |= {key: " ".join(map(str, getattr(station, key))) for key in MONTHLY_FIELDS}
    excluded = " ".join(f"{first}/{last}" for first, last in station.excluded)
    return cells | {key: "true" if getattr(station, key) else "" for key in _FLAGS} | {"excluded": excluded}

"""A first guess at where each series of an import belongs. The user corrects it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath

from hydrodash.records.limits import MAX_TEXT_LENGTH
from hydrodash.records.matching import StationIndex, fold, unused
from hydrodash.records.merging import overlap
from hydrodash.records.project import Kind, Station
from hydrodash.records.reading import FoundSeries
from hydrodash.records.reading.variables import station_in
from hydrodash.records.units import UNITS, unit_of

_SUFFIXES: dict[Kind, str] = {"rain": "P", "discharge": "Q", "level": "H", "pet": "E", "temperature": "T"}
_DATES = re.compile(r"(?<!\d)(18|19|20)\d\d([-_ ]?[01]\d([-_ ]?[0-3]\d)?)?(?!\d)")
_NO_NAME = re.compile(r"(series?|dat[ao]s?|dados|export|registros?|records?|book|libro)?[ \d]{0,3}")
_HIGH, _LOW = (re.compile(rf"\b({words})\b") for words in ("t?max(im\\w*)?|txk?", "t?min(im\\w*)?|tnk?"))


@dataclass(frozen=True)
class Target:
    """Where a found series goes, and what it is."""

    include: bool
    station_id: str
    name: str  # of a new station
    kind: Kind | None
    unit: str | None  # of the values in the file


def prepared(file_name: str, found: Sequence[FoundSeries]) -> list[FoundSeries]:
    """A file's series, named after the file where they name no station, and any mean temperature."""
    name = station_in(_DATES.sub(" ", PurePath(file_name).stem).strip(" _-")).strip(" _-")
    if not _NO_NAME.fullmatch(fold(name)):
        found = [
            replace(series, station_name=name)
            if not (series.station_code or series.station_name) and (series.kind or len(found) == 1)
            else series
            for series in found
        ]
    extremes = [
        {(s.station_code, s.station_name, s.unit): s for s in found if is_extreme(s, word)}
        for word in (_HIGH, _LOW)
    ]
    means = [
        replace(high, name=f"({high.name} + {low.name}) / 2", values=values, variable="")
        for station, high in extremes[0].items()
        if (low := extremes[1].get(station)) and len(values := ((high.values + low.values) / 2).dropna())
    ]
    return [*found, *means]


def is_extreme(series: FoundSeries, *words: re.Pattern[str]) -> bool:
    """A day's highest or lowest temperature, which would mislead models that expect its mean."""
    text = fold(series.variable)
    return series.kind == "temperature" and any(word.search(text) for word in words or (_HIGH, _LOW))


def propose(stations: Mapping[str, Station], found: Sequence[Sequence[FoundSeries]]) -> list[list[Target]]:
    """For the series of each file. One station's files, such as one a year, are joined."""
    index = StationIndex(stations.values())
    taken = set(stations)
    earlier: dict[tuple[str | None, ...], list[tuple[str, FoundSeries]]] = {}
    proposals = []
    for file in found:
        used: set[str] = set()
        has_known = any(series.kind for series in file)
        has_weather = any(series.unrelated for series in file)
        targets = []
        for series in file:
            useful = not (series.unrelated or is_extreme(series))
            match = index.find(series.station_code, series.name, series.station_name, kind=series.kind)
            # Beside known variables, an unknown column is a gauge only if it is headed by a name.
            gauge = series.kind or not has_known or (series.station_name == series.name and not has_weather)
            if match and series.name == match.id:
                useful = gauge = True
            if (
                useful
                and gauge
                and match
                and match.id not in used
                and series.unit in (None, *UNITS[match.kind])
            ):
                target = Target(True, match.id, match.name, match.kind, series.unit or unit_of(match))
            elif useful and gauge:
                parts = earlier.setdefault(
                    (series.name, series.station_code, series.station_name, series.kind), []
                )
                id = parts[0][0] if parts and _continues(series, parts) else _new_id(series, taken)
                parts.append((id, series))
                target = Target(True, id, name_of(series), series.kind, series.unit)
            else:
                id = unused(series.name[: MAX_TEXT_LENGTH - 10], taken)
                target = Target(False, id, name_of(series), series.kind, series.unit)
            used.add(target.station_id)
            taken.add(target.station_id)
            targets.append(target)
        proposals.append(targets)
    return proposals


def name_of(series: FoundSeries) -> str:
    return (series.station_name or series.station_code or series.name)[:MAX_TEXT_LENGTH]


def _continues(series: FoundSeries, parts: list[tuple[str, FoundSeries]]) -> bool:
    """A bare "Rain" with other values on the same days is another gauge, not more of one record."""
    if series.station_code or series.station_name:
        return True
    first, last = series.values.index.values[[0, -1]]
    meeting = [
        part
        for _id, part in parts
        if part.values.index.values[0] <= last and first <= part.values.index.values[-1]
    ]
    return not any(overlap(part.values, series.values).needs_choice for part in meeting or [parts[0][1]])


def _new_id(series: FoundSeries, taken: set[str]) -> str:
    id = (series.station_code or series.station_name or series.name)[: MAX_TEXT_LENGTH - 10]
    if id in taken and series.kind and (series.station_code or series.station_name):
        id = f"{id}_{_SUFFIXES[series.kind]}"
    return unused(id, taken)

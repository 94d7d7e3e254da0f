"""A first guess at where each series of an import belongs. The user corrects it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath

from hydrodash.records.limits import MAX_TEXT_LENGTH
from hydrodash.records.matching import StationIndex, fold, unused
from hydrodash.records.merging import overlap
from hydrodash.records.project import EXTREME_KINDS, Kind, Station
from hydrodash.records.reading import FoundSeries
from hydrodash.records.reading.vocabulary.variables import station_in
from hydrodash.records.steps import step_of
from hydrodash.records.units import UNITS, unit_of

_SUFFIXES: dict[Kind, str] = {
    "rain": "P",
    "discharge": "Q",
    "level": "H",
    "pet": "E",
    "temperature": "T",
    "temperature_max": "TX",
    "temperature_min": "TN",
}
_DATES = re.compile(r"(?<!\d)(18|19|20)\d\d([-_ ]?[01]\d([-_ ]?[0-3]\d)?)?(?!\d)")
_NO_NAME = re.compile(r"(series?|dat[ao]s?|dados|export|registros?|records?|book|libro)?[ \d]{0,3}")
_EXTREMES: dict[Kind, re.Pattern[str]] = {
    "temperature_max": re.compile(r"\b((t|temp|tas)?max(im\w*|t|temp)?|txk?|tmx|mx2t|highest|high)\b"),
    "temperature_min": re.compile(r"\b((t|temp|tas)?min(im\w*|t|temp)?|tnk?|tmn|mn2t|lowest|low)\b"),
}


@dataclass(frozen=True)
class Target:
    """Where a found series goes, and what it is."""

    include: bool
    station_id: str
    name: str  # of a new station
    kind: Kind | None
    unit: str | None  # of the values in the file


def prepared(file_name: str, found: Sequence[FoundSeries]) -> list[FoundSeries]:
    """Name a file's series after it where they name no station, and mark extreme temperatures."""
    name = station_in(_DATES.sub(" ", PurePath(file_name).stem).strip(" _-")).strip(" _-")
    if not _NO_NAME.fullmatch(fold(name)):
        found = [
            replace(series, station_name=name)
            if not (series.station_code or series.station_name) and (series.kind or len(found) == 1)
            else series
            for series in found
        ]
    return [replace(series, kind=_kind_with_extremes(series)) for series in found]


def _kind_with_extremes(series: FoundSeries) -> Kind | None:
    if series.kind != "temperature":
        return series.kind
    text = fold(re.sub(r"(?<=[a-z])(?=[A-Z])|\d+[ _-]?min\b", " ", series.variable))
    return next((kind for kind, words in _EXTREMES.items() if words.search(text)), series.kind)


def is_subdaily_extreme(series: FoundSeries) -> bool:
    """Tell whether these are the extremes of each hour or the like, which no model here uses."""
    step = step_of(series.values) if series.kind in EXTREME_KINDS else None
    return step is not None and step.days < 1


def propose(stations: Mapping[str, Station], found: Sequence[Sequence[FoundSeries]]) -> list[list[Target]]:
    """Propose a station for the series of each file. One station's files, such as one a year, are joined."""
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
            useful = not (series.unrelated or is_subdaily_extreme(series))
            match = index.find(series.station_code, series.name, series.station_name, kind=series.kind)
            if match and series.modelled_by and not match.modelled:
                match = None  # modelled values never join an instrument's record unasked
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

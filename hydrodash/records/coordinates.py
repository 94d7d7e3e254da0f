"""Positions: degrees as people type them, distances, and signs that a position is wrong."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import median
from typing import Literal

from hydrodash.messages import InputError, Notice
from hydrodash.records.project import Station

Axis = Literal["latitude", "longitude"]
Position = tuple[float, float]  # latitude, longitude

EARTH_RADIUS_KM = 6371.0
_HEMISPHERES = {
    "latitude": {"n": 1, "north": 1, "norte": 1, "s": -1, "south": -1, "sur": -1, "sul": -1},
    "longitude": {
        "e": 1,
        "east": 1,
        "este": 1,
        "l": 1,
        "leste": 1,
        "w": -1,
        "west": -1,
        "o": -1,
        "oeste": -1,
    },
}
_NUMBER = r"(\d+(?:[.,]\d*)?|[.,]\d+)"
_MARKS = r"[\s°º˚:'’′´\"”″]"
_ANGLE = re.compile(
    rf"([a-z]*)\s*([+-]?)\s*{_NUMBER}(?:{_MARKS}+{_NUMBER})?(?:{_MARKS}+{_NUMBER})?{_MARKS}*([a-z]*)"
)


def parse_degrees(text: str, axis: Axis) -> float:
    """Read decimal degrees from "-85.5333", "85,5333 O", "85°32' W" or "-85 32 00"."""
    plain = re.sub("[\N{MINUS SIGN}\N{EN DASH}]", "-", text.strip().lower())
    found = _ANGLE.fullmatch(plain) if len(plain) < 60 else None
    if not found:
        return _scientific(plain, text)
    before, sign, *parts, after = found.groups()
    degrees, *rest = numbers = [float(part.replace(",", ".")) for part in parts if part]
    letter = before + after
    if letter and letter not in _HEMISPHERES[axis]:
        if any(letter in letters for letters in _HEMISPHERES.values()):
            raise InputError(
                "“{text}” is in the wrong column: latitude and longitude look swapped.", text=text
            )
        raise _not_degrees(text)
    side = _HEMISPHERES[axis].get(letter)
    if (
        any(part >= 60 for part in rest)
        or any(part % 1 for part in numbers[:-1])
        or (sign == "-" and side == 1)
    ):
        raise _not_degrees(text)
    angle = round(degrees + sum(part / 60**n for n, part in enumerate(rest, 1)), 6) if rest else degrees
    return -angle if sign == "-" or side == -1 else angle


def parse_position(text: str) -> Position | None:
    """Read both coordinates, as maps copy them: "10.6, -85.533", or None for any other text."""
    found = re.fullmatch(r"\s*(-?\d{1,3}\.\d+)\s*[,;\s]\s*(-?\d{1,3}\.\d+)\s*", text)
    return (float(found[1]), float(found[2])) if found else None


def _scientific(plain: str, text: str) -> float:
    if not re.fullmatch(r"[+-]?\d(\.\d+)?e[+-]?\d\d?", plain):
        raise _not_degrees(text)
    return float(plain)


def _not_degrees(text: str) -> InputError:
    return InputError(
        "“{text}” is not a coordinate. Use decimal degrees (-85.533) or degrees and minutes (85°32' W).",
        text=text[:60],
    )


def check_position(latitude: float | None, longitude: float | None) -> None:
    north, east = abs(latitude or 0), abs(longitude or 0)
    if north <= 90 and east <= 180:
        return
    if north <= 180 and east <= 90:
        raise InputError(
            "A latitude of {latitude} is impossible: latitude and longitude look swapped.", latitude=latitude
        )
    raise InputError("Latitude runs from -90 to 90 and longitude from -180 to 180. Give degrees, not metres.")


def position_of(station: Station) -> Position | None:
    if station.latitude is None or station.longitude is None:
        return None
    return station.latitude, station.longitude


def distance_km(one: Position, other: Position) -> float:
    (north, east), (other_north, other_east) = map(math.radians, one), map(math.radians, other)
    across = math.cos(north) * math.cos(other_north) * math.sin((other_east - east) / 2) ** 2
    return (
        2
        * EARTH_RADIUS_KM
        * math.asin(min(1.0, math.sqrt(math.sin((other_north - north) / 2) ** 2 + across)))
    )


def apart_km(one: Station, other: Station) -> float:
    """Return the distance between two stations.

    It is infinite if either has no position, so that it sorts last.
    """
    here, there = position_of(one), position_of(other)
    return distance_km(here, there) if here and there else math.inf


def centre_of(stations: Iterable[Station]) -> Position | None:
    positions = [position for station in stations if (position := position_of(station))]
    if not positions:
        return None
    return median(north for north, _ in positions), median(east for _, east in positions)


@dataclass(frozen=True)
class Misplaced:
    station_id: str
    notice: Notice
    likely: Position


def misplaced(stations: Iterable[Station]) -> list[Misplaced]:
    """Find stations that a swap of coordinates, or a minus sign, would bring from far away to the others."""
    placed = {station.id: (station, position) for station in stations if (position := position_of(station))}
    believable = [station for station, (north, _) in placed.values() if -60 <= north <= 80]
    centre = centre_of(believable) if len(believable) >= 3 else None
    found = []
    for station, (north, east) in placed.values():
        away_km = distance_km((north, east), centre) if centre else 0.0
        swap = (east, north)
        near = [
            option
            for option in (swap, (north, -east), (-north, east), (-north, -east))
            if centre
            and away_km > 300
            and abs(option[0]) <= 90
            and distance_km(option, centre) < away_km / 10
        ]
        if swap in near or (not -60 <= north <= 80 and -60 <= east <= 80):
            notice = Notice(
                "swapped", "{station}: latitude and longitude look swapped.", station=station.label
            )
            found.append(Misplaced(station.id, notice, swap))
        elif near:
            notice = Notice(
                "wrong_sign",
                "{station} is {km:.0f} km from the others: a minus sign looks wrong. "
                "South and west are negative.",
                station=station.label,
                km=away_km,
            )
            found.append(Misplaced(station.id, notice, near[0]))
    return found

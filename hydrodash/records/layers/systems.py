"""Coordinate systems: reprojecting a layer, and telling its system where the file names none."""

from typing import Any

import numpy as np

from hydrodash.core.arrays import Floats
from hydrodash.messages import InputError, Notice
from hydrodash.records.coordinates import Position, distance_km
from hydrodash.records.layers.features import Features

COSTA_RICAN_SYSTEMS = {
    "EPSG:5367": "CRTM05",
    "EPSG:5456": "Lambert Costa Rica Norte",
    "EPSG:5457": "Lambert Costa Rica Sur",
}
_COSTA_RICA = (-86.1, 7.9, -82.4, 11.4)  # west, south, east, north
_NEAR_KM = 150
_FAR_KM = 1000
_PLAIN_DEGREES = ("CRS84", ":4326")


def to_wgs84(features: Features, system: str | None, near: Position | None) -> list[Notice]:
    """Move the features to longitude and latitude, and say what was done."""
    points = features.points()
    notices = []
    if system and not system.upper().endswith(_PLAIN_DEGREES):
        crs = _parse(system)
        if crs.is_projected and _in_degrees(points):
            notices.append(
                Notice(
                    "system_ignored",
                    "The system is given as {system}, but the coordinates are degrees.",
                    system=crs.name,
                )
            )
        else:
            points = _reproject(points, crs)
            if not _in_degrees(points):
                raise InputError("The coordinates do not fit the system {system}.", system=crs.name)
            features.move_to(points.round(6))
            if crs.is_projected:
                notices.append(Notice("reprojected", "Reprojected from {system}.", system=crs.name))
    elif not _in_degrees(points):
        crs = _guess(np.median(points, axis=0), near)
        points = _reproject(points, crs)
        if not _in_degrees(points):
            raise InputError("The coordinates do not fit the system {system}.", system=crs.name)
        features.move_to(points.round(6))
        notices.append(
            Notice(
                "system_guessed",
                "The file names no coordinate system. Its coordinates fit {system}, which was used: "
                "check the layer on the map.",
                system=crs.name,
            )
        )
    if near and (away_km := _distance_km(points, near)) > _FAR_KM:
        notices.append(
            Notice(
                "far_layer",
                "The layer lies {km:.0f} km from the stations. Check its system and the order of x and y.",
                km=away_km,
            )
        )
    return notices


def _in_degrees(points: Floats) -> bool:
    return bool((np.abs(points) <= (360, 90.001)).all())


def _distance_km(points: Floats, near: Position) -> float:
    east, north = np.clip(near[::-1], points.min(axis=0), points.max(axis=0))
    return distance_km((north, east), near)


def _parse(system: str) -> Any:
    import pyproj

    try:
        crs = pyproj.CRS.from_user_input(
            "EPSG:5367" if system.strip().upper() == "CRTM05" else system.strip()
        )
    except (pyproj.exceptions.CRSError, UnicodeError):
        crs = None
    if crs is None or not (crs.is_projected or crs.is_geographic):
        raise InputError(
            "“{system}” is not a known coordinate system. Give its EPSG code.", system=system[:60]
        )
    return crs


def _reproject(points: Floats, crs: Any) -> Floats:
    import pyproj

    try:
        transformer = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
    except pyproj.exceptions.ProjError:
        raise InputError("The coordinates do not fit the system {system}.", system=crs.name) from None
    return np.column_stack(transformer.transform(points[:, 0].tolist(), points[:, 1].tolist()))


def _guess(middle: Floats, near: Position | None) -> Any:
    """Return the usual system that puts the layer nearest to the stations or, failing that, in Costa Rica."""
    systems = list(COSTA_RICAN_SYSTEMS)
    if near:
        zone = int((near[1] + 180) // 6) % 60 + 1
        systems += [f"EPSG:{(32600 if near[0] >= 0 else 32700) + zone}", "EPSG:3857"]
    landings = [(crs, _reproject(middle[None], crs)) for crs in map(_parse, systems)]
    landings = [(crs, point) for crs, point in landings if _in_degrees(point)]
    if near and landings:
        crs, point = min(landings, key=lambda landing: _distance_km(landing[1], near))
        if _distance_km(point, near) <= _NEAR_KM:
            return crs
    if near is None or _in_costa_rica(np.array([near[::-1]])):
        for crs, point in landings:
            if _in_costa_rica(point):
                return crs
    raise InputError(
        "The coordinates are not degrees, and the file names no coordinate system. Give its EPSG code."
    )


def _in_costa_rica(points: Floats) -> bool:
    return bool(((points >= _COSTA_RICA[:2]) & (points <= _COSTA_RICA[2:])).all())

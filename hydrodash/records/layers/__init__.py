"""Map layers from GeoJSON or a zipped shapefile, as GeoJSON in WGS 84."""

import copy
import json
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from hydrodash.messages import InputError, Notice
from hydrodash.records.coordinates import Position
from hydrodash.records.layers.features import Features, thin
from hydrodash.records.layers.shapefiles import unzip_layers
from hydrodash.records.layers.systems import to_wgs84
from hydrodash.records.limits import MAX_TEXT_LENGTH
from hydrodash.records.reading import decode
from hydrodash.records.reading.limits import check_file_size


@dataclass(frozen=True)
class Layer:
    name: str
    geojson: dict[str, Any]
    notices: tuple[Notice, ...]


def read_layers(
    name: str, content: bytes, system: str | None = None, near: Position | None = None
) -> list[Layer]:
    """Read every layer in a file.

    `system`, such as "EPSG:5367", overrides what the file declares. Where nothing is declared, `near`,
    the middle of the project, helps to tell which system the coordinates are in.
    """
    check_file_size(len(content))
    if content.startswith(b"\x00\x00\x27\x0a"):
        raise InputError("A shapefile is several files. Add a zip of its .shp, .dbf and .prj.")
    sources = unzip_layers(content) if content.startswith(b"PK") else [(name, content, None)]
    layers = []
    for file, source, declared in sources:
        document = _parse_json(source) if isinstance(source, bytes) else source
        features = Features(document)
        notices = to_wgs84(features, system or declared or features.declared_system, near) + thin(features)
        layers.append(Layer(PurePath(file).stem[:MAX_TEXT_LENGTH], features.collection, tuple(notices)))
    return layers


def bounds_of(geojson: dict[str, Any]) -> list[tuple[float, float]]:
    """Return the south-west and north-east corners, as longitude and latitude."""
    points = Features(copy.deepcopy(geojson)).points()
    return [tuple(points.min(axis=0).tolist()), tuple(points.max(axis=0).tolist())]


def _parse_json(content: bytes) -> Any:
    text = decode(content).text
    try:
        return json.loads(text, parse_constant=lambda _word: None, strict=False)
    except json.JSONDecodeError as error:
        raise InputError(
            "The file is not GeoJSON or a zipped shapefile: reading fails at line {line}, column {column}.",
            line=error.lineno,
            column=error.colno,
        ) from None
    except (RecursionError, ValueError):
        raise InputError("The file is JSON, but not GeoJSON.") from None

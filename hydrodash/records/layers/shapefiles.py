"""The layers in a zip: shapefiles, and any GeoJSON."""

import codecs
import io
import struct
import warnings
import zipfile
import zlib
from pathlib import PurePosixPath
from typing import Any

from hydrodash.messages import InputError
from hydrodash.records.limits import MAX_LAYERS
from hydrodash.records.reading import decode
from hydrodash.records.reading.limits import MAX_UNPACKED_BYTES, check_unpacked_size

_SUFFIXES = (".shp", ".dbf", ".prj", ".cpg", ".geojson", ".json")


def unzip_layers(content: bytes) -> list[tuple[str, bytes | dict[str, Any], str | None]]:
    """Return each layer's file name, its GeoJSON (read or not), and the system that it declares."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = [
                (path, member)
                for member in archive.infolist()
                if (path := PurePosixPath(member.filename.replace("\\", "/"))).suffix.lower() in _SUFFIXES
                and not path.name.startswith(".")
            ]
            check_unpacked_size(sum(member.file_size for _path, member in members), MAX_UNPACKED_BYTES)
            files = {str(path).lower(): archive.read(member) for path, member in members}
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError, ValueError):
        raise InputError("The zip is damaged or has a password.") from None
    paths = [path for path, _member in members if path.suffix.lower() in (".shp", ".geojson", ".json")]
    if not paths:
        raise InputError("The zip holds no shapefile (.shp) and no GeoJSON.")
    if len(paths) > MAX_LAYERS:
        raise InputError("The limit is {limit} layers a project.", limit=MAX_LAYERS)
    layers: list[tuple[str, bytes | dict[str, Any], str | None]] = []
    for path in paths:
        parts = {suffix: files.get(str(path.with_suffix(suffix)).lower()) for suffix in _SUFFIXES}
        if path.suffix.lower() == ".shp":
            system = decode(parts[".prj"]).text.strip() if parts[".prj"] else None
            layers.append((path.name, _read_shapefile(path.name, parts), system))
        else:
            layers.append((path.name, files[str(path).lower()], None))
    return layers


def _read_shapefile(name: str, parts: dict[str, bytes | None]) -> dict[str, Any]:
    import shapefile

    table = parts[".dbf"]
    try:
        with warnings.catch_warnings(action="ignore"):
            reader = shapefile.Reader(
                shp=io.BytesIO(parts[".shp"] or b""),
                encoding=_encoding(parts[".cpg"], table),
                encodingErrors="replace",
                **({"dbf": io.BytesIO(table)} if table else {}),
            )
            shapes = [
                None if shape.shapeType == shapefile.NULL else shape.__geo_interface__
                for shape in reader.iterShapes()
            ]
            records = list(reader.iterRecords(deleted_as_None=True)) if table else []
    except (
        shapefile.ShapefileException,
        shapefile.GeoJSON_Error,
        struct.error,
        LookupError,
        ValueError,
        TypeError,
        OverflowError,
        MemoryError,
    ):
        raise InputError("The shapefile {name} is damaged.", name=name) from None
    if table and len(records) != len(shapes):
        raise InputError("The shapefile {name} is damaged.", name=name)
    features = [
        {"type": "Feature", "geometry": shape, "properties": records[at].as_dict() if table else {}}
        for at, shape in enumerate(shapes)
        if not table or records[at] is not None
    ]
    return {"type": "FeatureCollection", "features": features}


def _encoding(page: bytes | None, table: bytes | None) -> str:
    declared = (page or b"").decode("ascii", "ignore").strip().removeprefix("ANSI ")
    try:
        "".encode(declared or "?")
        return codecs.lookup(declared).name
    except (LookupError, ValueError):
        header_length = int.from_bytes((table or b"")[8:10], "little")
        records = (table or b"")[header_length:]
        return "utf-8" if records.decode("utf-8", "ignore").encode() == records else "cp1252"

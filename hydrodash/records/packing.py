"""Series, layers, arrays and stations as bytes and JSON. Nothing is pickled."""

import dataclasses
import datetime as dt
import hashlib
import io
import json
import zipfile
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from pydantic import TypeAdapter

from hydrodash.records.project import Station

_STATION = TypeAdapter(Station)


def canonical_json(value: Any) -> str:
    return json.dumps(value, sort_keys=True, separators=(",", ":"), allow_nan=False)


def digest_of(*parts: bytes) -> str:
    return hashlib.sha256(b"\0".join(parts)).hexdigest()[:32]


def pack_arrays(arrays: Mapping[str, np.ndarray]) -> bytes:
    """Pack arrays as NumPy's .npz, at the quickest level of compression."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w") as member:
                np.save(member, array, allow_pickle=False)
    return packed.getvalue()


def unpack_arrays(data: bytes, prefix: str = "") -> dict[str, np.ndarray]:
    with np.load(io.BytesIO(data), allow_pickle=False) as arrays:
        return {name: arrays[name] for name in arrays if name.startswith(prefix)}


def _zone_name(zone: dt.tzinfo | None) -> str:
    if zone is None:
        return ""
    offset = zone.utcoffset(None)
    return getattr(zone, "key", None) or (dt.timezone(offset).tzname(None) if offset else "UTC")


def pack_series(series: pd.Series) -> tuple[str, bytes]:
    """Return the digest and bytes of a series. The sign of zero, which marks a trace, is part of both."""
    index = pd.DatetimeIndex(series.index)
    values = series.to_numpy(dtype=np.float64, na_value=np.nan)
    arrays = {
        "time": (index.tz_convert(None) if index.tz else index).to_numpy("datetime64[us]"),
        "values": np.where(np.isnan(values), np.nan, values),
        "zone": np.array(_zone_name(index.tz)),
    }
    return digest_of(*(array.tobytes() for array in arrays.values())), pack_arrays(arrays)


def unpack_series(data: bytes) -> pd.Series:
    arrays = unpack_arrays(data)
    index = pd.DatetimeIndex(arrays["time"], name="date")
    if zone := str(arrays["zone"]):
        index = index.tz_localize("UTC").tz_convert(zone)
    return pd.Series(arrays["values"], index=index, dtype=np.float64)


def pack_layer(layer: Mapping[str, Any]) -> tuple[str, bytes]:
    data = json.dumps(layer, separators=(",", ":")).encode()
    return digest_of(data), data


def station_to_json(station: Station) -> dict[str, Any]:
    """Write a station without its default fields, so that a new field leaves old runs' ids alone."""
    blank = dataclasses.asdict(Station(id="", kind=station.kind))
    fields = dataclasses.asdict(station)
    stored = {name: value for name, value in fields.items() if value != blank[name] and value == value}
    stored = {name: float(value) if type(value) is int else value for name, value in stored.items()}
    if station.excluded:
        stored["excluded"] = [[day.isoformat()[:10] for day in period] for period in station.excluded]
    return stored | {"id": station.id, "kind": station.kind}


def station_from_json(stored: Mapping[str, Any]) -> Station:
    return _STATION.validate_python(stored)

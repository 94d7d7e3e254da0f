"""This script copies the time series of a NetCDF file on standard input to an npz on standard output.

It runs in a process of its own, because the C libraries are not safe in threads, and may crash or loop on
a damaged file. It imports nothing of Hydrodash, so that it starts quickly. Its argument is the most values
that it may load.
"""

import io
import json
import math
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

_MEMORY_BYTES = 4 * 2**30
_SECONDS = {"w": 604_800, "d": 86_400, "h": 3600, "mi": 60, "s": 1, "ms": 1e-3, "us": 1e-6, "n": 1e-9}
_ZONE = re.compile(r"(?<=:\d\d)(\.\d+)? ?(?:(Z|UTC|GMT)|([-+])(\d\d?):?(\d\d)?)$")


def _variables(group: Any) -> Iterator[Any]:
    yield from group.variables.values()
    for child in group.groups.values():
        yield from _variables(child)


def _attributes(item: Any) -> dict[str, str]:
    attributes = {}
    for name in item.ncattrs()[:200]:
        with suppress(KeyError, AttributeError):  # The library cannot read every type.
            attributes[name] = str(item.getncattr(name))[:400]
    return attributes


def _seconds(numbers: Any, units: str, calendar: str) -> tuple[Any, int | None]:
    """Convert to seconds since 1970 on the file's clock, and give that clock's offset if it is stated."""
    from netCDF4 import num2date

    step, origin = (part.strip() for part in units.split(" since ", 1))
    step, offset = step.lower(), None
    if zone := _ZONE.search(origin):
        origin = origin[: zone.start()]
        offset = (3600 * int(zone[4] or 0) + 60 * int(zone[5] or 0)) * (-1 if zone[3] == "-" else 1)
    seconds, known = np.full(numbers.shape, np.nan), np.isfinite(numbers)
    if step.startswith(("month", "year")):
        year, month = (int(part) for part in [*re.findall(r"\d+", origin), "1"][:2])
        months = (
            np.floor(numbers[known] * (12 if step[0] == "y" else 1) + 1e-6) + 12 * (year - 1970) + month - 1
        )
        seconds[known] = months.astype(np.int64).astype("M8[M]").astype("M8[s]").astype(np.int64)
        return seconds, offset
    step = step.replace("millis", "ms").replace("micros", "us")
    elapsed = numbers[known] * next(size for start, size in _SECONDS.items() if step.startswith(start))
    elapsed = np.round(elapsed)
    days, inverse = np.unique(elapsed // 86_400, return_inverse=True)
    starts: list[Any] = []
    for date in np.ravel(np.asarray(num2date(days[:200_000], f"days since {origin}", calendar.lower()))):
        try:
            starts.append(np.datetime64(date.isoformat(), "s").astype(np.int64))
        except ValueError:  # A model's calendar may have a 30 February.
            starts.append(np.nan)
    seconds[known] = np.array(starts, float)[inverse] + elapsed % 86_400
    return seconds, offset


def _load(variable: Any) -> Any:
    """Give text as strings, and numbers as floats that are scaled and NaN where they are missing."""
    variable.set_auto_chartostring(False)
    data = variable[...]
    if variable.dtype is str:
        return np.array([str(text)[:200] for text in np.ravel(data)]).reshape(np.shape(data))
    if variable.dtype.kind == "S":
        letters = np.ascontiguousarray(np.atleast_1d(np.ma.filled(data, b""))[..., :200])
        return np.strings.decode(letters.view(f"S{letters.shape[-1]}")[..., 0], "utf-8", "replace")
    numbers = np.ma.filled(np.ma.asarray(data).astype(float), np.nan)
    if data.dtype == np.float32 and " since " not in str(getattr(variable, "units", "")):
        scale = 10 ** (6 - np.floor(np.log10(np.abs(numbers)))).clip(-30, 30)
        short = np.round(numbers * scale) / scale  # 0.1 stays 0.1
        numbers = np.where(short.astype(np.float32) == numbers.astype(np.float32), short, numbers)
    return numbers


def _copy(dataset: Any, most_values: int) -> dict[str, Any]:
    variables = [
        v for v in _variables(dataset) if v.dtype is str or getattr(v.datatype, "kind", "") in tuple("iufS")
    ]
    variables = [variable for variable in variables if math.prod(variable.shape)]
    count = sum(math.prod(variable.shape) for variable in variables)
    listed: list[dict[str, Any]] = []
    arrays = {}
    for at, variable in enumerate(variables if count <= most_values else []):
        attributes, data, offset = _attributes(variable), _load(variable), None
        parent = next((v for v in variables if getattr(v, "bounds", None) == variable.name), variable)
        clock = _attributes(parent) | attributes
        is_time = " since " in clock.get("units", "") and data.dtype.kind == "f"
        if is_time:
            data, offset = _seconds(data, clock["units"], clock.get("calendar", "standard"))
        arrays[str(at)] = data
        listed.append(
            {
                "name": variable.name,
                "group": variable.group().path.strip("/"),
                "dimensions": [f"{d.group().path}/{d.name}" for d in variable.get_dims()][: data.ndim],
                "attributes": attributes,
                "is_time": is_time,
                "offset_s": offset,
            }
        )
    contents = {"count": count, "attributes": _attributes(dataset), "variables": listed}
    return arrays | {"contents": np.array(json.dumps(contents))}


def _limit(name: str, most: int) -> None:
    with suppress(ImportError, ValueError, OSError):  # Not every system has these limits.
        import resource

        resource.setrlimit(getattr(resource, name), (most, most))


def main() -> None:
    import zipfile  # noqa: F401  (numpy needs it once no more files can be opened)

    from netCDF4 import Dataset

    warnings.simplefilter("ignore")
    _limit("RLIMIT_AS", _MEMORY_BYTES)
    _limit("RLIMIT_CORE", 0)
    dataset = Dataset("upload.nc", memory=sys.stdin.buffer.read())
    for codec in ("zstd", "bzip2", "blosc", "szip"):
        getattr(dataset, f"has_{codec}_filter")()  # This loads its plug-in.
    np.ma.masked_invalid(np.strings.decode(np.array([b""])) == "")
    _limit("RLIMIT_NOFILE", 0)  # HDF5 lets a variable point into another file, which must stay unread.
    packed = io.BytesIO()
    np.savez(packed, **_copy(dataset, int(sys.argv[1])))
    sys.stdout.buffer.write(packed.getbuffer())


if __name__ == "__main__":
    main()

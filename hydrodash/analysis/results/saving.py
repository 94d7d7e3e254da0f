"""A result in a file of its own: a zip of JSON and NumPy arrays. Nothing in it is pickled.

Format 1 holds `fit.json` (the format's number, the result, and the stations that it used), `arrays.npz` (the
run's series) and `series/N.npz` (the whole record of the Nth station).
"""

import io
import json
import os
import zipfile
import zlib
from pathlib import Path

from hydrodash.analysis.results.result import Result
from hydrodash.analysis.results.schema import Outcome
from hydrodash.messages import InputError
from hydrodash.records import packing
from hydrodash.records.project import Project

FORMAT = 1


def to_bytes(result: Result) -> bytes:
    outcome, records = result.to_outcome(), result.own_records
    stations = [packing.station_to_json(station) for station in records.stations.values()]
    contents = {"format": FORMAT, "result": outcome.summary, "stations": stations, "credit": records.credit}
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("fit.json", json.dumps(contents, indent=1), zipfile.ZIP_DEFLATED)
        archive.writestr("arrays.npz", packing.pack_arrays(outcome.arrays))
        for number, id in enumerate(records.stations):
            archive.writestr(f"series/{number}.npz", packing.pack_series(records.series[id])[1])
    return packed.getvalue()


def save(result: Result, path: str | os.PathLike[str]) -> None:
    """Write the file whole, so that a failure leaves an earlier one as it was."""
    content, partial = to_bytes(result), Path(f"{os.fspath(path)}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    except OSError as error:
        if partial.is_file():
            partial.unlink()
        raise InputError("Cannot write {path}: {reason}", path=path, reason=error.strerror or error) from None


def load(path: str | os.PathLike[str]) -> Result:
    """Open a result that `Result.save` wrote. It can do all that the original could.

    Raises InputError for a file that is missing, damaged or of a newer format.
    """
    try:
        with zipfile.ZipFile(path) as archive:
            contents = json.loads(archive.read("fit.json"))
            if contents["format"] > FORMAT:
                raise InputError("{file} was saved by a newer Hydrodash. Upgrade to open it.", file=str(path))
            arrays = packing.unpack_arrays(archive.read("arrays.npz"))
            result = Result.from_outcome(Outcome(contents["result"], arrays))
            stations = {each["id"]: packing.station_from_json(each) for each in contents["stations"]}
            series = {
                id: packing.unpack_series(archive.read(f"series/{number}.npz")).rename(id)
                for number, id in enumerate(stations)
            }
    except InputError:
        raise
    except OSError as error:
        raise InputError("{file} cannot be opened: {cause}.", file=str(path), cause=error.strerror) from None
    except (zipfile.BadZipFile, zlib.error, EOFError, LookupError, TypeError, ValueError):
        raise InputError("{file} is not a saved result, or it is damaged.", file=str(path)) from None
    records = Project("", stations, series, credit=contents.get("credit", ""), synthetic=result.synthetic)
    return result.with_records(records)

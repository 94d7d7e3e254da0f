"""JSON, NetCDF, Parquet and SWAT files that are damaged, or past a limit."""

import io
from contextlib import suppress
from pathlib import Path

import netCDF4
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from hydrodash.messages import InputError
from hydrodash.records.reading import read_file
from hydrodash.records.reading.limits import MAX_ARRAY_VALUES, MAX_JSON_DEPTH, MAX_JSON_ITEMS
from tests.records.reading.test_damage import check_sound

CASES = Path(__file__).parent / "cases"


@pytest.mark.parametrize(
    ("name", "tries"),
    [
        ("json_records.json", 150),
        ("swat_fixed_width.pcp", 150),
        ("time_series.parquet", 150),
        ("time_series.nc", 6),
    ],
)
def test_damage_is_read_or_refused(name, tries):
    """Each NetCDF file is opened in a process of its own, so it gets few tries."""
    clean, random = np.frombuffer((CASES / name).read_bytes(), np.uint8), np.random.default_rng(0)
    for attempt in range(tries):
        damaged = clean.copy()
        damaged[random.integers(0, len(clean), 4)] = random.integers(0, 256, 4)
        kept = len(clean) if attempt % 3 else random.integers(8, len(clean))
        with suppress(InputError):
            check_sound(read_file(name, damaged[:kept].tobytes()))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"a":' * (2 * MAX_JSON_DEPTH) + "1" + "}" * (2 * MAX_JSON_DEPTH), "nested deeper"),
        ('{"a":' * 100_000 + "1" + "}" * 100_000, "nested deeper"),
        ('{"a":[' + "0," * MAX_JSON_ITEMS + "0]}", "limit of 5,000,000 items"),
    ],
    ids=["deep", "very deep", "long"],
)
def test_json_past_a_limit_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        read_file("large.json", text.encode())


def test_a_small_parquet_file_that_unpacks_past_the_limit_is_refused():
    file, zeros = io.BytesIO(), np.zeros(MAX_ARRAY_VALUES // 5 + 1, np.int8)
    pq.write_table(pa.table({f"rain {number}": zeros for number in range(5)}), file)
    with pytest.raises(InputError, match="limit of 20,000,000"):
        read_file("large.parquet", file.getvalue())


def test_a_small_netcdf_file_that_declares_a_huge_grid_is_refused(tmp_path):
    with netCDF4.Dataset(path := tmp_path / "grid.nc", "w") as file:
        for name, size in (("time", 1000), ("y", 3000), ("x", 3000)):
            file.createDimension(name, size)
        time = file.createVariable("time", "f8", ("time",))
        time.units, time[:] = "days since 2000-01-01", np.arange(1000)
        file.createVariable("pr", "f4", ("time", "y", "x"), zlib=True).units = "mm"
    with pytest.raises(InputError, match="limit of"):
        read_file(path.name, path.read_bytes())

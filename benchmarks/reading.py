"""Time and peak memory of reading large files. Run `python -m benchmarks.reading`."""

import resource
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd

from hydrodash.records.reading import read_file
from hydrodash.records.reading.limits import MEGABYTE


def _rain(*shape: int) -> np.ndarray:
    random = np.random.default_rng(0)
    return np.round(random.gamma(0.7, 12, shape) * (random.random(shape) < 0.3), 1)


def one_series(path: Path, values: int) -> None:
    stamps = np.datetime64("2000-01-01T00:00") + np.arange(values).astype("m8[m]")
    digits = _rain(values).astype(int) % 10
    path.write_text("date,P\n" + "".join(map("{},{}\n".format, stamps.astype(str).tolist(), digits.tolist())))


def wide(path: Path, values: int) -> None:
    table = pd.DataFrame(_rain(values // 2000, 2000), pd.date_range("1980-01-01", periods=values // 2000))
    table.add_prefix("P").to_csv(path, index_label="date")


def workbook(path: Path, values: int) -> None:
    table = pd.DataFrame(_rain(values // 20, 20), pd.date_range("1950-01-01", periods=values // 20))
    with path.open("wb") as file:
        table.add_prefix("P").to_excel(file, index_label="date", engine="xlsxwriter")


CASES: list[tuple[str, Callable[[Path, int], None], int]] = [
    ("CSV, one series", one_series, 500_000),
    ("CSV, one series", one_series, 5_000_000),
    ("CSV, 2,000 stations", wide, 2_400_000),
    ("CSV, 2,000 stations", wide, 24_000_000),
    ("xlsx, 20 stations", workbook, 500_000),
]


def _measure(path: Path) -> tuple[int, float, float]:
    start = time.perf_counter()
    reading = read_file(path.name, path.read_bytes())
    seconds = time.perf_counter() - start
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return sum(len(found.values) for found in reading.series), seconds, peak_mb


def main() -> None:
    print("| File | Size, MB | Values | Seconds | Peak memory, MB |\n|---|---:|---:|---:|---:|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "records"
        for label, write, values in CASES:
            # A process for each task, so that no peak carries over.
            with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
                pool.submit(write, path, values).result()
                count, seconds, peak_mb = pool.submit(_measure, path).result()
            size_mb = path.stat().st_size / MEGABYTE
            print(f"| {label} | {size_mb:.0f} | {count:,} | {seconds:.1f} | {peak_mb:.0f} |", flush=True)


if __name__ == "__main__":
    main()

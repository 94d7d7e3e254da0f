"""Where the benchmarks find the real records and reference outputs."""

import os
from pathlib import Path

REFERENCE_DATA = Path(
    os.environ.get("HYDRODASH_REFERENCE_DATA", Path(__file__).parents[2] / "shared" / "data")
)

import os

# One BLAS thread, as in the workers. This must come before NumPy loads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from pathlib import Path

import pytest
from hypothesis import settings

from hydrodash.jobs.worker import NICENESS

# At a higher priority than the workers', the other tests would starve them.
if hasattr(os, "nice"):
    os.nice(max(NICENESS - os.nice(0), 0))

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")

pytest_plugins = ["tests.analysis.pairs", "tests.databases", "tests.weather_service"]

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session")
def reference_data():
    """Real records and reference outputs, which belong to others and are read in place."""
    folder = Path(os.environ.get("HYDRODASH_REFERENCE_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("no reference data: set HYDRODASH_REFERENCE_DATA")
    return folder

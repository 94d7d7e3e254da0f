import os

# One BLAS thread, as in the workers. This must come before NumPy loads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# Workers lower their own priority by this much. At a higher one, the other tests would starve them.
if hasattr(os, "nice"):
    os.nice(max(10 - os.nice(0), 0))

from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")

pytest_plugins = ["tests.databases", "tests.weather_service"]

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session")
def reference_data():
    """Real records and reference outputs, which belong to others and are read in place."""
    folder = Path(os.environ.get("HYDRODASH_REFERENCE_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("no reference data: set HYDRODASH_REFERENCE_DATA")
    return folder

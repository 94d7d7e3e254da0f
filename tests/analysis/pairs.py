"""A small synthetic pair with a known answer."""

import pandas as pd
import pytest
from scipy import stats

from benchmarks.synthetic import ar1, routed, storms

ONE_PATH = {"family": "gamma", "structure": "single", "loss": "none"}
TRUTH = stats.gamma(2, scale=3)
RAIN = storms(1500)
FLOW = 0.5 * routed(RAIN, TRUTH) + 1
NOISY = FLOW * 2 ** (0.15 * ar1(1500, 0.6, 0))


def codes(found):
    return {warning.code for warning in found.warnings}


@pytest.fixture
def folder(tmp_path):
    """The pair as a project folder, with a gauge that never had rain."""
    (tmp_path / "stations.csv").write_text("id,kind\nP,rain\nDRY,rain\nQ,discharge\n")
    pd.DataFrame({"P": RAIN, "DRY": 0.0, "Q": NOISY}).to_csv(tmp_path / "series.csv", index_label="date")
    return tmp_path

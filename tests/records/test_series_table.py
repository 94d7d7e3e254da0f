"""Writing series.csv."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hydrodash.records import series_table
from hydrodash.records.series_table import write_series

VALUES = st.sampled_from([np.nan, 0.0, -0.0, 0.1 + 0.2, 1e-7, 12.5, 1e22])
SERIES = st.builds(
    lambda values, step, zone: pd.Series(
        [values[at] for at in sorted(values)],
        pd.date_range("1969-12-31", periods=30, freq=step, tz=zone)[sorted(values)],
        dtype=float,
    ),
    st.dictionaries(st.integers(0, 29), VALUES, min_size=1),
    st.sampled_from(["D", "6h", "5min"]),
    st.sampled_from([None, None, "America/Costa_Rica"]),
)


@given(st.lists(SERIES, min_size=1, max_size=5))
def test_the_table_is_the_one_that_pandas_writes(tmp_path_factory, columns):
    series, file = {f"S{at}": one for at, one in enumerate(columns)}, tmp_path_factory.mktemp("x") / "s.csv"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(series_table, "_BLOCK_CELLS", 70)
        write_series(series, file)
    plain = {id: one for id, one in series.items() if one.index.tz is None}
    zoned = {id: one.tz_convert("UTC") for id, one in series.items() if id not in plain}
    tables = [pd.concat(part, axis=1, sort=True) for part in (plain, zoned) if part]
    expected = pd.concat([table.set_axis(table.index.astype(str)) for table in tables])
    assert file.read_text() == expected.to_csv(index_label="date", lineterminator="\n")


def test_a_logger_beside_many_daily_gauges_needs_no_table_of_them_all(tmp_path):
    days, minutes = (
        pd.date_range("2020", periods=n, freq=step) for n, step in ((200, "D"), (50_000, "5min"))
    )
    series = {f"P{at}": pd.Series(1.5, days) for at in range(150)} | {"Logger": pd.Series(0.2, minutes)}
    tracemalloc.start()
    try:
        write_series(series, tmp_path / "series.csv")
        peak_bytes = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak_bytes < 8 * len(minutes) * len(series) / 5

"""Reading, the matrix, and the containers that `calibrate` takes."""

import numpy as np
import pandas as pd
import pytest

import hydrodash
from hydrodash import InputError
from hydrodash.records.containers import by_time
from tests.analysis.pairs import ONE_PATH

DAYS = pd.date_range("2020-01-01", periods=3)
SERIES = pd.Series([1.0, 2.0, 3.0], DAYS)


def test_the_matrix_agrees_with_calibrate_and_keeps_a_failed_pair(folder):
    rows = hydrodash.matrix(folder, **ONE_PATH).set_index("input")
    records = hydrodash.read(folder)
    time = hydrodash.calibrate(records["P"], records["Q"], **ONE_PATH).response_time_days
    assert rows.loc["P", ["response_time_days", "low_days", "high_days"]].tolist() == pytest.approx(
        [time.value, time.low, time.high]
    )
    assert rows.quotable.to_dict() == {"P": True, "DRY": False}
    assert "DRY" in rows.error["DRY"] and pd.isna(rows.error["P"])


def test_a_matrix_needs_both_kinds_of_gauge(folder):
    (folder / "stations.csv").write_text("id,kind\nP,rain\nDRY,rain\nQ,rain\n")
    with pytest.raises(InputError, match="one flow or level gauge"):
        hydrodash.matrix(folder)


def test_a_misspelt_option_is_named(folder):
    with pytest.raises(InputError, match="famly"):
        hydrodash.matrix(folder, famly="gamma")


def test_a_file_is_read_with_its_kinds_and_units(tmp_path):
    (tmp_path / "gauge.csv").write_text(
        "fecha;Lluvia (mm);Caudal (l/s)\n13/01/2020;1,5;20\n14/01/2020;0;18,5\n"
    )
    frame = hydrodash.read(tmp_path / "gauge.csv")
    assert frame.to_numpy().tolist() == [[1.5, 20], [0, 18.5]] and frame.index[0] == pd.Timestamp(
        "2020-01-13"
    )
    facts = [(each["kind"], each["unit"]) for each in frame.attrs["stations"].values()]
    assert facts == [("rain", "mm"), ("discharge", "l/s")]


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"absent\.csv cannot be opened"):
        hydrodash.read(tmp_path / "absent.csv")


def test_a_fit_to_the_synthetic_example_says_so():
    records = hydrodash.example()
    ids = {facts["kind"]: id for id, facts in records.attrs["stations"].items()}
    assert hydrodash.calibrate(records[ids["rain"]], records[ids["discharge"]], **ONE_PATH).synthetic
    assert not hydrodash.example("lahn").attrs["synthetic"]


@pytest.mark.parametrize(
    "container",
    [
        SERIES.to_frame(),
        SERIES.to_frame().T,
        SERIES.reset_index(),
        SERIES[::-1],
        SERIES.to_period("D"),
        SERIES.astype("Int64"),
        SERIES.set_axis(DAYS.strftime("%Y-%m-%d")),
        SERIES.set_axis(DAYS.date),
        SERIES.to_dict(),
        {"gauge": SERIES},
        pd.concat([SERIES, SERIES[:1]]),
    ],
)
def test_every_usual_container_gives_the_same_series(container):
    timed = by_time(container, "flow")
    assert timed.tolist() == [1, 2, 3] and timed.index.tolist() == DAYS.tolist()


def test_stamps_across_a_clock_change_stay_an_hour_apart():
    stamps = ["2020-03-29T01:00+01:00", "2020-03-29T03:00+02:00", "2020-03-29T04:00+02:00"]
    assert by_time(SERIES.set_axis(stamps), "flow").index.hour.tolist() == [1, 2, 3]


@pytest.mark.parametrize(
    ("container", "words"),
    [
        (np.ones(3), "indexed by time"),
        (SERIES.reset_index(drop=True), "indexed by time"),
        (SERIES.set_axis(["01/02/2020", "02/02/2020", "03/02/2020"]), "indexed by time"),
        (pd.DataFrame({"a": SERIES, "b": SERIES}), "several columns"),
        (pd.Series(["1", "dry", "3"], DAYS), "not a number"),
        (pd.concat([SERIES, 2 * SERIES[:1]]), "two different values"),
    ],
)
def test_a_container_that_would_need_a_guess_is_refused(container, words):
    with pytest.raises(InputError, match=words):
        by_time(container, "flow")

import pytest

from hydrodash.messages import InputError
from hydrodash.records.storm_file import read_storm_file
from tests.storms import EXAMPLE, storm_text

TEXT = storm_text()


def rows(content):
    return [(storm.rain.tolist(), storm.runoff.tolist()) for storm in read_storm_file(content).storms]


@pytest.mark.parametrize(
    "content",
    [
        TEXT.encode(),
        TEXT.upper().encode(),
        TEXT.lower().replace("\n", "\r\n\r\n").encode("utf-8-sig"),
        TEXT.replace(" ", "\t").encode("utf-16"),
        TEXT.replace(" ", ",").encode(),
        TEXT.replace(" ", ", ").encode(),
        TEXT.replace(".", ",0").replace(" ", ";").encode(),
        TEXT.replace(".", ".0D+00").encode(),
        ("Río Toro, 1985\n\n" + TEXT.replace("End of File\n", "")).encode("cp1252"),
    ],
)
def test_the_example_reads_however_it_is_saved(content):
    assert rows(content) == EXAMPLE


def test_columns_follow_their_heading():
    text = storm_text([([1, 2], [3, 4])]).replace("Precip Runoff", "Runoff Precip")
    assert rows(text.encode()) == [([3, 4], [1, 2])]


def test_a_first_rain_of_zero_is_dropped_and_reported():
    content = storm_text([([0, 0, 4, 1], [0, 0, 1, 2])]).encode()
    assert rows(content) == [([4, 1], [1, 2])]
    (notice,) = read_storm_file(content).notices
    assert notice.code == "dry_start"
    assert "line 6" in notice.message


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Storms 3", "Storms 4", "Line 1 gives the number of storms as 4, but the file holds 3"),
        ("Storms 3", "Storms 2", "Line 1 .* as 2, but the file holds 3"),
        ("Storms 3\n", "", "Line 1: expected “Storms N”"),
        ("Intervals 6", "Intervals 7", "Line 13 gives the intervals of storm 2 as 7, but its rows number 6"),
        ("Intervals 6", "Intervals 5", "Line 13 .* as 5"),
        ("Intervals 6", "", "Line 13: expected “Begin storm"),
        ("3 10. 3", "3 ten 3", "Line 6: expected three numbers"),
        ("3 10. 3", "3 nan 3", "Line 6: expected three numbers"),
        ("3 10. 3", "3 10.", "Line 6: expected three numbers"),
        ("3 10. 3", "3 -999 3", "Line 6: .* negative"),
        ("3 10. 3", "3 1e999 3", "Line 6: .* large"),
        ("3 10. 3", "3 10. 1,250", "Line 6: the comma in “1,250”"),
        ("3 10. 3", "4 10. 3", "Line 6: expected interval 3"),
        ("End storm 1\n", "", "Line 12: expected “End storm 1”"),
        ("End storm 3\nEnd of File", "", "stops inside storm 3"),
        ("End of File", "End of File\nBegin storm 4 Intervals 1", "Line 33: a storm begins after"),
        (TEXT, "date,rain\n2020-01-01,3", "not a storm file"),
        (TEXT, "", "not a storm file"),
        (TEXT, storm_text([([0, 0], [1, 1])]), "Line 2: storm 1 has no rain"),
    ],
)
def test_a_fault_is_named_with_its_line(old, new, message):
    with pytest.raises(InputError, match=message):
        read_storm_file(TEXT.replace(old, new).encode())

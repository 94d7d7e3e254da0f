import numpy as np
import pytest

from hydrodash.analysis.storms.typed import parse_storm, regrid
from hydrodash.messages import InputError, use_language


@pytest.mark.parametrize(
    "text",
    [
        "40 0 80.5",
        "40, 0, 80.5",
        "40,0,80.5",
        "40;0;80.5;",
        "0 0 40 0 80.5 0",
        "40 mm\t0 mm\t80.5mm",
        "Rain (mm)\r\n40\r\n0\r\n80.5\r\n",
        "date,rain\n2020-10-01,40\n2020-10-02,0\n2020-10-03,80.5",
        "1/10/2020 07:00\t40\n1/10/2020 08:00\t0\n1/10/2020 09:00\t80.5",
        "1\t40\n2\t0\n3\t80.5",
    ],
)
def test_a_storm_reads_however_it_is_typed(text):
    assert parse_storm(text).tolist() == [40, 0, 80.5]


def test_a_comma_is_a_decimal_mark_only_in_spanish():
    with use_language("es"):
        assert parse_storm("12,5 30").tolist() == [12.5, 30]
    with pytest.raises(InputError, match="one depth or two"):
        parse_storm("12,5")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "Type the storm"),
        ("0 0", "Type the storm"),
        ("10 lots", "“lots” is not a depth"),
        ("-5", "“-5” is not a depth"),
        ("nan", "not a depth"),
        ("1,250.5", "not a depth"),
        ("2020-10-01,\n2020-10-02,4", "not a depth"),
        ("9999", "more rain than can fall"),
        ("5 6\n7 8", "not as a table"),
        ("1 " * 501, "up to 500 steps"),
    ],
)
def test_a_fault_is_named(text, message):
    with pytest.raises(InputError, match=message):
        parse_storm(text)


def test_regridding_keeps_the_depth():
    assert regrid(np.ones(30), 1 / 24, 1.0) == pytest.approx([24, 6])
    assert regrid(np.array([24.0]), 1.0, 1 / 4) == pytest.approx([6, 6, 6, 6])
    assert regrid(np.array([3.0, 0, 5]), 1 / 24, 1 / 24) == pytest.approx([3, 0, 5])

import datetime as dt

import pytest

from hydrodash.messages import InputError
from hydrodash.records.coordinates import distance_km, misplaced, parse_degrees
from hydrodash.records.matching import StationIndex
from hydrodash.records.project import Station
from hydrodash.records.stations import with_cells, with_excluded


@pytest.mark.parametrize(
    "text",
    ["-85.5", "-85,5", "−85.5", "85.5 W", "85°30' O", "W 85º 30´", "-85 30", "85:30:00w", "85°30′0″ Oeste"],
)
def test_degrees_in_any_usual_form(text):
    assert parse_degrees(text, "longitude") == -85.5


def test_minutes_take_the_sign_of_zero_degrees():
    assert parse_degrees("-0°30.6'", "latitude") == -0.51


@pytest.mark.parametrize("text", ["", "ten", "10°75'", "10.5 30", "-10 N", "nan", "10 20 30 40"])
def test_nonsense_is_not_a_coordinate(text):
    with pytest.raises(InputError, match="is not a coordinate"):
        parse_degrees(text, "latitude")


def test_a_longitude_typed_as_a_latitude():
    with pytest.raises(InputError, match="look swapped"):
        parse_degrees("85°30' W", "latitude")


def test_a_degree_of_latitude_is_111_km():
    assert distance_km((10, -85), (11, -85)) == pytest.approx(111.19, abs=0.01)


@pytest.mark.parametrize(
    ("centre", "typed", "expected"),
    [
        ((10.6, -85.5), (-85.4, 10.7), [("swapped", (10.7, -85.4))]),
        ((50.5, 8.4), (8.5, 50.6), [("swapped", (50.6, 8.5))]),
        ((10.6, -85.5), (10.7, 85.4), [("wrong_sign", (10.7, -85.4))]),
        ((10.6, -85.5), (9.0, -79.5), []),
    ],
)
def test_misplaced_stations(centre, typed, expected):
    stations = [Station(str(n), "rain", "", centre[0] + n / 10, centre[1]) for n in range(3)]
    found = misplaced([*stations, Station("X", "rain", "", *typed)])
    assert [(doubt.notice.code, doubt.likely) for doubt in found] == expected


def test_a_whole_list_with_swapped_columns_is_noticed():
    assert len(misplaced([Station(str(n), "rain", "", -85.5, 10 + n / 10) for n in range(4)])) == 4


NETWORK = StationIndex(
    [
        Station("TBRN1", "rain", "Liberia"),
        Station("TBRN10", "rain", "Fortuna"),
        Station("TBRN4", "rain", "Cañas Dulces"),
        Station("TBRN5", "rain", "Hacienda Guachipelín"),
        Station("TBCA2", "discharge", "Coyolar (Río Colorado)"),
        Station("TBTA1", "temperature", "Liberia (°C)"),
        Station("074020", "rain", "San José"),
        Station("X", "rain", "San Jose"),
    ]
)


@pytest.mark.parametrize(
    ("heading", "kind", "id"),
    [
        ("tbrn-10", None, "TBRN10"),
        ("TBRN1 lluvia", None, "TBRN1"),
        ("CANAS_DULCES", None, "TBRN4"),
        ("Hda. Guachipelin (mm)", "rain", "TBRN5"),
        ("Caudal Coyolar", "discharge", "TBCA2"),
        ("Liberia", None, "TBRN1"),
        ("Liberia", "temperature", "TBTA1"),
        ("74020", None, "074020"),
        ("Coyolar", "rain", None),
        ("Liberia 2", None, None),
        ("Cañas", None, None),
        ("SAN JOSE", None, None),
    ],
)
def test_headings_match_by_code_or_name(heading, kind, id):
    station = NETWORK.find(heading, kind=kind)
    assert (station and station.id) == id


@pytest.mark.parametrize(
    ("text", "decimal"), [("1282.5", None), ("1 282,5 km²", None), ("1.282,5", None), ("1282,50", ",")]
)
def test_an_area_in_any_usual_form(text, decimal):
    assert with_cells(Station("Q", "discharge"), {"area_km2": text}, decimal).area_km2 == 1282.5


def test_excluded_periods_that_touch_are_joined():
    def january(*pairs):
        return tuple((dt.date(2021, 1, first), dt.date(2021, 1, last)) for first, last in pairs)

    station = Station("Q", "discharge", excluded=january((10, 20)))
    assert with_excluded(station, january((25, 26), (5, 9), (12, 13))).excluded == january((5, 20), (25, 26))
    with pytest.raises(InputError, match="ends before it starts"):
        with_excluded(station, january((15, 12)))

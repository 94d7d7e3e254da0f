import pytest

from hydrodash.messages import InputError
from hydrodash.records.project import Station
from hydrodash.records.stations import rows_from_stations, stations_from_rows, with_cells

GAUGE = Station("Q", "discharge")


@pytest.mark.parametrize("separator", [" ", "; ", ", "])
def test_twelve_values_are_the_months_and_survive_a_table(separator):
    months = separator.join(f"{month},5" for month in range(12))
    station = with_cells(GAUGE, {"demand": months, "environmental_flow": "0.3"})
    assert station.demand == tuple(month + 0.5 for month in range(12))
    assert station.environmental_flow == (0.3,)
    assert stations_from_rows("stations.csv", list(enumerate(rows_from_stations([station])))) == {
        "Q": station
    }
    assert with_cells(station, {"demand": "", "environmental_flow": " "}) == GAUGE


@pytest.mark.parametrize(
    ("text", "cause"), [("1 2 3", "twelve"), ("-1", "0 or more"), ("much", "not a number")]
)
def test_a_demand_that_makes_no_sense_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        with_cells(GAUGE, {"demand": text})

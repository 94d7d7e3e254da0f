"""One record of rain, in each of the shapes that services and programs give to JSON."""

import json

import pandas as pd
import pytest

from hydrodash import InputError
from hydrodash.records.reading import read_file

DAYS = pd.date_range("2021-03-01", periods=5, name="date")
DATES, DEPTHS = DAYS.strftime("%Y-%m-%d").tolist(), [0.0, 12.5, 3.25, 0.0, 7.0]
PAIRS = list(zip(DATES, DEPTHS, strict=True))
RECORDS = [{"date": date, "rain": depth} for date, depth in PAIRS]
FRAME = pd.DataFrame({"rain": DEPTHS}, DAYS)

SHAPES = {
    "records": RECORDS,
    "records deep down": {"status": "ok", "result": {"pages": [{"items": RECORDS}]}},
    "records with text for numbers": [{"date": date, "rain": str(depth)} for date, depth in PAIRS],
    "records with nested values": [{"time": date, "values": {"rain": depth}} for date, depth in PAIRS],
    "records with parts of a date": [
        {"year": day.year, "month": day.month, "day": day.day, "rain": depth}
        for day, depth in zip(DAYS, DEPTHS, strict=True)
    ],
    "features": {
        "type": "FeatureCollection",
        "features": [
            {
                "type": "Feature",
                "geometry": {"type": "Point", "coordinates": [-85.4, 10.6]},
                "properties": row,
            }
            for row in RECORDS
        ],
    },
    "parallel arrays": {"daily": {"time": DATES, "rain": DEPTHS}},
    "dates above their arrays": {"time": DATES, "parameters": {"rain": {"unit": "mm", "data": DEPTHS}}},
    "keyed by date": {"rain": dict(PAIRS)},
    "keyed by compact date": {"rain": {date.replace("-", ""): depth for date, depth in PAIRS}},
    "rows": {"rain": PAIRS},
    "rows under a header": [["date", "rain"], *PAIRS],
    "rows with their names apart": {"columns": "date,rain", "data": PAIRS},
    "rows in epoch milliseconds": {"rain": [[1000 * day.timestamp(), FRAME.rain[day]] for day in DAYS]},
    **{
        f"pandas {orient}": json.loads(FRAME.to_json(orient=orient, date_format="iso"))
        for orient in ("columns", "index", "split", "table")
    },
    "pandas with numbered rows": json.loads(FRAME.reset_index().to_json(date_format="iso")),
}


def read(document):
    return read_file("record.json", json.dumps(document).encode()).series


@pytest.mark.parametrize("shape", SHAPES)
def test_each_shape_gives_the_record(shape):
    (found,) = read(SHAPES[shape])
    assert found.values.tolist() == DEPTHS and found.kind == "rain"
    assert found.values.index.strftime("%Y-%m-%d").tolist() == DATES


def test_each_station_keeps_its_own_facts_and_values():
    doubled = [row | {"rain": 2 * row["rain"]} for row in RECORDS]
    low, high = read(
        {
            "stations": [
                {"name": "Low", "latitude": 10.1, "longitude": -85.1, "readings": RECORDS},
                {"name": "High", "latitude": 10.9, "longitude": -85.9, "readings": doubled},
            ]
        }
    )
    assert (low.latitude, low.values.sum()) == (10.1, sum(DEPTHS))
    assert (high.latitude, high.values.sum()) == (10.9, 2 * sum(DEPTHS))


def test_a_null_is_missing_and_not_zero():
    (found,) = read({"time": DATES, "rain": [0.0, None, 3.25, 0.0, 7.0]})
    assert found.values.dropna().index.day.tolist() == [1, 3, 4, 5]


def test_a_document_without_dates_is_refused():
    with pytest.raises(InputError, match="date"):
        read({"stations": [{"name": "Low", "rain": 3}, {"name": "High", "rain": 4}]})

import csv
import datetime as dt
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hydrodash.messages import InputError
from hydrodash.records.align import align
from hydrodash.records.folder import read_folder, write_folder
from hydrodash.records.project import Corrections, Project, Station
from hydrodash.records.spreadsheet import as_text, from_text
from tests.records.made import codes, project, series

STATIONS = "id,name,kind,latitude,longitude\nP,Cañas,rain,10.5,-85.25\nQ,Río,discharge,10.4,-85.1\n"
SERIES = "date,P,Q\n2021-01-12,1.5,3\n2021-01-13,,4.25\n2021-01-14,0,5\n"
POINT = {
    "type": "Feature",
    "properties": {"name": "Ñ"},
    "geometry": {"type": "Point", "coordinates": [1.5, 2.5]},
}
LAYER = {"type": "FeatureCollection", "features": [POINT]}
HOSTILE = [
    "=1+1",
    "+1",
    "-1",
    "@SUM(A1)",
    "'=1",
    "<img src=x onerror=alert(1)>",
    'a,"b";c',
    "007",
    "NA",
    "#1",
]


def folder(path, stations=STATIONS, values=SERIES, encoding="utf-8", about=None):
    (path / "stations.csv").write_bytes(stations.encode(encoding))
    (path / "series.csv").write_bytes(values.encode(encoding))
    if about:
        (path / "project.toml").write_text(about)
    return path


def assert_same(one, other):
    assert replace(one, series={}) == replace(other, series={})
    assert one.series.keys() == other.series.keys()
    for id, values in one.series.items():
        mine, theirs = values.dropna(), other.series[id].dropna()
        assert (list(mine.index), str(mine.index.tz)) == (list(theirs.index), str(theirs.index.tz))
        assert mine.to_numpy().tobytes() == theirs.to_numpy().tobytes()


def test_everything_survives_writing_and_reading(tmp_path):
    full = Station(
        "P", "rain", "Cañas", 10.5, -85.25, 86.5, 12.345, "in", "IMN", True, 7.5,
        ((dt.date(1899, 1, 1), dt.date(1899, 2, 3)), (dt.date(2021, 1, 2), dt.date(2021, 1, 2))),
        Corrections(0.1, 0.2, 1.05, -1),
    )  # fmt: skip
    before = project(
        full,
        Station("H", "level"),
        P=series([1, -0.0, np.nan, 0.25], "1899-12-30"),
        P2=series([0.5] * 30, freq="5min"),
        Q=series(np.random.default_rng(0).random(50), "2021-10-30", "h", "Europe/Berlin"),
        Q2=series([1, 2, 3], tz="UTC-06:00"),
        E=series([90, 80, 70], freq="MS"),
    )
    layers = {"Ríos / quebradas": LAYER, "ríos quebradas": LAYER, "../up": LAYER}
    before = replace(
        before, name='A "b"\\', credit="©\nICE", synthetic=True, default_pair=("P", "Q"), layers=layers
    )
    write_folder(before, tmp_path)
    assert_same(read_folder(tmp_path), before)
    assert list(read_folder(tmp_path).layers) == list(layers)


def test_an_empty_project_survives(tmp_path):
    write_folder(Project("Empty", {}, {}), tmp_path)
    assert read_folder(tmp_path) == Project("Empty", {}, {})


def test_text_stays_text_in_a_spreadsheet_and_comes_back_unchanged(tmp_path):
    stations = {text: Station(text, "rain", text, source=text) for text in HOSTILE}
    before = Project("x", stations, {text: series([1, 2]) for text in HOSTILE})
    write_folder(before, tmp_path)
    with (tmp_path / "stations.csv").open() as table, (tmp_path / "series.csv").open() as values:
        cells = [cell for row in [*csv.reader(table), next(csv.reader(values))] for cell in row]
    assert "'=1+1" in cells
    assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))]
    assert_same(read_folder(tmp_path), before)


@given(st.text("'=+-@ \ta1"))
def test_marking_text_can_be_undone(text):
    assert from_text(as_text(text)) == text


@given(
    st.lists(
        st.text("aZñ1 ,;\"'=|\t#", min_size=1).map(str.strip).filter(bool),
        min_size=1,
        max_size=4,
        unique=True,
    )
)
def test_any_name_survives(tmp_path_factory, names):
    path = tmp_path_factory.mktemp("names")
    before = Project("x", {n: Station(n, "rain", n) for n in names}, {n: series([1, 2]) for n in names})
    write_folder(before, path)
    assert_same(read_folder(path), before)


def spanish(text):
    return text.replace(",", ";").replace(".", ",").replace("\n", "\r\n")


@pytest.mark.parametrize(
    "saved",
    [
        {"encoding": "utf-16"},
        {"encoding": "utf-8-sig"},
        {"stations": "# Red del ICE\n" + STATIONS.replace("\nP", "\n,,,deg,deg\nP") + "Total,2,,,\n"},
        {"stations": spanish(STATIONS), "values": spanish(SERIES), "encoding": "cp1252"},
        {"values": "Datos diarios\n\nFecha,Q,P\n14/01/2021,5,0\n13/01/2021,4.25,s/d\n12/01/2021,3,1.5\n"},
        {"values": SERIES.replace(",,", ",-9999,")},
        {"values": SERIES.replace("date,P,Q", "date,p (mm),rio")},
        {
            "stations": "Código,Nombre,Tipo,Latitud,Longitud\n"
            "P,Cañas,Lluvia,10°30'N,85°15'O\nQ,Río,Caudal,10 24,-85 6\n"
        },
    ],
)
def test_a_folder_saved_another_way_reads_the_same(tmp_path, saved):
    clean = read_folder(folder(tmp_path))
    assert clean.series["P"].dropna().tolist() == [1.5, 0]
    assert_same(replace(read_folder(folder(tmp_path, **saved)), notices=()), clean)


def test_iso_dates_are_january_whatever_the_day_order(tmp_path):
    values = "date;P\n2021-01-02;1\n2021-01-03;2\n2021-01-13;3\n"
    for order in ("dmy", "mdy"):
        read = read_folder(folder(tmp_path, values=values, about=f'date_order = "{order}"'))
        assert read.series["P"].dropna().index.strftime("%m-%d").tolist() == ["01-02", "01-03", "01-13"]


def test_ambiguous_dates_are_named_and_can_be_settled(tmp_path):
    values = "date,P\n01-01-2018,1\n02-01-2018,2\n03-01-2018,3\n"
    with pytest.raises(InputError, match=r'day or the month comes first.*date_order = "mdy"'):
        read_folder(folder(tmp_path, values=values))
    read = read_folder(folder(tmp_path, values=values, about='date_order = "mdy"'))
    assert read.series["P"].index[-1] == dt.datetime(2018, 3, 1)


def test_what_the_reader_doubts_reaches_the_results(tmp_path):
    values = "date,P,Q,X\n2021-01-12,1,3,1\n2021-01-12,2,3,1\n2021-01-13,0,4,1\n"
    aligned = align(read_folder(folder(tmp_path, values=values)), ["P", "Q"])
    assert {"conflicting_values", "unknown_columns"} <= set(codes(aligned.notices))


@pytest.mark.parametrize(
    ("saved", "message"),
    [
        ({"stations": "id,name\nP,x\n"}, "needs a header with the columns id and kind"),
        ({"stations": "id,kind\nP,rain\nQ,snow\n"}, "line 3: The kind “snow”"),
        ({"stations": "id,kind\nP,rain\nP,discharge\n"}, "line 3: The code “P” is used twice"),
        ({"stations": "id,kind,unit\nQ,discharge,furlongs\n"}, "line 2: The unit “furlongs”"),
        ({"stations": "id,kind,area_km2\nQ,discharge,-4\n"}, "line 2: Catchment area must be"),
        ({"stations": 'id,kind,area_km2\nQ,discharge,"6,330"\n'}, "could be 6330 or 6.330"),
        ({"stations": "id,kind,latitude,longitude\nP,rain,-120.5,40\n"}, "look swapped"),
        ({"stations": "id,kind\n" + "".join(f"P{n},rain\n" for n in range(2001))}, "the limit is 2,000"),
        ({"values": "date,A\n2021-01-12,1\n"}, "series.csv: No column is headed by a station's id"),
        ({"values": ""}, "series.csv: "),
        ({"about": "name = "}, "project.toml: It is not valid TOML"),
        ({"about": 'synthetic = "no"'}, "not a valid value of synthetic"),
    ],
)
def test_a_bad_folder_is_refused_with_the_cause(tmp_path, saved, message):
    with pytest.raises(InputError, match=message):
        read_folder(folder(tmp_path, **saved))


def test_a_missing_folder_or_file_is_named(tmp_path):
    with pytest.raises(InputError, match="There is no folder"):
        read_folder(tmp_path / "none")
    with pytest.raises(InputError, match=r"it has no stations\.csv"):
        read_folder(tmp_path)


@given(
    st.sampled_from(["stations.csv", "series.csv"]),
    st.integers(0, 90),
    st.integers(0, 6),
    st.binary(max_size=4),
)
def test_a_damaged_folder_is_refused_or_read_soundly(tmp_path_factory, name, at, cut, noise):
    file = folder(tmp_path_factory.mktemp("damaged")) / name
    content = file.read_bytes()
    file.write_bytes(content[:at] + noise + content[at + cut :])
    with suppress(InputError):
        for values in read_folder(file.parent).series.values():
            assert values.index.is_monotonic_increasing and values.index.is_unique and values.dtype == float

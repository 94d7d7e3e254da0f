import csv
import json

import pytest

from hydrodash.cli import main


def inspect(capsys, *arguments):
    with pytest.raises(SystemExit) as stop:
        main(["inspect", *map(str, arguments)])
    return stop.value.code, *capsys.readouterr()


def series_in(capsys, *arguments):
    return json.loads(inspect(capsys, *arguments, "--json")[1])["series"]


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "liberia.csv"
    path.write_text("Fecha;Lluvia (mm)\n01/01/2018;\n02/01/2018;0,1\n03/01/2018;0,2\n04/01/2018;T\n", "utf-8")
    return path


def test_json(capsys, file):
    code, out, _ = inspect(capsys, file, "--json")
    report = json.loads(out)
    expected = {
        "name": "Lluvia (mm)",
        "station": None,
        "kind": "rain",
        "unit": "mm",
        "step": "P1D",
        "valid": 3,
    }
    assert code == 0
    assert report["series"] == [expected | {"first": "2018-01-02", "last": "2018-01-04", "sum": 0.3}]
    assert [warning["code"] for warning in report["warnings"]] == ["ambiguous_date_order"]


def test_the_table_names_the_flag_that_settles_a_doubt(capsys, file):
    assert "--date-order dmy | mdy" in inspect(capsys, file)[1]
    (found,) = series_in(capsys, file, "--date-order", "mdy")
    assert (found["step"], found["last"]) == ("P1M", "2018-04-01")


def test_bad_input_exits_2(capsys, tmp_path):
    code, out, error = inspect(capsys, tmp_path / "absent.csv", "--json")
    assert (code, out) == (2, "")
    assert "absent.csv cannot be opened" in error


def test_every_reference_answer(capsys, reference_data):
    folder = reference_data / "formats"
    with (folder / "answers.csv").open(encoding="utf-8") as answers:
        rows = list(csv.DictReader(answers))
    assert rows
    for row in rows:
        matches = [
            found
            for found in series_in(capsys, folder / row["file"])
            if (found["valid"], found["first"], found["last"])
            == (int(row["valid"]), row["first"], row["last"])
            and found["sum"] == pytest.approx(float(row["sum"]), abs=0.051)
        ]
        assert len(matches) == 1, row
        assert matches[0]["unit"] in (row["unit"], None), row


def test_a_pressure_logger_is_neither_rain_nor_flow(capsys, reference_data):
    found = series_in(capsys, reference_data / "formats" / "hobo_pressure_afono.csv")
    assert [(one["kind"], one["unit"]) for one in found] == [(None, "psi"), ("temperature", "degF")]

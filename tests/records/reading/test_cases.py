"""Small invented files, each in a form that an agency or a tool writes, with their right values."""

import csv
import json
from pathlib import Path

import pytest

from hydrodash.cli import main

CASES = Path(__file__).with_name("cases")
with (CASES / "answers.csv").open(encoding="utf-8") as answers:
    ROWS = list(csv.DictReader(answers))


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['file']} {row['series']}")
def test_each_case_gives_its_answer(capsys, row):
    with pytest.raises(SystemExit):
        main(["inspect", str(CASES / row["file"]), "--json"])
    out, error = capsys.readouterr()
    assert out, error
    report = json.loads(out)
    expected = (int(row["valid"]), row["first"], row["last"], pytest.approx(float(row["sum"])))
    matches = [s for s in report["series"] if (s["valid"], s["first"], s["last"], s["sum"]) == expected]
    assert len(matches) == 1, report
    (found,) = matches
    others = [one for one in report["series"] if one is not found]
    assert row["series"] in f"{found['station']} {found['name']}"
    assert row["kind"] in (found["kind"], "")
    assert row["unit"] in (found["unit"], "")
    if row["expect"] == "no kind":
        assert found["kind"] is None
    elif row["expect"].endswith("no other series of this kind"):
        assert found["kind"] not in [one["kind"] for one in others]
    elif row["expect"].endswith("no other series"):
        assert not others
    elif row["expect"].endswith("named after the step"):
        assert found["station"] is None
    assert found["station"] not in ("Latitude", "acumulada")
    needless = {"unread_dates", "conflicting_values", "missing_code", "spaced_headings", "text_column"}
    assert not needless & {warning["code"] for warning in report["warnings"]}

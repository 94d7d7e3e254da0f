import io
import json
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest

from hydrodash.analysis.fitting.replay import Replay
from hydrodash.analysis.request.settings import Request
from hydrodash.messages import InputError, use_language
from hydrodash.reports import files
from hydrodash.reports import workbook as workbooks
from hydrodash.reports.study import file_name
from tests.reports.studies import FORMULA, MARKUP, awkward_study


def read_csv(content):
    return pd.read_csv(io.BytesIO(content))


def open_workbook(study):
    return openpyxl.load_workbook(io.BytesIO(workbooks.workbook(study)))


def nse(observed, simulated):
    return 1 - ((observed - simulated) ** 2).sum() / ((observed - observed.mean()) ** 2).sum()


def test_the_series_file_gives_the_score_on_screen():
    study = awkward_study()
    table = read_csv(files.series_csv(study))
    held_back = table[table.scored & (table.period == "validation")]
    assert nse(held_back.observed, held_back.simulated) == pytest.approx(study.results[0].nse)
    assert table.synthetic.all() and set(zip(table.unit, table.input_unit, strict=True)) == {("m3/s", "mm")}


def test_exported_parameters_give_the_exported_score():
    study = awkward_study()
    result, row = study.results[0], read_csv(files.matrix_csv(study)).iloc[0]
    values = {name: row[f"parameter_{name}"] for name in result.parameters}
    replay = Replay(study.project, result)
    validated = replay.pair.validated
    score = nse(replay.pair.observed[validated], replay.simulate(values).total[validated])
    assert score == pytest.approx(row.validation_nse, abs=1e-12)


@pytest.mark.parametrize("language", ["en", "es"])
def test_the_matrix_file_carries_what_qualifies_each_number(language):
    study = replace(awkward_study(), failures=[(Request(input="P9", output="Q0"), "-no rain")])
    with use_language(language):
        table = read_csv(files.matrix_csv(study))
    fed, unrelated, failed = table.itertuples()
    assert fed.median_low_days < fed.median_days < fed.median_high_days and fed.interval_level == 0.9
    assert "scale" in fed.at_bound and fed.parameter_scale_unit == "d"
    assert (fed.verdict, unrelated.verdict) == ("usable", "unreliable")
    assert np.isnan(unrelated.median_low_days) and table.synthetic.all()
    assert (fed.input_name, fed.output_name, failed.error) == (f"'{FORMULA}", MARKUP, "'-no rain")


def test_json_is_strict():
    study = awkward_study()
    broken = study.results[0].model_copy(update={"aic": float("nan"), "runoff_ratio": float("inf")})
    study = replace(study, results=[broken])
    [pair] = json.loads(files.matrix_json(study), parse_constant=pytest.fail)["pairs"]
    assert pair == json.loads(files.run_json(study), parse_constant=pytest.fail)
    assert (pair["aic"], pair["runoff_ratio"], pair["synthetic"]) == (None, None, True)
    assert pair["parameters"]["scale"]["at_bound"] and pair["verdict"]["rating"] == "usable"


def test_file_names_are_plain():
    assert awkward_study().file_name("csv") == "anil-1-i-synthetic.csv"
    assert file_name("../Aßlar", "Q 1", synthetic=False, extension="json") == "asslar-q-1.json"
    assert file_name("河流", synthetic=False, extension="csv") == "hydrodash.csv"


def test_nothing_to_export_is_refused():
    with pytest.raises(InputError, match="no finished run"):
        replace(awkward_study(), results=[])


def test_the_workbook_holds_numbers_as_numbers_and_names_as_text():
    study = awkward_study()
    best, book = study.results[0], open_workbook(study)
    assert book.sheetnames == ["Matrix", "Pairs", "Parameters", "Series", "Findings", "Credits"]
    for sheet in book:
        assert sheet["A1"].value.startswith("Synthetic data") and sheet.oddHeader.center.text
        assert not [cell for row in sheet.rows for cell in row if cell.data_type == "f" or cell.hyperlink]
    matrix = book["Matrix"]
    assert (matrix["A4"].value, matrix["B3"].value) == (FORMULA, MARKUP)
    assert matrix["B4"].value == pytest.approx(best.response_time_days.value)
    median = [row[1] for row in matrix.rows if row[0].value == FORMULA][1]
    assert median.value == pytest.approx(best.travel_time_days.median) and "†" in median.number_format
    scale = next(row for row in book["Parameters"].values if row[2] == "scale")
    assert scale[3:5] == (pytest.approx(1.5), "d") and scale[7] is True
    _mark, head, *rows = book["Series"].values
    series = pd.DataFrame(rows, columns=head).set_index("Date")
    assert series.index.equals(study.project.series["Q0"].index)
    assert len(series.columns) == 7  # the two pairs share their observed flow
    np.testing.assert_allclose(series[f"{MARKUP}, observed (m³/s)"], study.project.series["Q0"])
    np.testing.assert_allclose(series[f"{FORMULA} → {MARKUP}, simulated (m³/s)"], best.arrays.simulated)
    assert book["Credits"]["A3"].value == study.project.credit


def test_a_large_workbook_keeps_the_best_series_and_says_so(monkeypatch):
    monkeypatch.setattr(workbooks, "MOST_SERIES_CELLS", 10_000)
    with use_language("es"):
        book = open_workbook(awkward_study())
    assert book.sheetnames[0] == "Matriz"
    assert "mejor par" in book["Series"]["A2"].value and book["Series"].max_column == 5
    monkeypatch.setattr(workbooks, "MOST_SERIES_CELLS", 100)
    assert "too long" in list(open_workbook(awkward_study())["Series"].values)[-1][0]

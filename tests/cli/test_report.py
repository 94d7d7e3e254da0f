import html
import re
import shlex
from dataclasses import replace

import openpyxl
import pytest

from hydrodash.cli import main
from hydrodash.records.folder import write_folder
from tests.web.basins import generated_project

PAIR = ["--input", "P0", "--output", "Q0"]
ONE_PATH = ["--family", "exponential", "--structure", "single", "--loss", "none"]


@pytest.fixture
def report(tmp_path, monkeypatch, capsys):
    """Runs the command in a folder where FOLDER is a project. P1 has no rain, and P2 sees other storms."""
    project = generated_project("Valle", rain_gauges=3)
    write_folder(
        replace(project, series={**project.series, "P1": 0 * project.series["P1"]}), tmp_path / "FOLDER"
    )
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main(["report", "FOLDER", *arguments])
        return stop.value.code, *capsys.readouterr()

    return run


def section(path, name):
    markup = re.search(f'<section id="{name}">(.*?)</section>', path.read_text("utf-8"), re.S)[1]
    return html.unescape(re.sub("<[^>]*>", "", markup.replace("</pre>", "\n")))


def test_a_project_in_spanish_with_its_workbook(report, tmp_path):
    code, out, err = report(*ONE_PATH, "--language", "es", "--workbook", "libro.xlsx")
    assert (code, out.split()) == (0, ["valle-synthetic.html", "libro.xlsx"]) and "P1 > Q0" in err
    briefing = tmp_path / "valle-synthetic.html"
    assert re.search(r"\(probablemente (de|entre) [\d,]+ [ay] [\d,]+\shoras\)", section(briefing, "findings"))
    assert "Rain 0" in section(briefing, "findings") and "Rain 2" not in section(briefing, "findings")
    assert "Pares sin resultado: 1Rain 1 → River 0" in section(briefing, "caveats")
    assert openpyxl.load_workbook(tmp_path / "libro.xlsx").sheetnames[0] == "Matriz"


def test_the_printed_command_repeats_the_briefing(report, tmp_path):
    options = ["--fix", "base=0.25", "--bounds", "gain=0.1:0.7", "--seed", "3", "--split", "0.7"]
    options += ["--objective", "combined", "--combined-weights", "1,0,2,1", "--warmup-days", "100"]
    assert report(*PAIR, *ONE_PATH, *options, "--budget", "90", "--html", "first.html")[0] == 0
    command = re.search("hydrodash report FOLDER (.*)", section(tmp_path / "first.html", "repeat"))[1]
    assert report(*shlex.split(command), "--html", "second.html")[0] == 0
    for name in ("findings", "repeat"):
        assert section(tmp_path / "first.html", name) == section(tmp_path / "second.html", name)
    assert 'id="matrix"' not in (tmp_path / "first.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--input", "P0"], "both --input and --output"),
        (["--input", "nowhere", "--output", "Q0"], "nowhere"),
        (["--input", "P1", "--output", "Q0"], "no rain"),
        (["--language", "fr"], "en, es"),
        (["--html", "missing/a.html"], "folder that exists"),
        (["--workbook", "FOLDER"], "must be a file"),
        (["--html", "a", "--workbook", "./a"], "different files"),
    ],
)
def test_bad_input_names_its_cause_and_writes_nothing(report, tmp_path, arguments, cause):
    code, out, err = report(*arguments)
    assert (code, out) == (2, "") and cause in err
    assert [path.name for path in tmp_path.iterdir()] == ["FOLDER"]

"""The manual's examples run, and its links lead somewhere."""

import json
import re
import shlex
import textwrap

import pytest

from hydrodash.cli import main
from hydrodash.config import Config
from hydrodash.core.families import Distribution
from tests.conftest import ROOT

PAGES = {path: path.read_text("utf-8") for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}
COMMANDS = [
    line
    for text in PAGES.values()
    for block in re.findall(r"```sh\n(.*?)```", text, re.S)
    for line in block.splitlines()
    if line.startswith("hydrodash ")
]


def page(name):
    return PAGES[ROOT / name]


def run_python(name):
    (code,) = re.findall(r"```python\n(.*?)```", page(name), re.S)
    names = {}
    exec(code, names)
    return names


def run_command(arguments, capsys):
    with pytest.raises(SystemExit) as stopped:
        main(arguments)
    out, err = capsys.readouterr()
    assert stopped.value.code == 0, err
    return out


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    """The manual's examples need no clone."""
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("command", COMMANDS)
def test_commands(command, capsys):
    assert run_command(shlex.split(command)[1:], capsys).strip()


def test_the_readme_calibrates():
    assert run_python("README.md")["result"].nse > 0.8


def test_exported_parameters_give_the_same_series():
    names = run_python("docs/python.md")
    assert names["again"].arrays.simulated == pytest.approx(names["result"].arrays.simulated)


def test_the_tank_model_is_recovered():
    names = run_python("docs/optimizers.md")
    assert names["fit"].parameters == pytest.approx(names["truth"], rel=0.1)


def test_the_added_family_has_the_right_ordinates():
    uniform = Distribution(run_python("docs/architecture.md")["UNIFORM"], (2.0,))
    assert uniform.ordinates(1.0, 10)[:3] == pytest.approx([0.25, 0.5, 0.25])


def test_the_storm_file_is_read(tmp_path, capsys):
    text = re.search(r"    Storms 2\n.*?End of File\n", page("docs/storms.md"), re.S)[0]
    (tmp_path / "storms.txt").write_text(textwrap.dedent(text))
    assert len(json.loads(run_command(["storms", "storms.txt", "--json"], capsys))["corrections"]) == 2


def test_every_setting_is_listed_once():
    listed = re.findall(r"^\| `HYDRODASH_(\w+)`", page("docs/deployment.md"), re.M)
    assert sorted(listed) == sorted({*map(str.upper, Config.model_fields), "LANGUAGE"})


def test_the_architecture_lists_every_package():
    listed = re.findall(r"^  (\w+)/", page("docs/architecture.md"), re.M)
    assert sorted(listed) == sorted(path.parent.name for path in ROOT.glob("hydrodash/*/__init__.py"))


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", PAGES[path]):
        target = (path.parent / file).resolve() if file else path
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.+)", PAGES[target], re.M)
            assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]
    assert path.name == "README.md" or f"docs/{path.name}" in page("README.md")


def test_the_notebook_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for cell in json.loads((ROOT / "docs" / "lahn.ipynb").read_text("utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    assert names["result"].response_time_days.quotable and 0.7 < names["drier"] < 0.9
    assert names["members"].shape[0] == 90 and (tmp_path / "marburg.zip").is_file()


@pytest.mark.parametrize("name", ["lahn", "tempisque"])
def test_the_paths_that_the_first_manual_printed_still_work_in_a_clone(name):
    assert (ROOT / "hydrodash" / "examples" / name / "series.csv").samefile(
        ROOT / "data" / name / "series.csv"
    )

import json

import numpy as np
import pytest

from hydrodash.cli import main
from tests.storms import EXAMPLE, PUBLISHED, storm_text


@pytest.fixture
def storms(tmp_path, capsys):
    def run(text, *options):
        file = tmp_path / "storms.txt"
        if text is not None:
            file.write_text(text)
        with pytest.raises(SystemExit) as stopped:
            main(["storms", str(file), *options])
        return stopped.value.code, *capsys.readouterr()

    return run


def test_exact_prints_the_published_values(storms):
    code, out, err = storms(storm_text(), "--method", "exact", "--json")
    printed = json.loads(out)
    assert (code, list(printed)) == (0, list(PUBLISHED))
    for name, values in PUBLISHED.items():
        np.testing.assert_allclose(printed[name], values, rtol=5e-6)
    assert "negative ordinates" in err


def test_stable_is_the_default(storms):
    printed = json.loads(storms(storm_text(), "--json")[1])
    assert min(printed["unit_hydrograph"]) >= 0
    assert np.shape(printed["corrections"]) == (3, 8)


def test_people_get_a_table(storms):
    out = storms(storm_text(), "--method", "exact")[1]
    assert "Correction 3" in out
    assert "-34364.8" in out


@pytest.mark.parametrize("method", ["stable", "exact"])
@pytest.mark.parametrize(
    ("rows", "warning"),
    [(EXAMPLE[:1], "only one storm"), ([([0, 2, 1, 0], [0, 1, 3, 1]), *EXAMPLE], "rain of zero")],
)
def test_one_storm_and_a_dry_start_are_handled_and_reported(storms, method, rows, warning):
    code, out, err = storms(storm_text(rows), "--method", method, "--json")
    assert code == 0
    assert len(json.loads(out)["corrections"]) == len(rows)
    assert warning in err


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (storm_text().replace("Storms 3", "Storms 5"), [], "Line 1"),
        ("Storms 0\nEnd of File", [], "no storms"),
        (storm_text(), ["--method", "best"], "no method “best”"),
        (None, [], "cannot be read"),
    ],
)
def test_bad_input_exits_with_its_cause(storms, text, options, cause):
    code, out, err = storms(text, "--json", *options)
    assert (code, out) == (2, "")
    assert cause in err

import json
import subprocess
import sys

import pandas as pd
import pytest

from hydrodash import calibrate
from hydrodash.cli import main
from hydrodash.core.fitting.scores import nse
from tests.analysis.pairs import NOISY, RAIN

PAIR = ["--input", "P", "--output", "Q"]
ONE_PATH = ["--family", "gamma", "--structure", "single", "--loss", "none"]


@pytest.fixture
def hydrodash(capsys):
    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return stop.value.code, *capsys.readouterr()

    return run


def test_json_series_and_python_agree(hydrodash, folder):
    code, out, _err = hydrodash(
        "calibrate", folder, *PAIR, "--json", "--no-intervals", "--series", folder / "out.csv"
    )
    result = json.loads(out, parse_constant=pytest.fail)
    assert (code, result["input"], result["output"], result["uncertainty"]) == (0, "P", "Q", None)
    assert result["connectivity"]["verdict"] == "connected"
    assert list(result["response_time_days"]) == [
        "value",
        "low",
        "high",
        "quotable",
        "delay",
        "model_free",
        "link_strength",
        "share_3_days",
        "share_7_days",
    ]
    assert list(result["travel_time_days"]) == ["median", "mean", "sd", "p10", "p90", "peak"]
    assert {"value", "unit", "at_bound"} <= set(result["parameters"]["capacity"])
    assert all(set(warning) == {"code", "message"} for warning in result["warnings"])
    series = pd.read_csv(folder / "out.csv")
    assert list(series) == ["date", "observed", "simulated", "period"]
    held_back = series[series.period == "validation"]
    score = result["scores"]["validation"]["nse"]
    assert nse(held_back.observed.to_numpy(), held_back.simulated.to_numpy()) == pytest.approx(score)
    assert calibrate(RAIN, NOISY).nse == pytest.approx(score, abs=1e-4)


def test_people_get_a_sentence_and_tables(hydrodash, folder):
    code, out, _err = hydrodash("calibrate", folder, *PAIR, *ONE_PATH, "--fix", "shape=2")
    assert code == 0
    assert all(
        text in out
        for text in ("When it rains at P", "Response time: ", "Verdict: Good", "estimate", "fixed")
    )
    assert "90% interval" not in out
    assert "90% interval" in hydrodash("calibrate", folder, *PAIR, *ONE_PATH, "--intervals")[1]


def test_json_keeps_the_released_keys_filled(hydrodash, folder):
    result = json.loads(hydrodash("calibrate", folder, *PAIR, *ONE_PATH, "--json", "--connectivity")[1])
    assert result["uncertainty"]["travel_time_days"]["median"]["low"] > 0
    assert result["connectivity"]["nse"] - max(result["connectivity"]["shifted_nse"]) == pytest.approx(
        result["connectivity"]["margin"]
    )


def test_a_matrix_goes_on_past_a_pair_that_fails(hydrodash, folder):
    code, out, err = hydrodash("matrix", folder, *ONE_PATH, "--json")
    matrix = json.loads(out)
    assert (code, [pair["input"] for pair in matrix["pairs"]], matrix["failed"][0]["input"]) == (
        0,
        ["P"],
        "DRY",
    )
    assert "no rain" in err
    assert "\N{NO-BREAK SPACE}d (0." in hydrodash("matrix", folder, *ONE_PATH)[1]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--input", "X", "--output", "Q"], "no station “X”"),
        (["--input", "Q", "--output", "P"], "must be a flow gauge"),
        (["--input", "Q", "--output", "Q"], "twice"),
        ([*PAIR, "--bounds", "capacity=9:1"], "wrong way round"),
        ([*PAIR, "--bounds", "capacity=9"], "NUMBER:NUMBER"),
        ([*PAIR, "--fix", "capacity"], "NAME=VALUE"),
        ([*PAIR, "--family", "cauchy"], "cauchy"),
        ([*PAIR, *ONE_PATH, "--no-intervals", "--series", "no/such/folder.csv"], "Cannot write"),
    ],
)
def test_bad_input_exits_2_with_one_line(hydrodash, folder, arguments, cause):
    code, out, err = hydrodash("calibrate", folder, *arguments, "--json")
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert cause in err


@pytest.mark.parametrize(
    ("name", "rain", "output"),
    [
        ("aquidauana", "P2055003", "Q66945000"),
        ("severn", "P54001", "Q54001"),
        ("cr_toro", "P", "Q"),
        ("cr_guardia_level", "P", "H"),
        ("ec_pau01_hourly", "P", "Q"),
    ],
)
def test_awkward_basins(hydrodash, reference_data, name, rain, output):
    folder = reference_data / "basins" / name
    code, out, _err = hydrodash(
        "calibrate", folder, "--input", rain, "--output", output, "--json", "--no-intervals"
    )
    result = json.loads(out, parse_constant=pytest.fail)
    assert code == 0
    assert result["scores"]["calibration"]["nse"] > 0.6
    assert result["travel_time_days"]["median"] > 0
    assert result["response_time_days"]["low"] < result["response_time_days"]["high"] < 4


def test_the_python_function_does_not_load_the_dashboard():
    script = "import sys; from hydrodash import calibrate; print({'dash', 'flask'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


def test_simulate_fills_the_record_or_runs_on_other_rain(hydrodash, folder):
    assert hydrodash("simulate", folder, *PAIR, *ONE_PATH, "--series", folder / "own.csv")[0] == 0
    own = pd.read_csv(folder / "own.csv", index_col=0)
    assert (
        set(own["source"]) == {"observed"}
        and nse(own["flow"][400:].values, own["simulated"][400:].values) > 0.8
    )
    code, _out, _err = hydrodash(
        "simulate", folder, *PAIR, *ONE_PATH, "--rain", "DRY", "--series", folder / "dry.csv"
    )
    assert code == 0 and pd.read_csv(folder / "dry.csv")["simulated"].iloc[-1] == pytest.approx(
        1, rel=0.1
    )  # base flow


def test_outlook_sets_the_flow_against_the_demand(hydrodash, folder):
    (folder / "stations.csv").write_text("id,kind,demand\nP,rain,\nDRY,rain,\nQ,discharge,500\n")
    code, out, _err = hydrodash("outlook", folder, *PAIR, *ONE_PATH, "--days", 30, "--json")
    outlook = json.loads(out, parse_constant=pytest.fail)
    assert (code, len(outlook["median"]), outlook["thresholds"][0]["chance"]) == (0, 30, 1)
    assert outlook["sentences"][0] in hydrodash("outlook", folder, *PAIR, *ONE_PATH, "--days", 30)[1]
    code, _out, err = hydrodash("outlook", folder, *PAIR, "--start", "2099-01-01")
    assert code == 2 and "Import newer rain" in err

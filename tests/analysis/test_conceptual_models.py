"""The conceptual models through the whole path of a calibration."""

from dataclasses import replace

import pytest

from hydrodash.analysis.fitting.calibration import calibrate_pair
from hydrodash.analysis.request.settings import Request, Settings
from hydrodash.core.forcing import Forcing
from hydrodash.core.models import MODELS
from hydrodash.core.weather.pet import CONSTANT_MM_PER_DAY
from hydrodash.records.folder import read_folder
from tests.web.basins import generated_project

LEAST_NSE = {
    "gr4j": 0.94,
    "hbv": 0.90,
    "sacsma": 0.90,
    "pdm": 0.88,
    "ihacres": 0.85,
    "ihacres-cwi": 0.85,
    "topmodel": 0.80,
}


@pytest.fixture(scope="module")
def basin(reference_data):
    return read_folder(reference_data / "basins" / "fr_J421191001")


@pytest.mark.parametrize("model", MODELS)
def test_validation_nse_on_a_temperate_basin(basin, model):
    result = calibrate_pair(basin, Request(input="P", output="Q", settings=Settings(model=model)))
    assert result.scores.validation.nse >= LEAST_NSE[model]
    assert result.travel_time_basis == "pulse_response"
    assert result.travel_time_days.median > 0


def test_gr4j_gets_back_the_parameters_that_made_the_flow():
    project = generated_project("Made by GR4J", rain_gauges=1)
    rain = project.series["P0"].to_numpy(copy=True)
    true = {"x1": 500, "x2": -1.5, "x3": 60, "x4": 2.6}
    runoff = MODELS["gr4j"].run(true, Forcing(rain, 0 * rain + CONSTANT_MM_PER_DAY), None)
    flow = 0 * project.series["Q0"] + runoff.fast_mm + runoff.slow_mm  # on 86.4 km2, mm/day are m3/s
    project = replace(project, series={**project.series, "Q0": flow})
    result = calibrate_pair(project, Request(input="P0", output="Q0", settings=Settings(model="gr4j")))
    assert {name: result.parameters[name].value for name in true} == pytest.approx(true, rel=0.01)

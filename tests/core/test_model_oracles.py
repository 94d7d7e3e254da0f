"""Each model against the output of another program on one forcing record."""

import math

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from hydrodash.core.forcing import Forcing
from hydrodash.core.models import MODELS, pdm, sacsma, topmodel
from hydrodash.core.models.routing import linear_store
from hydrodash.core.weather.snow import snowpack


@pytest.fixture(scope="module")
def oracle(reference_data):
    return lambda name: pd.read_csv(reference_data / "oracles" / f"{name}.csv")


@pytest.fixture(scope="module")
def forcing(oracle):
    table = oracle("forcing")
    return Forcing(*(np.array(table[column]) for column in ("precip_mm", "pet_mm", "temp_c")))


def assert_flow(runoff, expected, atol=1e-8):
    assert_allclose(runoff.fast_mm + runoff.slow_mm, expected.q_mm, rtol=0, atol=atol)


@pytest.mark.parametrize(
    ("case", "values"),
    [("a", (257.238, 1.012, 88.235, 2.208)), ("b", (120, -3.5, 25, 0.6)), ("c", (900, 0, 300, 7.5))],
)
def test_gr4j_matches_airgr(oracle, forcing, case, values):
    expected = oracle(f"gr4j_{case}")
    runoff = MODELS["gr4j"].run(dict(zip(("x1", "x2", "x3", "x4"), values, strict=True)), forcing, None)
    assert_flow(runoff, expected, atol=1e-5)
    assert runoff.evaporated_mm == pytest.approx(expected.aet_mm.sum(), abs=1e-5)
    assert runoff.gained_mm == pytest.approx(expected.actual_exchange_mm.sum(), abs=1e-4)


def test_hbv_behind_the_snow_routine_matches_hydromad(oracle, forcing):
    water, pack = snowpack(forcing.rain_mm, forcing.temperature_c, 0.0, 3.0, 1.1, 0.05, 0.1, 0.0, np.zeros(1))
    bare = np.append(0, pack[:-1]) == 0  # the reference evaporates only from bare ground
    values = {"fc": 200, "lp": 0.7, "beta": 2.5, "perc": 1.5, "uzl": 20, "k0": 0.3, "k1": 0.12, "k2": 0.04}
    runoff = MODELS["hbv"].run(values | {"maxbas": 2.5}, Forcing(water, forcing.pet_mm * bare), None)
    assert_flow(runoff, oracle("hbv_light"))


def sacsma_values(*values):
    return {parameter.name: value for parameter, value in zip(sacsma.SOIL, values, strict=True)}


def test_sacsma_matches_noaa_from_half_full_stores(oracle, forcing):
    values = sacsma_values(50, 40, 0.3, 0.01, 0.1, 0, 100, 2, 130, 25, 60, 0.05, 0.01, 0.2, 0, 0.3)
    runoff = MODELS["sacsma"].run(values | {"maxbas": 1}, forcing, None)
    expected = oracle("sacsma_a")
    assert_flow(runoff, expected)
    assert_allclose(runoff.slow_mm, expected.base_primary_mm + expected.base_supplemental_mm, atol=1e-8)


def test_sacsma_matches_noaa_with_surface_runoff_and_dry_days(oracle, forcing):
    values = sacsma_values(20, 12, 0.4, 0.03, 0.2, 0.05, 40, 1.5, 60, 15, 40, 0.1, 0.005, 0.3, 0.1, 0.2)
    assert_flow(
        sacsma.channel_inflow(values, forcing, sacsma.Stores(5, 0, 20, 2, 10, 25)), oracle("sacsma_b")
    )


@pytest.mark.parametrize(
    ("model", "file", "loss"),
    [
        ("ihacres", "ihacres_cmd", {"d": 200, "f": 0.7, "e": 1}),
        ("ihacres-cwi", "ihacres_cwi", {"tw": 10, "f": 2, "c": 0.0025, "l": 0, "p": 1}),
    ],
)
def test_ihacres_matches_hydromad(oracle, forcing, model, file, loss):
    values = loss | {"tau_q": 2, "tau_s": 30, "v_s": 0.4, "maxbas": 1}
    assert_flow(MODELS[model].run(values, forcing, None), oracle(file))


def test_the_pdm_soil_store_and_linear_stores_rebuild_hymod(oracle, forcing):
    def route(inflow, released):
        return linear_store(inflow, -1 / math.log(1 - released))[0]

    direct = pdm.soil_store(forcing.rain_mm, forcing.pet_mm, 300.0, 0.5, 1.0, math.inf, 0.0)[0]
    quick = route(route(route(0.6 * direct, 0.45), 0.45), 0.45)
    assert_allclose(quick + route(0.4 * direct, 0.03), oracle("hymod").q_mm, rtol=0, atol=1e-8)


def test_topmodel_matches_the_r_package(oracle, forcing):
    table = oracle("topmodel_index").to_numpy().tolist()
    values = {"m": 30, "q0": 24000 * math.exp(0.5 - 6.785), "srmax": 100, "td": 50 / 24000, "maxbas": 1}
    expected = oracle("topmodel")
    terrain = topmodel.table_terrain(table)
    package_edge = (terrain.area + np.append(terrain.area[1:], 0)) / 2
    assert_flow(topmodel.channel_inflow(values, forcing, terrain, package_edge), expected)

    # The product weighs the edge of the saturated zone by its true area, which touches overland flow only.
    runoff = MODELS["topmodel"].run(values, forcing, table)
    assert_allclose(runoff.slow_mm, expected.baseflow_mm, rtol=0, atol=1e-8)
    assert (runoff.fast_mm + runoff.slow_mm).sum() == pytest.approx(expected.q_mm.sum(), rel=0.01)

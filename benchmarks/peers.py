"""Hydrodash beside Pastas and SPOTPY: warm, in one process, on the same basins and calibration period.

Each time runs from pandas series to a fitted model. The peers come with `pip install ".[bench]"`.
"""

import contextlib
import io
import statistics
import time
import warnings

import numpy as np
import pandas as pd
import pastas
import spotpy
from hydrogr._hydrogr import gr4j

import hydrodash
from benchmarks.basins import baselines, basin
from hydrodash.core.fitting.scores import nse

REPEATS = 5
# Pastas' model: no snow, and a constant that may be negative.
ONE_GAMMA_PATH = {
    "family": "gamma",
    "structure": "single",
    "loss": "none",
    "snow": "off",
    "response_time": False,
    "bounds": {"base": (-50, 50)},
}
GR4J_BOUNDS = {"x1": (10, 2500), "x2": (-10, 10), "x3": (1, 1000), "x4": (0.5, 10)}


def pastas_model(add_stress):
    def fit(series, calibration, snow):
        model = pastas.Model(series["Q"].dropna())
        add_stress(model, series, snow)
        period = {"tmin": calibration[0], "tmax": calibration[-1], "warmup": 365}
        model.solve(report=False, **period)
        return lambda: model.simulate(**period)

    return fit


def gamma_stress(model, series, _snow):
    pastas.StressModel(model, series["P"], pastas.Gamma(), name="rain", settings="prec")


def flex_stress(model, series, snow):
    """Pastas gets its snow routine on the basins where Hydrodash turns its own on."""
    recharge, temperature = pastas.rch.FlexModel(snow=snow), series["T"] if snow else None
    pastas.RechargeModel(
        model, series["P"], series["E"], pastas.DoubleExponential(), recharge=recharge, temp=temperature
    )


class Gr4jSetup:
    """It calls hydrogr's compiled kernel directly, which is the peer's quickest route."""

    def __init__(self, series, calibration):
        self.rain, self.pet = (series[name][: calibration[-1]].to_numpy(copy=True) for name in "PE")
        self.index = series["P"][: calibration[-1]].index
        self.scored = self.index.isin(calibration)
        self.observed = series["Q"][calibration].to_numpy()
        self.ranges = [
            spotpy.parameter.Uniform(n, low, high, minbound=low, maxbound=high)
            for n, (low, high) in GR4J_BOUNDS.items()
        ]
        self.best = (np.inf, None)

    def parameters(self):
        return spotpy.parameter.generate(self.ranges)

    def simulation(self, x):
        x = [float(value) for value in x]
        states = np.array([0.3 * x[0], 0.5 * x[2]])
        return gr4j(x, self.rain, self.pet, states, np.zeros(20), np.zeros(40))[-1][self.scored]

    def evaluation(self):
        return self.observed

    def objectivefunction(self, simulation, evaluation):
        rmse = float(np.sqrt(np.mean((simulation - evaluation) ** 2)))
        if rmse < self.best[0]:
            self.best = rmse, simulation
        return rmse


def spotpy_gr4j(series, calibration, _snow):
    setup = Gr4jSetup(series, calibration)
    sampler = spotpy.algorithms.sceua(setup, dbformat="ram", save_sim=False, random_state=0)
    with contextlib.redirect_stdout(io.StringIO()):
        sampler.sample(5000, ngs=5, kstop=10, pcento=0.01, peps=0.001)
    return lambda: pd.Series(setup.best[1], calibration)


JOBS = {
    "One gamma path, no loss": (
        ONE_GAMMA_PATH,
        pastas_model(gamma_stress),
    ),
    "The default model, bare": ({"response_time": False}, pastas_model(flex_stress)),
    "The default model, whole answer": ({}, pastas_model(flex_stress)),
    "GR4J, bare": ({"model": "gr4j", "snow": "off", "response_time": False}, spotpy_gr4j),
}


def timed(function, *arguments, **options):
    began = time.perf_counter()
    outcome = function(*arguments, **options)
    return time.perf_counter() - began, outcome


def compare(series, options, peer):
    """The least seconds for each side, and Hydrodash's lead in calibration NSE.

    The sides take turns, so that a change in the machine's speed falls on both.
    """
    ours = theirs = np.inf
    for _ in range(REPEATS):
        seconds, result = timed(
            hydrodash.calibrate, *(series[id] for id in "PQET"), flow_unit="mm", **options
        )
        ours = min(ours, seconds)
        frame = result.to_frame()
        calibration = frame.index[result.arrays.scored & (frame.period == "calibration")]
        seconds, simulate = timed(peer, series, calibration, result.settings.snow == "on")
        theirs = min(theirs, seconds)
    peer_nse = nse(series["Q"][calibration].to_numpy(), simulate().reindex(calibration).to_numpy())
    return ours, theirs, result.scores.calibration.nse - peer_nse


if __name__ == "__main__":
    pastas.set_log_level("CRITICAL")
    warnings.simplefilter("ignore")
    records = {name: basin(name).series for name in baselines().index if name != "cr_toro"}  # it has 16 years
    print(
        "| Job | Hydrodash | Peer | Times faster (median, range) | Least lead in NSE |\n|---|--:|--:|--:|--:|"
    )
    for job, (options, peer) in JOBS.items():
        ours, theirs, leads = zip(
            *(compare(series, options, peer) for series in records.values()), strict=True
        )
        ratios = np.divide(theirs, ours)
        print(
            f"| {job} | {statistics.median(ours):.3f} s | {statistics.median(theirs):.2f} s | "
            f"{np.median(ratios):.1f} ({ratios.min():.1f} to {ratios.max():.1f}) | {min(leads):+.4f} |",
            flush=True,
        )

"""From a model's parameters to everything that is reported of it."""

import math
import time
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from hydrodash.analysis.fitting.pair import Pair
from hydrodash.analysis.fitting.periods import CALIBRATION, VALIDATION
from hydrodash.analysis.fitting.setup import Setup
from hydrodash.analysis.request.settings import TRANSFER
from hydrodash.analysis.results.measures import Estimate, PeriodScores, RunSeries, Scores, TravelTime
from hydrodash.analysis.results.result import Result
from hydrodash.analysis.trust.fit_checks import check_fit, check_response, wrong_way_round
from hydrodash.core.arrays import Floats, Mask
from hydrodash.core.fitting import scores
from hydrodash.core.fitting.objectives import OBJECTIVES
from hydrodash.core.fitting.problem import BASE, Simulation, simulate
from hydrodash.core.fitting.space import NEAR_BOUND, is_at_bound
from hydrodash.core.models import MODELS
from hydrodash.core.parameters import Values
from hydrodash.core.transfer_function.travel_time import Mixture
from hydrodash.messages import InputError
from hydrodash.records.units import unit_of
from hydrodash.version import VERSION

PATH_NAMES = ("fast", "slow")
UNUSED_SHARE = 1e-3  # of the volume, below which a path's parameters mean nothing


@dataclass(frozen=True)
class SearchRecord:
    evaluations: int = 0
    began: float = field(default_factory=time.perf_counter)
    trace: list[tuple[int, float]] = field(default_factory=list)
    budget_spent: bool = False
    details: dict[str, Any] = field(default_factory=dict)


def describe(setup: Setup, values: Values, search: SearchRecord) -> Result:
    pair, model, settings = setup.pair, setup.model, setup.pair.settings
    simulation = simulate(model, values, setup.output_per_mm)
    if not np.isfinite(simulation.total).all():
        raise InputError(
            "These parameters give a flow that is not finite. Check the bounds and the fixed values."
        )
    fitted = model.response(values, pair.period == CALIBRATION)
    reversal = wrong_way_round(pair, fitted)
    response = None if reversal else fitted
    ordinates = np.zeros((2, 0))
    if response:
        ordinates = response.ordinates(model.horizon_steps)
        ordinates = np.vstack([ordinates, np.zeros((2 - len(ordinates), ordinates.shape[1]))])
    period_scores = PeriodScores(
        calibration=score(pair, simulation.total, pair.calibrated),
        validation=score(pair, simulation.total, pair.validated) if pair.validated.any() else None,
    )
    estimates = _estimates(setup, values, fitted)
    rain_mm = model.water_input.rain_mm(values)
    runoff_ratio = None
    if setup.known_scale and not pair.is_link:
        runoff_ratio = float(
            pair.observed[pair.scored].sum() / setup.known_scale / rain_mm[pair.scored].sum()
        )
    shares = volume_shares(pair, simulation, values)
    cut_off_mass = response.beyond(model.horizon_steps * pair.step_days) if response else 0.0
    validating = pair.period == VALIDATION
    trace = np.array(search.trace, dtype=float).reshape(-1, 2)
    return Result(
        input=pair.inputs[0].id,
        output=pair.output.id,
        other_inputs=[station.id for station in pair.inputs[1:]],
        names={station.id: station.label for station in (*pair.inputs, pair.output)},
        input_kind=pair.inputs[0].kind,
        output_kind=pair.output.kind,
        input_unit=unit_of(pair.inputs[0]) if pair.is_link else "mm",
        output_unit=unit_of(pair.output),
        synthetic=pair.synthetic,
        version=VERSION,
        settings=settings,
        step_days=pair.step_days,
        start=_stamp(pair, 0),
        calibration_start=_stamp(pair, int(np.argmax(pair.period == CALIBRATION))),
        validation_start=_stamp(pair, int(np.argmax(validating))) if validating.any() else None,
        end=_stamp(pair, -1),
        pet_source=pair.pet_source,
        filled_steps=int(pair.filled.sum()),
        evaluations=search.evaluations,
        parameters=estimates,
        scores=period_scores,
        aic=_aic(period_scores.calibration, estimates),
        travel_time_days=TravelTime(**response.statistics()) if response else TravelTime(),
        travel_time_basis="pulse_response" if settings.model in MODELS else "transfer_function",
        paths=_paths(response),
        shares=shares,
        runoff_ratio=runoff_ratio,
        cut_off_mass=cut_off_mass,
        optimizer_details=search.details,
        warnings=[
            *([reversal] if reversal else check_response(pair, response, cut_off_mass)),
            *check_fit(pair, estimates, period_scores, shares, runoff_ratio, search.budget_spent),
            *pair.notices,
        ],
        series=RunSeries(
            time=pair.time.to_numpy().astype("datetime64[s]"),
            input=np.where(pair.filled, np.nan, rain_mm),
            observed=pair.observed,
            simulated=simulation.total,
            fast=simulation.fast,
            slow=simulation.slow,
            period=pair.period,
            scored=pair.scored,
            unit_hydrograph_fast=ordinates[0],
            unit_hydrograph_slow=ordinates[1],
            trace_evaluations=trace[:, 0],
            trace_objective=trace[:, 1],
        ),
        seconds=time.perf_counter() - search.began,
    )


def score(pair: Pair, simulated: Floats, among: Mask) -> Scores:
    both = pair.observed[among], simulated[among]
    r, ssq = scores.pearson_r(*both), scores.ssq(*both)
    values = {"nse": scores.nse(*both), "rmse": scores.rmse(*both), "ssq": ssq, "r": r, "r2": r**2}
    with_true_zero = {
        "kge": scores.kge(*both),
        "log_nse": scores.log_nse(*both),
        "log_offset": scores.log_offset(both[0]),
        "pbias": scores.pbias(*both),
    }
    parts = values["nse"], with_true_zero["log_nse"], r, scores.mean_agreement(*both)
    with_true_zero["combined"] = scores.weighted_mean(parts, pair.settings.combined_weights)
    values |= dict.fromkeys(with_true_zero, math.nan) if pair.output.kind == "level" else with_true_zero
    return Scores(n=both[0].size, **{name: v if math.isfinite(v) else None for name, v in values.items()})


def unused_prefixes(setup: Setup, response: Mixture | None) -> tuple[str, ...]:
    """Return the name prefixes of the paths that deliver next to nothing."""
    prefixes = [name.removesuffix("gain") for name in setup.model.gain_names]
    shares = response.shares if response else [0.0] * len(prefixes)
    return tuple(p for p, share in zip(prefixes, shares, strict=False) if p and share < UNUSED_SHARE)


def _estimates(setup: Setup, values: Values, response: Mixture | None) -> dict[str, Estimate]:
    solves = OBJECTIVES[setup.pair.settings.objective].solves_gains
    unused = unused_prefixes(setup, response)
    estimates = {}
    for index, parameter in enumerate(setup.parameters):
        is_linear = index >= len(setup.model.parameters)
        role: Literal["searched", "solved", "fixed"] = "solved" if is_linear and solves else "searched"
        value = values[parameter.name]
        # No gain or no base is an answer, not a constraint.
        at_bound = is_at_bound(parameter, value, 1e-9 if is_linear else NEAR_BOUND) and not (
            is_linear and value == 0
        )
        estimates[parameter.name] = Estimate(
            value=value,
            unit=parameter.unit,
            at_bound=at_bound and not parameter.name.startswith(unused),
            low=parameter.low,
            high=parameter.high,
            role="fixed" if parameter.low == parameter.high else role,
        )
    return estimates


def _paths(response: Mixture | None) -> dict[str, TravelTime]:
    if response is None or len(response.delays) == 1:
        return {}
    return {
        name: TravelTime(**Mixture([delay], [1.0], response.step_days).statistics())
        if share >= UNUSED_SHARE
        else TravelTime()
        for name, delay, share in zip(PATH_NAMES, response.delays, response.shares, strict=True)
    }


def volume_shares(pair: Pair, simulation: Simulation, values: Values) -> dict[str, float]:
    among = pair.period == CALIBRATION
    volumes = {"fast": float(simulation.fast[among].mean()), "slow": float(simulation.slow[among].mean())}
    if pair.output.kind == "discharge":
        volumes[BASE] = values.get(BASE, 0.0) if pair.settings.model == TRANSFER else 0.0
    total = sum(volumes.values()) or 1.0
    return {name: volume / total for name, volume in volumes.items()}


def _aic(calibration: Scores, estimates: dict[str, Estimate]) -> float | None:
    if not calibration.ssq:
        return None
    free = sum(estimate.role != "fixed" for estimate in estimates.values())
    return calibration.n * math.log(calibration.ssq / calibration.n) + 2 * (free + 1)


def _stamp(pair: Pair, step: int) -> str:
    moment = pair.time[step]
    return str(moment.isoformat() if pair.step_days < 1 else moment.date().isoformat())

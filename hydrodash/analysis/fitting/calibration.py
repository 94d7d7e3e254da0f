"""Calibrating one pair."""

import time
from typing import Any

import numpy as np
import pandas as pd

from hydrodash.analysis.fitting.blend import blended, transfer_member
from hydrodash.analysis.fitting.describe import SearchRecord, describe
from hydrodash.analysis.fitting.pair import prepare_pair
from hydrodash.analysis.fitting.replay import Replay
from hydrodash.analysis.fitting.setup import Setup
from hydrodash.analysis.request.settings import BLEND, Request
from hydrodash.analysis.results.result import Result
from hydrodash.analysis.trust.connectivity import assess_connectivity, with_shifted_fits
from hydrodash.analysis.trust.response_time import with_response_time
from hydrodash.analysis.trust.uncertainty import estimate_uncertainty
from hydrodash.core.fitting.problem import Fit
from hydrodash.core.optimizers import minimize
from hydrodash.core.parameters import Parameter
from hydrodash.core.progress import Progress, no_progress, part_of
from hydrodash.records.project import Project, Station


def calibrate_pair(
    project: Project,
    request: Request,
    progress: Progress = no_progress,
    *,
    weights: pd.Series | None = None,
    intervals: bool = False,
    connectivity: bool = False,
) -> Result:
    """Return the whole answer for a pair: the fit, its connectivity and its response time.

    `intervals` adds the parameters' bootstrap, and `connectivity` the fits to the input of other years.
    """
    began, is_blend = time.perf_counter(), request.settings.model == BLEND
    parts = 1 + is_blend + intervals + connectivity
    pair = prepare_pair(project, request, weights)
    blend = Setup(pair) if is_blend else None
    setup, first = Setup(transfer_member(pair)), part_of(progress, 0, parts)
    values, record = _search(setup, part_of(first, 0, 2))
    result = describe(setup, values, record).with_records(project)
    if pair.settings.response_time or connectivity:
        result = result.model_copy(update={"connectivity": assess_connectivity(setup, values)})
    if pair.settings.response_time:
        with np.errstate(all="ignore"):
            result = with_response_time(result, setup, values, part_of(first, 1, 2))
    if blend:
        result = blended(result, blend, part_of(progress, 1, parts))
    if connectivity and result.connectivity:
        found = with_shifted_fits(result.connectivity, setup.pair, part_of(progress, 1 + is_blend, parts))
        result = result.model_copy(update={"connectivity": found})
    result = result.model_copy(update={"seconds": time.perf_counter() - began})
    if intervals:
        uncertainty = estimate_uncertainty(
            Replay(project, result, pair), part_of(progress, parts - 1, parts)
        )[0]
        result = result.model_copy(update={"uncertainty": uncertainty})
    return result


def _search(setup: Setup, progress: Progress) -> tuple[dict[str, float], SearchRecord]:
    began, settings = time.perf_counter(), setup.pair.settings
    fit = setup.fit()
    with np.errstate(all="ignore"):  # a trial that overflows is rejected
        optimum = minimize(
            fit.problem(),
            settings.optimizer,
            budget=settings.budget,
            seed=settings.seed,
            options=settings.optimizer_options,
            progress=progress,
        )
    record = SearchRecord(
        optimum.evaluations,
        began,
        [(evaluation, fit.objective.to_score(value)) for evaluation, value in optimum.trace],
        optimum.budget_spent,
        _in_real_units(optimum.details, fit),
    )
    return setup.tidy(fit.values(optimum.point)), record


def parameters_for(project: Project, request: Request) -> tuple[Parameter, ...]:
    """Return the parameters that a request has, with their default bounds."""
    settings = request.settings.model_copy(update={"fix": {}, "bounds": {}})
    return Setup(prepare_pair(project, request.model_copy(update={"settings": settings}))).defaults


def _in_real_units(details: Any, fit: Fit, key: str = "") -> Any:
    """Return an optimiser's details as JSON values, with its points turned into parameter values."""
    if key.endswith("_points"):
        rows = [fit.space.values(np.asarray(point)[: len(fit.space.free)]) for point in details]
        return {name: [row[name] for row in rows] for name in fit.space.names}
    if isinstance(details, dict):
        return {name: _in_real_units(value, fit, name) for name, value in details.items()}
    if isinstance(details, list | tuple):
        return [_in_real_units(item, fit) for item in details]
    return details.tolist() if isinstance(details, np.ndarray | np.generic) else details


def warm_up() -> None:
    """Compile or load the loops of the default model, so that the first real job does not wait for them."""
    days = pd.date_range("2000-01-01", periods=400)
    rain = pd.Series(np.random.default_rng(0).exponential(3, len(days)), days)
    series = {"P": rain, "Q": rain.ewm(span=5).mean(), "T": rain - 3}
    stations = [Station("P", "rain"), Station("Q", "discharge"), Station("T", "temperature")]
    project = Project("", {station.id: station for station in stations}, series)
    request = Request.model_validate({"input": "P", "output": "Q", "settings": {"budget": 80}})
    calibrate_pair(project, request).to_outcome()

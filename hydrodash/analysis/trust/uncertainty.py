"""How sure a fit is: intervals from a block bootstrap, correlations, sensitivities and a prediction band."""

import json
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from hydrodash.analysis.fitting.describe import unused_prefixes
from hydrodash.analysis.fitting.periods import CALIBRATION
from hydrodash.analysis.fitting.replay import Replay
from hydrodash.analysis.results.measures import Interval, Uncertainty
from hydrodash.analysis.results.result import Result
from hydrodash.analysis.results.schema import Outcome
from hydrodash.core.arrays import Floats
from hydrodash.core.parameters import Parameter
from hydrodash.core.progress import Progress, no_progress
from hydrodash.core.transfer_function.model import EARLIER_INPUT
from hydrodash.core.transfer_function.travel_time import Mixture
from hydrodash.core.uncertainty import bootstrap
from hydrodash.core.uncertainty.covariance import covariance, jacobian
from hydrodash.messages import InputError, Notice
from hydrodash.records.project import Project

DRAWS = 99
SHAKE = 0.15  # of its range, for the start of a parameter that the record does not pin down


def task(project: Project, result: Result, options: dict[str, Any], progress: Progress) -> Outcome:
    uncertainty, arrays = estimate_uncertainty(Replay(project, result), progress)
    return Outcome(json.loads(uncertainty.model_dump_json()), arrays)


def estimate_uncertainty(
    replay: Replay, progress: Progress = no_progress
) -> tuple[Uncertainty, dict[str, Floats]]:
    replay = replay.of_timing()
    pair, result, values = replay.pair, replay.result, replay.values
    simulated = replay.simulate().total
    observed, fitted = pair.observed[pair.calibrated], simulated[pair.calibrated]
    free = [parameter for parameter in replay.setup.parameters if parameter.low < parameter.high]
    rows = jacobian(lambda changed: replay.simulate(changed).total, values, free)
    errors, correlation, unidentifiable = _classical(
        replay, free, rows[:, pair.calibrated], observed - fitted
    )

    blocks = bootstrap.Blocks(np.flatnonzero(pair.calibrated), observed - fitted, pair.step_days)
    draws = list(_draws(replay, blocks, unidentifiable, progress))
    if len(draws) < DRAWS / 2:
        raise InputError("Most refits of this model fail, so it gets no intervals. Try a longer record.")
    by_name = {p.name: np.array([draw[p.name] for draw in draws]) for p in free}
    unsure = {name for name in by_name if name in unidentifiable or result.parameters[name].at_bound}

    low, high = result.band()
    arrays = {"band_low": low, "band_high": high}
    arrays |= {f"sensitivity_{p.name}": values[p.name] * row for p, row in zip(free, rows, strict=True)}
    travel_times, fast_share, unit_hydrograph = _response_intervals(replay, blocks, draws)
    uncertainty = Uncertainty(
        level=bootstrap.LEVEL,
        parameters={n: None if n in unsure else bracket(blocks, by_name[n], values[n]) for n in by_name},
        standard_errors={n: None if n in unsure else float(by_name[n].std(ddof=1)) for n in by_name},
        naive_standard_errors={name: None if name in unsure else errors.get(name) for name in by_name},
        correlation=correlation,
        travel_time_days=travel_times,
        fast_share=fast_share,
        band_coverage=result.band_coverage(),
        warnings=list(_warnings(replay, unidentifiable)),
    )
    return uncertainty, arrays | unit_hydrograph


def bracket(blocks: bootstrap.Blocks, draws: Floats, estimate: float) -> Interval:
    low, high = blocks.interval(draws, estimate)
    return Interval(low=float(low), high=float(high))


def _classical(
    replay: Replay, free: list[Parameter], rows: Floats, residuals: Floats
) -> tuple[dict[str, float | None], dict[str, dict[str, float | None]], list[str]]:
    """Return standard errors, correlations and the parameters that make J'J singular."""
    values, weights = replay.values, replay.setup.model.water_input.weights
    # Only the ratios of gauge weights matter, so the largest is held.
    held = max(weights, key=lambda p: values[p.name]) if weights and set(weights) <= set(free) else None
    kept = [index for index, parameter in enumerate(free) if parameter != held]
    names = [free[index].name for index in kept]
    reach = np.array([max(abs(values[free[i].name]), 1e-3 * (free[i].high - free[i].low)) for i in kept])
    noise = 1e-9 * np.linalg.norm(replay.pair.observed[replay.pair.calibrated])
    found = covariance(rows[kept], residuals, noise / reach)

    def by_name(row: Floats) -> dict[str, float | None]:
        return {n: float(v) if math.isfinite(v) else None for n, v in zip(names, row, strict=True)}

    correlation = {name: by_name(row) for name, row in zip(names, found.correlation, strict=True)}
    return (
        by_name(found.standard_errors),
        correlation,
        [n for n, t in zip(names, found.unidentifiable, strict=True) if t],
    )


def _draws(
    replay: Replay, blocks: bootstrap.Blocks, unidentifiable: list[str], progress: Progress
) -> Iterator[dict[str, float]]:
    setup = replay.setup
    rng = np.random.default_rng(replay.pair.settings.seed)
    whole = setup.fit()
    start = whole.point(replay.values)
    # A refit would never move such a parameter, and the intervals would hide that it is free.
    shaken = [index for index, name in enumerate(whole.space.names) if name in unidentifiable]
    for draw in range(DRAWS):
        progress(draw / DRAWS)
        moved = start.copy()
        moved[shaken] += rng.uniform(-SHAKE, SHAKE, len(shaken))
        values = bootstrap.refit(setup.fit(steps=blocks.resample(rng)), np.clip(moved, 0, 1))
        if values is not None:
            yield setup.tidy(values)


def _response_intervals(
    replay: Replay, blocks: bootstrap.Blocks, draws: list[dict[str, float]]
) -> tuple[dict[str, Interval], Interval | None, dict[str, Floats]]:
    result, model = replay.result, replay.setup.model
    among = replay.pair.period == CALIBRATION
    responses: list[Mixture] = []
    if result.travel_time_days.median is not None:
        responses = [response for draw in draws if (response := model.response(draw, among))]
    if not responses:
        return {}, None, {"unit_hydrograph_low": np.zeros(0), "unit_hydrograph_high": np.zeros(0)}
    statistics = [response.statistics() for response in responses]
    travel_times = {
        name: bracket(blocks, np.array([each[name] for each in statistics]), estimate)
        for name, estimate in result.travel_time_days.model_dump().items()
    }
    fitted = result.arrays.unit_hydrograph_fast + result.arrays.unit_hydrograph_slow
    ordinates = np.zeros((len(responses), fitted.size))
    for row, response in zip(ordinates, responses, strict=True):
        total = response.ordinates(fitted.size).sum(axis=0)
        row[: total.size] = total
    low, high = blocks.interval(ordinates, fitted)
    fast_shares = np.array([replay.shares(draw)["fast"] for draw in draws])
    arrays = {"unit_hydrograph_low": low, "unit_hydrograph_high": high}
    return travel_times, bracket(blocks, fast_shares, result.shares["fast"]), arrays


def _warnings(replay: Replay, unidentifiable: list[str]) -> Iterator[Notice]:
    result = replay.result
    unused = unused_prefixes(
        replay.setup, replay.setup.model.response(replay.values, replay.pair.period == CALIBRATION)
    )
    if names := [name for name in unidentifiable if not name.startswith((*unused, EARLIER_INPUT.name))]:
        yield Notice(
            "singular",
            "The record cannot tell these parameters apart, or does not feel them: {names}. "
            "They get no interval. Fix one of them, or use a simpler model.",
            names=names,
        )
    if names := [name for name, estimate in result.parameters.items() if estimate.at_bound]:
        yield Notice(
            "interval_at_bound",
            "A parameter on its bound gets no interval, and the other intervals assume that bound: {names}.",
            names=names,
        )
    if any(warning.code == "short_record" for warning in result.warnings):
        yield Notice(
            "interval_short_record",
            "With under three years of record, the intervals are probably too narrow.",
        )

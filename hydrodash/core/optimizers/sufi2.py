"""Sequential uncertainty fitting, SUFI-2 (Abbaspour et al. 2004): rounds of sampling in narrowing ranges."""

import math
from typing import Any

import numpy as np

from hydrodash.core.arrays import Floats
from hydrodash.core.optimizers.sampling import latin_hypercube
from hydrodash.core.optimizers.search import Optimizer, Option, Options, Search
from hydrodash.messages import N_

_BAND_PERCENTILES = (2.5, 97.5)
_MOST_BAND_STEPS = 10_000  # a longer record is sampled evenly, to bound memory and the stored band
_MOST_SAMPLES = 2000


def confidence_half_widths(points: Floats, values: Floats) -> Floats:
    """Return half the 95% interval of each parameter, from the sensitivities between all pairs of runs."""
    from scipy.special import stdtrit

    count, size = points.shape
    hessian = np.zeros((size, size))
    for index in range(count - 1):
        moves = points[index + 1 :] - points[index]
        changes = (values[index + 1 :] - values[index])[:, None]
        sensitivity = np.divide(changes, moves, out=np.zeros_like(moves), where=moves != 0)
        hessian += sensitivity.T @ sensitivity
    covariance = values.var(ddof=1) * np.linalg.pinv(hessian, hermitian=True)
    return stdtrit(count - size, 0.975) * np.sqrt(np.abs(np.diag(covariance)))


def next_ranges(ranges: Floats, best: Floats, half_widths: Floats) -> Floats:
    """Centre the ranges on the best point: its interval, plus half the larger gap to the old range's ends."""
    lower, upper = best - half_widths, best + half_widths
    margin = np.maximum(lower - ranges[0], ranges[1] - upper) / 2
    return np.clip([lower - margin, upper + margin], 0.0, 1.0)


def band_factors(observed: Floats, low: Floats, high: Floats) -> dict[str, Any]:
    """Return the share of observations inside the band (P), and its mean width over their sd (R)."""
    spread = float(observed.std())
    return {
        "p_factor": float(np.mean((low <= observed) & (observed <= high))),
        "r_factor": float(np.mean(high - low)) / spread if spread else None,
    }


def _run(search: Search, rng: np.random.Generator, options: Options) -> None:
    size, observed = search.problem.size, search.problem.observed
    length = 0 if observed is None else len(observed)
    steps = np.arange(0, length, math.ceil(length / _MOST_BAND_STEPS) or 1)
    samples = options["samples"] or min(max(search.budget // options["rounds"], size + 2), _MOST_SAMPLES)
    samples = min(samples, search.budget)
    ranges = np.array([np.zeros(size), np.ones(size)])
    rounds: list[dict[str, Any]] = []
    search.details["rounds"] = rounds
    while len(rounds) < options["rounds"] and search.remaining >= samples:
        points = ranges[0] + np.ptp(ranges, axis=0) * latin_hypercube(samples, size, rng)
        values, outputs = np.empty(samples), []
        for index, point in enumerate(points):
            trial = search.trial(point)
            values[index] = trial.value
            if trial.simulated is not None and length:
                outputs.append(trial.simulated[steps])
        rounds.append({"runs": samples, "p_factor": None, "r_factor": None})
        if observed is not None and outputs:
            low, high = np.percentile(outputs, _BAND_PERCENTILES, axis=0)
            factors = band_factors(observed[steps], low, high)
            rounds[-1] |= factors
            # Later rounds still improve the best run, but their band soon holds few observations.
            if factors["p_factor"] >= min(options["least_p_factor"], search.details.get("p_factor", 0.0)):
                search.details.update(factors, band_round=len(rounds), range_points=ranges)
                search.details.update(band_steps=steps, band_low_series=low, band_high_series=high)
        finite = np.isfinite(values)
        if search.best_point is not None and finite.sum() > size:
            ranges = next_ranges(
                ranges, search.best_point, confidence_half_widths(points[finite], values[finite])
            )


SUFI2 = Optimizer(
    "sufi2",
    N_("Sequential uncertainty fitting (SUFI-2)"),
    N_("Rounds of even sampling in ever narrower ranges. Gives a 95% band as well as a best fit."),
    _run,
    default_budget=lambda size: max(3000, 500 * size),
    minimum_budget=lambda size: 2 * (size + 2),
    options=(
        Option("rounds", N_("Rounds"), 8, 1, 100),
        Option("samples", N_("Runs in a round"), None, 10, _MOST_SAMPLES),
        Option(
            "least_p_factor", N_("Share of observations that the band must hold"), 0.7, 0, 1, integer=False
        ),
    ),
)

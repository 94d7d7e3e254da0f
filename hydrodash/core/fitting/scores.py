"""Scores of a simulated series against an observed one.

Steps with no observation are left out. A score that is undefined, as NSE is on constant flow, is NaN.
"""

import math
from collections.abc import Sequence

import numpy as np

from hydrodash.core.arrays import Floats

EQUAL_WEIGHTS = (1.0, 1.0, 1.0, 1.0)


def _paired(observed: Floats, simulated: Floats) -> tuple[Floats, Floats]:
    missing = np.isnan(observed)
    return (observed[~missing], simulated[~missing]) if missing.any() else (observed, simulated)


def _ratio(above: float, below: float) -> float:
    return float(above / below) if below > 0 else math.nan


def _anomaly(series: Floats) -> Floats:
    """Subtract the mean. A constant series gives exactly zero, which rounding in the mean would spoil."""
    if not series.size:
        return series
    shifted = series - series[0]
    shifted -= shifted.sum() / shifted.size
    return shifted


def count(observed: Floats) -> int:
    return int(np.count_nonzero(np.isfinite(observed)))


def ssq(observed: Floats, simulated: Floats) -> float:
    observed, simulated = _paired(observed, simulated)
    errors = simulated - observed
    return float(errors @ errors)


def rmse(observed: Floats, simulated: Floats) -> float:
    return math.sqrt(_ratio(ssq(observed, simulated), count(observed)))


def nse(observed: Floats, simulated: Floats) -> float:
    observed, simulated = _paired(observed, simulated)
    anomaly = _anomaly(observed)
    return 1 - _ratio(ssq(observed, simulated), float(anomaly @ anomaly))


def log_offset(observed: Floats) -> float:
    """Return what is added to both series before the logarithm, so that zero flow stays finite."""
    return _ratio(_paired(observed, observed)[0].sum(), 100 * count(observed))


def offset_log(flow: Floats, offset: float) -> Floats:
    return np.log(np.maximum(flow, 0.0) + offset)


def log_nse(observed: Floats, simulated: Floats) -> float:
    offset = log_offset(observed)
    return nse(offset_log(observed, offset), offset_log(simulated, offset)) if offset > 0 else math.nan


def _correlation_and_spread(observed: Floats, simulated: Floats) -> tuple[float, float]:
    first, second = _anomaly(observed), _anomaly(simulated)
    first_ssq, second_ssq = float(first @ first), float(second @ second)
    return _ratio(float(first @ second), math.sqrt(first_ssq * second_ssq)), math.sqrt(
        _ratio(second_ssq, first_ssq)
    )


def pearson_r(observed: Floats, simulated: Floats) -> float:
    return _correlation_and_spread(*_paired(observed, simulated))[0]


def r2(observed: Floats, simulated: Floats) -> float:
    return pearson_r(observed, simulated) ** 2


def _volume_ratio(observed: Floats, simulated: Floats) -> float:
    observed, simulated = _paired(observed, simulated)
    return _ratio(simulated.sum(), observed.sum())


def kge(observed: Floats, simulated: Floats) -> float:
    """Return the Kling-Gupta efficiency of 2009."""
    correlation, spread = _correlation_and_spread(*_paired(observed, simulated))
    return 1 - math.hypot(correlation - 1, spread - 1, _volume_ratio(observed, simulated) - 1)


def pbias(observed: Floats, simulated: Floats) -> float:
    """Return the bias in percent, which is positive when the simulation overestimates."""
    return 100 * (_volume_ratio(observed, simulated) - 1)


def mean_agreement(observed: Floats, simulated: Floats) -> float:
    """Score the mean flow: 1 when it is right, and 0 when it is double or half."""
    ratio = _volume_ratio(observed, simulated)
    return 1 - (max(ratio, 1 / ratio) - 1) ** 2 if ratio > 1e-100 else math.nan


def weighted_mean(parts: Sequence[float], weights: Sequence[float]) -> float:
    """Combine scores. One with no weight may be undefined."""
    return sum(weight * part for weight, part in zip(weights, parts, strict=True) if weight) / sum(weights)


def combined(observed: Floats, simulated: Floats, weights: Sequence[float] = EQUAL_WEIGHTS) -> float:
    """Take the weighted mean of NSE, log NSE, r and the agreement of the mean flows."""
    parts = [score(observed, simulated) for score in (nse, log_nse, pearson_r, mean_agreement)]
    return weighted_mean(parts, weights)

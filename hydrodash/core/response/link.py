"""Whether an input sees the storms that feed a river, from the cross-correlation of their surprises.

A shared wet season makes any two stations look related. So the correlation just after the rain is set against
the same statistic with the rain of other years, which keeps the season and breaks the storms.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from hydrodash.core.arrays import Floats
from hydrodash.core.model import YEAR_DAYS

OWN_LAGS = 5
LONGEST_LAG_DAYS = 7
SEASON_DAYS = 30  # A shift stays in the season when it is this near to a whole number of years.
NEARBY_DAYS = 15, 75  # A record of under three years is also shifted this far within its own year.
LEAST_VALUES = 30


def link_strength(water: Floats, output: Floats, step_days: float) -> float | None:
    """Return the highest correlation within a week, in standard deviations above the mean of its null sample.

    NaN is missing. It is None where either series has too few values.
    """
    year_steps = YEAR_DAYS / step_days
    years = int((water.size + 1) / year_steps)
    whole = min(round(years * year_steps), water.size) if years >= 3 else water.size
    surprises = [_surprises(series, step_days)[-whole:] for series in (water, output)]
    if any(np.count_nonzero(series) < LEAST_VALUES for series in surprises):
        return None
    correlation = _cyclic_correlation(*surprises)
    lags = min(max(round(LONGEST_LAG_DAYS / step_days), 1), whole // 8)
    statistic = sliding_window_view(np.concatenate([correlation, correlation[:lags]]), lags + 1)

    shifts = np.arange(whole)
    from_zero = np.minimum(shifts, whole - shifts) * step_days
    off_season = np.abs((from_zero + YEAR_DAYS / 2) % YEAR_DAYS - YEAR_DAYS / 2)
    in_null = (from_zero > YEAR_DAYS / 2) & (off_season <= max(SEASON_DAYS, 1.1 * step_days))
    if years < 3:
        in_null |= (NEARBY_DAYS[0] <= from_zero) & (from_zero <= NEARBY_DAYS[1])
    null = statistic[shifts[in_null][:: max(1, lags // 8)]].max(axis=1)
    if null.size < 5 or not null.std() > 0:
        return None
    return float((statistic[0].max() - null.mean()) / null.std())


def rise_days(water: Floats, output: Floats, step_days: float, longest_days: float) -> float:
    """Return the first lag at which the correlation reaches half of its peak."""
    earlier, later = (_surprises(series, step_days) for series in (water, output))
    lags = min(round(longest_days / step_days), water.size // 2)
    correlation = np.correlate(np.concatenate([later, np.zeros(lags)]), earlier, "valid")
    return float(np.argmax(correlation >= correlation.max() / 2)) * step_days


def _surprises(series: Floats, step_days: float) -> Floats:
    """Return what the season and the last values do not explain, as centred ranks. A gap is zero."""
    known = np.flatnonzero(np.isfinite(series))
    ranks = np.zeros(series.size)
    if known.size < LEAST_VALUES:
        return ranks
    past = sliding_window_view(np.sqrt(series[known] - series[known].min()), OWN_LAGS + 1).T
    known = known[OWN_LAGS:]
    angle = known * (2 * np.pi * step_days / YEAR_DAYS)
    sine, cosine = np.sin(angle), np.cos(angle)
    table = np.vstack([past[:-1], sine, cosine, sine * cosine, sine * sine, np.ones(known.size)])
    residuals = past[-1] - np.linalg.lstsq(table @ table.T, table @ past[-1])[0] @ table
    ranks[known[np.argsort(residuals)]] = np.linspace(-1, 1, known.size) + 1e-9
    return ranks


def _cyclic_correlation(earlier: Floats, later: Floats) -> Floats:
    """Return, at each lag, the sum of products over the root of the number of pairs."""
    size = earlier.size
    padded = fft.next_fast_len(2 * size, real=True)
    first, second = (fft.rfft([series, series != 0], padded) for series in (earlier, later))
    linear = fft.irfft(first.conj() * second, padded)
    products, pairs = linear[:, :size] + linear[:, -size:]
    return products / np.sqrt(np.maximum(pairs, 1.0))

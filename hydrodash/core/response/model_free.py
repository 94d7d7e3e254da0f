"""The response by regression alone: ensemble rainfall-runoff analysis (Kirchner 2022, 2024).

Flow is regressed on recent rain, on its own last two values and on a constant. The response is the rain's
coefficients, filtered by that autoregression.
"""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from hydrodash.core.arrays import Floats

LAGS = 32
OWN_LAGS = 2
LEAST_ROWS_PER_COEFFICIENT = 4
EARLY_SHARE = 0.15  # Of the peak. Flow that rises this much before the rain shows a clock error.
EARLY_STANDARD_ERRORS = 5.0


def responses(rains: Sequence[Floats], flow: Floats, leads: int = 0) -> tuple[Floats, Floats] | None:
    """Return a row of ordinates for each rain series, from lag -`leads` to LAGS, and their standard errors.

    They are in units of flow for each unit of rain. NaN is missing. It is None where too few steps are known.
    """
    width = leads + LAGS + 1
    if flow.size <= width + OWN_LAGS:
        return None
    own = sliding_window_view(flow, OWN_LAGS + 1)[LAGS - OWN_LAGS : flow.size - leads - OWN_LAGS, ::-1]
    known = np.isfinite(own).all(axis=1)
    size = len(rains) * width
    if known.sum() < LEAST_ROWS_PER_COEFFICIENT * (size + OWN_LAGS + 1):
        return None
    table = np.ones((size + OWN_LAGS + 2, len(own)))
    for index, rain in enumerate(rains):
        table[index * width : (index + 1) * width] = sliding_window_view(np.nan_to_num(rain), len(own))[::-1]
    table[size : size + OWN_LAGS], table[-1] = own.T[1:], own.T[0]
    table = table if known.all() else table[:, known]
    gram = table @ table.T
    norms = np.sqrt(np.diag(gram)[:-1]) + 1e-300
    inverse = np.linalg.inv(gram[:-1, :-1] / np.outer(norms, norms) + 1e-10 * np.eye(norms.size))
    coefficients = inverse @ (gram[:-1, -1] / norms) / norms
    variance = max(gram[-1, -1] - coefficients @ gram[:-1, -1], 0.0) / (table.shape[1] - norms.size)
    errors = (np.sqrt(variance * np.abs(np.diag(inverse))) / norms)[:size].reshape(-1, width)
    ordinates = coefficients[:size].reshape(-1, width)
    for lag in range(1, width):
        for back in range(1, min(lag, OWN_LAGS) + 1):
            ordinates[:, lag] += coefficients[size + back - 1] * ordinates[:, lag - back]
    return (ordinates, errors) if np.isfinite(ordinates).all() else None


def early_rise(rain: Floats, flow: Floats, most_steps: int) -> tuple[int, float]:
    """Find by how many steps the river rises before the rain is stamped, and to what share of its peak."""
    found = responses([rain], flow, most_steps)
    if found is None:
        return 0, 0.0
    (ordinates,), (errors,) = found
    rising = (ordinates > EARLY_SHARE * ordinates.max()) & (ordinates > EARLY_STANDARD_ERRORS * errors)
    early = np.flatnonzero(rising[:most_steps])
    if not early.size:
        return 0, 0.0
    return most_steps - int(early[0]), float(ordinates[early].max() / ordinates.max())


def coarsened(series: Floats, factor: int) -> Floats:
    """Average over `factor` steps, which lets LAGS steps span a slower response."""
    return series[: series.size // factor * factor].reshape(-1, factor).mean(axis=1)

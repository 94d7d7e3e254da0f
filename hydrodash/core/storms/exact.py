"""Hromadka's method as published: it fits every storm exactly, noise included."""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import solve_triangular

from hydrodash.core.storms.model import Storm, StormModel, stack, toeplitz
from hydrodash.messages import InputError

# Beyond this a correction means nothing, and a forecast made with it would overflow.
LARGEST_CORRECTION = 1e280
MAX_CELLS = 20_000_000  # of the matrix that is inverted


def derive_exact(storms: Sequence[Storm]) -> StormModel:
    rain, raining, runoff = stack(storms)
    steps = rain.shape[1]
    if 2 * len(rain) * steps**2 > MAX_CELLS:
        raise InputError(
            "These storms are too many and too long for the exact method. Use the stable method."
        )
    system = np.concatenate([toeplitz(rain), -toeplitz(raining)], axis=2).reshape(-1, 2 * steps)
    unit_hydrograph, losses = np.split(np.linalg.lstsq(system, runoff.ravel())[0], 2)

    gross = rain @ toeplitz(unit_hydrograph).T
    wanted = runoff + raining @ toeplitz(losses).T
    if np.abs(gross[:, 0]).min() <= 1e-12 * np.abs(gross).max():
        raise InputError(
            "The exact method divides by the first ordinate of the unit hydrograph, which is zero for "
            "these storms. Use the stable method."
        )
    corrections = np.array(
        [solve_triangular(toeplitz(y), q, lower=True) for y, q in zip(gross, wanted, strict=True)]
    )
    if not (np.abs(corrections) < LARGEST_CORRECTION).all():
        raise InputError("The exact method's corrections overflow on these storms. Use the stable method.")
    return StormModel(unit_hydrograph, losses, corrections)

"""Storms, what is derived from them, and the forecast of a new storm.

T(v) is the lower triangular Toeplitz matrix whose first column is v, so T(a) b is a convolution.
A storm's runoff is q = T(c) T(u) p - T(d) f, with rain p, unit hydrograph u, losses f and correction c.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hydrodash.core.arrays import Floats
from hydrodash.messages import InputError

MAX_STEPS = 500  # of one storm; the work grows with the cube of it
MAX_STORMS = 200
BAND_LEVEL = 0.9


@dataclass(frozen=True)
class Storm:
    """Rain and direct runoff of one length, from the first step with rain."""

    rain: Floats
    runoff: Floats


@dataclass(frozen=True)
class StormModel:
    unit_hydrograph: Floats  # runoff per unit of rain
    losses: Floats  # in the unit of runoff
    corrections: Floats  # a row per storm

    def forecast(self, rain: Floats, steps: int) -> Floats:
        """Forecast direct runoff, a row per past storm. Losses cannot take it below zero."""
        gross = np.convolve(rain, self.unit_hydrograph)
        lost = pad(np.convolve(first_run(rain), self.losses), steps)
        members = np.array([pad(np.convolve(gross, correction), steps) for correction in self.corrections])
        return np.maximum(members - lost, 0.0)


def pad(values: Floats, steps: int) -> Floats:
    """Cut or filled with zeros to `steps`."""
    padded = np.zeros(steps)
    padded[: len(values)] = values[:steps]
    return padded


def toeplitz(column: Floats) -> Floats:
    """Build the convolution matrix T(column), or a stack of matrices for a stack of columns."""
    lag = np.subtract.outer(*2 * [np.arange(column.shape[-1])])
    return np.where(lag >= 0, column[..., lag], 0.0)


def first_run(rain: Floats) -> Floats:
    """Return the loss indicator d: 1 while the first unbroken run of rain lasts, else 0."""
    started = np.cumsum(rain > 0) > 0
    ended = np.cumsum(started & (rain <= 0)) > 0
    return (started & ~ended).astype(float)


def stack(storms: Sequence[Storm]) -> tuple[Floats, Floats, Floats]:
    """Stack rain p, loss indicator d and runoff q, a row per storm, padded with zeros to a common length."""
    if not storms:
        raise InputError("There are no storms to derive a unit hydrograph from.")
    steps = max(len(storm.rain) for storm in storms)
    rain = np.array([pad(storm.rain, steps) for storm in storms])
    runoff = np.array([pad(storm.runoff, steps) for storm in storms])
    if not runoff.any():
        raise InputError("None of the storms has any runoff, so there is no unit hydrograph.")
    return rain, np.array([first_run(row) for row in rain]), runoff


def band(samples: Floats) -> tuple[Floats, Floats]:
    """Return the range along the first axis that a further sample falls in with probability BAND_LEVEL.

    Under 19 samples it is their full range, which holds less.
    """
    tail = (1 - BAND_LEVEL) / 2
    low, high = np.quantile(samples, [tail, 1 - tail], axis=0, method="weibull")
    return low, high

"""A model's errors as a series of their own, carried across a gap or into the future.

An error is observed less simulated, both as square roots, which evens out floods and low flows.
NaN marks a step whose error is unknown.
"""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from hydrodash.core.arrays import Floats, Mask

OFFSET_SHARE = 0.01  # of the mean flow, added before the root so that a dry river has a finite slope
MOST_AUTOCORRELATION = 0.995
LEAST_PAIRS = 20
RIDGE = 1e-3  # keeps a regression solvable when two predictors are the same series
HARMONICS = 3
SEASON_RIDGE = 0.02  # keeps the yearly cycle small in months that were never gauged


@dataclass(frozen=True)
class RootTransform:
    """The transform sqrt(flow + offset) and its inverse.

    A water level has no true zero, so it is left as it is.
    """

    offset: float | None

    def forward(self, flow: Floats) -> Floats:
        return flow if self.offset is None else np.sqrt(np.maximum(flow, 0.0) + self.offset)

    def inverse(self, root: Floats) -> Floats:
        return root if self.offset is None else np.maximum(np.maximum(root, 0.0) ** 2 - self.offset, 0.0)


def autocorrelation(errors: Floats) -> float:
    """Return the lag-1 regression coefficient, from 0 to 0.995.

    Spot gaugings have no adjacent steps, so it is taken at their usual spacing and brought back to one step.
    """
    known = np.flatnonzero(np.isfinite(errors))
    if known.size < LEAST_PAIRS:
        return 0.0
    spacing = np.diff(known)
    usual = int(np.quantile(spacing, 0.5, method="lower"))
    close = spacing <= 1.2 * usual
    before, after = errors[known[:-1][close]], errors[known[1:][close]]
    slope = max(float(before @ after) / (float(before @ before) or 1.0), 0.0)
    return min(slope ** (1 / usual), MOST_AUTOCORRELATION)


def bridge(errors: Floats, phi: float) -> tuple[Floats, Floats]:
    """Return the expected error at every step, and its standard deviation as a share of the usual one.

    These are the conditional moments of an AR(1) process with coefficient `phi`, given the nearest known
    error on each side. Beyond the first and the last, the error decays from that side alone.
    """
    steps = np.arange(errors.size, dtype=float)
    known = np.isfinite(errors)
    before = np.maximum.accumulate(np.where(known, steps, -np.inf))
    after = np.minimum.accumulate(np.where(known, steps, np.inf)[::-1])[::-1]
    gap = ~known
    left, right = phi ** (steps - before)[gap], phi ** (after - steps)[gap]
    values = np.where(known, errors, 0.0)
    first, last = (values[np.clip(side[gap], 0, errors.size - 1).astype(int)] for side in (before, after))
    shared = 1 - (left * right) ** 2
    mean, spread = values.copy(), np.zeros(errors.size)
    mean[gap] = (left * (1 - right**2) * first + right * (1 - left**2) * last) / shared
    spread[gap] = np.sqrt((1 - left**2) * (1 - right**2) / shared)
    return mean, spread


class ErrorModel:
    """The errors to come: what the last ones lead us to expect, and the surprises of earlier years.

    The expectation is a regression, for each lead, on the last two errors and on their mean over
    `memory_steps`. That mean carries a lasting departure, such as a withdrawal, which the last two would let
    fade too soon. Errors grow with the flow, so all are first divided by their usual size at that flow.
    Their yearly cycle is set aside, since it comes back whatever the last errors were.
    """

    def __init__(
        self,
        errors: Floats,
        simulated_roots: Floats,
        typical: Mask,
        leads: int,
        memory_steps: int,
        year_steps: float,
    ) -> None:
        """Learn from series that end where the forecast starts. Only `typical` steps teach the model."""
        self._sizes = _error_size(np.where(typical, errors, np.nan), simulated_roots)
        scaled = errors / self._size_at(simulated_roots)
        self._cycle = _yearly_cycle(np.where(typical, scaled, np.nan), year_steps, leads)
        scaled -= self._cycle[: scaled.size]
        known = np.isfinite(scaled)
        values = np.where(known, scaled, 0.0)
        previous = np.where(np.r_[False, known[:-1]], np.r_[0.0, values[:-1]], values)
        recent = _trailing_sum(values, memory_steps) / np.maximum(_trailing_sum(known, memory_steps), 1)
        self._predictors = np.array([values, previous, recent]) * known
        self._taught = taught = known & typical
        self._coefficients = _regress_at_each_lead(
            self._predictors * taught, values * taught, taught.astype(float), leads
        )
        self._past = values
        if not taught.all():
            self._past = bridge(np.where(taught, scaled, np.nan), autocorrelation(scaled))[0]

    def members(self, roots: Floats, firsts: np.ndarray, last: int | None) -> Floats:
        """Add errors to simulated `roots`. Each row has the weather that began at its step in `firsts`.

        `last` is the step of the last known error, or None for no correction. A year without observed flow
        borrows the surprises of another.
        """
        steps = roots.shape[1]
        age = 0 if last is None else self._past.size - 1 - last
        coefficients = self._coefficients[age : age + steps] * (last is not None)
        expected = coefficients @ self._predictors[:, last or 0]
        counts = np.array([self._taught[first : first + steps].sum() for first in firsts])
        usable = (counts > counts.max() / 2) & (firsts > age) & (firsts + steps <= self._past.size)
        surprises = np.zeros(roots.shape)
        if usable.any():
            donors = np.where(usable, firsts, np.resize(firsts[usable][::-1], firsts.size))
            origins = donors - 1 - age
            predictors = np.where(self._taught[origins], self._predictors[:, origins], self._past[origins])
            surprises = self._past[donors[:, None] + np.arange(steps)] - (coefficients @ predictors).T
        cycle = self._cycle[self._past.size :][:steps]
        return roots + self._size_at(roots) * (cycle + expected + surprises)

    def _size_at(self, roots: Floats) -> Floats:
        return np.interp(roots, *self._sizes)


def _yearly_cycle(errors: Floats, year_steps: float, leads: int) -> Floats:
    """Fit a mean and harmonics, and run them `leads` steps past the end. Under two years show no cycle."""
    known = np.flatnonzero(np.isfinite(errors))
    if known.size < LEAST_PAIRS or known[-1] - known[0] < 2 * year_steps:
        return np.zeros(errors.size + leads)
    phases = np.outer(np.arange(1, HARMONICS + 1), np.arange(errors.size + leads) * 2 * np.pi / year_steps)
    waves = np.vstack([np.ones(errors.size + leads), np.sin(phases), np.cos(phases)])
    gauged = waves[:, known]
    gram = gauged @ gauged.T + SEASON_RIDGE * known.size * np.eye(len(waves))
    return np.linalg.solve(gram, gauged @ errors[known]) @ waves


def _trailing_sum(values: np.ndarray, steps: int) -> Floats:
    total = np.cumsum(values, dtype=float)
    total[steps:] -= total[:-steps].copy()
    return total


def _regress_at_each_lead(predictors: Floats, values: Floats, known: Floats, leads: int) -> Floats:
    """Return a row of coefficients for each lead.

    The normal equations of all leads are cross-correlations.
    """
    size = fft.next_fast_len(values.size + leads + 1, real=True)

    def ahead(early: Floats, late: Floats) -> Floats:
        return fft.irfft(fft.rfft(early, size).conj() * fft.rfft(late, size), size)[..., 1 : leads + 1]

    count = len(predictors)
    gram = ahead(predictors[:, None] * predictors[None], known).transpose(2, 0, 1)
    moments = ahead(predictors, values).T
    fitted = np.flatnonzero((ahead(known, known) > LEAST_PAIRS) & (gram[:, 0, 0] > 0))
    if not fitted.size:
        return np.zeros((leads, count))
    ridge = RIDGE * gram[fitted, :1, :1] * np.eye(count)
    solved = np.linalg.solve(gram[fitted] + ridge, moments[fitted, :, None])[..., 0]
    # Spot gaugings fix only some leads. At lead 0 the error is the last one.
    at_zero = np.eye(count)[0]
    return np.column_stack(
        [
            np.interp(np.arange(leads), np.r_[-1, fitted], np.r_[first, column], right=0.0)
            for first, column in zip(at_zero, solved.T, strict=True)
        ]
    )


def _error_size(errors: Floats, simulated_roots: Floats) -> tuple[Floats, Floats]:
    """Return the error's mean size in five classes of simulated flow, as points to interpolate between."""
    known = np.flatnonzero(np.isfinite(errors))
    if known.size < 5 * LEAST_PAIRS:
        return np.zeros(1), np.ones(1)
    order = known[np.argsort(simulated_roots[known], kind="stable")]
    classes = np.split(order, (np.array([0.25, 0.5, 0.75, 0.92]) * order.size).astype(int))
    sizes = np.array([np.abs(errors[members]).mean() for members in classes])
    centres = np.array([simulated_roots[members].mean() for members in classes])
    return centres, np.maximum(sizes, 0.2 * sizes.mean() or 1.0)

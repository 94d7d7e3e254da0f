"""Hromadka's equations, solved so that the answer holds for storms that were not fitted.

u and f are non-negative and smooth, and each c is pulled towards the identity. Only the steps that a
storm has are fitted: the zeros that pad it are not taken for observations.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

from hydrodash.core.arrays import Floats
from hydrodash.core.storms.model import Storm, StormModel, stack, toeplitz

SMOOTHINGS = 10.0 ** np.arange(-7, 0)  # more would shrink the volume as well
PULLS = 10.0 ** np.arange(-3, 2.5, 0.5)
LATE_WEIGHT = 100.0
MAX_KNOTS = 32
MAX_FOLDS = 40
LOSS_RIDGE = 1e-6  # where rain and losses cannot be told apart, prefer no loss
VOLUME_PULL = 0.1  # the first term of c scales the whole storm, which is how storms differ most


@dataclass(frozen=True)
class Strengths:
    """The defaults serve for a single storm, which leaves nothing to choose by."""

    smoothing: float = 1e-3
    pull: float = 0.1


def derive_stable(storms: Sequence[Storm], strengths: Strengths | None = None) -> StormModel:
    problem = _Problem(storms)
    strengths = strengths or problem.choose_strengths()
    unit_hydrograph, losses = problem.solve(strengths.smoothing)
    corrections = problem.corrections(unit_hydrograph, losses, np.array([strengths.pull]))[0]
    return StormModel(unit_hydrograph, losses, corrections)


def choose_strengths(storms: Sequence[Storm]) -> Strengths:
    return _Problem(storms).choose_strengths()


def _basis(steps: int) -> Floats:
    """Build straight lines between knots: one at every step, or on long storms ever further apart."""
    lags = np.arange(steps)
    knots = lags.astype(float)
    if steps > MAX_KNOTS:
        ramp = np.linspace(0, 1, MAX_KNOTS) ** 3
        knots = np.arange(MAX_KNOTS) + np.round((steps - MAX_KNOTS) * ramp)
    return np.column_stack([np.interp(lags, knots, column) for column in np.eye(len(knots))])


class _Problem:
    def __init__(self, storms: Sequence[Storm]) -> None:
        self.rain, self.raining, self.runoff = stack(storms)
        count, steps = self.rain.shape
        self.seen = np.arange(steps) < np.array([[len(storm.rain)] for storm in storms])
        self.basis = _basis(steps)
        self.rain_basis = np.array([toeplitz(row) @ self.basis for row in self.rain])
        # Losses are solved per unit of a typical step's rain, so that no strength depends on the units.
        self.depth = float(self.rain[self.raining > 0].mean())
        loss_basis = np.array([toeplitz(row) @ self.basis for row in self.raining]) * self.depth
        self.design = np.concatenate([self.rain_basis, -loss_basis], axis=2) * self.seen[..., None]
        self.grams = self.design.mT @ self.design
        self.moments = np.einsum("stk,st->sk", self.design, self.runoff)
        self.folds = np.unique(np.linspace(0, count - 1, min(count, MAX_FOLDS)).round().astype(int))

        knots = self.basis.shape[1]
        self.size = float(np.sum(self.rain**2))
        # A hydrograph turns sharply near its start and gently later, so late bends cost more.
        bends = np.diff(np.eye(knots + 2, knots), 2, axis=0) * np.arange(1, knots + 1)[:, None] / 4
        # Only the longest storms reach the last lags. Left free, u and f would fit them with humps.
        lateness = self.basis.argmax(axis=0) / np.median(self.seen.sum(axis=1))
        late = np.diag(LATE_WEIGHT * lateness**6 * self.basis.sum(axis=0))
        self.roughness = np.kron(np.eye(2), bends.T @ bends + late)
        self.ridge = np.diag(np.repeat([1e-10, LOSS_RIDGE], knots))

    def solve(self, smoothing: float, without: int | None = None) -> tuple[Floats, Floats]:
        """Solve for the unit hydrograph u and the losses f."""
        gram, moment = self.grams.sum(axis=0), self.moments.sum(axis=0)
        if without is not None:
            gram, moment = gram - self.grams[without], moment - self.moments[without]
        root = np.linalg.cholesky(gram + self.size * (smoothing * self.roughness + self.ridge))
        weights = nnls(root.T, np.linalg.solve(root, moment), maxiter=50 * len(moment))[0]
        for_rain, for_losses = np.split(weights, 2)
        return self.basis @ for_rain, self.basis @ for_losses * self.depth

    def corrections(self, unit_hydrograph: Floats, losses: Floats, pulls: Floats) -> Floats:
        """Return the corrections c to the unit hydrograph, by pull and storm."""
        design = toeplitz(unit_hydrograph) @ self.rain_basis * self.seen[..., None]
        gross = design[..., 0]
        lost = self.raining @ toeplitz(losses).T
        misfit = self.runoff + lost - gross
        size = np.maximum(np.sum(gross**2, axis=1), 1e-12 * np.sum(self.runoff**2))
        penalty = self.basis.sum(axis=0) ** 2
        penalty[0] = VOLUME_PULL
        ridge = np.multiply.outer(np.outer(pulls, size), np.diag(penalty))
        weights = np.linalg.solve(design.mT @ design + ridge, design.mT @ misfit[..., None])
        weights[..., 0, 0] += 1.0
        # The pull also shrinks the storms' differences in peak, which would make the band too narrow.
        # So each c is scaled until it gives back its own storm's peak.
        fitted = (design @ weights)[..., 0]
        ceiling = self.runoff.max(axis=1, keepdims=True) + lost
        scale = np.divide(ceiling, fitted, out=np.full_like(fitted, np.inf), where=fitted > 0).min(axis=-1)
        return weights[..., 0] @ self.basis.T * np.where(np.isfinite(scale), scale, 1.0)[..., None]

    def choose_strengths(self) -> Strengths:
        """Leave out a storm at a time, to choose smoothing by squared error and pull by CRPS."""
        if len(self.rain) < 2:
            return Strengths()
        fits = [[self.solve(smoothing, left) for left in self.folds] for smoothing in SMOOTHINGS]
        errors = np.array([list(map(self._squared_error, self.folds, row)) for row in fits])
        # The smoothest fit that is within one standard error of the best.
        excess = errors - errors[np.argmin(errors.sum(axis=1))]
        as_good = excess.mean(axis=1) <= excess.std(axis=1) / np.sqrt(len(self.folds))
        best = np.flatnonzero(as_good)[-1]
        scores = np.sum(list(map(self._crps_by_pull, self.folds, fits[best])), axis=0)
        return Strengths(float(SMOOTHINGS[best]), float(PULLS[np.argmin(scores)]))

    def _parts(self, index: int, fit: tuple[Floats, Floats]) -> tuple[Floats, Floats]:
        """Return one storm's routed rain T(u) p and its routed losses T(f) d."""
        steps = self.rain.shape[1]
        return np.convolve(self.rain[index], fit[0])[:steps], np.convolve(self.raining[index], fit[1])[:steps]

    def _squared_error(self, left: int, fit: tuple[Floats, Floats]) -> float:
        gross, lost = self._parts(left, fit)
        return float(np.sum((np.maximum(gross - lost, 0) - self.runoff[left])[self.seen[left]] ** 2))

    def _crps_by_pull(self, left: int, fit: tuple[Floats, Floats]) -> Floats:
        """Return the continuous ranked probability score, which a band too narrow or too wide both worsen."""
        gross, lost = self._parts(left, fit)
        corrections = np.delete(self.corrections(*fit, PULLS), left, axis=1)
        members = np.sort(np.maximum(corrections @ toeplitz(gross).T - lost, 0), axis=1)
        count = members.shape[1]
        rank_weights = (2 * np.arange(1, count + 1) - count - 1) / max(count * (count - 1), 1)
        score = np.abs(members - self.runoff[left]).mean(axis=1) - rank_weights @ members
        return score[:, self.seen[left]].sum(axis=1)

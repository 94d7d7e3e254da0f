"""Statistics of a travel-time distribution, in days."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from hydrodash.core.arrays import Floats

_GRID_STEPS = np.concatenate([[0.0], np.geomspace(1e-4, 1e7, 500)])
_SHARES = (0.1, 0.5, 0.9)
_FINE = np.linspace(0, 1, 33)


def spline_through(ordinates: Floats, lag_steps: Floats) -> Floats:
    """Lay a cubic spline through the ordinates. It is zero a step before the first and after the last."""
    from scipy.interpolate import CubicSpline

    spline = CubicSpline(np.arange(-1, ordinates.size + 1), np.pad(ordinates, 1))
    return spline(np.clip(lag_steps, -1, ordinates.size))


class Delay(Protocol):
    """The travel times of one path."""

    def survival(self, days: Floats) -> Floats: ...
    def moments(self) -> tuple[float, float]: ...
    def ordinates(self, step_days: float, horizon_steps: int) -> Floats: ...
    def curve(self, days: Floats, step_days: float) -> Floats: ...


@dataclass(frozen=True)
class PulseResponse:
    """Travel times known only as ordinates. Ordinate k stands for the lags within half a step of k."""

    shares: Floats
    step_days: float

    def curve(self, days: Floats, step_days: float) -> Floats:
        return spline_through(self.shares[: int(days.max() / step_days) + 8], days / step_days)

    def survival(self, days: Floats) -> Floats:
        edges = np.maximum(np.arange(self.shares.size + 1) - 0.5, 0) * self.step_days
        return 1 - np.interp(days, edges, np.concatenate([[0], np.cumsum(self.shares)]))

    def moments(self) -> tuple[float, float]:
        lags = np.arange(self.shares.size) * self.step_days
        mean = float(lags @ self.shares)
        return mean, float((lags - mean) ** 2 @ self.shares)

    def ordinates(self, step_days: float, horizon_steps: int) -> Floats:
        return self.shares[:horizon_steps]


@dataclass(frozen=True)
class Mixture:
    """The travel times of several paths, each with its share of the volume delivered."""

    delays: Sequence[Delay]
    shares: Sequence[float]
    step_days: float

    def survival(self, days: Floats) -> Floats:
        total = np.zeros(days.shape)
        for share, delay in zip(self.shares, self.delays, strict=True):
            total += share * delay.survival(days)
        return total

    def beyond(self, days: float) -> float:
        return float(np.clip(self.survival(np.array([days]))[0], 0, 1))

    def ordinates(self, horizon_steps: int) -> Floats:
        """Return a row for each path; together they sum to 1, less what lies beyond the horizon."""
        parts = [delay.ordinates(self.step_days, horizon_steps) for delay in self.delays]
        rows = np.zeros((len(parts), max(part.size for part in parts)))
        for row, share, part in zip(rows, self.shares, parts, strict=True):
            row[: part.size] = share * part
        return rows

    def curve(self, days: Floats) -> Floats:
        """Return the smooth curve through the summed ordinates."""
        parts = [delay.curve(days, self.step_days) for delay in self.delays]
        return np.asarray(self.shares) @ np.array(parts)

    def median(self) -> float:
        grid = _GRID_STEPS * self.step_days
        return self._quantile(0.5, grid, np.maximum.accumulate(1 - self.survival(grid)))

    def statistics(self) -> dict[str, float]:
        grid = _GRID_STEPS * self.step_days
        arrived = np.maximum.accumulate(1 - self.survival(grid))
        p10, median, p90 = (self._quantile(share, grid, arrived) for share in _SHARES)
        means, variances = np.array([delay.moments() for delay in self.delays]).T
        mean = float(np.dot(self.shares, means))
        sd = math.sqrt(max(np.dot(self.shares, variances + (means - mean) ** 2), 0.0))
        peak = self._peak(grid, arrived)
        return {"median": median, "mean": mean, "sd": sd, "p10": p10, "p90": p90, "peak": peak}

    def _quantile(self, share: float, grid: Floats, arrived: Floats) -> float:
        after = min(int(np.searchsorted(arrived, share)), grid.size - 1)
        fine = grid[after - 1] + _FINE * (grid[after] - grid[after - 1])
        return float(np.interp(share, 1 - self.survival(fine), fine))

    def _peak(self, grid: Floats, arrived: Floats) -> float:
        """Return the mode.

        Of several, the one with the most volume within half a step: no thin spike wins.
        """
        if isinstance(self.delays[0], PulseResponse):
            return float(self.ordinates(10**9).sum(axis=0).argmax() * self.step_days)
        density = np.diff(arrived) / np.diff(grid)
        padded = np.concatenate([[-1.0], density, [-1.0]])
        modes = np.flatnonzero((density > 0) & (density >= padded[:-2]) & (density >= padded[2:]))
        if not modes.size:
            return 0.0
        half = self.step_days / 2
        nearby = self.survival(np.maximum(grid[modes] - half, 0)) - self.survival(grid[modes] + half)
        rivals = modes[nearby >= 0.999 * nearby.max()]
        best = rivals[density[rivals].argmax()]
        if best == 0:
            return 0.0
        fine = np.linspace(grid[best - 1], grid[min(best + 2, grid.size - 1)], 129)
        steepest = int(np.diff(self.survival(fine)).argmin())
        return float(fine[steepest : steepest + 2].mean())

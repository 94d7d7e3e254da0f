"""What defines a family of transfer functions, and the exact ordinates that follow from it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hydrodash.core.arrays import Floats
from hydrodash.core.parameters import Parameter

NEGLIGIBLE_MASS = 1e-10
_REACHES: Floats = np.unique(np.round(2 ** np.arange(1, 14.5, 0.5)))  # lengths tried, in steps
HEAD_STEPS = 32
SMOOTH = 1e-7  # the largest fourth difference of a smooth tail
_FOURTH_DIFFERENCE = np.array([1.0, -4, 6, -4, 1])
_OVER_TWO_STEPS = np.array([0, 1, 10, 1, 0]) / 12 - _FOURTH_DIFFERENCE / 240  # the mean under a triangle


@dataclass(frozen=True)
class LagRange:
    """The lags that a record can show, in days."""

    shortest: float
    longest: float
    typical: float


@dataclass(frozen=True)
class Family:
    """A distribution of travel times in days. Each function takes the parameters in their order."""

    name: str
    label: str
    help: str
    parameters: Callable[[LagRange], tuple[Parameter, ...]]
    survival: Callable[..., Floats]  # (t, *values): the share still to arrive at t >= 0
    excess: Callable[..., Floats]  # (t, *values): the integral of the survival from t >= 0 onwards
    moments: Callable[..., tuple[float, float]]  # (*values): mean and variance
    density: Callable[..., Floats] | None = None  # (t, *values), for t > 0; worth giving if `excess` is slow


@dataclass(frozen=True)
class Distribution:
    family: Family
    values: tuple[float, ...]
    delay_days: float = 0.0  # Nothing arrives before it.

    def survival(self, days: Floats) -> Floats:
        return self.family.survival(np.maximum(days - self.delay_days, 0.0), *self.values)

    def moments(self) -> tuple[float, float]:
        mean, variance = self.family.moments(*self.values)
        return mean + self.delay_days, variance

    def curve(self, days: Floats, step_days: float) -> Floats:
        """The smooth curve through the ordinates."""
        before, at, after = self._excess(days + np.array([[-step_days], [0.0], [step_days]]))
        return np.maximum(before - 2 * at + after, 0.0) / step_days

    def _excess(self, days: np.ndarray) -> Floats:
        """The integral of the survival from each time onwards, which may be negative."""
        since = days - self.delay_days
        return self.family.excess(np.maximum(since, 0.0), *self.values) - np.minimum(since, 0.0)

    def ordinates(self, step_days: float, horizon_steps: int) -> Floats:
        """The share of one step's rain that leaves in each step, for rain spread evenly over its step.

        They are second differences of the integrated survival, so they keep both volume and mean.
        """
        if self.delay_days >= step_days:
            steps, rest_days = divmod(self.delay_days, step_days)
            whole, rest = (
                min(int(steps), horizon_steps - 1),
                Distribution(self.family, self.values, rest_days),
            )
            return np.concatenate([np.zeros(whole), rest.ordinates(step_days, horizon_steps - whole)])
        spent = self.survival(_REACHES * step_days) < NEGLIGIBLE_MASS
        length = min(int(_REACHES[spent.argmax()]) + 1, horizon_steps) if spent[-1] else horizon_steps
        tail = self._smooth_tail(step_days, length)
        if tail is None:
            return self._differences(step_days, length)
        return np.concatenate([self._differences(step_days, HEAD_STEPS), tail])

    def _smooth_tail(self, step_days: float, length: int) -> Floats | None:
        """The same ordinates to 1e-9, from the density and its central differences, where it is smooth."""
        if self.family.density is None or length < 3 * HEAD_STEPS:
            return None
        shares = step_days * self.family.density(
            np.arange(HEAD_STEPS - 2, length + 2) * step_days - self.delay_days, *self.values
        )
        fourth = np.convolve(shares, _FOURTH_DIFFERENCE, "valid")
        if not np.abs(fourth).max() < SMOOTH:
            return None
        return np.maximum(np.convolve(shares, _OVER_TWO_STEPS, "valid"), 0.0)

    def _differences(self, step_days: float, length: int) -> Floats:
        excess_steps = self._excess(np.arange(length + 1) * step_days) / step_days
        to_come = np.empty(length + 1)
        to_come[0] = 1.0
        np.subtract(excess_steps[:-1], excess_steps[1:], out=to_come[1:])
        return np.maximum(to_come[:-1] - to_come[1:], 0.0)


def lag_parameter(name: str, label: str, lags: LagRange, factor: float = 1.0) -> Parameter:
    """A parameter in days that is about `factor` times the lag."""
    return Parameter(
        name, label, "d", lags.shortest, lags.longest * factor, log=True, typical=lags.typical * factor
    )

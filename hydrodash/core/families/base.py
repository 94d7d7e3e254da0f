"""What defines a family of transfer functions, and the exact ordinates that follow from it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hydrodash.core.arrays import Floats
from hydrodash.core.families import tail
from hydrodash.core.parameters import Parameter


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
    excess: Callable[..., Floats]  # (t, *values): the integrated survival in days, from t >= 0 onwards
    moments: Callable[..., tuple[float, float]]  # (*values): mean and variance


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
        """Return the smooth curve through the ordinates."""
        before, at, after = self._integrated_survival(days + np.array([[-step_days], [0.0], [step_days]]))
        return np.maximum(before - 2 * at + after, 0.0) / step_days

    def _integrated_survival(self, days: np.ndarray) -> Floats:
        """Return the integral of the survival from each time onwards, which may be negative."""
        since = days - self.delay_days
        return self.family.excess(np.maximum(since, 0.0), *self.values) - np.minimum(since, 0.0)

    def ordinates(self, step_days: float, horizon_steps: int) -> Floats:
        """Return the share of one step's rain that leaves in each step, for rain spread evenly over its step.

        They are second differences of the integrated survival, so they keep both volume and mean.
        """
        if self.delay_days >= step_days:
            steps, rest_days = divmod(self.delay_days, step_days)
            whole, rest = (
                min(int(steps), horizon_steps - 1),
                Distribution(self.family, self.values, rest_days),
            )
            return np.concatenate([np.zeros(whole), rest.ordinates(step_days, horizon_steps - whole)])
        nodes = tail.nodes_for(1 << horizon_steps.bit_length())
        survival = self.family.survival(nodes.lags * step_days - self.delay_days, *self.values)
        head, length = tail.head_and_length(survival, nodes.lags, horizon_steps)
        integral_days = self._integrated_survival(np.arange(head + 1.0) * step_days)
        return tail.joined(integral_days / step_days, survival, nodes.first, nodes.weights, length)


def lag_parameter(name: str, label: str, lags: LagRange, factor: float = 1.0) -> Parameter:
    """Return a parameter in days that is about `factor` times the lag."""
    return Parameter(
        name, label, "d", lags.shortest, lags.longest * factor, log=True, typical=lags.typical * factor
    )

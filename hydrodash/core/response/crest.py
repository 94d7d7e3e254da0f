"""The crest of a response, and the curve that it is read from."""

from dataclasses import dataclass

import numpy as np

from hydrodash.core.arrays import Floats
from hydrodash.core.transfer_function.travel_time import Mixture, spline_through

POINTS_PER_STEP = 12
MOST_POINTS = 1500
FIRST_SPAN_STEPS = 12


@dataclass(frozen=True)
class Curve:
    """A response on an even grid of lags. Its values are shares of the volume for each step."""

    lag_days: Floats
    shares: Floats

    @property
    def crest_days(self) -> float:
        """The centroid of the part that stands above half of the peak."""
        crest = np.maximum(self.shares - self.shares.max() / 2, 0.0)
        return max(float(self.lag_days @ crest / crest.sum()), 0.0)

    @property
    def crest_end_days(self) -> float:
        """The last lag at which the curve stands at half of its peak."""
        return float(self.lag_days[self.shares >= self.shares.max() / 2][-1])

    def scaled_to(self, other: "Curve") -> "Curve":
        """Scale this shape to the volume that the other has until the end of the later crest."""
        lag_days = np.linspace(0, max(self.crest_end_days, other.crest_end_days), 200)
        own, wanted = (np.interp(lag_days, c.lag_days, np.maximum(c.shares, 0)).sum() for c in (self, other))
        return Curve(self.lag_days, self.shares * (wanted / (own or 1.0)))

    def to_rows(self) -> Floats:
        return np.array([self.lag_days, self.shares], np.float32)


def curve_of(response: Mixture) -> Curve:
    """Return the response to one step's rain, from a step before it until well past the crest."""
    step_days = response.step_days
    ordinates = response.ordinates(10**4).sum(axis=0)
    last_high = int(np.flatnonzero(ordinates >= 0.2 * ordinates.max())[-1])
    span_steps = max(FIRST_SPAN_STEPS, last_high + 3)
    lag_days = (
        np.linspace(-1, span_steps, min(POINTS_PER_STEP * (span_steps + 1), MOST_POINTS) + 1) * step_days
    )
    return Curve(lag_days, response.curve(lag_days))


def curve_through(ordinates: Floats, step_days: float) -> Curve:
    """Return the same, for a response that is known only at whole steps."""
    lag_steps = np.linspace(-1, ordinates.size - 1, POINTS_PER_STEP * ordinates.size + 1)
    return Curve(lag_steps * step_days, spline_through(ordinates, lag_steps))

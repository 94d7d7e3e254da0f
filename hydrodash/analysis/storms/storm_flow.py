"""A river's answer to one storm, with ranges: the peak, when it comes, and the time above a warning flow."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from hydrodash.core.arrays import Floats
from hydrodash.core.storms.model import band
from hydrodash.messages import Days, Message
from hydrodash.records.steps import DAY_S, Step


@dataclass(frozen=True)
class Spread:
    """A best estimate, and a range that always holds it."""

    value: float
    low: float
    high: float

    @classmethod
    def around(cls, value: float, samples: Floats) -> Self:
        low, high = map(float, band(samples))
        return cls(float(value), min(low, float(value)), max(high, float(value)))


@dataclass(frozen=True)
class StormFlow:
    """The flow from a storm's first step on, in the gauge's unit. With no members there is no range."""

    step_days: float
    start_flow: float  # in the step before the storm
    flow: Floats
    members: Floats  # a row for each past storm: the flow if the river departs from `flow` as it did then
    peak_steps: Floats  # of each member

    @property
    def has_range(self) -> bool:
        return len(self.members) > 1

    @property
    def rises(self) -> bool:
        return bool(self.flow.max() > self.start_flow)

    @property
    def band(self) -> tuple[Floats, Floats]:
        low, high = band(self._samples)
        return np.minimum(low, self.flow), np.maximum(high, self.flow)

    @property
    def peak(self) -> Spread:
        return Spread.around(self.flow.max(), self._samples.max(axis=1))

    @property
    def steps_to_peak(self) -> Spread:
        """The whole steps from the first rain to the peak.

        The range keeps to steps at which the band reaches a peak.
        """
        step = float(self.flow.argmax())
        spread = Spread.around(step, self.peak_steps if self.has_range else np.array([step]))
        possible = np.flatnonzero(self.band[1] >= self.peak.low)
        return Spread(step, max(round(spread.low), possible[0]), min(round(spread.high), possible[-1]))

    def steps_above(self, warning_flow: float) -> Spread:
        """Count the steps above a flow.

        A count as long as `flow` means that the river is still above at its end.
        """
        steps = float(np.sum(self.flow > warning_flow))
        spread = Spread.around(steps, np.sum(self._samples > warning_flow, axis=1).astype(float))
        return Spread(steps, np.floor(spread.low), np.ceil(spread.high))

    @property
    def _samples(self) -> Floats:
        return self.members if self.has_range else self.flow[None]


def length(steps: float, step_days: float) -> Message | Days:
    """Word whole steps in no finer a unit than the record has: a daily record says "1 day", not "24 h"."""
    days = round(steps * step_days) if step_days >= 1 else steps * step_days
    seconds = round(days * DAY_S)
    if step_days < 1 and seconds > (3 * DAY_S if seconds % 3600 == 0 else 2 * 3600):
        return Days(days)
    return Step(seconds).label

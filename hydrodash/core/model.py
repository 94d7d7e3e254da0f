"""What a calibration needs of any model, transfer function or conceptual."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Self

import numpy as np

from hydrodash.core.arrays import Floats, Mask
from hydrodash.core.parameters import Parameter, Values
from hydrodash.core.transfer_function.travel_time import Mixture
from hydrodash.core.weather.water_input import WaterInput
from hydrodash.messages import N_

YEAR_DAYS = 365.25
DELAY = "delay"
LONGEST_DELAY_DAYS = 15.0
LONGEST_DELAY_STEPS = 120


class Model(ABC):
    water_input: WaterInput
    parameters: tuple[Parameter, ...]  # all but the gains and the base, earliest stage first
    gain_names: tuple[str, ...] = ()  # one for each path; none where the model keeps its own water balance
    horizon_steps: int
    smooth: bool = True

    @abstractmethod
    def driven_by(self, water_input: WaterInput) -> Self:
        """Return the same model on other series."""

    @abstractmethod
    def paths(self, values: Values) -> tuple[Floats, ...]:
        """Return each path's outflow before its gain, the fast one first."""

    @abstractmethod
    def response(self, values: Values, among: Mask) -> Mixture | None:
        """Return the travel times over the steps `among`; None when no path delivers anything."""

    def with_delay(self) -> Self:
        """Return the same model with one more parameter, last of all: a pure delay that its paths share."""
        longest_days = min(LONGEST_DELAY_DAYS, LONGEST_DELAY_STEPS * self.water_input.forcing.step_days)
        delayed = copy.copy(self)
        delayed.parameters += (Parameter(DELAY, N_("Time before any water arrives"), "d", 0.0, longest_days),)
        return delayed

    def changes(self, values: Values, nudged: Sequence[Values], gains: Sequence[float]) -> np.ndarray:
        """Return the outflow's change for each of `nudged`, which each move one parameter a little."""
        usual = np.array(self.paths(values))
        # The last stage goes first, while the earlier ones are still cached.
        return np.array([gains @ (np.array(self.paths(other)) - usual) for other in nudged[::-1]])[::-1]

    def peaking_at(self, values: Values, days: float) -> dict[str, float]:
        """Give these values a typical shape that peaks near `days` where it can, to start a search from."""
        return dict(values)

    def uncrossed(self, values: Values) -> dict[str, str]:
        """Return the names to exchange so that the path of heavy rain is the faster one.

        Empty if it already is.
        """
        return {}

    def in_order(self, values: Values) -> dict[str, float]:
        """Return the same model, with its paths named by their speed where they can be swapped."""
        return dict(values)

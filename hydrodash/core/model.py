"""What a calibration needs of any model, transfer function or conceptual."""

from abc import ABC, abstractmethod
from typing import Self

from hydrodash.core.arrays import Floats, Mask
from hydrodash.core.parameters import Parameter, Values
from hydrodash.core.supply import Supply
from hydrodash.core.travel_time import Mixture

YEAR_DAYS = 365.25


class Model(ABC):
    supply: Supply
    parameters: tuple[Parameter, ...]  # all but the gains and the base, earliest stage first
    gain_names: tuple[str, ...] = ()  # one for each path; none where the model keeps its own water balance
    horizon_steps: int
    smooth: bool = True

    @abstractmethod
    def driven_by(self, supply: Supply) -> Self:
        """The same model on other series."""

    @abstractmethod
    def paths(self, values: Values) -> tuple[Floats, ...]:
        """Each path's outflow before its gain, the fast one first."""

    @abstractmethod
    def response(self, values: Values, among: Mask) -> Mixture | None:
        """The travel times over the steps `among`; None when no path delivers anything."""

    def in_order(self, values: Values) -> dict[str, float]:
        """The same model, with its paths named by their speed where they can be swapped."""
        return dict(values)

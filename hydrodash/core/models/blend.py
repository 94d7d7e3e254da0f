"""The blend: a weighted mean of the transfer function and several conceptual models.

Models of different build err on different days, so their mean is closer to the river than any one of them.
`correction` then takes out some of the errors that they share.
The transfer function keeps its parameters' names and gives the travel times. Every other parameter has its
member's name in front, and each weight is named `blend_` and the member.
"""

import copy
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from hydrodash.core.arrays import Floats, Mask
from hydrodash.core.fitting.problem import simulate
from hydrodash.core.model import Model
from hydrodash.core.models import GR4J, HBV, SACSMA, correction
from hydrodash.core.models.base import ModelDefinition
from hydrodash.core.models.calibrated import ConceptualModel
from hydrodash.core.models.stores import THREE_STORES
from hydrodash.core.parameters import Parameter, Values, key_of
from hydrodash.core.transfer_function.model import TransferModel
from hydrodash.core.transfer_function.travel_time import Mixture
from hydrodash.core.weather.water_input import WaterInput
from hydrodash.messages import N_

WEIGHT_PREFIX = "blend_"
SCALE = Parameter(
    "scale", N_("Factor on the flow, for rain that the gauge misses"), "", 0.4, 2.5, log=True, typical=1
)


@dataclass(frozen=True)
class Member:
    name: str
    label: str
    definition: ModelDefinition
    fits_roots: bool = False  # It is fitted to the square root of flow, so it heeds low flows more.


MEMBERS = (
    *(Member(model.name, model.label, model) for model in (GR4J, HBV, SACSMA, THREE_STORES)),
    Member("roots", N_("Three stores, for low flow"), THREE_STORES, fits_roots=True),
)
LABELS = {"transfer": N_("Transfer function")} | {member.name: member.label for member in MEMBERS}
WEIGHTS = tuple(
    Parameter(WEIGHT_PREFIX + name, N_("Weight of this model in the blend"), "", 0, 1, maximum=1)
    for name in LABELS
)


def weights_of(values: Values) -> Floats:
    """Return the members' weights, scaled to add up to one. The transfer function's comes first."""
    weights = np.array(key_of(values, WEIGHTS))
    return weights / weights.sum() if weights.any() else np.full(weights.size, 1 / weights.size)


class MemberModel(Model):
    """A conceptual member under the blend's names. It has its own snow, and shares the gauges' weights."""

    def __init__(self, member: Member, water_input: WaterInput) -> None:
        self.member, self.water_input = (
            member,
            WaterInput(water_input.forcing, water_input.with_snow, water_input.gauges),
        )
        self._model = ConceptualModel(self.water_input, member.definition, None)
        self._own = [*self._model.parameters[len(water_input.weights) :], SCALE]
        self.parameters = tuple(replace(p, name=f"{member.name}_{p.name}") for p in self._own)
        self.horizon_steps = self._model.horizon_steps

    def driven_by(self, water_input: WaterInput) -> Self:
        return type(self)(self.member, water_input)

    def paths(self, values: Values) -> tuple[Floats, ...]:
        own = self._own_values(values)
        return tuple(own[SCALE.name] * path for path in self._model.paths(own))

    def response(self, values: Values, among: Mask) -> Mixture | None:
        return self._model.response(self._own_values(values), among)

    def _own_values(self, values: Values) -> dict[str, float]:
        renamed = zip(self._own, key_of(values, self.parameters), strict=True)
        return {p.name: values[p.name] for p in self.water_input.weights} | {
            p.name: value for p, value in renamed
        }


class Blend(Model):
    """The weighted and corrected mean of the members.

    `linear` lists the transfer function's gains and base, which are not solved for the blend as a whole.
    """

    def __init__(self, transfer: TransferModel, linear: Sequence[Parameter], output_per_mm: float) -> None:
        self._output_per_mm, self.horizon_steps = output_per_mm, transfer.horizon_steps
        self._bind(transfer)
        self._indices = correction.Indices(transfer.water_input.forcing)
        self.parameters = (*WEIGHTS, *correction.PARAMETERS, *transfer.parameters, *linear)
        self.parameters += tuple(parameter for member in self.members for parameter in member.parameters)

    def _bind(self, transfer: TransferModel) -> None:
        self.transfer, self.water_input = transfer, transfer.water_input
        self.members = [MemberModel(member, transfer.water_input) for member in MEMBERS]

    def driven_by(self, water_input: WaterInput) -> Self:
        other = copy.copy(self)
        other._bind(self.transfer.driven_by(water_input))
        return other

    def flows(self, values: Values) -> Floats:
        """Return each member's flow in mm, a row for each weight."""
        rows = [simulate(self.transfer, values, self._output_per_mm).total / self._output_per_mm]
        return np.array(rows + [simulate(member, values, 1.0).total for member in self.members])

    def indices(self, values: Values) -> Floats:
        """Give the weather's indices, a row for each coefficient of the correction."""
        return self._indices.of(self.water_input.rain_mm(values), self.water_input.forcing.pet_mm)

    def paths(self, values: Values) -> tuple[Floats, ...]:
        """Correct the weighted mean, and split it into fast and slow as the transfer function does."""
        total = weights_of(values) @ self.flows(values)
        total *= correction.factor(np.array(key_of(values, correction.PARAMETERS)), self.indices(values))
        own = simulate(self.transfer, values, self._output_per_mm)
        fast = total * np.divide(
            own.fast, own.total, out=np.zeros(total.size), where=own.total > own.fast / 2
        )
        return fast, total - fast

    def response(self, values: Values, among: Mask) -> Mixture | None:
        return self.transfer.response(values, among)

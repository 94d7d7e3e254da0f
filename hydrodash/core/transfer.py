"""The transfer-function model: a loss, a structure, and a family for each path."""

import copy
import math
from dataclasses import replace
from typing import Self

import numpy as np

from hydrodash.core.arrays import Floats, Mask
from hydrodash.core.convolution import Router
from hydrodash.core.families import Distribution, Family, LagRange
from hydrodash.core.losses import Loss
from hydrodash.core.model import YEAR_DAYS, Model
from hydrodash.core.parameters import Parameter, Values, key_of
from hydrodash.core.recent import Recent
from hydrodash.core.structures import Structure
from hydrodash.core.supply import Supply
from hydrodash.core.travel_time import Mixture
from hydrodash.messages import N_

HORIZON_DAYS = 4 * YEAR_DAYS
MOST_HORIZON_STEPS = 8784  # a year of hours
SHORTEST_LAG_STEPS = 0.01
TYPICAL_LAG_STEPS = {"": 3.0, "fast_": 1.5, "slow_": 30.0}
EARLIER_INPUT = Parameter(
    "earlier_input", N_("Input before the record, over its first year's mean"), "", 0, 2, maximum=2, typical=1
)


class _Inflow:
    """A path's input. Before the record it is taken to have been steady, at `earlier`."""

    def __init__(self, depth: Floats, earlier: float, router: Router) -> None:
        self.depth, self.earlier = depth, earlier
        self.spectrum = router.spectrum(depth - self.earlier)


class TransferModel(Model):
    def __init__(
        self, supply: Supply, family: Family, structure: Structure, loss: Loss, short_warmup: bool
    ) -> None:
        """`supply` also sets the model's constants: the mean rain, and the range of a threshold.

        The input before the record is its first year's mean. After a short warm-up that guess would
        decide how long a memory fits, so it is calibrated.
        """
        self.family, self.structure, self.loss = family, structure, loss
        self.smooth = structure.smooth
        self.step_days = step_days = supply.forcing.step_days
        self.horizon_steps = min(math.ceil(HORIZON_DAYS / step_days), MOST_HORIZON_STEPS)
        self._mean_rain_mm = float(supply.forcing.rain_mm.mean())
        self._year_steps = min(round(YEAR_DAYS / step_days), supply.forcing.rain_mm.size)
        self._loss_parameters = loss.parameters(step_days)
        self._split_parameters = structure.parameters(float(supply.forcing.rain_mm.max()))
        self._inflow_parameters = supply.parameters + self._loss_parameters + self._split_parameters
        self._inflow_parameters += (EARLIER_INPUT,) if short_warmup else ()
        longest = self.horizon_steps * step_days / 4
        self.path_parameters = [
            tuple(
                replace(parameter, name=prefix + parameter.name)
                for parameter in family.parameters(
                    LagRange(
                        SHORTEST_LAG_STEPS * step_days,
                        longest,
                        min(TYPICAL_LAG_STEPS[prefix] * step_days, longest / 3),
                    )
                )
            )
            for prefix in structure.prefixes
        ]
        self.parameters = sum(self.path_parameters, self._inflow_parameters)
        self.gain_names = tuple(prefix + "gain" for prefix in structure.prefixes)
        self._bind(supply)

    def _bind(self, supply: Supply) -> None:
        self.supply = supply
        self._router = Router(supply.forcing.rain_mm.size, self.horizon_steps)
        self._recent_inflows: Recent[list[_Inflow]] = Recent(2)
        self._recent_kernels: list[Recent[np.ndarray]] = [Recent() for _ in self.path_parameters]
        self._recent_flows: list[Recent[Floats]] = [Recent() for _ in self.path_parameters]

    def driven_by(self, supply: Supply) -> Self:
        other = copy.copy(self)
        other._bind(supply)
        return other

    def distributions(self, values: Values) -> list[Distribution]:
        return [Distribution(self.family, key_of(values, parameters)) for parameters in self.path_parameters]

    def paths(self, values: Values) -> tuple[Floats, ...]:
        inflow_key = key_of(values, self._inflow_parameters)
        inflows = self._inflows(values)
        return tuple(
            self._flow(path, inflow_key, inflows[path], distribution)
            for path, distribution in enumerate(self.distributions(values))
        )

    def _inflows(self, values: Values) -> list[_Inflow]:
        def compute() -> list[_Inflow]:
            forcing = self.supply.liquid(values)
            effective = self.loss.effective_rain(
                forcing, self._mean_rain_mm, *key_of(values, self._loss_parameters)
            )
            depths = self.structure.split(effective, *key_of(values, self._split_parameters))
            share = values.get(EARLIER_INPUT.name, 1.0)
            inflows = [_Inflow(d, share * float(d[: self._year_steps].mean()), self._router) for d in depths]
            return inflows * (len(self.path_parameters) // len(inflows))

        return self._recent_inflows.get(key_of(values, self._inflow_parameters), compute)

    def _flow(self, path: int, inflow_key: tuple[float, ...], inflow: _Inflow, delay: Distribution) -> Floats:
        def compute() -> Floats:
            router = self._router
            kernel = self._recent_kernels[path].get(
                delay.values, lambda: router.spectrum(delay.ordinates(self.step_days, router.reach))
            )
            return router.route(inflow.spectrum, kernel) + inflow.earlier

        return self._recent_flows[path].get((inflow_key, delay.values), compute)

    def response(self, values: Values, among: Mask) -> Mixture | None:
        volumes = np.array(
            [
                values[gain] * inflow.depth[among].sum()
                for gain, inflow in zip(self.gain_names, self._inflows(values), strict=True)
            ]
        )
        if not volumes.sum() > 0:
            return None
        return Mixture(self.distributions(values), (volumes / volumes.sum()).tolist(), self.step_days)

    def in_order(self, values: Values) -> dict[str, float]:
        ordered = dict(values)
        if self.structure.symmetric:
            fast, slow = (Mixture([delay], [1.0], self.step_days) for delay in self.distributions(values))
            if fast.statistics()["median"] > slow.statistics()["median"]:
                names = [
                    [p.name for p in path] + [gain]
                    for path, gain in zip(self.path_parameters, self.gain_names, strict=True)
                ]
                for one, other in zip(*names, strict=True):
                    ordered[one], ordered[other] = values[other], values[one]
        return ordered

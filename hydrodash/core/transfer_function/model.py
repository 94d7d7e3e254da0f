"""The transfer-function model: a loss, a structure, and a family for each path."""

import copy
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from hydrodash.core.arrays import Floats, Mask
from hydrodash.core.compiling import compiled
from hydrodash.core.families import Distribution, Family, LagRange
from hydrodash.core.model import DELAY, YEAR_DAYS, Model
from hydrodash.core.parameters import Parameter, Values, key_of
from hydrodash.core.recent import Recent
from hydrodash.core.transfer_function.convolution import Router
from hydrodash.core.transfer_function.losses import Loss
from hydrodash.core.transfer_function.structures import Structure
from hydrodash.core.transfer_function.travel_time import Mixture
from hydrodash.core.weather.water_input import WaterInput
from hydrodash.messages import N_

HORIZON_DAYS = 4 * YEAR_DAYS
MOST_HORIZON_STEPS = 8784  # a year of hours
SHORTEST_LAG_STEPS = 0.01
TYPICAL_LAG_STEPS = {"": 3.0, "fast_": 1.5, "slow_": 30.0}
EARLIER_INPUT = Parameter(
    "earlier_input", N_("Input before the record, over its first year's mean"), "", 0, 2, maximum=2, typical=1
)


class _Inflow(NamedTuple):
    """A row for each path's input, or one for all. Before the record it was steady, at `earlier`."""

    depth: Floats
    earlier: Floats
    spectrum: np.ndarray  # of the departure from `earlier`

    def row_of(self, path: int) -> int:
        return path % len(self.depth)


class _Kernel(NamedTuple):
    ordinates: Floats
    spectrum: np.ndarray


@compiled
def _add_change(row: np.ndarray, before: Floats, after: Floats, gain: float) -> None:
    """Subtract in double precision, and only then round to that of `row`. The lengths may differ."""
    for step in range(max(before.size, after.size)):
        change = (after[step] if step < after.size else 0.0) - (before[step] if step < before.size else 0.0)
        row[step] += gain * change


class TransferModel(Model):
    def __init__(
        self, water_input: WaterInput, family: Family, structure: Structure, loss: Loss, short_warmup: bool
    ) -> None:
        """Build the model.

        `water_input` also sets its constants: the mean rain, and the range of a threshold.

        The input before the record is its first year's mean. After a short warm-up that guess would
        decide how long a memory fits, so it is calibrated.
        """
        self.family, self.structure, self.loss = family, structure, loss
        self.smooth = structure.smooth
        self.step_days = step_days = water_input.forcing.step_days
        self.horizon_steps = min(math.ceil(HORIZON_DAYS / step_days), MOST_HORIZON_STEPS)
        self._mean_rain_mm = float(water_input.forcing.rain_mm.mean())
        self._year_steps = min(round(YEAR_DAYS / step_days), water_input.forcing.rain_mm.size)
        self._loss_parameters = loss.parameters(step_days)
        self._split_parameters = structure.parameters(float(water_input.forcing.rain_mm.max()))
        self._inflow_parameters = water_input.parameters + self._loss_parameters + self._split_parameters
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
        self._recent_medians: Recent[float] = Recent(8)
        self._bind(water_input)

    def _bind(self, water_input: WaterInput) -> None:
        self.water_input = water_input
        self._router = Router(water_input.forcing.rain_mm.size, self.horizon_steps)
        self._recent_inflows: Recent[_Inflow] = Recent(2)
        self._recent_kernels: list[Recent[_Kernel]] = [Recent() for _ in self.path_parameters]
        self._recent_flows: list[Recent[Floats]] = [Recent() for _ in self.path_parameters]

    def driven_by(self, water_input: WaterInput) -> Self:
        other = copy.copy(self)
        other._bind(water_input)
        return other

    def distributions(self, values: Values) -> list[Distribution]:
        delay_days = values.get(DELAY, 0.0)
        return [Distribution(self.family, key_of(values, path), delay_days) for path in self.path_parameters]

    def peaking_at(self, values: Values, days: float) -> dict[str, float]:
        start = dict(values)
        lags = LagRange(0.01 * days, days, days)
        for own, typical in zip(self.path_parameters[0], self.family.parameters(lags), strict=True):
            start[own.name] = typical.typical if typical.typical is not None else start[own.name]
        return start

    def paths(self, values: Values) -> tuple[Floats, ...]:
        inflow_key = key_of(values, self._inflow_parameters)
        inflow = self._inflow(values)
        return tuple(
            self._flow(path, inflow_key, inflow, delay)
            for path, delay in enumerate(self.distributions(values))
        )

    def changes(self, values: Values, nudged: Sequence[Values], gains: Sequence[float]) -> np.ndarray:
        """Return the outflow's change for each of `nudged`, which each move one parameter a little.

        Routing is linear, so only the change of an input or of the ordinates needs routing. All rows go
        through one transform, in single precision, which is ample for a derivative.
        """
        key = key_of(values, self._inflow_parameters)
        count = sum(key_of(other, self._inflow_parameters) != key for other in nudged)
        if not count:
            return self._router.route(self._kernel_changes(values, nudged, gains))
        spectra, steady = self._inflow_changes(values, nudged[:count], gains)
        if count < len(nudged):
            spectra = np.concatenate([spectra, self._kernel_changes(values, nudged[count:], gains)])
        rows = self._router.route(spectra)
        rows[:count] += steady.astype(np.float32)
        return rows

    def _inflow_changes(
        self, values: Values, nudged: Sequence[Values], gains: Sequence[float]
    ) -> tuple[np.ndarray, Floats]:
        """Return the changes of the inflow as spectra at the outlet, and their steady parts."""
        inflow = self._inflow(values)
        depth, earlier = map(np.array, zip(*map(self._depths, nudged), strict=True))
        earlier -= inflow.earlier
        depth -= inflow.depth
        depth -= earlier
        inputs = self._router.input_spectrum(depth.astype(np.float32))
        spectra, steady = np.zeros_like(inputs[:, 0]), np.zeros_like(earlier[:, 0])
        for path, (gain, delay) in enumerate(zip(gains, self.distributions(values), strict=True)):
            kernel = (gain * self._kernel(path, delay).spectrum).astype(np.complex64)
            spectra += inputs[:, inflow.row_of(path)] * kernel
            steady += gain * earlier[:, inflow.row_of(path)]
        return spectra, steady

    def _kernel_changes(self, values: Values, nudged: Sequence[Values], gains: Sequence[float]) -> np.ndarray:
        inflow, delays = self._inflow(values), self.distributions(values)
        usual = [self._kernel(path, delay).ordinates for path, delay in enumerate(delays)]
        rows = np.zeros((len(nudged), len(inflow.depth), self._router.reach), np.float32)
        for index, other in enumerate(nudged):
            for path, (delay, parameters) in enumerate(zip(delays, self.path_parameters, strict=True)):
                moved = key_of(other, parameters), other.get(DELAY, 0.0)
                if moved != (delay.values, delay.delay_days):
                    after = Distribution(self.family, *moved).ordinates(self.step_days, self._router.reach)
                    _add_change(rows[index, inflow.row_of(path)], usual[path], after, float(gains[path]))
        spectra = self._router.ordinates_spectrum(rows) * inflow.spectrum.astype(np.complex64)
        return spectra[:, 0] if len(inflow.depth) == 1 else spectra.sum(axis=1)

    def _depths(self, values: Values) -> tuple[Floats, Floats]:
        forcing = self.water_input.liquid(values)
        effective = self.loss.effective_rain(
            forcing, self._mean_rain_mm, *key_of(values, self._loss_parameters)
        )
        depth = np.array(self.structure.split(effective, *key_of(values, self._split_parameters)))
        share = values.get(EARLIER_INPUT.name, 1.0) / self._year_steps
        return depth, share * depth[:, : self._year_steps].sum(axis=1, keepdims=True)

    def _inflow(self, values: Values) -> _Inflow:
        def compute() -> _Inflow:
            depth, earlier = self._depths(values)
            return _Inflow(depth, earlier, self._router.input_spectrum(depth - earlier))

        return self._recent_inflows.get(key_of(values, self._inflow_parameters), compute)

    def _kernel(self, path: int, delay: Distribution) -> _Kernel:
        def compute() -> _Kernel:
            ordinates = delay.ordinates(self.step_days, self._router.reach)
            return _Kernel(ordinates, self._router.ordinates_spectrum(ordinates))

        return self._recent_kernels[path].get((delay.values, delay.delay_days), compute)

    def _flow(self, path: int, inflow_key: tuple[float, ...], inflow: _Inflow, delay: Distribution) -> Floats:
        def compute() -> Floats:
            source = inflow.row_of(path)
            spectrum = inflow.spectrum[source] * self._kernel(path, delay).spectrum
            return self._router.route(spectrum) + inflow.earlier[source]

        return self._recent_flows[path].get((inflow_key, delay.values, delay.delay_days), compute)

    def response(self, values: Values, among: Mask) -> Mixture | None:
        depths = self._inflow(values).depth[:, among].sum(axis=1)
        volumes = np.array([values[gain] for gain in self.gain_names]) * depths
        if not volumes.sum() > 0:
            return None
        return Mixture(self.distributions(values), (volumes / volumes.sum()).tolist(), self.step_days)

    def uncrossed(self, values: Values) -> dict[str, str]:
        return {} if self.structure.symmetric else self._exchange(values)

    def in_order(self, values: Values) -> dict[str, float]:
        exchange = self._exchange(values) if self.structure.symmetric else {}
        if exchange:
            exchange |= dict(zip(self.gain_names, self.gain_names[::-1], strict=True))
        return {name: values[exchange.get(name, name)] for name in values}

    def _exchange(self, values: Values) -> dict[str, str]:
        """Pair each shape parameter with the other path's, if the fast path has the longer median."""
        if len(self.path_parameters) < 2:
            return {}
        medians = [
            self._recent_medians.get(path.values, Mixture([path], [1.0], self.step_days).median)
            for path in self.distributions(values)
        ]
        if medians[0] <= medians[-1]:
            return {}
        fast, slow = ([parameter.name for parameter in path] for path in self.path_parameters)
        return dict(zip(fast + slow, slow + fast, strict=True))

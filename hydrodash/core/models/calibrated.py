"""A conceptual model as calibration sees it, with the travel time of its pulse response."""

from dataclasses import replace
from typing import Self

import numpy as np

from hydrodash.core.arrays import Floats, Mask
from hydrodash.core.forcing import Forcing
from hydrodash.core.model import DELAY, Model
from hydrodash.core.models.base import IndexTable, ModelDefinition
from hydrodash.core.parameters import Values, key_of
from hydrodash.core.recent import Recent
from hydrodash.core.transfer_function.travel_time import Mixture, PulseResponse
from hydrodash.core.weather.water_input import WaterInput

PULSE_MM = 1.0
PULSES = 12
PULSE_HORIZON_DAYS = 730


class ConceptualModel(Model):
    def __init__(
        self, water_input: WaterInput, definition: ModelDefinition, table: IndexTable | None
    ) -> None:
        self.water_input, self.definition, self.table = water_input, definition, table
        self.parameters = water_input.parameters + definition.parameters(table)
        self.horizon_steps = PULSE_HORIZON_DAYS
        self._own_parameters = self.parameters
        self._recent: Recent[tuple[Floats, Floats]] = Recent(2)

    def driven_by(self, water_input: WaterInput) -> Self:
        return type(self)(water_input, self.definition, self.table)

    def paths(self, values: Values) -> tuple[Floats, ...]:
        key = key_of(values, self._own_parameters)
        paths = self._recent.get(key, lambda: self._run(values, self.water_input.liquid(values)))
        return tuple(_delayed(path, values.get(DELAY, 0.0), path[0]) for path in paths)

    def _run(self, values: Values, forcing: Forcing) -> tuple[Floats, Floats]:
        runoff = self.definition.run(values, forcing, self.table)
        return runoff.fast_mm, runoff.slow_mm

    def response(self, values: Values, among: Mask) -> Mixture | None:
        """Trace a millimetre more water, added on days spread through the wet state of the basin."""
        forcing = self.water_input.liquid(values)
        usual = np.array(self._run(values, forcing))
        reach = min(self.horizon_steps, int(among.sum()) // 2)
        days = np.flatnonzero(among[: among.size - reach])
        if not days.size:
            return None
        extra = np.zeros((2, reach))
        for day in _wet_days(days, usual.sum(axis=0), forcing.rain_mm):
            rain_mm = forcing.rain_mm.copy()
            rain_mm[day] += PULSE_MM
            extra += (np.array(self._run(values, replace(forcing, rain_mm=rain_mm))) - usual)[
                :, day : day + reach
            ]
        extra = np.array([_delayed(row, values.get(DELAY, 0.0), 0.0) for row in np.maximum(extra, 0.0)])
        volumes = extra.sum(axis=1)
        if not volumes.sum() > 0:
            return None
        delays = [
            PulseResponse(row / (volume or 1.0), 1.0) for row, volume in zip(extra, volumes, strict=True)
        ]
        return Mixture(delays, (volumes / volumes.sum()).tolist(), 1.0)


def _delayed(series: Floats, days: float, before: float) -> Floats:
    """Return a daily series moved later. Part of a day moves that share of each value on to the next."""
    if not days:
        return series
    whole, part = divmod(days, 1.0)
    padded = np.concatenate([np.full(int(whole) + 1, before), series])
    return (1 - part) * padded[1 : series.size + 1] + part * padded[: series.size]


def _wet_days(days: np.ndarray, flow_mm: Floats, rain_mm: Floats) -> np.ndarray:
    """Choose days in the wettest third by flow, evenly spaced in the rain that fell on such days."""
    wet = days[flow_mm[days] >= np.quantile(flow_mm[days], 2 / 3)]
    fallen = np.cumsum(rain_mm[wet] + 1e-9)
    return wet[np.searchsorted(fallen, (np.arange(PULSES) + 0.5) / PULSES * fallen[-1])]

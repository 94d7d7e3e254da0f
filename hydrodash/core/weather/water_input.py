"""The water that reaches a model: weighted rain gauges, then snow."""

from collections.abc import Mapping
from dataclasses import replace

from hydrodash.core.arrays import Floats
from hydrodash.core.forcing import Forcing
from hydrodash.core.parameters import Parameter, Values, key_of
from hydrodash.core.recent import Recent
from hydrodash.core.weather import snow
from hydrodash.messages import N_

WEIGHT_PREFIX = "weight_"


class WaterInput:
    """The rain and melt that reach the ground.

    With `gauges`, their weighted mean stands in for the forcing's rain.
    """

    def __init__(
        self, forcing: Forcing, with_snow: bool = False, gauges: Mapping[str, Floats] | None = None
    ) -> None:
        self.forcing = forcing
        self.with_snow = with_snow
        self.gauges = dict(gauges or {})
        self.weights = tuple(
            Parameter(WEIGHT_PREFIX + id, N_("Share of this gauge in the basin's rain"), "", 0, 1, maximum=1)
            for id in self.gauges
        )
        self.parameters = self.weights + (snow.PARAMETERS if with_snow else ())
        self._recent: Recent[Forcing] = Recent(2)

    def first(self, steps: int) -> "WaterInput":
        """Return the same input, cut short."""
        cut = self.forcing.part(slice(steps))
        return WaterInput(cut, self.with_snow, {id: rain[:steps] for id, rain in self.gauges.items()})

    def rain_mm(self, values: Values) -> Floats:
        if not self.gauges:
            return self.forcing.rain_mm
        shares = self.shares(values).values()
        first, *others = (share * rain for share, rain in zip(shares, self.gauges.values(), strict=True))
        return sum(others, first)

    def shares(self, values: Values) -> dict[str, float]:
        """Return the weights, scaled to add up to one."""
        total = sum(key_of(values, self.weights))
        return {p.name: values[p.name] / total if total else 1 / len(self.weights) for p in self.weights}

    def liquid(self, values: Values) -> Forcing:
        """Return the forcing with rain and melt in place of precipitation."""
        if not self.parameters:
            return self.forcing
        return self._recent.get(key_of(values, self.parameters), lambda: self._liquid(values))

    def _liquid(self, values: Values) -> Forcing:
        water_mm = self.rain_mm(values)
        if self.with_snow:
            assert self.forcing.temperature_c is not None
            water_mm = snow.rain_and_melt(
                values, water_mm, self.forcing.temperature_c, self.forcing.step_days
            )
        return replace(self.forcing, rain_mm=water_mm)

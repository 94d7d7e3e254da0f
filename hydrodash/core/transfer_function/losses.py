"""Losses: how much of the rain goes on to the river."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hydrodash.core.arrays import Floats
from hydrodash.core.compiling import compiled
from hydrodash.core.forcing import Forcing
from hydrodash.core.parameters import Parameter
from hydrodash.messages import N_


@dataclass(frozen=True)
class Loss:
    name: str
    label: str
    help: str
    parameters: Callable[[float], tuple[Parameter, ...]]  # from the step in days
    effective_rain: Callable[..., Floats]  # (forcing, the record's mean rain per step, *values)
    uses_pet: bool = False


@compiled
def _wetness(rain_mm: Floats, mean_rain_mm: float, drying: float, exponent: float) -> Floats:
    effective_mm = np.zeros(rain_mm.size)
    mean_index = index = mean_rain_mm / drying
    for t in range(rain_mm.size):
        index = rain_mm[t] + (1 - drying) * index
        if rain_mm[t] > 0:
            effective_mm[t] = rain_mm[t] * (index / mean_index) ** exponent
    return effective_mm


def _wetness_loss(forcing: Forcing, mean_rain_mm: float, drying_days: float, exponent: float) -> Floats:
    return _wetness(forcing.rain_mm, mean_rain_mm, min(1.0, forcing.step_days / drying_days), exponent)


@compiled
def _soil(rain_mm: Floats, pet_mm: Floats, capacity_mm: float, exponent: float, evaporation: float) -> Floats:
    effective_mm = np.zeros(rain_mm.size)
    per_mm = 1 / capacity_mm
    fill = 0.5
    for t in range(rain_mm.size):
        if rain_mm[t] > 0:
            rain = rain_mm[t] * per_mm
            runoff = rain * min(1.0, fill + 0.5 * rain) ** exponent
            fill += rain - runoff
            effective_mm[t] = (runoff + max(0.0, fill - 1)) * capacity_mm
            fill = min(fill, 1.0)
        fill = min(1.0, max(0.0, fill - evaporation * pet_mm[t] * per_mm * fill * (2 - fill)))
    return effective_mm


LOSSES: dict[str, Loss] = {
    loss.name: loss
    for loss in (
        Loss(
            "soil",
            N_("Soil store"),
            N_("Rain fills the soil, which evaporation empties. The wetter it is, the more runs off."),
            lambda step_days: (
                Parameter(
                    "capacity", N_("Water that the soil can hold"), "mm", 20, 2000, log=True, typical=250
                ),
                Parameter(
                    "runoff_exponent",
                    N_("How sharply runoff rises with wetness"),
                    "",
                    0.3,
                    12,
                    log=True,
                    typical=2.5,
                ),
                Parameter(
                    "evaporation_factor",
                    N_("Evaporation from wet soil, over PET"),
                    "",
                    0.2,
                    3,
                    log=True,
                    typical=1,
                ),
            ),
            lambda forcing, mean_rain_mm, *values: _soil(forcing.rain_mm, forcing.pet_mm, *values),
            uses_pet=True,
        ),
        Loss(
            "wetness",
            N_("Wetness index"),
            N_("Rain counts for more after wet weather, as in IHACRES. It needs no evaporation data."),
            lambda step_days: (
                Parameter(
                    "drying_time",
                    N_("Time that the basin takes to dry"),
                    "d",
                    step_days,
                    500,
                    log=True,
                    typical=40,
                ),
                Parameter(
                    "wetness_exponent",
                    N_("How sharply runoff rises with wetness"),
                    "",
                    0,
                    5,
                    maximum=20,
                    typical=1,
                ),
            ),
            _wetness_loss,
        ),
        Loss(
            "none",
            N_("No loss"),
            N_("Rain as measured: the same share of every storm reaches the river."),
            lambda step_days: (),
            lambda forcing, mean_rain_mm: forcing.rain_mm,
        ),
    )
}

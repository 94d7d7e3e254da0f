"""A factor on a blend's flow, for errors that its members share in wet or dry spells and in each season.

It is 1 plus a coefficient times each of a few indices. An index is rain or PET, smoothed exponentially,
standardised on the calibration's weather, and held within -1 to 1. So the factor uses no later day.
"""

import numpy as np

from hydrodash.core.arrays import Floats
from hydrodash.core.compiling import compiled
from hydrodash.core.forcing import Forcing
from hydrodash.core.parameters import Parameter
from hydrodash.messages import N_

PREFIX = "correction_"
RAIN_MEMORIES_DAYS = (3, 30, 365)
PET_MEMORIES_DAYS = (3, 30, 90)
LEAST_SPREAD_MM = 0.02  # A steadier series, such as constant PET, gives an index near zero.
LEAST_FACTOR = 0.2

PARAMETERS = tuple(
    Parameter(PREFIX + name, label, "", -0.5, 0.5, minimum=-1, maximum=1, typical=0)
    for name, label in (
        ("mean", N_("Correction of the flow at all times")),
        *((f"rain_{days}d", N_("Correction of the flow after wet weather")) for days in RAIN_MEMORIES_DAYS),
        *((f"pet_{days}d", N_("Correction of the flow after high PET")) for days in PET_MEMORIES_DAYS),
    )
)


@compiled
def _smoothed(departures: Floats, memory_steps: float) -> Floats:
    smooth, level = np.empty(departures.size), 0.0
    for step in range(departures.size):
        level += (departures[step] - level) / memory_steps
        smooth[step] = level
    return smooth


class Indices:
    """The indices of any daily weather, on the scale of the `calibration` weather."""

    def __init__(self, calibration: Forcing) -> None:
        self._means_mm = float(calibration.rain_mm.mean()), float(calibration.pet_mm.mean())
        spreads_mm = self._departures(calibration.rain_mm, calibration.pet_mm).std(axis=1, keepdims=True)
        self._spreads_mm = np.maximum(spreads_mm, LEAST_SPREAD_MM)

    def of(self, rain_mm: Floats, pet_mm: Floats) -> Floats:
        """Give a row for each of `PARAMETERS`."""
        indices = np.tanh(self._departures(rain_mm, pet_mm) / self._spreads_mm)
        return np.vstack([np.ones(rain_mm.size), indices])

    def _departures(self, rain_mm: Floats, pet_mm: Floats) -> Floats:
        rain = [_smoothed(rain_mm - self._means_mm[0], float(days)) for days in RAIN_MEMORIES_DAYS]
        pet = [_smoothed(pet_mm - self._means_mm[1], float(days)) for days in PET_MEMORIES_DAYS]
        return np.array(rain + pet)


def factor(coefficients: Floats, indices: Floats) -> Floats:
    return np.maximum(1 + coefficients @ indices, LEAST_FACTOR)

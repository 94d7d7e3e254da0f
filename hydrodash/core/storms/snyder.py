"""Snyder's unit hydrograph for an ungauged basin, from measurements on a map."""

import math
from dataclasses import dataclass

from hydrodash.core.arrays import Floats
from hydrodash.core.families import FAMILIES, Distribution
from hydrodash.messages import InputError

TYPICAL_CT = 2.0
TYPICAL_CP = 0.6
LONGEST_RIVER_KM = 7000


@dataclass(frozen=True)
class SnyderEstimate:
    lag_hours: float  # from the middle of the rain to the peak
    cp: float
    peak_m3s_per_cm: float | None  # for a centimetre of runoff; None without an area

    @property
    def standard_duration_hours(self) -> float:
        """The length of the rain for which the lag and the peak hold."""
        return self.lag_hours / 5.5

    def ordinates(self, step_days: float, horizon_steps: int = 10_000) -> Floats:
        """Return the share of the volume in each step of lag, like a calibrated unit hydrograph."""
        distribution = Distribution(FAMILIES["snyder"], (self.lag_hours / 24, self.cp))
        return distribution.ordinates(step_days, horizon_steps)


def estimate(
    length_km: float,
    centroid_km: float,
    area_km2: float | None = None,
    ct: float = TYPICAL_CT,
    cp: float = TYPICAL_CP,
) -> SnyderEstimate:
    """Estimate Snyder's hydrograph.

    Both lengths run up the main river from the outlet: to the divide, and to the basin's centroid.
    """
    if not 0.001 <= centroid_km <= length_km <= LONGEST_RIVER_KM:
        raise InputError(
            "Give both lengths in kilometres, above zero. "
            "The distance to the centroid cannot exceed the length of the main river."
        )
    if not 0.1 <= ct <= 10:
        raise InputError("Ct must lie between 0.1 and 10. It is usually 1.8 to 2.2.")
    if not 0.05 <= cp <= 2:
        raise InputError("Cp must lie between 0.05 and 2. It is usually 0.4 to 0.8.")
    if area_km2 is not None and not 0 < area_km2 < math.inf:
        raise InputError("The area of the basin must be above zero.")
    lag_hours = 0.75 * ct * (length_km * centroid_km) ** 0.3
    return SnyderEstimate(lag_hours, cp, None if area_km2 is None else 2.75 * cp * area_km2 / lag_hours)

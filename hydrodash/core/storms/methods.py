"""The ways to derive a unit hydrograph from storms, and how well each forecasts a storm left out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from hydrodash.core.storms.exact import derive_exact
from hydrodash.core.storms.model import Storm, StormModel, band
from hydrodash.core.storms.stable import derive_stable

Derive = Callable[[Sequence[Storm]], StormModel]
METHODS: dict[str, Derive] = {"stable": derive_stable, "exact": derive_exact}


@dataclass(frozen=True)
class StormSkill:
    """The scores of the ensemble's median forecasts of direct runoff, each made without the storm itself."""

    storms: int
    peak_error: float  # median of |forecast - observed| / observed
    peaks_in_band: int
    rmse: float


def leave_one_out(storms: Sequence[Storm], derive: Derive) -> StormSkill:
    """Forecast each storm from the others, which needs two with runoff.

    A storm without any has no peak to judge, and is only fitted.
    """
    peak_errors, held, residuals = [], 0, []
    for index, storm in enumerate(storms):
        if (observed := storm.runoff.max()) <= 0:
            continue
        members = derive([*storms[:index], *storms[index + 1 :]]).forecast(storm.rain, len(storm.rain))
        peaks = members.max(axis=1)
        low, high = band(peaks)
        held += bool(low <= observed <= high)
        peak_errors.append(abs(np.median(peaks) - observed) / observed)
        residuals.append(np.median(members, axis=0) - storm.runoff)
    errors = np.concatenate(residuals)
    rmse = np.hypot.reduce(errors) / np.sqrt(len(errors))  # the exact method's would overflow if squared
    return StormSkill(len(peak_errors), float(np.median(peak_errors)), held, float(rmse))

"""The response time of a calibrated model, with a jackknife interval."""

import math
from dataclasses import dataclass

import numpy as np

from hydrodash.core.arrays import Floats, Mask
from hydrodash.core.model import DELAY
from hydrodash.core.parameters import Values
from hydrodash.core.progress import Progress
from hydrodash.core.response.crest import Curve, curve_of
from hydrodash.core.response.refit import BLOCKS, Refit
from hydrodash.core.transfer_function.travel_time import Mixture

HEAT = 6, 3e-3  # The iterations and the tolerance of each start,
FINAL = 30, 1e-4  # of the best start,
JACKKNIFE = 3, 3e-4  # and of each fit without a block.
STUDENT_90 = 1.895  # For 7 degrees of freedom.
WRONG_MODEL_SHARE = 0.1  # Of the time and of the step: an empirical allowance for a wrong model.
RISE_LEAD_STEPS = 0.7


@dataclass(frozen=True)
class Timing:
    days: float
    low_days: float
    high_days: float
    delay_days: float
    delay_at_bound: bool
    response: Mixture
    curve: Curve


def estimate_timing(
    refit: Refit, values: Values, among: Mask, rise_days: float, is_link: bool, progress: Progress
) -> Timing | None:
    """Estimate the timing from the least-squares `values`.

    `rise_days` is the lag at which the river is first seen to rise.

    The time is the crest of the refitted response, or the median for a river-to-river link. The interval is
    a delete-a-block jackknife (Künsch 1989). There is no timing where the output does not respond.
    """
    model = refit.model

    def read(point: Floats) -> tuple[float, Mixture, Curve] | None:
        response = model.response(refit.space.values(point), among)
        if response is None:
            return None
        curve = curve_of(response)
        return response.median() if is_link else curve.crest_days, response, curve

    optimum = refit.point({**values, DELAY: 0.0})
    if (first := read(optimum)) is None:
        return None
    step_days = first[1].step_days
    refit.prewhiten_at(optimum)
    delay_days = max(rise_days - RISE_LEAD_STEPS * step_days, 0.0)
    starts = [optimum]
    for delay in (min(0.3 * step_days, first[0] / 2), delay_days):
        start = refit.point(
            {**model.peaking_at(values, max(first[0] - delay, 0.3 * step_days)), DELAY: delay}
        )
        if not any(np.allclose(start, other, atol=1e-3) for other in starts):
            starts.append(start)
    heats: list[tuple[Floats, float]] = []
    for start in starts:
        progress(0.5 * len(heats) / len(starts))
        heats.append(refit.descend(start, *HEAT))
    best = min(heats, key=lambda heat: heat[1])[0]
    refit.prewhiten_at(best)
    best = refit.descend(best, *FINAL)[0]
    if (found := read(best)) is None:
        return None
    days, response, curve = found

    replicates: list[float] = []
    for block in refit.blocks:
        progress(0.5 + 0.5 * len(replicates) / BLOCKS)
        again = read(refit.descend(best, *JACKKNIFE, without=block)[0])
        replicates.append(again[0] if again else 0.0)
    error = math.sqrt((BLOCKS - 1) * np.var(replicates))
    half = math.hypot(STUDENT_90 * error, WRONG_MODEL_SHARE * days, WRONG_MODEL_SHARE * step_days)
    delay_days = refit.space.values(best)[DELAY]
    at_bound = delay_days > 0.995 * model.parameters[-1].high
    return Timing(days, max(days - half, 0.0), days + half, delay_days, at_bound, response, curve)

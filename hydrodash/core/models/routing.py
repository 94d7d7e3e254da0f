"""Routing that several models share."""

import math
from dataclasses import replace

import numpy as np

from hydrodash.core.arrays import Floats
from hydrodash.core.models.base import Runoff, kernel
from hydrodash.core.parameters import Parameter
from hydrodash.messages import N_

MAXBAS = Parameter(
    "maxbas",
    N_("Base of the triangle that delays flow in the channel; 1 is no delay"),
    "d",
    1.0,
    15.0,
    log=True,
    minimum=1.0,
    maximum=365.0,
    typical=2.5,
)


def triangle_ordinates(base_days: float) -> Floats:
    """Return the day-by-day areas of a symmetric unit triangle. They are smooth in its base."""
    x = np.minimum(np.arange(math.ceil(base_days) + 1) / base_days, 1.0)
    return np.diff(np.where(x < 0.5, 2 * x * x, 1 - 2 * (1 - x) ** 2))


@kernel
def _spread(inflow: Floats, ordinates: Floats) -> tuple[Floats, float]:
    """Return the outflow, and the water that has not arrived by the last day."""
    days = inflow.size
    outflow = np.zeros(days)
    on_its_way = 0.0
    for lag in range(ordinates.size):
        arrived = max(days - lag, 0)
        later, share = outflow[days - arrived :], ordinates[lag]
        for day in range(arrived):
            later[day] += share * inflow[day]
        on_its_way += share * inflow[arrived:].sum()
    return outflow, on_its_way


def through_channel(inflow: Runoff, base_days: float) -> Runoff:
    ordinates = triangle_ordinates(base_days)
    fast, fast_left = _spread(inflow.fast_mm, ordinates)
    slow, slow_left = _spread(inflow.slow_mm, ordinates)
    return replace(inflow, fast_mm=fast, slow_mm=slow, stored_mm=inflow.stored_mm + fast_left + slow_left)


@kernel
def linear_store(inflow: Floats, time_constant_days: float) -> tuple[Floats, float]:
    """Return the outflow of a store that starts empty, and what it holds at the end."""
    released = -math.expm1(-1.0 / time_constant_days)
    outflow = np.empty(inflow.size)
    held = 0.0
    for day in range(inflow.size):
        held += inflow[day]
        outflow[day] = released * held
        held *= 1.0 - released
    return outflow, held

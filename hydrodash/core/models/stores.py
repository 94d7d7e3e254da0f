"""A soil with a fast, a medium and a slow store. It serves in the blend, and is not offered alone.

It is the transfer function's soil loss with what a fixed unit hydrograph cannot do: the fast share grows with
the storm, the fast store drains more quickly as it fills, and wet soil percolates between storms.
"""

import numpy as np

from hydrodash.core.arrays import Floats
from hydrodash.core.forcing import Forcing
from hydrodash.core.models.base import IndexTable, ModelDefinition, Runoff, kernel
from hydrodash.core.models.routing import MAXBAS, through_channel
from hydrodash.core.parameters import Parameter, Values, key_of
from hydrodash.core.transfer_function.losses import LOSSES
from hydrodash.messages import N_

STORES = (
    *LOSSES["soil"].parameters(1.0),
    Parameter("interception", N_("Rain that the canopy holds back, over PET"), "", 0, 3, typical=0.5),
    Parameter("sealed", N_("Share of the rain that runs off dry soil"), "", 0, 0.3, maximum=1, typical=0.02),
    Parameter("percolation", N_("Percolation from full soil"), "mm/d", 0.01, 10, log=True, typical=0.5),
    Parameter("fast_share", N_("Share of light runoff that goes fast"), "", 0, 1, maximum=1, typical=0.4),
    Parameter("storm", N_("Runoff at which half of the rest goes fast"), "mm", 1, 200, log=True, typical=20),
    Parameter("fast_depth", N_("Depth at which the fast store spills"), "mm", 2, 1000, log=True, typical=60),
    Parameter(
        "fast_rate",
        N_("Least outflow rate of the fast store"),
        "1/d",
        0.02,
        0.9,
        log=True,
        maximum=1,
        typical=0.1,
    ),
    Parameter("medium_share", N_("Share of recharge for the medium store"), "", 0, 1, maximum=1, typical=0.5),
    Parameter(
        "medium_time", N_("Time constant of the medium store"), "d", 2, 60, log=True, minimum=1, typical=12
    ),
    Parameter(
        "slow_time", N_("Time constant of the slow store"), "d", 20, 1000, log=True, minimum=1, typical=100
    ),
)
START_RECHARGE = 0.15  # The slow store starts in balance with this share of the first year's rain.


@kernel
def _simulate(rain: Floats, pet: Floats, values: tuple[float, ...]) -> tuple[Floats, Floats, float, float]:
    capacity, exponent, evaporation, interception, sealed, percolation = values[:6]
    fast_share, storm, fast_depth, fast_rate, medium_share, medium_time, slow_time = values[6:]
    fast_flow, slow_flow = np.empty(rain.size), np.empty(rain.size)
    per_mm, per_depth, medium_rate, slow_rate = 1 / capacity, 1 / fast_depth, 1 / medium_time, 1 / slow_time
    fill, fast, medium, evaporated = 0.5, 0.0, 0.0, 0.0
    slow = START_RECHARGE * rain[:365].mean() * slow_time * (1 - medium_share)
    at_start = fill * capacity + slow
    for day in range(rain.size):
        held = min(rain[day], interception * pet[day])
        water, runoff, to_fast = (rain[day] - held) * per_mm, 0.0, 0.0
        if water > 0:
            passing = water * (sealed + (1 - sealed) * min(1.0, fill + 0.5 * water) ** exponent)
            fill += water - passing
            runoff = (passing + max(0.0, fill - 1)) * capacity
            fill = min(fill, 1.0)
            to_fast = runoff * (fast_share + (1 - fast_share) * runoff / (runoff + storm))
        drained = min(fill, percolation * per_mm * (fill * fill) ** 2)
        dried = min(fill - drained, evaporation * pet[day] * per_mm * fill * (2 - fill))
        fill -= drained + dried
        evaporated += held + dried * capacity

        fast += to_fast
        fullness = (fast * per_depth) ** 2
        fast_flow[day] = fast * (fast_rate + (1 - fast_rate) * fullness / (1 + fullness))
        fast -= fast_flow[day]
        recharge = runoff - to_fast + drained * capacity
        medium += recharge * medium_share
        slow += recharge * (1 - medium_share)
        slow_flow[day] = medium * medium_rate + slow * slow_rate
        medium *= 1 - medium_rate
        slow *= 1 - slow_rate
    return fast_flow, slow_flow, evaporated, fill * capacity + fast + medium + slow - at_start


def _run(values: Values, forcing: Forcing, table: IndexTable | None) -> Runoff:
    inflow = Runoff(*_simulate(forcing.rain_mm, forcing.pet_mm, key_of(values, STORES)))
    return through_channel(inflow, values["maxbas"])


THREE_STORES = ModelDefinition(
    "stores",
    N_("Three stores"),
    N_("A soil that feeds a fast, a medium and a slow store."),
    lambda table: (*STORES, MAXBAS),
    _run,
)

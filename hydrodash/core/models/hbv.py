"""HBV in one zone, after Seibert and Vis (2012). Its snow routine is `core.weather.snow`."""

import numpy as np

from hydrodash.core.arrays import Floats
from hydrodash.core.forcing import Forcing
from hydrodash.core.models.base import IndexTable, ModelDefinition, Runoff, kernel
from hydrodash.core.models.routing import MAXBAS, through_channel
from hydrodash.core.parameters import Parameter, Values, key_of
from hydrodash.messages import N_

STORES = (
    Parameter("fc", N_("Capacity of the soil"), "mm", 30, 1500, log=True, minimum=5, typical=250),
    Parameter(
        "lp",
        N_("Share of the capacity above which evaporation is unhindered"),
        "",
        0.2,
        1,
        minimum=0.01,
        maximum=1,
        typical=0.7,
    ),
    Parameter(
        "beta",
        N_("How sharply recharge rises with soil moisture"),
        "",
        0.5,
        10,
        log=True,
        minimum=0.01,
        typical=2.5,
    ),
    Parameter("perc", N_("Greatest percolation to the lower zone"), "mm/d", 0.01, 20, log=True, typical=1.5),
    Parameter("uzl", N_("Level of the upper zone at which storm flow starts"), "mm", 0, 100, typical=20),
    Parameter("k0", N_("Rate of storm flow"), "1/d", 0.01, 0.9, log=True, maximum=1, typical=0.2),
    Parameter(
        "k1", N_("Rate of outflow from the upper zone"), "1/d", 0.005, 0.9, log=True, maximum=1, typical=0.1
    ),
    Parameter(
        "k2", N_("Rate of outflow from the lower zone"), "1/d", 0.0001, 0.3, log=True, maximum=1, typical=0.03
    ),
)

LOWER_START_MM = 10.0


@kernel
def _infiltrate(soil: float, water: float, fc: float, beta: float) -> float:
    """Return the recharge from a day's water, which enters a millimetre at a time as in HBV-light."""
    portions = 0 if water < 1 else int(np.rint(water))
    recharge = 0.0
    for portion in range(portions + 1):
        depth = 1.0 if portion < portions else water - portions  # the last may be negative
        passing = depth * min(1.0, (soil / fc) ** beta)
        recharge += passing
        soil += depth - passing
    return min(max(recharge, 0.0), water)


@kernel
def _simulate(
    rain: Floats,
    pet: Floats,
    fc: float,
    lp: float,
    beta: float,
    perc: float,
    uzl: float,
    k0: float,
    k1: float,
    k2: float,
) -> tuple[Floats, Floats, float, float]:
    upper_flow, lower_flow = np.empty(rain.size), np.empty(rain.size)
    unhindered = fc * lp
    soil, upper, lower = unhindered, 0.0, LOWER_START_MM
    evaporated = 0.0
    for day in range(rain.size):
        recharge = _infiltrate(soil, rain[day], fc, beta) if rain[day] > 0 else 0.0
        wetted = soil + rain[day] - recharge
        evaporation = min(wetted, pet[day] * min(1.0, 0.5 * (soil + wetted) / unhindered))
        soil = wetted - evaporation
        evaporated += evaporation

        upper += recharge
        percolation = min(upper, perc)
        upper -= percolation
        lower += percolation
        upper_flow[day] = min(upper, k0 * max(0.0, upper - uzl) + k1 * upper)
        lower_flow[day] = k2 * lower
        upper -= upper_flow[day]
        lower -= lower_flow[day]
    return upper_flow, lower_flow, evaporated, soil - unhindered + upper + lower - LOWER_START_MM


def _run(values: Values, forcing: Forcing, table: IndexTable | None) -> Runoff:
    inflow = Runoff(*_simulate(forcing.rain_mm, forcing.pet_mm, *key_of(values, STORES)))
    return through_channel(inflow, values["maxbas"])


HBV = ModelDefinition(
    "hbv",
    N_("HBV"),
    N_("A soil store that recharges an upper and a lower zone, as in HBV-light."),
    lambda table: (*STORES, MAXBAS),
    _run,
)

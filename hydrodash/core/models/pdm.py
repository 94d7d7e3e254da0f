"""The probability-distributed model (Moore), with linear stores."""

import numpy as np

from hydrodash.core.arrays import Floats
from hydrodash.core.forcing import Forcing
from hydrodash.core.models.base import IndexTable, ModelDefinition, Runoff, kernel
from hydrodash.core.models.routing import MAXBAS, linear_store, through_channel
from hydrodash.core.parameters import Parameter, Values, key_of
from hydrodash.messages import N_

SOIL = (
    Parameter(
        "cmax", N_("Greatest soil capacity in the basin"), "mm", 20, 3000, log=True, minimum=1, typical=350
    ),
    Parameter("b", N_("How unevenly soil capacity is spread"), "", 0.01, 3, log=True, typical=0.3),
    Parameter(
        "be",
        N_("How well evaporation holds up as the soil dries"),
        "",
        0.5,
        6,
        log=True,
        minimum=0.01,
        typical=2,
    ),
    Parameter(
        "kg", N_("Time constant of drainage from the soil"), "d", 2, 5000, log=True, minimum=1, typical=60
    ),
    Parameter(
        "st",
        N_("Share of the soil's storage that is held against drainage"),
        "",
        0,
        0.95,
        maximum=1,
        typical=0.5,
    ),
)
ROUTING = (
    Parameter(
        "ks",
        N_("Time constant of each of the two surface stores"),
        "d",
        0.2,
        20,
        log=True,
        minimum=0.01,
        typical=1,
    ),
    Parameter(
        "kb", N_("Time constant of the slow store"), "d", 0.5, 1000, log=True, minimum=0.01, typical=25
    ),
    MAXBAS,
)


@kernel
def soil_store(
    rain: Floats, pet: Floats, cmax: float, b: float, be: float, kg: float, st: float
) -> tuple[Floats, Floats, float, float]:
    """Return direct runoff, drainage, and the totals evaporated and stored. The Pareto store starts empty."""
    direct, drainage = np.zeros(rain.size), np.empty(rain.size)
    capacity = cmax / (b + 1)
    soil = evaporated = 0.0
    for day in range(rain.size):
        room = max(0.0, 1 - soil / capacity)
        if rain[day] > 0:
            room = max(0.0, room ** (1 / (b + 1)) - rain[day] / cmax) ** (b + 1)
            direct[day] = max(0.0, rain[day] - (capacity * (1 - room) - soil))
            soil += rain[day] - direct[day]
        evaporation = min(soil, pet[day] * (1 - room**be))
        soil = max(0.0, soil - evaporation)
        evaporated += evaporation
        drainage[day] = max(0.0, soil - st * capacity) / kg
        soil -= drainage[day]
    return direct, drainage, evaporated, soil


def _run(values: Values, forcing: Forcing, table: IndexTable | None) -> Runoff:
    direct, drainage, evaporated, in_soil = soil_store(forcing.rain_mm, forcing.pet_mm, *key_of(values, SOIL))
    ks, kb, maxbas = key_of(values, ROUTING)
    halfway, in_first = linear_store(direct, ks)
    surface, in_second = linear_store(halfway, ks)
    base, in_slow = linear_store(drainage, kb)
    return through_channel(
        Runoff(surface, base, evaporated, in_soil + in_first + in_second + in_slow), maxbas
    )


PDM = ModelDefinition(
    "pdm",
    N_("PDM"),
    N_("Soil of uneven depth: full parts spill to two surface stores, the rest drains to a slow one."),
    lambda table: (*SOIL, *ROUTING),
    _run,
)

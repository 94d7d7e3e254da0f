"""GR4J (Perrin et al. 2003)."""

import math

import numpy as np

from hydrodash.core.arrays import Floats
from hydrodash.core.forcing import Forcing
from hydrodash.core.models.base import IndexTable, ModelDefinition, Runoff, kernel
from hydrodash.core.parameters import Parameter, Values, key_of
from hydrodash.messages import N_

PARAMETERS = (
    Parameter("x1", N_("Capacity of the production store"), "mm", 10, 2500, log=True, minimum=1, typical=350),
    Parameter(
        "x2", N_("Groundwater exchange; a loss is negative"), "mm/d", -10, 10, minimum=-math.inf, typical=0
    ),
    Parameter("x3", N_("Capacity of the routing store"), "mm", 1, 1000, log=True, minimum=0.1, typical=90),
    Parameter(
        "x4",
        N_("Time base of the unit hydrograph"),
        "d",
        0.5,
        10,
        log=True,
        minimum=0.5,
        maximum=365,
        typical=1.7,
    ),
)

PRODUCTION_START = 0.3  # shares of the capacities
ROUTING_START = 0.5
ROUTED_SHARE = 0.9


@kernel
def _ordinates(x4: float) -> tuple[Floats, Floats]:
    """Return the two unit hydrographs, of one length, each times its share of the water."""
    length = math.ceil(2 * x4)
    routed, direct = np.empty(length), np.empty(length)
    first_before = second_before = 0.0
    for lag in range(length):
        time = min((lag + 1) / x4, 2.0)
        first = min(time, 1.0) ** 2.5
        second = 0.5 * first if time < 1 else 1 - 0.5 * (2 - time) ** 2.5
        routed[lag] = ROUTED_SHARE * (first - first_before)
        direct[lag] = (1 - ROUTED_SHARE) * (second - second_before)
        first_before, second_before = first, second
    return routed, direct


@kernel
def _tanh(x: float) -> float:
    """Return tanh(x) for x >= 0. Below 1, where nearly all days lie, a Pade approximant is right to 1e-11."""
    if x > 1.0:
        return math.tanh(min(x, 13.0))
    y = x * x
    return x * (135135 + y * (17325 + y * (378 + y))) / (135135 + y * (62370 + y * (3150 + y * 28)))


@kernel
def _percolating_share(fullness: float) -> float:
    """Return 1 - (1 + z) ** -0.25 for z = (4/9 fullness) ** 4. As z < 0.04, its series is right to 1e-11."""
    squared = fullness * fullness
    z = 256 / 6561 * squared * squared
    z2 = z * z
    return z * (
        (1 / 4 - 5 / 32 * z) + z2 * ((15 / 128 - 195 / 2048 * z) + z2 * (663 / 8192 - 4641 / 65536 * z))
    )


@kernel
def _simulate(
    rain: Floats, pet: Floats, x1: float, x2: float, x3: float, x4: float
) -> tuple[Floats, Floats, float, float, float]:
    days = rain.size
    routed_ordinates, direct_ordinates = _ordinates(x4)
    length = routed_ordinates.size
    effective = np.zeros(days + length)  # the first `length` days precede the record
    direct_flow, routed_flow = np.empty(days), np.empty(days)
    # Both stores are kept as shares of their capacity, which takes divisions out of the loop.
    production, routing = PRODUCTION_START, ROUTING_START
    per_x1, per_x3, exchange_rate = 1 / x1, 1 / x3, x2 / x3
    evaporated = gained = 0.0
    for day in range(days):
        net = rain[day] - pet[day]
        force = _tanh(abs(net) * per_x1)
        wetting = force if net > 0 else 0.0
        drying = force - wetting
        # The published filling and drying equations, joined so that no branch depends on the weather.
        after = (production * (1 - drying) + wetting) / (1 + drying + production * (wetting - drying))
        change = (after - production) * x1
        evaporated += min(rain[day], pet[day]) - min(change, 0.0)
        percolation = after * _percolating_share(after)
        production = after - percolation
        effective[day + length] = max(max(net, 0.0) - max(change, 0.0), 0.0) + percolation * x1

        to_store = direct = 0.0
        for lag in range(length):
            water = effective[np.uint64(day + length - lag)]
            to_store += routed_ordinates[lag] * water
            direct += direct_ordinates[lag] * water

        exchange = exchange_rate * routing * routing * routing * math.sqrt(routing)
        supplied = routing + to_store * per_x3
        filled = max(supplied + exchange, 0.0)
        squared = filled * filled
        routing = filled / math.sqrt(math.sqrt(1 + squared * squared))
        routed_flow[day] = (filled - routing) * x3
        direct_flow[day] = max(direct + exchange * x3, 0.0)
        gained += (filled - supplied) * x3 + direct_flow[day] - direct

    stored = (production - PRODUCTION_START) * x1 + (routing - ROUTING_START) * x3
    for lag in range(1, length):
        stored += (routed_ordinates[lag] + direct_ordinates[lag]) * effective[days + length - lag :].sum()
    return direct_flow, routed_flow, evaporated, stored, gained


def _run(values: Values, forcing: Forcing, table: IndexTable | None) -> Runoff:
    return Runoff(*_simulate(forcing.rain_mm, forcing.pet_mm, *key_of(values, PARAMETERS)))


GR4J = ModelDefinition(
    "gr4j",
    N_("GR4J"),
    N_("Four parameters: a production store, a routing store and groundwater exchange."),
    lambda table: PARAMETERS,
    _run,
)

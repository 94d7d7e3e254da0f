"""TOPMODEL (Beven and Kirkby), with saturation excess only."""

import math
from typing import NamedTuple

import numpy as np

from hydrodash.core.arrays import Floats
from hydrodash.core.forcing import Forcing
from hydrodash.core.models.base import IndexTable, ModelDefinition, Runoff, kernel
from hydrodash.core.models.routing import MAXBAS, through_channel
from hydrodash.core.parameters import Parameter, Values, key_of
from hydrodash.messages import N_, InputError

SOIL = (
    Parameter(
        "m",
        N_("Deficit over which base flow falls by a factor e"),
        "mm",
        2,
        300,
        log=True,
        minimum=0.1,
        typical=30,
    ),
    Parameter(
        "q0", N_("Base flow at zero mean deficit"), "mm/d", 0.1, 5000, log=True, minimum=1e-6, typical=50
    ),
    Parameter("srmax", N_("Capacity of the root zone"), "mm", 5, 1000, log=True, minimum=0.1, typical=100),
    Parameter(
        "td",
        N_("Delay in the unsaturated zone per millimetre of deficit"),
        "d/mm",
        0.001,
        5,
        log=True,
        minimum=1e-6,
        typical=0.03,
    ),
)
INDEX_SHAPE = Parameter(
    "index_shape",
    N_("Shape of the gamma distribution of the topographic index"),
    "",
    0.3,
    30,
    log=True,
    minimum=0.05,
    typical=3,
)

FLOW_START_MM = 0.96
ROOT_DEFICIT_START = 0.2  # a share of srmax
# The share of the basin above each class of a gamma index: finest in the wet tail, which saturates first.
_WETTER_SHARE = np.array(
    [0.001, 0.005, 0.015, 0.03, 0.06, 0.1, 0.15, 0.22, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1]
)


class Terrain(NamedTuple):
    topographic_index: Floats  # descending
    area: Floats  # the share of the basin between an index and the one before; the first is 0


def gamma_terrain(shape: float) -> Terrain:
    """Return a gamma index of scale 1.

    Its offset is immaterial: only departures from the mean index count.
    """
    from scipy.special import gammainccinv

    area = np.diff(_WETTER_SHARE, prepend=_WETTER_SHARE[0])
    return Terrain(gammainccinv(shape, _WETTER_SHARE), area / area.sum())


def table_terrain(table: IndexTable) -> Terrain:
    """Build the terrain from a table. Its rows may come in any order, and its areas in any unit."""
    rows = np.array(sorted(table, key=lambda row: -row[0]), dtype=float).reshape(-1, 2)
    if len(rows) < 2 or not np.isfinite(rows).all() or rows[:, 1].min() < 0 or rows[:, 1].sum() <= 0:
        raise InputError(
            "The topographic index table needs two or more rows of index and area. "
            "No area may be negative, and not all zero."
        )
    if rows[0, 1] > 0:
        rows = np.vstack([(rows[0, 0], 0.0), rows])
    return Terrain(rows[:, 0].copy(), rows[:, 1] / rows[:, 1].sum())


@kernel
def _simulate(
    rain: Floats,
    pet: Floats,
    index: Floats,
    area: Floats,
    edge_area: Floats,
    m: float,
    q0: float,
    srmax: float,
    td: float,
) -> tuple[Floats, Floats, float, float, float]:
    rows = index.size
    weight = area / 2  # each row stands for half of the class on either side
    weight[:-1] += area[1:] / 2
    offset = m * ((weight * index).sum() - index)  # local deficit less the mean one
    first_deficit = deficit = m * max(0.0, math.log(q0 / FLOW_START_MM))
    root_deficit = ROOT_DEFICIT_START * srmax  # the same everywhere, as rain and PET are
    unsaturated = np.zeros(rows)
    overland_flow, base_flow = np.empty(rain.size), np.empty(rain.size)
    evaporated = dropped = 0.0
    for day in range(rain.size):
        # More than m in one explicit step would overshoot, and the flow would oscillate.
        base_flow[day] = min(q0 * math.exp(-deficit / m), m)
        surplus = max(0.0, rain[day] - root_deficit)
        root_deficit = max(0.0, root_deficit - rain[day])
        evaporation = (1 - root_deficit / srmax) * min(srmax, pet[day])
        root_deficit += evaporation
        evaporated += evaporation

        recharge = overland = wetter_excess = 0.0
        for row in range(rows):
            water = unsaturated[row] + surplus
            excess = 0.0
            if water > 0:
                local_deficit = max(0.0, deficit + offset[row])
                excess = max(0.0, water - local_deficit)
                water -= excess
                draining = water / max(1.0, local_deficit * td)
                recharge += weight[row] * draining
                water -= draining
                if water < 1e-4:
                    dropped += weight[row] * water
                    water = 0.0
                unsaturated[row] = water
            overland += (area[row] if excess > 0 else edge_area[row]) * (wetter_excess + excess) / 2
            wetter_excess = excess
        overland_flow[day] = overland
        deficit += base_flow[day] - recharge
    stored = (
        first_deficit - deficit + ROOT_DEFICIT_START * srmax - root_deficit + (weight * unsaturated).sum()
    )
    return overland_flow, base_flow, evaporated, stored, -dropped


def channel_inflow(values: Values, forcing: Forcing, terrain: Terrain, edge_area: Floats) -> Runoff:
    """Run TOPMODEL's stores.

    `edge_area` weighs the class at the edge of the saturated zone; only its true area conserves water.
    """
    return Runoff(*_simulate(forcing.rain_mm, forcing.pet_mm, *terrain, edge_area, *key_of(values, SOIL)))


def _parameters(table: IndexTable | None) -> tuple[Parameter, ...]:
    if table is None:
        return (*SOIL, INDEX_SHAPE, MAXBAS)
    table_terrain(table)  # a bad table is refused before any search
    return (*SOIL, MAXBAS)


def _run(values: Values, forcing: Forcing, table: IndexTable | None) -> Runoff:
    terrain = gamma_terrain(values["index_shape"]) if table is None else table_terrain(table)
    return through_channel(channel_inflow(values, forcing, terrain, terrain.area), values["maxbas"])


TOPMODEL = ModelDefinition(
    "topmodel",
    N_("TOPMODEL"),
    N_("Valley bottoms saturate first, by a topographic index that you give or that is calibrated."),
    _parameters,
    _run,
)

"""IHACRES: a loss module, then two linear stores in parallel."""

import math

import numpy as np

from hydrodash.core.arrays import Floats
from hydrodash.core.forcing import Forcing
from hydrodash.core.models.base import IndexTable, ModelDefinition, Runoff, kernel
from hydrodash.core.models.routing import MAXBAS, linear_store, through_channel
from hydrodash.core.parameters import Parameter, Values, key_of
from hydrodash.messages import N_, InputError

DEFICIT = (
    Parameter(
        "d",
        N_("Moisture deficit below which rain runs off"),
        "mm",
        20,
        1000,
        log=True,
        minimum=1,
        typical=200,
    ),
    Parameter(
        "f",
        N_("Deficit at which plants are stressed, as a multiple of d"),
        "",
        0.05,
        5,
        log=True,
        minimum=0.001,
        typical=0.8,
    ),
    Parameter("e", N_("Evaporation as a multiple of PET"), "", 0.3, 2.5, log=True, typical=1),
)
WETNESS = (
    Parameter("tw", N_("Drying time at 20 °C"), "d", 1, 200, log=True, minimum=0.01, typical=10),
    Parameter("f", N_("How strongly warmth speeds drying"), "", 0, 6, maximum=20, typical=2),
    Parameter(
        "c",
        N_("Share of rain that runs off per millimetre of wetness"),
        "1/mm",
        0.0001,
        0.05,
        log=True,
        typical=0.003,
    ),
    Parameter("l", N_("Wetness below which nothing runs off"), "mm", 0, 300, typical=10),
    Parameter(
        "p", N_("How sharply runoff rises with wetness"), "", 0.3, 4, log=True, minimum=0.01, typical=1
    ),
)
ROUTING = (
    Parameter(
        "tau_q", N_("Time constant of the quick store"), "d", 0.2, 15, log=True, minimum=0.01, typical=2
    ),
    Parameter(
        "tau_s", N_("Time constant of the slow store"), "d", 2, 1000, log=True, minimum=0.01, typical=40
    ),
    Parameter(
        "v_s", N_("Share of effective rain that takes the slow store"), "", 0, 1, maximum=1, typical=0.5
    ),
    MAXBAS,
)

DEFICIT_START = 0.5  # a share of d
REFERENCE_C = 20.0


@kernel
def _deficit_loss(rain: Floats, pet: Floats, d: float, f: float, e: float) -> tuple[Floats, float, float]:
    """Return effective rain by the linear moisture deficit, with the totals evaporated and stored."""
    effective = np.zeros(rain.size)
    deficit = DEFICIT_START * d
    evaporated = 0.0
    for day in range(rain.size):
        absorbed = min(rain[day], max(deficit - d, 0.0))  # nothing runs off until the deficit is down to d
        deficit -= absorbed
        rest = rain[day] - absorbed
        if rest > 0:
            wetted = deficit * math.exp(-rest / d)
            effective[day] = max(0.0, rest - deficit + wetted)
            deficit = wetted
        evaporation = e * pet[day]
        if deficit > f * d:
            evaporation *= math.exp(2 * (1 - deficit / (f * d)))
        deficit += evaporation
        evaporated += evaporation
    return effective, evaporated, DEFICIT_START * d - deficit


@kernel
def _wetness_loss(
    rain: Floats, temperature: Floats, tw: float, f: float, c: float, threshold: float, p: float
) -> tuple[Floats, float]:
    """Return effective rain by the wetness index, and the total lost. No more runs off than fell."""
    effective = np.zeros(rain.size)
    wetness = lost = 0.0
    for day in range(rain.size):
        drying_days = max(1.0, tw * math.exp(0.062 * f * (REFERENCE_C - temperature[day])))
        wetness = rain[day] + (1 - 1 / drying_days) * wetness
        if rain[day] > 0:
            share = min(1.0, c * max(0.0, wetness - threshold)) ** p
            effective[day] = share * rain[day]
            lost += (1 - share) * rain[day]
    return effective, lost


def _route(values: Values, effective: Floats, evaporated: float, stored: float = 0.0) -> Runoff:
    quick, in_quick = linear_store((1 - values["v_s"]) * effective, float(values["tau_q"]))
    slow, in_slow = linear_store(values["v_s"] * effective, float(values["tau_s"]))
    if values["tau_q"] > values["tau_s"]:
        quick, slow = slow, quick
    return through_channel(Runoff(quick, slow, evaporated, stored + in_quick + in_slow), values["maxbas"])


def _run_deficit(values: Values, forcing: Forcing, table: IndexTable | None) -> Runoff:
    return _route(values, *_deficit_loss(forcing.rain_mm, forcing.pet_mm, *key_of(values, DEFICIT)))


def _run_wetness(values: Values, forcing: Forcing, table: IndexTable | None) -> Runoff:
    if forcing.temperature_c is None:
        raise InputError(
            "IHACRES with a wetness index needs temperature. Add a temperature series to the project, "
            "or use the model ihacres."
        )
    return _route(values, *_wetness_loss(forcing.rain_mm, forcing.temperature_c, *key_of(values, WETNESS)))


IHACRES = ModelDefinition(
    "ihacres",
    N_("IHACRES"),
    N_("A moisture deficit decides what runs off, through a quick and a slow store."),
    lambda table: (*DEFICIT, *ROUTING),
    _run_deficit,
)
IHACRES_CWI = ModelDefinition(
    "ihacres-cwi",
    N_("IHACRES (wetness index)"),
    N_("The older IHACRES: a wetness index that dries with temperature. It needs no PET."),
    lambda table: (*WETNESS, *ROUTING),
    _run_wetness,
    needs_temperature=True,
)

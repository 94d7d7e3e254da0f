"""The Sacramento soil moisture accounting model, without frozen ground. Names are those of the NWS."""

from typing import NamedTuple

import numpy as np

from hydrodash.core.arrays import Floats
from hydrodash.core.forcing import Forcing
from hydrodash.core.models.base import IndexTable, ModelDefinition, Runoff, kernel
from hydrodash.core.models.routing import MAXBAS, through_channel
from hydrodash.core.parameters import Parameter, Values, key_of
from hydrodash.messages import N_


def _capacity(name: str, label: str, low: float, high: float, typical: float) -> Parameter:
    return Parameter(name, label, "mm", low, high, log=True, minimum=1, maximum=10_000, typical=typical)


def _rate(name: str, label: str, low: float, high: float, typical: float) -> Parameter:
    return Parameter(name, label, "1/d", low, high, log=True, maximum=1, typical=typical)


SOIL = (
    _capacity("uztwm", N_("Capacity for upper tension water"), 5, 500, 50),
    _capacity("uzfwm", N_("Capacity for upper free water"), 5, 500, 40),
    _rate("uzk", N_("Rate of interflow from upper free water"), 0.05, 0.9, 0.3),
    Parameter(
        "pctim", N_("Share of the basin that is always impervious"), "", 0, 0.1, maximum=0.4, typical=0.01
    ),
    Parameter(
        "adimp", N_("Share of the basin that turns impervious when wet"), "", 0, 0.5, maximum=0.6, typical=0.1
    ),
    Parameter(
        "riva",
        N_("Share of the basin where riverside plants draw on the flow"),
        "",
        0,
        0.2,
        maximum=1,
        typical=0.01,
    ),
    Parameter(
        "zperc", N_("Rise of percolation when the lower zone is dry"), "", 1, 250, log=True, typical=40
    ),
    Parameter("rexp", N_("Exponent of the percolation curve"), "", 1, 5, typical=2),
    _capacity("lztwm", N_("Capacity for lower tension water"), 5, 700, 130),
    _capacity("lzfsm", N_("Capacity for supplemental free water"), 5, 500, 50),
    _capacity("lzfpm", N_("Capacity for primary free water"), 5, 1000, 120),
    _rate("lzsk", N_("Rate of supplemental base flow"), 0.005, 0.6, 0.06),
    _rate("lzpk", N_("Rate of primary base flow"), 0.0001, 0.1, 0.008),
    Parameter(
        "pfree",
        N_("Share of percolation that goes straight to free water"),
        "",
        0,
        0.9,
        maximum=1,
        typical=0.2,
    ),
    Parameter(
        "side",
        N_("Base flow that leaves underground, over that which reaches the river"),
        "",
        0,
        0.5,
        typical=0.05,
    ),
    Parameter(
        "rserv", N_("Share of lower free water that plants cannot reach"), "", 0, 0.9, maximum=1, typical=0.3
    ),
)


class Stores(NamedTuple):
    """The contents of SAC-SMA's stores in mm."""

    uztwc: float
    uzfwc: float
    lztwc: float
    lzfsc: float
    lzfpc: float
    adimc: float


@kernel
def _drain(content: float, rate: float) -> float:
    """Drain base flow from a store. The last trace leaves with it."""
    flow = content * rate
    return content if content - flow <= 1e-4 else flow


@kernel
def _share_percolation(
    percolation: float,
    pfree: float,
    room_tension: float,
    room_supplemental: float,
    room_primary: float,
    lzfsm: float,
    lzfpm: float,
) -> tuple[float, float, float]:
    """Return what lower tension water, supplemental and primary free water each receive."""
    free = percolation - min((1 - pfree) * percolation, room_tension)
    if free <= 0:
        return percolation, 0.0, 0.0
    primary_deficit = room_primary / lzfpm
    deficits = primary_deficit + room_supplemental / lzfsm
    primary_share = (
        min(1.0, 2 * lzfpm / (lzfpm + lzfsm) * primary_deficit / deficits) if deficits > 0 else 1.0
    )
    supplemental = min(free * (1 - primary_share), room_supplemental)
    primary = min(free - supplemental, room_primary)
    return percolation - supplemental - primary, supplemental, primary


@kernel
def _simulate(
    rain: Floats, pet: Floats, parameters: tuple[float, ...], start: tuple[float, ...]
) -> tuple[Floats, Floats, float, float, float]:
    uztwm, uzfwm, uzk, pctim, adimp, riva, zperc, rexp = parameters[:8]
    lztwm, lzfsm, lzfpm, lzsk, lzpk, pfree, side, rserv = parameters[8:]
    uztwc, uzfwc, lztwc, lzfsc, lzfpc, adimc = start
    pervious = 1 - adimp - pctim
    tension_capacity, lower_capacity = uztwm + lztwm, lztwm + lzfsm + lzfpm
    reserved = rserv * (lzfpm + lzfsm)
    fast_flow, base_flow = np.empty(rain.size), np.empty(rain.size)
    evaporated = gained = 0.0
    stored = -(pervious * (uztwc + uzfwc + lztwc + lzfsc + lzfpc) + adimp * adimc)
    rated_steps, interflow_rate, supplemental_rate, primary_rate = 1, uzk, lzsk, lzpk

    for day in range(rain.size):
        # Evaporation, from the top down. Free water then tops up tension water that is relatively emptier.
        from_tension = min(uztwc, pet[day] * uztwc / uztwm)
        unmet = pet[day] - from_tension
        from_free = min(uzfwc, unmet) if pet[day] > uztwm else 0.0
        uztwc -= from_tension
        uzfwc -= from_free
        if uztwc * uzfwm < uzfwc * uztwm:
            fullness = (uztwc + uzfwc) / (uztwm + uzfwm)
            uztwc, uzfwc = uztwm * fullness, uzfwm * fullness
        from_lower = min(lztwc, (unmet - from_free) * lztwc / tension_capacity)
        lztwc -= from_lower
        resupply = (lztwc + lzfpc + lzfsc - reserved) / (lower_capacity - reserved) * lztwm - lztwc
        if resupply > 0:
            lztwc += resupply
            lzfpc -= max(0.0, resupply - lzfsc)
            lzfsc = max(0.0, lzfsc - resupply)
        from_adimp = min(adimc, from_tension + unmet * (adimc - from_tension - uztwc) / tension_capacity)
        adimc -= from_adimp
        from_soil = from_tension + from_free + from_lower

        excess = max(0.0, rain[day] + uztwc - uztwm)
        uztwc += rain[day] - excess
        adimc += rain[day] - excess

        # Free water moves in sub-steps of at most 5 mm.
        steps = int(1 + 0.2 * (uzfwc + excess))
        if steps != rated_steps:
            rated_steps = steps
            interflow_rate = 1 - (1 - uzk) ** (1 / steps)
            supplemental_rate = 1 - (1 - lzsk) ** (1 / steps)
            primary_rate = 1 - (1 - lzpk) ** (1 / steps)
        wet_percolation = lzfpm * primary_rate + lzfsm * supplemental_rate
        inflow = excess / steps
        fast, base = rain[day] * pctim, 0.0
        for _ in range(steps):
            saturated_share = min(1.0, max(0.0, (adimc - uztwc) / lztwm)) ** 2
            primary, supplemental = _drain(lzfpc, primary_rate), _drain(lzfsc, supplemental_rate)
            lzfpc -= primary
            lzfsc -= supplemental
            base += pervious * (primary + supplemental)
            overflow = 0.0
            if inflow + uzfwc > 0.01:
                deficit = max(0.0, lower_capacity - lztwc - lzfsc - lzfpc)
                demand = wet_percolation * (1 + zperc * (deficit / lower_capacity) ** rexp)
                percolation = min(uzfwc, deficit, demand * uzfwc / uzfwm)
                interflow = (uzfwc - percolation) * interflow_rate
                uzfwc = uzfwc - percolation - interflow
                to_tension, to_supplemental, to_primary = _share_percolation(
                    percolation, pfree, lztwm - lztwc, lzfsm - lzfsc, lzfpm - lzfpc, lzfsm, lzfpm
                )
                lztwc += to_tension
                lzfsc += to_supplemental
                lzfpc += to_primary
                overflow = max(0.0, uzfwc + inflow - uzfwm)
                fast += pervious * (interflow + overflow)
            uzfwc += inflow - overflow
            shed = inflow * saturated_share + overflow * (1 - saturated_share)
            shed += max(0.0, adimc + inflow - shed - tension_capacity)
            adimc += inflow - shed
            fast += adimp * shed

        to_river = base / (1 + side)
        flow = fast + to_river
        riverside = min(flow, riva * (pet[day] - from_soil))
        kept = 1 - riverside / flow if flow > 0 else 0.0
        fast_flow[day], base_flow[day] = kept * fast, kept * to_river
        evaporated += pervious * from_soil + adimp * from_adimp + riverside
        topped_up = max(0.0, uztwc - adimc)  # the NWS rule, which takes this water from no store
        adimc += topped_up
        gained += adimp * topped_up - (base - to_river)

    stored += pervious * (uztwc + uzfwc + lztwc + lzfsc + lzfpc) + adimp * adimc
    return fast_flow, base_flow, evaporated, stored, gained


def channel_inflow(values: Values, forcing: Forcing, start: Stores) -> Runoff:
    contents = tuple(float(content) for content in start)
    return Runoff(*_simulate(forcing.rain_mm, forcing.pet_mm, key_of(values, SOIL), contents))


def _run(values: Values, forcing: Forcing, table: IndexTable | None) -> Runoff:
    half_full = [values[name] / 2 for name in ("uztwm", "uzfwm", "lztwm", "lzfsm", "lzfpm")]
    start = Stores._make([*half_full, (values["uztwm"] + values["lztwm"]) / 2])
    return through_channel(channel_inflow(values, forcing, start), values["maxbas"])


SACSMA = ModelDefinition(
    "sacsma",
    N_("SAC-SMA"),
    N_("The Sacramento model: tension and free water in an upper and a lower zone."),
    lambda table: (*SOIL, MAXBAS),
    _run,
)

"""The degree-day snow routine, which can stand in front of any model."""

import numpy as np

from hydrodash.core.arrays import Floats
from hydrodash.core.compiling import compiled
from hydrodash.core.parameters import Parameter, Values
from hydrodash.messages import N_

REFREEZING = 0.05  # share of the melt factor
HOLDING = 0.1  # liquid water that the pack holds, as a share of its snow
TRANSITION_C = 2.0  # width of the range in which rain and snow fall together
BANDS = np.linspace(-1.0, 1.0, 4)  # equal-area elevation bands, from the coldest to the warmest
SNOWY_SHARE = 0.1  # of precipitation falling below 0 C, above which `auto` turns snow on
BLEND_SNOWY_SHARE = 0.02  # A blend is for the best flow, so it heeds even a little snow.

PARAMETERS = (
    Parameter(
        "snow_threshold",
        N_("Temperature at which snow melts"),
        "degC",
        -3,
        4,
        minimum=-20,
        maximum=20,
        typical=0.5,
    ),
    Parameter("melt_factor", N_("Melt per degree and day"), "mm/degC/d", 0.5, 12, log=True, typical=3),
    Parameter(
        "temperature_spread",
        N_("How much colder the highest part of the basin is than its mean"),
        "degC",
        0,
        10,
        typical=2,
    ),
)


@compiled
def snowpack(
    precipitation_mm: Floats,
    temperature_c: Floats,
    threshold_c: float,
    melt_mm_per_degree: float,
    snowfall_correction: float,
    refreezing: float,
    holding: float,
    transition_c: float,
    offsets_c: Floats,
) -> tuple[Floats, Floats]:
    """Return the pack's outflow and storage, as means over bands offset in temperature.

    With one band and no transition this is the routine of HBV-light.
    """
    steps, bands = precipitation_mm.size, offsets_c.size
    outflow_mm, stored_mm = np.empty(steps), np.empty(steps)
    snow, liquid = np.zeros(bands), np.zeros(bands)
    steepness = 1.0 / max(transition_c, 1e-300)
    middle = 0.5 if transition_c > 0 else 0.0
    for t in range(steps):
        outflow = stored = 0.0
        for band in range(bands):
            warmth = temperature_c[t] + offsets_c[band] - threshold_c
            rain = precipitation_mm[t] * min(1.0, max(0.0, middle + warmth * steepness))
            pack = snow[band] + snowfall_correction * (precipitation_mm[t] - rain)
            if warmth > 0:
                melt = min(pack, melt_mm_per_degree * warmth)
            else:
                melt = max(-liquid[band], refreezing * melt_mm_per_degree * warmth)
            pack -= melt
            water = liquid[band] + rain + melt
            released = max(0.0, water - holding * pack)
            snow[band], liquid[band] = pack, water - released
            outflow += released
            stored += pack + water - released
        outflow_mm[t], stored_mm[t] = outflow / bands, stored / bands
    return outflow_mm, stored_mm


def rain_and_melt(
    values: Values, precipitation_mm: Floats, temperature_c: Floats, step_days: float
) -> Floats:
    return snowpack(
        precipitation_mm,
        temperature_c,
        values["snow_threshold"],
        values["melt_factor"] * step_days,
        1.0,
        REFREEZING,
        HOLDING,
        TRANSITION_C,
        values["temperature_spread"] * BANDS,
    )[0]


def is_snowy(precipitation_mm: Floats, temperature_c: Floats, share: float = SNOWY_SHARE) -> bool:
    return bool(precipitation_mm[temperature_c < 0].sum() > share * precipitation_mm.sum())

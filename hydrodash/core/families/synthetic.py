"""The synthetic unit hydrographs of engineering practice, as instantaneous responses."""

import math
from functools import lru_cache

import numpy as np
from scipy import optimize

from hydrodash.core.arrays import Floats
from hydrodash.core.families.base import Family, lag_parameter
from hydrodash.core.families.statistical import GAMMA
from hydrodash.core.parameters import Parameter
from hydrodash.messages import N_

SCS_BASE = 2.67  # the triangle's base, in times to peak


def _ramp(x: Floats, power: int) -> Floats:
    return np.maximum(x, 0.0) ** power


def _scs_integral(t: Floats, peak: float, power: int) -> Floats:
    """Return the triangle is the difference of two ramps, and so are its integrals."""
    base = SCS_BASE * peak
    return (_ramp(base - t, power) / base - _ramp(peak - t, power) / peak) / (base - peak)


SCS = Family(
    "scs",
    N_("SCS triangle"),
    N_("A triangle that recedes for 1.67 times its time to peak."),
    lambda lags: (lag_parameter("time_to_peak", N_("Time to the tip of the triangle"), lags),),
    lambda t, peak: _scs_integral(t, peak, 2),
    lambda t, peak: _scs_integral(t, peak, 3) / 3,
    lambda peak: (peak * (1 + SCS_BASE) / 3, peak**2 * (1 - SCS_BASE + SCS_BASE**2) / 18),
)

# The usual time-area curve, sqrt(2) x^1.5 up to one half and then its mirror image, in 20 straight pieces.
_EDGES = np.linspace(0.0, 1.0, 21)
_AREA = np.where(_EDGES <= 0.5, math.sqrt(2) * _EDGES**1.5, 1 - math.sqrt(2) * (1 - _EDGES) ** 1.5)
_JUMPS = np.diff(np.diff(_AREA) / np.diff(_EDGES), prepend=0.0, append=0.0)  # of the curve's slope
_AREA_VARIANCE = float(-_JUMPS @ _EDGES**3 / 3 - 0.25)


def _clark_parts(t: Floats, concentration: float, storage: float) -> tuple[Floats, Floats, Floats]:
    """Return the share not yet at the store, its integral from t onwards, and the share in the store."""
    inside = np.minimum(t, concentration)
    distinct, back = np.unique(inside, return_inverse=True)
    ahead = _EDGES * concentration - distinct[:, None]
    jumps = _JUMPS / concentration
    travelling = -_ramp(ahead, 1) @ jumps
    travelling_integrated_survival = -_ramp(ahead, 2) @ jumps / 2
    stored = -storage * np.expm1(np.minimum(ahead, 0.0) / storage) @ jumps
    return (
        travelling[back],
        travelling_integrated_survival[back],
        stored[back] * np.exp((inside - t) / storage),
    )


def _clark_survival(t: Floats, concentration: float, storage: float) -> Floats:
    travelling, _integrated_survival, stored = _clark_parts(t, concentration, storage)
    return travelling + stored


def _clark_integrated_survival(t: Floats, concentration: float, storage: float) -> Floats:
    travelling, travelling_integrated_survival, stored = _clark_parts(t, concentration, storage)
    return travelling_integrated_survival + storage * (travelling + stored)


CLARK = Family(
    "clark",
    N_("Clark"),
    N_("A time-area curve, then a linear store."),
    lambda lags: (
        lag_parameter("concentration_time", N_("Time from the farthest point of the basin"), lags, 0.5),
        lag_parameter("storage_constant", N_("Mean time spent in the store"), lags, 1.5),
    ),
    _clark_survival,
    _clark_integrated_survival,
    lambda concentration, storage: (
        concentration / 2 + storage,
        _AREA_VARIANCE * concentration**2 + storage**2,
    ),
)

# 2.75 m3/s per cm of runoff on a km2 with a lag of an hour, as a share of the volume per hour.
SNYDER_PEAK = 2.75 * 3600 / 1e4


@lru_cache(maxsize=64)
def _snyder_as_gamma(lag: float, cp: float) -> tuple[float, float]:
    """Find the gamma curve with Snyder's time and height of the peak, which are all that his method fixes."""
    target = math.log(SNYDER_PEAK * cp)
    rise = optimize.brentq(lambda n: n * math.log(n) - n - math.lgamma(n) - target, 1e-4, 1e3, xtol=1e-14)
    return rise + 1, lag / rise


SNYDER = Family(
    "snyder",
    N_("Snyder"),
    N_("A curve set by the lag to its peak and a peaking coefficient."),
    lambda lags: (
        lag_parameter("lag", N_("Time from the rain to the peak"), lags, 0.5),
        Parameter(
            "cp", N_("Peaking coefficient"), "", 0.05, 1.2, log=True, minimum=0.005, maximum=5, typical=0.4
        ),
    ),
    lambda t, lag, cp: GAMMA.survival(t, *_snyder_as_gamma(lag, cp)),
    lambda t, lag, cp: GAMMA.excess(t, *_snyder_as_gamma(lag, cp)),
    lambda lag, cp: GAMMA.moments(*_snyder_as_gamma(lag, cp)),
)

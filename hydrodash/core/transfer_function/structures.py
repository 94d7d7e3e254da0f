"""Structures: how effective rain is shared between paths."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hydrodash.core.arrays import Floats
from hydrodash.core.parameters import Parameter
from hydrodash.messages import N_


@dataclass(frozen=True)
class Structure:
    name: str
    label: str
    help: str
    prefixes: tuple[str, ...]  # of each path's parameters, the fast path first
    split: Callable[..., tuple[Floats, ...]]  # (rain, *values): an input for each path, or one for all
    parameters: Callable[[float], tuple[Parameter, ...]] = lambda heaviest_mm: ()
    smooth: bool = True
    symmetric: bool = False  # the paths differ only in their parameters


def _threshold(heaviest_mm: float) -> tuple[Parameter, ...]:
    label = N_("Rain in a step above which water takes the fast path")
    low, high = heaviest_mm / 200, heaviest_mm * 0.8
    return (Parameter("threshold", label, "mm", low, high, log=True, typical=heaviest_mm / 8),)


def _switch(rain_mm: Floats, threshold_mm: float) -> tuple[Floats, Floats]:
    fast = np.where(rain_mm > threshold_mm, rain_mm, 0.0)
    return fast, rain_mm - fast


def _excess(rain_mm: Floats, threshold_mm: float) -> tuple[Floats, Floats]:
    slow = np.minimum(rain_mm, threshold_mm)
    return rain_mm - slow, slow


TWO_PATHS = ("fast_", "slow_")

STRUCTURES: dict[str, Structure] = {
    structure.name: structure
    for structure in (
        Structure(
            "parallel",
            N_("Two parallel paths"),
            N_("A fast and a slow path each take a share of all effective rain."),
            TWO_PATHS,
            lambda rain_mm: (rain_mm,),
            symmetric=True,
        ),
        Structure(
            "single", N_("One path"), N_("All water takes the same route."), ("",), lambda rain_mm: (rain_mm,)
        ),
        Structure(
            "threshold",
            N_("Threshold"),
            N_("Rain up to a threshold takes the slow path, and the excess the fast one."),
            TWO_PATHS,
            _excess,
            _threshold,
        ),
        Structure(
            "switch",
            N_("Switch"),
            N_("All of a step's rain takes the fast path when it passes a threshold, else the slow one."),
            TWO_PATHS,
            _switch,
            _threshold,
            smooth=False,
        ),
    )
}

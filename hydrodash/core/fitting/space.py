"""The parameters of a search, with a user's fixed values and bounds, mapped to the unit box."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from hydrodash.core.arrays import Floats
from hydrodash.core.parameters import Parameter, Values
from hydrodash.messages import InputError

NEAR_BOUND = 0.002  # of the range, on the scale of the search


def constrain(
    parameters: Sequence[Parameter], fix: Values, bounds: Mapping[str, tuple[float, float]]
) -> tuple[Parameter, ...]:
    """Apply a user's bounds and fixed values. A fixed parameter comes back with equal bounds."""
    known = {parameter.name: parameter for parameter in parameters}
    for name, (low, high) in ({**bounds} | {name: (value, value) for name, value in fix.items()}).items():
        if name not in known:
            raise InputError(
                "This model has no parameter “{name}”. Its parameters are {names}.",
                name=name,
                names=list(known),
            )
        _check_sense(known[name], low, high)
        known[name] = replace(known[name], low=low, high=high)
    return tuple(known.values())


def _check_sense(parameter: Parameter, low: float, high: float) -> None:
    values = {"name": parameter.name, "low": low, "high": high}
    if parameter.log and low <= 0:
        raise InputError("{name} must be above zero, not {low}.", **values)
    if low < parameter.minimum:
        raise InputError("{name} must be at least {limit}, not {low}.", limit=parameter.minimum, **values)
    if high > parameter.maximum:
        raise InputError("{name} must be at most {limit}, not {high}.", limit=parameter.maximum, **values)


class Space:
    def __init__(self, parameters: Sequence[Parameter]) -> None:
        self.free = tuple(parameter for parameter in parameters if parameter.low < parameter.high)
        self.fixed = {
            parameter.name: parameter.low for parameter in parameters if parameter.low == parameter.high
        }
        self.names = [parameter.name for parameter in self.free]
        self._axes = [
            (p.name, p.log, _scaled(p, p.low), _scaled(p, p.high) - _scaled(p, p.low)) for p in self.free
        ]

    def values(self, point: Floats) -> dict[str, float]:
        values = dict(self.fixed)
        for (name, log, origin, width), share in zip(self._axes, point.tolist(), strict=True):
            values[name] = math.exp(origin + width * share) if log else origin + width * share
        return values

    def point(self, values: Values) -> Floats:
        return np.array([position(parameter, values[parameter.name]) for parameter in self.free])

    def typical_point(self) -> Floats:
        shares = [0.5 if p.typical is None else position(p, p.typical) for p in self.free]
        return np.clip(shares, 0.05, 0.95)


def _scaled(parameter: Parameter, value: float) -> float:
    return math.log(value) if parameter.log else value


def position(parameter: Parameter, value: float) -> float:
    """Place a value in its range: 0 at the lower bound, 1 at the upper."""
    low = _scaled(parameter, parameter.low)
    return (_scaled(parameter, value) - low) / (_scaled(parameter, parameter.high) - low)


def is_at_bound(parameter: Parameter, value: float, margin: float = NEAR_BOUND) -> bool:
    """Tell whether a wider range might give another answer. A limit of physical sense is no such bound."""
    if parameter.low == parameter.high:
        return False
    share = position(parameter, value)
    return (share <= margin and parameter.low > parameter.minimum) or (
        share >= 1 - margin and parameter.high < parameter.maximum
    )

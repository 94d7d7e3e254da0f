"""Named parameters with units and ranges."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

Values = Mapping[str, float]


@dataclass(frozen=True)
class Parameter:
    name: str
    label: str  # one line of help, marked with N_
    unit: str  # empty for a pure number
    low: float  # the range searched by default
    high: float
    log: bool = False  # searched on a log scale
    minimum: float = 0.0  # limits of physical sense, which fixed values and custom bounds must respect
    maximum: float = float("inf")
    typical: float | None = None  # where a search starts; the middle of the range if None


def key_of(values: Values, parameters: Sequence[Parameter]) -> tuple[float, ...]:
    """Return the values in order, as floats: a cache key, and what a compiled loop takes."""
    return tuple([float(values[parameter.name]) for parameter in parameters])

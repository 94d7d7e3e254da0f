"""What every conceptual model offers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from hydrodash.core.arrays import Floats
from hydrodash.core.forcing import Forcing
from hydrodash.core.parameters import Parameter, Values

# Rows of (topographic index, area fraction), the index descending. Only TOPMODEL reads it.
IndexTable = Sequence[tuple[float, float]]


@dataclass(frozen=True)
class Runoff:
    """Daily flow at the outlet in mm. The two parts add up to the whole."""

    fast_mm: Floats
    slow_mm: Floats


@dataclass(frozen=True)
class ConceptualModel:
    """A daily model without snow: the snow routine stands in front of any model."""

    name: str
    label: str  # marked with N_
    help: str  # one line, marked with N_
    parameters: Callable[[IndexTable | None], tuple[Parameter, ...]]
    run: Callable[[Values, Forcing, IndexTable | None], Runoff]

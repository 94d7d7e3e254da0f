"""What every conceptual model offers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from hydrodash.core.arrays import Floats
from hydrodash.core.compiling import compiled
from hydrodash.core.forcing import Forcing
from hydrodash.core.parameters import Parameter, Values

# A division by zero gives a non-finite trial, which the search rejects, rather than an exception.
kernel = compiled(error_model="numpy")

# Rows of (topographic index, area fraction), the index descending. Only TOPMODEL reads it.
IndexTable = Sequence[tuple[float, float]]


@dataclass(frozen=True)
class Runoff:
    """Daily flow at the outlet in mm. The two parts add up to the whole.

    The totals over the run close the water balance: rain + gained = flow + evaporated + stored.
    """

    fast_mm: Floats
    slow_mm: Floats
    evaporated_mm: float = 0.0
    stored_mm: float = 0.0  # the rise of all stores, with water still on its way to the outlet
    gained_mm: float = 0.0  # exchanged with the world outside the basin; a loss is negative


@dataclass(frozen=True)
class ModelDefinition:
    """A daily model without snow: the snow routine stands in front of any model."""

    name: str
    label: str  # marked with N_
    help: str  # one line, marked with N_
    parameters: Callable[[IndexTable | None], tuple[Parameter, ...]]
    run: Callable[[Values, Forcing, IndexTable | None], Runoff]
    needs_temperature: bool = False

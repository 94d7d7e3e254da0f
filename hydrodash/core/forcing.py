"""The series that drive a model."""

from dataclasses import dataclass

from hydrodash.core.arrays import Floats


@dataclass(frozen=True)
class Forcing:
    """Finite, writable, contiguous series of one length. Depths are totals over a step."""

    rain_mm: Floats  # on a river-to-river link, the upstream flow
    pet_mm: Floats
    temperature_c: Floats | None = None
    step_days: float = 1.0

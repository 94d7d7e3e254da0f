"""The series that drive a model."""

from dataclasses import dataclass

import numpy as np

from hydrodash.core.arrays import Floats


@dataclass(frozen=True)
class Forcing:
    """A model's input: finite, writable, contiguous series of one length. Depths are totals over a step."""

    rain_mm: Floats  # on a river-to-river link, the upstream flow
    pet_mm: Floats
    temperature_c: Floats | None = None
    step_days: float = 1.0

    def part(self, steps: slice | np.ndarray) -> "Forcing":
        """Return these steps, in the order given."""
        temperature_c = None if self.temperature_c is None else self.temperature_c[steps]
        return Forcing(self.rain_mm[steps], self.pet_mm[steps], temperature_c, self.step_days)

    def with_part(self, steps: slice, part: "Forcing") -> "Forcing":
        """Return a copy in which `part` takes the place of these steps."""
        copy = self.part(np.arange(self.rain_mm.size))
        copy.rain_mm[steps], copy.pet_mm[steps] = part.rain_mm, part.pet_mm
        if copy.temperature_c is not None and part.temperature_c is not None:
            copy.temperature_c[steps] = part.temperature_c
        return copy

"""Joining imported values to a stored series."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from hydrodash.records.steps import step_of

Policy = Literal["keep", "replace"]


@dataclass(frozen=True)
class Overlap:
    shared: int  # times at which both have a value
    different: int  # of those
    compatible: bool  # else one series must give way whole: steps differ, or only one has a time zone

    @property
    def needs_choice(self) -> bool:
        return self.different > 0 or not self.compatible


def overlap(stored: pd.Series, new: pd.Series) -> Overlap:
    stored, new = stored.dropna(), new.dropna()
    if stored.empty or new.empty:
        return Overlap(0, 0, True)
    steps = step_of(stored), step_of(new)
    too_short_to_tell = min(len(stored), len(new)) < 3
    if (stored.index.tz is None) != (new.index.tz is None) or (
        steps[0] != steps[1] and not too_short_to_tell
    ):
        return Overlap(0, 0, False)
    old, fresh = stored.align(new, join="inner")
    return Overlap(len(old), int(np.count_nonzero(~np.isclose(old, fresh, rtol=1e-9, atol=0))), True)


def merge(stored: pd.Series, new: pd.Series, policy: Policy) -> pd.Series:
    """Return both series' values. `policy` says whose win where both have one; a gap never erases a value."""
    if not overlap(stored, new).compatible:
        return stored if policy == "keep" else new
    stored, new = stored.dropna(), new.dropna()
    if stored.empty:
        return new
    if stored.index.tz is not None:
        new = new.tz_convert(stored.index.tz)
    both = pd.concat([stored, new] if policy == "keep" else [new, stored])
    return both[~both.index.duplicated()].sort_index()

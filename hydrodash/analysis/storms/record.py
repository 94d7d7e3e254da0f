"""A pair's storms, and the unit hydrograph that a set of storms gives."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np

from hydrodash.core.arrays import Floats
from hydrodash.core.storms.events import Criteria, Event, Separation, base_flow, find_events, suggest_criteria
from hydrodash.core.storms.methods import METHODS, StormSkill, leave_one_out
from hydrodash.core.storms.model import MAX_STORMS, Storm, StormModel
from hydrodash.core.storms.stable import choose_strengths, derive_stable
from hydrodash.messages import InputError, Notice
from hydrodash.records.align import align
from hydrodash.records.project import Project

FEW_STORMS = 10
EXPLODED = 100  # a correction should be near 1 at first and near 0 after
# Storms squared times steps squared, up to which leaving each storm out takes a second or two.
MAX_CHECK_WORK = 3e7


@dataclass(frozen=True)
class StormRecord:
    """A pair's record: rain in mm per step and flow in the gauge's unit, with NaN where missing."""

    time: np.ndarray  # datetime64[s]
    step_days: float
    rain: Floats
    flow: Floats

    @classmethod
    def of(cls, project: Project, rain_id: str, output_id: str) -> Self:
        """Return the pair's record, without the periods that the user has excluded at either station."""
        aligned = align(project, [rain_id, output_id])
        time = aligned.time.to_numpy().astype("datetime64[s]")
        days = time.astype("datetime64[D]")
        for id in (rain_id, output_id):
            for first, last in project.stations[id].excluded:
                aligned.values[id][(days >= np.datetime64(first)) & (days <= np.datetime64(last))] = np.nan
        return cls(time, aligned.step_days, aligned.values[rain_id], aligned.values[output_id])

    def suggested_criteria(self) -> Criteria:
        return suggest_criteria(self.rain, self.flow, self.step_days)

    def events(self, criteria: Criteria | None = None) -> list[Event]:
        """List the largest MAX_STORMS storms, in order of time."""
        found = find_events(self.rain, self.flow, criteria or self.suggested_criteria())
        largest = sorted(found, key=lambda event: event.depth_mm)[-MAX_STORMS:]
        return sorted(largest, key=lambda event: event.start)

    def storm(self, event: Event, separation: Separation = "constant") -> Storm:
        direct = self.flow[event.window] - base_flow(self.flow, event, separation)
        return Storm(self.rain[event.window], direct)


@dataclass(frozen=True)
class Derivation:
    model: StormModel
    skill: StormSkill | None
    warnings: list[Notice]


def derive(storms: Sequence[Storm], method: str = "stable", *, check: bool = False) -> Derivation:
    """Derive a unit hydrograph from storms.

    With `check`, each storm is also forecast without itself, at the strengths chosen on all of them.
    """
    if method not in METHODS:
        raise InputError(
            "There is no method “{method}”. Choose from {names}.", method=method, names=[*METHODS]
        )
    solver = METHODS[method]
    if solver is derive_stable:
        solver = partial(derive_stable, strengths=choose_strengths(storms))
    model = solver(storms)
    warnings, skill = _warnings(model), None
    if check and sum(storm.runoff.any() for storm in storms) > 1:
        try:
            if (len(storms) * len(model.losses)) ** 2 > MAX_CHECK_WORK:
                raise InputError("The storms are too many or too long to check here.")
            skill = leave_one_out(storms, solver)
        except InputError as error:
            warnings.append(
                Notice("unchecked", "No check on storms left out was made. {cause}", cause=error.message)
            )
    return Derivation(model, skill, warnings)


def _warnings(model: StormModel) -> list[Notice]:
    warnings = []
    if (count := len(model.corrections)) == 1:
        warnings.append(
            Notice(
                "one_storm",
                "There is only one storm, so the unit hydrograph cannot be checked on another, "
                "and a forecast from it has no range.",
            )
        )
    elif count < FEW_STORMS:
        warnings.append(
            Notice(
                "few_storms",
                "There are only {count} storms, so the range of a forecast from them is too narrow.",
                count=count,
            )
        )
    if model.unit_hydrograph.min() < -1e-9 * np.abs(model.unit_hydrograph).max():
        warnings.append(
            Notice(
                "negative_ordinates",
                "The unit hydrograph has negative ordinates, which no river has. Use the stable method.",
            )
        )
    if (largest := float(np.abs(model.corrections).max())) > EXPLODED:
        warnings.append(
            Notice(
                "large_corrections",
                "The corrections reach {largest}, where they should be near 1. Do not forecast with them.",
                largest=largest,
            )
        )
    return warnings

"""Which of a pair's storms are used. The address holds the choice, so both tabs and a shared link agree."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from hydrodash.analysis.storms.record import Derivation, StormRecord, derive
from hydrodash.core.storms.events import Criteria, Event, Separation
from hydrodash.core.storms.model import MAX_STEPS
from hydrodash.messages import format_date
from hydrodash.web import services
from hydrodash.web.navigation import Query
from hydrodash.web.view import View

# Keys of the address, by field of Criteria.
CRITERIA_KEYS = {"min_depth_mm": "depth", "wet_mm": "wet", "gap_steps": "gap", "tail_steps": "tail"}


def number(value: Any) -> float | None:
    """Read a number from an address or a field, either of which may hold anything."""
    try:
        parsed = float(value)
    except (TypeError, ValueError):
        return None
    return parsed if math.isfinite(parsed) else None


def load_record(view: View, output: str) -> StormRecord:
    key = ("storm record", view.project_id, view.info.revision, view.input, output)
    return services.cached(key, lambda: StormRecord.of(view.project, str(view.input), output))


@dataclass(frozen=True)
class Choice:
    view: View
    output: str
    query: Query

    @cached_property
    def record(self) -> StormRecord:
        return load_record(self.view, self.output)

    @cached_property
    def criteria(self) -> Criteria:
        given: dict[str, Any] = {}
        for field, key in CRITERIA_KEYS.items():
            if (value := number(self.query.get(key))) is not None:
                given[field] = min(max(round(value), 1), MAX_STEPS) if "steps" in field else max(value, 0.0)
        return replace(self.record.suggested_criteria(), **given)

    @property
    def separation(self) -> Separation:
        return "line" if self.query.get("base") == "line" else "constant"

    @cached_property
    def found(self) -> list[Event]:
        return self.record.events(self.criteria)

    @cached_property
    def ticked(self) -> list[Event]:
        left_out = self.query.get("without", "").split(".")
        return [event for event in self.found if self.key(event) not in left_out]

    def key(self, event: Event) -> str:
        """Name a storm by its start, as 198510031400, which stays right when the record grows."""
        return "".join(filter(str.isdigit, np.datetime_as_string(self.record.time[event.start], unit="m")))

    def date(self, event: Event) -> str:
        return format_date(self.record.time[event.start].item())

    def derivation(self, method: str = "stable", *, check: bool = False) -> Derivation:
        view = self.view
        key = (
            view.project_id,
            view.info.revision,
            view.input,
            self.output,
            repr(self.ticked),
            self.separation,
        )
        storms = [self.record.storm(event, self.separation) for event in self.ticked]
        return services.cached(("storms", *key, method, check), lambda: derive(storms, method, check=check))

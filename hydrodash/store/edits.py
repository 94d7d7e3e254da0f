"""How two editors' changes to one thing are both kept.

A form sends the values that it showed along with those that it holds now. Only the fields that the editor
changed are written, so a colleague's change to any other field stays. This is a three-way merge.
"""

import datetime as dt
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from hydrodash.messages import N_, InputError
from hydrodash.records.project import Station
from hydrodash.records.stations import with_excluded
from hydrodash.records.units import unit_of

Periods = tuple[tuple[dt.date, dt.date], ...]  # first and last days

_MOST_QUOTED = 200


class EditConflict(InputError):
    """Two editors gave one field different values. Nothing of the later change was saved."""

    def __init__(self, field: str, theirs: Any, yours: Any) -> None:
        super().__init__(
            N_("Someone else has meanwhile changed this to “{theirs}”, so your “{yours}” was not saved."),
            theirs=_quoted(theirs),
            yours=_quoted(yours),
        )
        self.field, self.theirs = field, theirs


def changes(
    stored: Mapping[str, Any], typed: Mapping[str, Any], seen: Mapping[str, Any] | None
) -> dict[str, Any]:
    """Return the fields in which `typed` differs from `seen`, or without `seen` from `stored`."""
    seen = stored if seen is None else seen
    changed = {name: value for name, value in typed.items() if value not in (seen.get(name), stored[name])}
    for name, value in changed.items():
        if stored[name] != seen.get(name):
            raise EditConflict(name, stored[name], value)
    return changed


def merged_station(stored: Station | None, typed: Station, seen: Station | None) -> Station:
    """Apply to `stored` what an editor changed between `seen` and `typed`. A new station has no `seen`."""
    if seen is None:
        if stored is not None:
            raise InputError("The code “{id}” is used twice.", id=typed.id)
        return typed
    if stored is None:
        raise InputError("This project has no station {id}. It may have been deleted.", id=typed.id)
    versions = (stored, typed, seen)
    corrections = replace(stored.corrections, **changes(*(vars(each.corrections) for each in versions)))
    apart = {"corrections": None, "excluded": None}
    fields = changes(*(vars(each) | apart | {"unit": unit_of(each)} for each in versions))
    station = replace(stored, **fields, corrections=corrections)
    # Excluded days are a set, to which both editors can add and from which both can take.
    lifted, added = _without(seen.excluded, typed.excluded), _without(typed.excluded, seen.excluded)
    if lifted or added:
        station = with_excluded(replace(station, excluded=_without(stored.excluded, lifted)), added)
    if "kind" in fields or "unit" in fields:
        unit_of(station)  # refuses a unit of one editor that the other's variable does not have
    return station


def _without(periods: Periods, taken: Periods) -> Periods:
    """Return the days of `periods` that are in none of `taken`."""
    day = dt.timedelta(days=1)
    for start, end in taken:
        before = [(first, min(last, start - day)) for first, last in periods if first < start]
        after = [(max(first, end + day), last) for first, last in periods if last > end]
        periods = (*before, *after)
    return periods


def _quoted(value: Any) -> Any:
    if isinstance(value, str) and len(value) > _MOST_QUOTED:
        return value[:_MOST_QUOTED] + "…"
    # A number is quoted with all of its digits, as two coordinates may differ only in the last.
    return "" if value is None else f"{value:.12g}" if isinstance(value, float) else value

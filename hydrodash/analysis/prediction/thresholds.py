"""An outlook against a gauge's demand, environmental flow and warning flow, in numbers and in words."""

import math
from typing import Literal

import numpy as np
import pandas as pd

from hydrodash.analysis.prediction.outlook import Outlook
from hydrodash.analysis.results.schema import Schema
from hydrodash.core.arrays import Floats
from hydrodash.messages import N_, _, fill, format_number, format_unit
from hydrodash.records.project import Station

_NEEDS = {
    (True, True): N_("the demand plus the environmental flow"),
    (True, False): N_("the demand"),
    (False, True): N_("the environmental flow"),
}


class Crossing(Schema):
    """How the members cross a threshold.

    The last three are medians of those that do, or None if none does.
    """

    kind: Literal["shortfall", "warning"]
    chance: float  # The share of the members that cross it at least once.
    count: int
    members: int
    first: str | None  # The ISO date of the first crossing.
    days: float | None  # The time spent beyond the threshold.
    amount: float | None  # The mean shortfall in that time, or the peak's height above the warning.


def needed_flow(station: Station, time: pd.DatetimeIndex) -> Floats | None:
    """Return demand plus environmental flow at each step, in the gauge's unit, or None if it has neither."""
    parts = [np.resize(values, 12) for values in (station.demand, station.environmental_flow) if values]
    return np.sum(parts, axis=0)[time.month.to_numpy() - 1] if parts else None


def crossings(outlook: Outlook) -> list[Crossing]:
    """Return a crossing for each threshold that the gauge has."""
    flow, station = outlook.members.to_numpy().T, outlook.station
    found = []
    if (needed := needed_flow(station, outlook.members.index)) is not None:
        found.append(_crossing("shortfall", needed - flow, outlook))
    if station.warning_flow is not None:
        found.append(_crossing("warning", flow - station.warning_flow, outlook))
    return found


def _crossing(kind: Literal["shortfall", "warning"], beyond: Floats, outlook: Outlook) -> Crossing:
    crossing = beyond[(beyond > 0).any(axis=1)]
    first = days = amount = None
    if len(crossing):
        over = crossing > 0
        first = outlook.members.index[math.floor(np.median(over.argmax(axis=1)))].date().isoformat()
        days = float(np.median(over.sum(axis=1))) * outlook.step_days
        amounts = crossing.max(axis=1) if kind == "warning" else crossing.mean(axis=1, where=over)
        amount = float(np.median(amounts))
    count, members = len(crossing), len(beyond)
    return Crossing(
        kind=kind, chance=count / members, count=count, members=members, first=first, days=days, amount=amount
    )


def outlook_sentences(outlook: Outlook) -> list[str]:
    """Write a sentence for each threshold, the likeliest first. A gauge without one gets its mean flow."""
    found = sorted(crossings(outlook), key=lambda crossing: -crossing.chance)
    return [_crossing_words(crossing, outlook) for crossing in found] or [_mean_words(outlook)]


def _span(outlook: Outlook) -> dict[str, object]:
    first, last = (moment.date() for moment in outlook.members.index[[0, -1]])
    return {"start": first, "end": last, "station": outlook.station.label, "unit": format_unit(outlook.unit)}


def _crossing_words(crossing: Crossing, outlook: Outlook) -> str:
    station = outlook.station
    values = _span(outlook) | {
        "chance": _chance_words(crossing.chance, outlook.years),
        "amount": crossing.amount,
    }
    if crossing.kind == "shortfall":
        values["need"] = _(_NEEDS[bool(station.demand), bool(station.environmental_flow)])
        template = _("From {start} to {end}, the chance that {station} falls short of {need} is {chance}.")
        if crossing.count:
            template = _(
                "From {start} to {end}, the chance that {station} falls short of {need} is {chance}: "
                "typically from {first}, on {days}, by {amount} {unit}."
            )
    else:
        values["warning"] = station.warning_flow
        template = _(
            "From {start} to {end}, the chance that {station} passes its warning of {warning} {unit} is "
            "{chance}."
        )
        if crossing.count:
            template = _(
                "From {start} to {end}, the chance that {station} passes its warning of {warning} {unit} is "
                "{chance}: typically on {first}, by {amount} {unit}."
            )
    if crossing.first and crossing.days:
        days = math.ceil(crossing.days)
        values["first"] = pd.Timestamp(crossing.first)
        values["days"] = _("1 day") if days == 1 else fill(_("{count} days"), count=days)
    return fill(template, **values)


def _chance_words(chance: float, years: int) -> str:
    """Word a chance.

    Years that all agree do not make it certain: the next may differ, once in their count plus one.
    """
    least = 1 / (years + 1)
    span = _("1 year") if years == 1 else fill(_("{count} years"), count=years)
    if chance < least:
        return fill(_("under {chance:.0%} (from {years} of weather)"), chance=least, years=span)
    if chance > 1 - least:
        return fill(_("over {chance:.0%} (from {years} of weather)"), chance=1 - least, years=span)
    return fill(_("{chance:.0%} (from {years} of weather)"), chance=chance, years=span)


def _mean_words(outlook: Outlook) -> str:
    low, middle, high = outlook.mean_flow()
    template = _(
        "From {start} to {end}, {station} should average about {middle} {unit} (likely {low} to {high})."
    )
    return fill(template, low=format_number(low), middle=middle, high=format_number(high), **_span(outlook))

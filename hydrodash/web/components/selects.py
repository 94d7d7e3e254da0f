"""Fields: menus of stations and of the registries, and numbers."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import dash_mantine_components as dmc

from hydrodash.messages import _
from hydrodash.messages.formats import localise_digits
from hydrodash.records.project import OUTPUT_KINDS, Project, Station
from hydrodash.web.components.basics import labelled


def select(
    id: Any, label: str, data: Sequence[Any], value: str | None, *, help: str | None = None, **props: Any
) -> dmc.Select:
    """Draw a menu that always holds a choice."""
    props = {"allowDeselect": False, "className": "field", "checkIconPosition": "right"} | props
    return dmc.Select(id=id, label=labelled(label, help), data=list(data), value=value, **props)


def number_input(
    id: Any, label: str | None, value: Any, *, help: str | None = None, **props: Any
) -> dmc.NumberInput:
    """Make a number field that shows the reader's decimal mark, and takes a point or a comma."""
    props = {"hideControls": True, "className": "field", "allowedDecimalSeparators": [".", ","]} | props
    shown = "" if value is None else value
    return dmc.NumberInput(
        id=id, label=labelled(label, help), value=shown, decimalSeparator=localise_digits("."), **props
    )


def registry_options(registry: Mapping[str, Any]) -> list[dict[str, str]]:
    return [{"value": name, "label": _(entry.label)} for name, entry in registry.items()]


def station_options(stations: Sequence[Station]) -> list[dict[str, str]]:
    """List stations by name, with the id added where two share a name."""
    uses = Counter(station.label for station in stations)
    return [
        {"value": each.id, "label": each.label if uses[each.label] == 1 else f"{each.label} ({each.id})"}
        for each in stations
    ]


def pair_selects(
    prefix: str, project: Project, input: str | None, output: str | None, *, upstream: bool = True
) -> list[dmc.Select]:
    """Draw two searchable menus, with the ids "<prefix>-input" and "<prefix>-output"."""
    gauges = station_options(project.of_kind(*OUTPUT_KINDS))
    groups = [{"group": _("Rain gauges"), "items": station_options(project.of_kind("rain"))}]
    if upstream and len(gauges) > 1:
        groups.append({"group": _("Upstream flow gauges"), "items": gauges})
    search: dict[str, Any] = {
        "searchable": True,
        "nothingFoundMessage": _("No such station"),
        "maxDropdownHeight": 360,
    }
    source_help = _("The rain gauge, or the flow gauge upstream, whose signal is followed.")
    return [
        select(f"{prefix}-input", _("From"), groups, input, help=source_help, **search),
        select(
            f"{prefix}-output",
            _("To"),
            gauges,
            output,
            help=_("The flow or level gauge where it arrives."),
            **search,
        ),
    ]

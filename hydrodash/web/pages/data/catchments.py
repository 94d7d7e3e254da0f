"""Tying catchment outlines to their gauges, one by one or all at once with the network that follows."""

import json
from dataclasses import replace
from enum import auto
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, State, ctx, html

from hydrodash.messages import _, fill, format_number
from hydrodash.records.layers.catchments import Outline, area_km2, catchments, outlines, tied_layers
from hydrodash.records.layers.drainage import Proposal, nearby, propose
from hydrodash.records.project import NO_GAUGE, OUTPUT_KINDS, Project, Station
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.ids import Ids
from hydrodash.web.pages.data.stations import station_in
from hydrodash.web.regions import Changes, action, region
from hydrodash.web.view import View

MOST_CHOICES = 30


class CatchmentsId(Ids):
    ACCEPT = auto()
    CARD = auto()
    OUTLINE = auto()


def place() -> html.Div:
    return html.Div(id=CatchmentsId.CARD)


@region(CatchmentsId.CARD, late=True)
def draw(view: View) -> Changes:
    key = ("catchments", view.project_id, view.info.revision, services.can_edit())
    return {CatchmentsId.CARD: services.cached(key, lambda: _card(view))}


def _card(view: View) -> html.Section | None:
    project = view.project
    found, gauges = list(outlines(project)), project.of_kind(*OUTPUT_KINDS)
    if not (found and gauges):
        return None
    shapes = catchments(project)
    rows = [
        [
            gauge.label,
            _menu(gauge, found),
            format_number(area_km2(shapes[gauge.id]) if gauge.id in shapes else None),
            format_number(gauge.area_km2),
        ]
        for gauge in gauges
    ]
    head = [_("Gauge"), _("Outline"), _("Outline's area (km²)"), _("Gauge's area (km²)")]
    parts = [_offer(view, propose(project)), ui.table(head, rows, numbers=(2, 3))]
    return ui.card(
        html.Div(parts, className="stack tight"),
        title=_("Catchments"),
        help=_("A tied outline is highlighted with its pair, and gives the area and Thiessen weights."),
    )


def _menu(gauge: Station, found: list[Outline]) -> dmc.Select:
    tied = [outline for outline in found if outline.gauge == gauge.id][:1]
    choices = {json.dumps(each.key): each.name for each in (*tied, *nearby(gauge, found)[:MOST_CHOICES])}
    return dmc.Select(
        id=CatchmentsId.OUTLINE.of(gauge.id),
        data=[{"value": value, "label": label} for value, label in ({"null": _("None")} | choices).items()],
        value=json.dumps(tied[0].key if tied else None),
        allowDeselect=False,
        disabled=not services.can_edit(),
        size="xs",
        **ui.attributes(aria_label=fill(_("Outline of {gauge}"), gauge=gauge.label)),
    )


def _offer(view: View, proposal: Proposal) -> Any:
    if not (services.can_edit() and (proposal.ties or proposal.stations)):
        return None
    project = view.project
    lines = [
        fill(_("{gauge} gets the outline “{outline}”."), gauge=project.stations[id].label, outline=each.name)
        for id, each in proposal.ties.items()
    ]
    lines += [line for station in proposal.stations for line in _changes(project, station)]
    button = dmc.Button(_("Accept"), id=CatchmentsId.ACCEPT.of(str(view.info.revision)), size="xs")
    listed = ui.disclosure(_("What would change"), html.Ul([html.Li(line) for line in lines]))
    return ui.alert(
        [_("The outlines suggest catchments and which way the water runs."), listed], "info", button
    )


def _changes(project: Project, new: Station) -> list[str]:
    old, lines = project.stations[new.id], []
    if new.area_km2 != old.area_km2:
        lines.append(fill(_("{gauge} gets an area of {area} km²."), gauge=new.label, area=new.area_km2))
    if new.flows_to != old.flows_to and new.flows_to == NO_GAUGE:
        lines.append(fill(_("{station} drains to no gauge."), station=new.label))
    elif new.flows_to != old.flows_to:
        target = project.stations[new.flows_to].label
        lines.append(fill(_("{station} drains to {gauge}."), station=new.label, gauge=target))
    return lines


@action(CatchmentsId.ACCEPT.of(ALL))
def accept(view: View, revision: str) -> None:
    """The revision of the offer ensures that what is stored is what was listed."""
    proposal = propose(view.project)
    services.editor().projects.update(
        view.project_id,
        stations=proposal.stations,
        layers=proposal.layers,
        revision=int(revision),
    )


@action([Input(CatchmentsId.OUTLINE.of(ALL), "value")], State(CatchmentsId.OUTLINE.of(ALL), "value"))
def tie(view: View, id: str, chosen: dict[str, str]) -> None:
    if len(ctx.triggered) != 1:  # The menus have only appeared.
        return
    gauge, key = station_in(view, id), json.loads(chosen[id])
    layers = tied_layers(view.project, {id: (key[0], key[1]) if key else None})
    if not layers:
        return
    shape = catchments(replace(view.project, layers={**view.project.layers, **layers})).get(id)
    sized = [replace(gauge, area_km2=round(area_km2(shape), 1))] if shape and not gauge.area_km2 else []
    services.editor().projects.update(
        view.project_id, stations=sized, layers=layers, revision=view.info.revision
    )

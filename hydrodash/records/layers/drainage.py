"""What a project's polygons suggest: each gauge's outline, its area, and where stations drain."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import shapely

from hydrodash.messages import InputError
from hydrodash.records.layers.catchments import Outline, area_km2, catchments, outlines, tied_layers
from hydrodash.records.network import check_network, ruled_out_by, same_catchment
from hydrodash.records.project import NO_GAUGE, OUTPUT_KINDS, Project, Station

EDGE_KM = 1.0  # A gauge is this near to the edge of its catchment, or nearer.
EDGE_WITH_AREA_KM = 5.0  # An area that agrees excuses rougher coordinates.
AREA_FACTOR = 1.15  # by which an outline's area may differ from the gauge's
NESTED_SHARE = 0.8  # A catchment with this share inside a larger one lies within it.
NEARBY_DEGREES = 0.2


@dataclass(frozen=True)
class Proposal:
    ties: dict[str, Outline]  # by gauge
    stations: list[Station]  # those whose area or `flows_to` would change
    layers: dict[str, dict[str, Any]]  # those that the ties would change


def propose(project: Project) -> Proposal:
    """Propose outlines for the gauges that lack one, areas where none is given, and the network that follows.

    Whatever the outlines cannot settle stays as it is.
    """
    found = list(outlines(project))
    gauges = project.of_kind(*OUTPUT_KINDS)
    ties = _likely_ties(gauges, found)
    layers = tied_layers(project, {id: outline.key for id, outline in ties.items()}) if ties else {}
    own: dict[str, Outline] = {}
    for id, outline in (*ties.items(), *((each.gauge, each) for each in found if each.gauge)):
        own[id] = replace(outline, shape=outline.shape | own[id].shape) if id in own else outline
    if not own:
        return Proposal({}, [], {})

    stations = dict(project.stations)
    for station in project.of_kind("rain", *OUTPUT_KINDS):
        if (target := _first_gauge(station, gauges, own)) and target != station.flows_to:
            tried = stations | {station.id: replace(station, flows_to=target)}
            try:
                check_network(tried)
            except InputError:  # It would close a loop with a link that the outlines do not settle.
                continue
            stations = tried
    whole = catchments(replace(project, stations=stations, layers={**project.layers, **layers}))
    for id, shape in whole.items():
        if stations[id].area_km2 is None and _is_whole(stations[id], own, stations):
            stations[id] = replace(stations[id], area_km2=float(f"{area_km2(shape):.4g}"))
    return Proposal(ties, [each for each in stations.values() if each != project.stations[each.id]], layers)


def nearby(gauge: Station, found: Sequence[Outline]) -> list[Outline]:
    """Return the outlines that could be a gauge's, the nearest edge first.

    Without a position, all of them.
    """
    if gauge.longitude is None or gauge.latitude is None:
        return list(found)
    point = shapely.Point(gauge.longitude, gauge.latitude)
    near = [outline for outline in found if shapely.dwithin(outline.shape, point, NEARBY_DEGREES)]
    return sorted(near, key=lambda outline: outline.shape.boundary.distance(point))


def _likely_ties(gauges: Sequence[Station], found: Sequence[Outline]) -> dict[str, Outline]:
    """Match gauges to outlines: a gauge stands on the edge of its own, and their areas agree.

    The best matches choose first.
    """
    free = [outline for outline in found if not outline.gauge]
    tied = {outline.gauge for outline in found}
    matches = []
    for gauge in (gauge for gauge in gauges if gauge.id not in tied and gauge.latitude is not None):
        near = nearby(gauge, free)
        if gauge.area_km2:
            for outline in near:
                misfit = abs(math.log(outline.area_km2 / gauge.area_km2)) / math.log(AREA_FACTOR)
                if misfit <= 1 and (km := outline.edge_km(gauge)) <= EDGE_WITH_AREA_KM:
                    matches.append((misfit + km / EDGE_WITH_AREA_KM, gauge.id, outline))
        elif len(close := [outline for outline in near[:2] if outline.edge_km(gauge) <= EDGE_KM]) == 1:
            matches.append((2 + close[0].edge_km(gauge), gauge.id, close[0]))
    ties: dict[str, Outline] = {}
    for _misfit, id, outline in sorted(matches, key=lambda match: match[0]):
        if id not in ties and outline.key not in {each.key for each in ties.values()}:
            ties[id] = outline
    return ties


def _first_gauge(station: Station, gauges: Sequence[Station], own: Mapping[str, Outline]) -> str:
    """Return the `flows_to` that the outlines give a station, or "" where they cannot tell."""
    if station.longitude is None or station.latitude is None:
        return ""
    others = [gauge for gauge in gauges if gauge.id != station.id]
    if twin := next((gauge for gauge in others if same_catchment(station, gauge)), None):
        if station.kind == "rain":
            return twin.id
        if station.id not in own:
            return ""
        others.remove(twin)
    elif station.kind == "rain" and station.area_km2:  # The position of a mean says little of its area.
        return ""
    around = [gauge for gauge in others if gauge.id in own and _lies_in(station, own[gauge.id], own)]
    first = min(around, key=lambda gauge: own[gauge.id].area_km2, default=None)
    for gauge in others:
        if gauge in around or ruled_out_by(station, gauge):
            continue
        if gauge.id in own:  # A river gauge on the edge of a neighbouring sub-basin may feed it, or not.
            if _touches(station, gauge, own):
                return ""
        elif not any(same_catchment(gauge, each) for each in gauges if each.id in own) and (
            first is None or _may_lie_above(gauge, first, own)
        ):
            return ""  # A gauge with no outline may be the first.
    return first.id if first else "" if station.areal else NO_GAUGE


def _lies_in(station: Station, outline: Outline, own: Mapping[str, Outline]) -> bool:
    if mine := own.get(station.id):
        shared = (mine.shape & outline.shape).area
        return mine.shape.area < outline.shape.area and shared >= NESTED_SHARE * mine.shape.area
    return bool(shapely.contains_xy(outline.shape, station.longitude, station.latitude))


def _touches(station: Station, gauge: Station, own: Mapping[str, Outline]) -> bool:
    if station.kind not in OUTPUT_KINDS or (station.id in own and _lies_in(gauge, own[station.id], own)):
        return False
    return own[gauge.id].edge_km(station) <= EDGE_KM


def _may_lie_above(gauge: Station, outlet: Station, own: Mapping[str, Outline]) -> bool:
    return not ruled_out_by(gauge, outlet) and (
        gauge.latitude is None or _lies_in(gauge, own[outlet.id], own)
    )


def _is_whole(gauge: Station, own: Mapping[str, Outline], stations: Mapping[str, Station]) -> bool:
    """Tell whether an outline is complete.

    A gauge on its edge whose `flows_to` is unknown may yet add a sub-basin.
    """
    unknown = (each for each in stations.values() if not each.flows_to and each.id != gauge.id)
    return not any(each.id in own and _touches(each, gauge, own) for each in unknown)

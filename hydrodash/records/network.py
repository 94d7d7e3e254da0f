"""The river network: which station drains to which gauge, as far as that is known."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Literal

from hydrodash.messages import InputError, Message
from hydrodash.records.coordinates import apart_km
from hydrodash.records.project import NO_GAUGE, OUTPUT_KINDS, Station
from hydrodash.records.units import KIND_LABELS

Relation = Literal["inside", "outside", "unknown"]

ELEVATION_MARGIN_M = 10.0  # Listed elevations are often rounded, or read from a map.
RAIN_AREA_MARGIN = 1.1  # A mean of rain may cover this multiple of a catchment and still be its rain.
SAME_SITE_KM = 0.05


class Network:
    """What the stations' `flows_to` says, and what their areas and elevations rule out."""

    def __init__(self, stations: Mapping[str, Station]) -> None:
        self.stations = stations

    @property
    def is_given(self) -> bool:
        """Whether any station says where it drains."""
        return any(station.flows_to for station in self.stations.values())

    def downstream(self, id: str) -> list[str]:
        """Return the gauges that a station's water is known to pass, in order."""
        passed = [id]
        while (after := self._next(passed[-1])) and after not in passed:
            passed.append(after)
        return passed[1:]

    def relation(self, id: str, gauge: str) -> Relation:
        """Tell whether a station lies in the catchment of a gauge.

        A given network outranks area and elevation.
        """
        outlet = self.stations[gauge]
        course = [self.stations[each] for each in (id, *self.downstream(id))]
        placed = (each for each in course if each.kind != "rain" or not each.flows_to)
        if any(each.id == gauge for each in course) or any(same_catchment(each, outlet) for each in placed):
            return "inside"
        if course[-1].flows_to == NO_GAUGE or course[-1].id in self.downstream(gauge):
            return "outside"
        return "outside" if any(ruled_out_by(station, outlet) for station in course) else "unknown"

    def unknown(self) -> list[Station]:
        """Return the rain and river gauges that do not say where they drain."""
        return [s for s in self.stations.values() if s.kind in ("rain", *OUTPUT_KINDS) and not s.flows_to]

    def tributaries(self, gauge: str) -> list[str]:
        """Return the river gauges next upstream of a gauge, the one with the largest catchment first."""
        above = [s for s in self.stations.values() if s.kind in OUTPUT_KINDS and s.flows_to == gauge]
        return [station.id for station in sorted(above, key=lambda station: -(station.area_km2 or 0))]

    def systems(self) -> list[list[str]]:
        """Return the river gauges of each river system, from upstream to its outlet.

        Outlets whose `flows_to` is unknown come first, in the only order in which they could feed each other.
        """
        outlets = [s for s in self.stations.values() if s.kind in OUTPUT_KINDS and not self._next(s.id)]
        open_ended = [station for station in outlets if station.flows_to != NO_GAUGE]
        if all(station.area_km2 for station in open_ended):
            open_ended.sort(key=lambda station: station.area_km2 or 0)
        elif all(station.elevation_m is not None for station in open_ended):
            open_ended.sort(key=lambda station: -(station.elevation_m or 0))
        closed = [station for station in outlets if station.flows_to == NO_GAUGE]
        return [self._down_to(outlet.id) for outlet in (*open_ended, *closed)]

    def in_order(self, stations: Iterable[Station]) -> list[Station]:
        """Order river gauges down the river, and other stations by the gauge that they drain to."""
        place = {id: n for n, id in enumerate(id for system in self.systems() for id in system)}
        return sorted(stations, key=lambda s: place.get(s.id, place.get(s.flows_to, len(place))))

    def _next(self, id: str) -> str | None:
        target = self.stations.get(self.stations[id].flows_to)
        return target.id if target and target.kind in OUTPUT_KINDS else None

    def _down_to(self, outlet: str) -> list[str]:
        upwards, waiting = [], [outlet]
        while waiting:
            upwards.append(waiting.pop())
            waiting += self.tributaries(upwards[-1])
        return upwards[::-1]


def same_catchment(station: Station, outlet: Station) -> bool:
    """Tell whether a station is the flow or level of the same gauge, or the mean rain over its area."""
    if station.kind == "rain":
        alike = bool(station.area_km2) and station.area_km2 == outlet.area_km2
    else:
        alike = {station.kind, outlet.kind} == set(OUTPUT_KINDS)
    return alike and apart_km(station, outlet) < SAME_SITE_KM


def ruled_out_by(station: Station, outlet: Station) -> Literal["area", "elevation"] | None:
    """Return the fact, if any, that shows that a station cannot lie in the catchment of `outlet`."""
    margin = 1.0 if station.kind in OUTPUT_KINDS else RAIN_AREA_MARGIN
    if station.area_km2 and outlet.area_km2 and station.area_km2 > margin * outlet.area_km2:
        return "area"
    if station.elevation_m is None or outlet.elevation_m is None:
        return None
    return "elevation" if station.elevation_m < outlet.elevation_m - ELEVATION_MARGIN_M else None


def check_network(stations: Mapping[str, Station]) -> None:
    """Raise InputError for an unknown id, a target that is no river gauge, or a loop."""
    for station in stations.values():
        if station.flows_to in ("", NO_GAUGE):
            continue
        target = stations.get(station.flows_to)
        if target is None:
            raise InputError(
                "{station} flows to “{id}”, but no station has that code. Give the code of a flow gauge, "
                "“none” if it drains to no gauge, or nothing if that is unknown.",
                station=_named(station),
                id=station.flows_to[:60],
            )
        if target.kind not in OUTPUT_KINDS:
            raise InputError(
                "{station} flows to {target}, which is of the kind “{kind}”. "
                "Water can only flow to a flow gauge or a water level.",
                station=_named(station),
                target=_named(target),
                kind=Message(KIND_LABELS[target.kind]),
            )
    network = Network(stations)
    for station in stations.values():
        course = [station.id, *network.downstream(station.id)]
        if stations[course[-1]].flows_to == station.id != NO_GAUGE:
            loop = " → ".join(_named(stations[id]) for id in (*course, station.id))
            raise InputError("The river would run in a loop: {loop}.", loop=loop)


def _named(station: Station) -> str:
    return station.id if station.label == station.id else f"{station.label} [{station.id}]"


def without_stations(stations: Mapping[str, Station], gone: Collection[str]) -> dict[str, Station]:
    """Return the other stations. What drained to a gauge that is gone drains to the next one below it."""
    network, kept = Network(stations), {}
    for id, station in stations.items():
        if id not in gone:
            targets = (stations[each].flows_to for each in (id, *network.downstream(id)))
            kept[id] = replace(station, flows_to=next((to for to in targets if to not in gone), ""))
    return kept


def stations_alone(stations: Mapping[str, Station], ids: Iterable[str], outlet: str) -> list[Station]:
    """Return some stations with the least `flows_to` that still tells which of them lie outside a catchment.

    A run stores these, so an edit to the network outdates only the runs whose warning it changes.
    """
    network, alone = Network(stations), []
    for station in (stations[id] for id in ids):
        flows_to = ""
        if outlet in stations and station.id != outlet and station.kind in ("rain", "discharge"):
            outside = network.relation(station.id, outlet) == "outside"
            if outside != bool(ruled_out_by(station, stations[outlet])):
                flows_to = NO_GAUGE if outside else outlet
        alone.append(replace(station, flows_to=flows_to))
    return alone

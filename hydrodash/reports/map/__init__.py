"""The map of response times, as one SVG drawing that needs no script, for the briefing and the projector."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from markupsafe import Markup

from hydrodash.analysis.results.answer import answer_of
from hydrodash.analysis.results.result import Result
from hydrodash.messages import _, fill
from hydrodash.records.coordinates import position_of
from hydrodash.records.layers import basemap
from hydrodash.records.layers.basemap import Feature
from hydrodash.records.layers.catchments import catchments
from hydrodash.records.layers.ground import Place, ground_in, own_features
from hydrodash.records.network import Network, same_catchment
from hydrodash.records.project import OUTPUT_KINDS, Project, Station
from hydrodash.reports.map import ground, layout, look
from hydrodash.reports.map.canvas import Canvas
from hydrodash.reports.map.systems import reach_times
from hydrodash.reports.rivers import River, is_trusted

OVERSCAN = 2.2  # The ground is drawn this many times as wide and high as the frame.
LEADING_TOWNS = 4
MOST_NAMED_IN_A_NOTE = 6

Link = tuple[str, str]  # input and output ids


def travel_time_map(
    project: Project, rivers: Sequence[River], width: int, height: int, font_size: int, css: str = ""
) -> Markup:
    """Draw each river gauge with its time after rain, and each reach with its own. `css` may bring fonts.

    If no river gauge has coordinates, it is a diagram and says so.
    """
    network, canvas = Network(project.stations), Canvas(width, height, font_size)
    best = [river.best for river in rivers if is_trusted(river.best)]
    from_rain = {result.output: result for result in best if result.input_kind == "rain"}
    times = reach_times(rivers)
    reaches = [(s.id, s.flows_to) for s in project.of_kind(*OUTPUT_KINDS) if s.flows_to in project.stations]
    reaches += [(result.input, result.output) for result in best if result.input_kind != "rain"]
    feeds = [link for result in from_rain.values() for link in _feeds(network, result)]
    roles = {link: role for link in (*reaches, *feeds) if (role := look.role_of(network, *link))}
    needed = {river.best.output for river in rivers} | {id for id, _output in feeds}
    stations, notes = _with_markers(project, feeds)

    placed = [station for station in stations if position_of(station)]
    projection, places = None, list[Place]()
    if placed and (not rivers or any(s.id in needed and s.kind in OUTPUT_KINDS for s in placed)):
        projection, kinds, places = _draw_ground(canvas, project, placed, needed)
        points, moved = layout.mapped(placed, projection, font_size, needed)
        notes += [_("Stations that would cover another are drawn beside it.")] * moved
        if lost := [s.label for s in stations if s.id in needed and s.id not in points]:
            notes.append(fill(_("Without coordinates, and so not on the map: {names}."), names=_some(lost)))
    else:
        placed, kinds = [s for s in stations if s.id in needed or s.kind in OUTPUT_KINDS or not rivers], set()
        points = layout.schematic(placed, canvas.size)
        notes.append(_("A diagram, not a map: some stations have no coordinates."))
    roles = {link: role for link, role in roles.items() if points.keys() >= set(link)}

    if project.synthetic:
        canvas.synthetic_mark()
    for station in placed:
        canvas.marker(station, points[station.id])
    for (input, output), role in roles.items():
        canvas.link(points[input], points[output], role, bold=(input, output) in feeds)
    if projection:
        canvas.locator(projection, list(points.values()))
    crowded = _name_the_main_stations(canvas, placed, points, needed, from_rain)
    timed = [
        link
        for link in roles
        if link in times and canvas.time_on(points[link[0]], points[link[1]], times[link].short)
    ]
    _name_the_rest(
        canvas, [(s, points[s.id]) for s in placed if s.id not in needed and s.kind == "rain"], places
    )

    legend = canvas.legend
    legend.symbol(_("River gauge"), rain=False)
    for areal in sorted({station.areal for station in placed if station.kind == "rain"}):
        legend.symbol(_("Mean rain over an area") if areal else _("Rain gauge"), rain=True, areal=areal)
    if from_rain:
        legend.time(_("Time after rain"), solid=True)
    if timed:
        legend.time(_("Time between gauges"), solid=False)
    legend.links(roles.values())
    for kind in (kind for kind in look.PAINT_NAMES if kind in kinds):
        legend.paint(kind)
    if crowded:
        notes.append(fill(_("No room for: {names}."), names=_some(crowded)))
    legend.notes([" ".join(notes)] if notes else [])
    if projection:
        legend.notes([fill(_("Base map: {sources}"), sources=list(basemap.CREDITS))], scale=0.8)
    return canvas.svg(map_description(rivers), css)


def map_description(rivers: Sequence[River]) -> str:
    """Say what the map says, for a reader who cannot see it."""
    times = [f"{river.name}: {answer_of(river.best).time}" for river in rivers if is_trusted(river.best)]
    return ". ".join([_("Map of the stations"), *times])


def _feeds(network: Network, result: Result) -> Iterator[Link]:
    """List the links from rain.

    Rain that passes another gauge first is linked to that one, and the reaches lead on from there.
    """
    for id in (result.input, *result.other_inputs):
        course = network.downstream(id) if id in network.stations else []
        yield id, course[0] if result.output in course else result.output


def _with_markers(project: Project, feeds: Sequence[Link]) -> tuple[list[Station], list[str]]:
    """Return the stations to mark, and notes.

    A catchment's mean rain that stands at its outlet needs no marker.
    """
    gauges = project.of_kind(*OUTPUT_KINDS)
    rain = []
    for station in project.of_kind("rain"):
        own = {gauge.id for gauge in gauges if same_catchment(station, gauge)}
        if not own or {output for id, output in feeds if id == station.id} - own:
            rain.append(station)
    left_out = len(rain) < len(project.of_kind("rain"))
    return gauges + rain, [_("Rain with no marker is the mean over the gauge's catchment.")] * left_out


def _draw_ground(
    canvas: Canvas, project: Project, stations: Sequence[Station], needed: set[str]
) -> tuple[layout.Projection, set[str], list[Place]]:
    """Draw the ground. Return the projection, the kinds of the project's shapes, and the places to name."""
    outlines = [shape for id, shape in catchments(project).items() if id in needed or not needed]
    corners = [corner for shape in outlines for corner in (shape.bounds[:2], shape.bounds[2:])]
    points = [position[::-1] for station in stations if (position := position_of(station))]
    projection = layout.Projection.onto(look.frame_around(points + corners), canvas.size)
    own = own_features(project.layers) + [Feature("catchment", shape) for shape in outlines]
    pixel, spacing = 1 / projection.pixels_per_degree, 0.72 * look.TOWN_SPACING_EM * canvas.font
    wide, framed = (ground_in(own, projection.bounds(times), pixel, spacing) for times in (OVERSCAN, 1))
    canvas.below = ground.painted([*wide.base, *wide.own], projection, weight=canvas.font / 14)
    canvas.scale_bar(projection.pixels_per_km)
    places = [replace(place, points=projection(place.points)) for place in framed.places]
    return projection, {feature.kind for feature in framed.own}, places


def _name_the_main_stations(
    canvas: Canvas,
    stations: Sequence[Station],
    points: dict[str, np.ndarray],
    needed: set[str],
    from_rain: dict[str, Result],
) -> list[str]:
    """Name the river gauges first, beginning with the most hemmed in. Return the names that found no room."""

    def turn(station: Station) -> tuple[bool, bool, float]:
        gaps = sorted(float(np.linalg.norm(points[station.id] - other)) for other in points.values())
        return station.kind == "rain", station.id not in from_rain, sum(gaps[:3])

    crowded = []
    for station in sorted((s for s in stations if s.id in needed or s.kind != "rain"), key=turn):
        result, is_river = from_rain.get(station.id), station.kind != "rain"
        time = answer_of(result).short if result else None
        if (
            not canvas.callout(points[station.id], station.label, time, bold=is_river)
            and station.id in needed
        ):
            crowded.append(f"{station.label} ({time})" if time else station.label)
    return crowded


def _name_the_rest(
    canvas: Canvas, gauges: Sequence[tuple[Station, np.ndarray]], places: Sequence[Place]
) -> None:
    """Name the other places.

    The largest towns come before the lesser gauges, since they let a reader recognise the map.
    """
    largest = [place for place in places if place.kind == "town"][:LEADING_TOWNS]
    for place in largest:
        canvas.place(place, leading=True)
    for station, point in gauges:
        canvas.lesser_name(station, point)
    for place in places:
        if not any(place is town for town in largest):
            canvas.place(place)


def _some(names: Sequence[str]) -> list[str]:
    return [*names[:MOST_NAMED_IN_A_NOTE], *["…"] * (len(names) > MOST_NAMED_IN_A_NOTE)]

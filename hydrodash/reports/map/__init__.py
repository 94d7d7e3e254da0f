"""The map of travel times, as one SVG drawing that needs no script, for the briefing and the projector."""

from collections.abc import Sequence

from markupsafe import Markup

from hydrodash.analysis.result import Result
from hydrodash.messages import _
from hydrodash.records.project import Project
from hydrodash.reports.map import ground, layout
from hydrodash.reports.map.canvas import Canvas
from hydrodash.reports.rivers import River, is_trusted

MOST_RUNNERS_UP = 2  # on the whole map; more would hide the names


def drawn_links(rivers: Sequence[River]) -> list[tuple[Result, bool]]:
    """Each river's best trusted result, flagged True, and as many of its runners-up as there is room for."""
    trusted = [river for river in rivers if is_trusted(river.best)]
    each = MOST_RUNNERS_UP // max(len(trusted), 1)
    return [(river.best, True) for river in trusted] + [
        (result, False) for river in trusted for result in river.contenders[1 : 1 + each]
    ]


def travel_time_map(
    project: Project, rivers: Sequence[River], width: int, height: int, font_size: int, css: str = ""
) -> Markup:
    """Without coordinates for every linked station it is a diagram, and says so. `css` may bring fonts."""
    links = drawn_links(rivers)
    needed = {river.best.output for river in rivers} | {result.input for result, _best in links}
    gauges = project.of_kind("discharge", "level", "rain")
    stations = [station for station in gauges if layout.has_position(station)]
    canvas = Canvas(width, height, font_size)
    places: list[ground.Place] = []
    notes = []
    if stations and needed <= {station.id for station in stations}:
        projection = layout.fit(stations, canvas.size)
        canvas.below, places = ground.draw_layers(project.layers, projection)
        points, moved = layout.mapped(stations, projection, apart=6 * font_size)
        canvas.scale_bar(projection.pixels_per_km)
        if any(station.areal for station in stations):
            notes.append(_("Open circles are rain over a whole area, with no position of their own."))
        if moved:
            notes.append(_("Rain gauges that would cover another marker are drawn beside it."))
    else:
        needed |= {river.best.input for river in rivers}
        stations = [station for station in gauges if station.id in needed or not rivers]
        points = layout.schematic(stations, canvas.size)
        notes.append(_("A diagram, not a map: some stations have no coordinates."))
    canvas.legend(notes, links=bool(links), runners_up=not all(best for _result, best in links))
    if project.synthetic:
        canvas.synthetic_mark()
    for station in stations:
        canvas.marker(station, points[station.id])
    canvas.links([(points[r.input], points[r.output], r.travel_time_days.median, best) for r, best in links])
    for station in sorted(stations, key=lambda station: station.id not in needed):
        canvas.name(station, points[station.id], main=station.id in needed)
    for place in places:
        canvas.place(place)
    return canvas.svg(css)

"""A map in the making: it draws each mark and keeps the next label clear of it."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from markupsafe import Markup

from hydrodash.figures import theme
from hydrodash.messages import _, format_number
from hydrodash.records.layers.ground import Place
from hydrodash.records.project import Station
from hydrodash.reports.map import ground, look, marks
from hydrodash.reports.map.labels import Labels, half_size, printable, wrapped
from hydrodash.reports.map.layout import Projection
from hydrodash.reports.map.legend import Legend
from hydrodash.reports.markup import tag

_HALO: dict[str, Any] = {"stroke": look.LAND, "stroke_width": 3}
_ALONG_A_LINK = np.array([0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74])


class Canvas:
    def __init__(self, width: int, height: int, font_size: float) -> None:
        self.size = np.array([width, height], float)
        self.font = font_size
        self.small = 0.8 * font_size
        self.labels = Labels(width, height)
        self.legend = Legend(width, height, 0.76 * font_size)
        self.below: list[Markup] = []
        self.above: list[Markup] = []

    def marker(self, station: Station, point: np.ndarray) -> None:
        self.above.append(
            marks.symbol(point, 0.5 * self.font, rain=station.kind == "rain", areal=station.areal)
        )
        self.labels.reserve(point, [(0.55 if station.kind == "rain" else 0.7) * self.font] * 2)

    def link(self, start: np.ndarray, end: np.ndarray, role: look.Role, *, bold: bool) -> None:
        tip = end - 0.85 * self.font * (end - start) / max(float(np.linalg.norm(end - start)), 1.0)
        self.below.append(marks.link(start, tip, role, (0.19 if bold else 0.1) * self.font))
        self.labels.avoid_line(start, end)

    def callout(self, point: np.ndarray, name: str, time: str | None, *, bold: bool) -> bool:
        """Draw a station's name with a time under it, on a leader if need be. False if there is no room."""
        name = wrapped(name)
        for font in (self.font, self.small):
            words = half_size(name, font, bold)
            pill = marks.pill_half_size(time, 1.1 * font) if time else np.zeros(2)
            half = np.array([max(words[0], pill[0]), words[1] + pill[1] + (0.08 * font if time else 0)])
            if (centre := self.labels.near(point, half, 0.9 * self.font)) is not None:
                break
        else:
            return False
        side = _side(centre, point)
        edge = centre[0] - side * half[0]  # Its width is an estimate, so it is held by the nearest edge.
        at, weight = (edge, centre[1] - half[1] + words[1]), 600 if bold else None
        self.above.append(
            marks.text(at, name, font, theme.OBSERVED, _anchor(side), font_weight=weight, **_HALO)
        )
        if time:
            at = (edge + side * pill[0], centre[1] + half[1] - pill[1])
            self.above.append(marks.pill(at, time, 1.1 * font, theme.TOTAL, solid=True))
        foot = np.clip(point, centre - half, centre + half)
        if np.linalg.norm(foot - point) > 1.5 * self.font:
            self.below.append(marks.line(point, foot, theme.MUTED, 0.06 * self.font))
            self.labels.avoid_line(point, foot)
        return True

    def time_on(self, start: np.ndarray, end: np.ndarray, time: str) -> bool:
        """Draw a time on a reach, or on a stalk beside it. False if there is no room."""
        half = marks.pill_half_size(time, self.small)
        length = max(float(np.linalg.norm(end - start)), 1.0)
        along = (end - start) / length
        across = np.array([-along[1], along[0]])
        on = start + _ALONG_A_LINK[:, None] * (end - start)
        clear = np.abs(across) @ half + 0.3 * self.font
        steps = [side * (clear + step * self.font) for step in (0, 1, 2.2) for side in (1, -1)]
        centres = np.vstack([on, *(on + step * across for step in steps)])
        # On its own line a label hides some of it, which is no fault while the arrowhead shows.
        own = -0.6 * np.abs(along) @ half if length > 2 * np.abs(along) @ half + 3.5 * self.font else 100
        extra = np.repeat([own, *(abs(step) / self.font for step in steps)], len(on))
        centre = self.labels.among(
            centres, half, extra + np.tile(np.arange(len(on)), len(extra) // len(on)) / 4
        )
        if centre is not None:
            self.below.append(marks.line(centre, start + along * ((centre - start) @ along), theme.TOTAL, 1))
            self.above.append(marks.pill(centre, time, self.small, theme.TOTAL, solid=False))
        return centre is not None

    def lesser_name(self, station: Station, point: np.ndarray) -> None:
        self.aside(point, wrapped(station.label), theme.MUTED, 0.72 * self.font, self.small)

    def aside(self, point: np.ndarray, name: str, colour: str, gap: float, size: float, **style: Any) -> bool:
        """Draw a lesser name, only if there is room beside its point."""
        half = half_size(name, size)
        if (centre := self.labels.beside(point, half, gap)) is not None:
            side = _side(centre, point)
            at = centre - [side * half[0], 0]
            self.above.append(marks.text(at, name, size, colour, _anchor(side), **_HALO, **style))
        return centre is not None

    def place(self, place: Place, leading: bool = False) -> None:
        """Name a place whose points are in pixels.

        A `leading` town is written larger, and may stand by a marker.
        """
        size, name = (self.small if leading else 0.7 * self.font), wrapped(place.name)
        if place.kind == "water":
            gap = 0.3 * self.font
            any(self.aside(at, name, look.WATER_NAME, gap, size, font_style="italic") for at in place.points)
            return
        for point in place.points:
            radius = (0.42 if place.kind == "volcano" else 0.2 if leading else 0.13) * self.font
            if not leading and self.labels.costs(point[None], np.array([radius, radius]))[0] > 0:
                continue
            gaps = radius + self.font * np.array([0.25, 0.8] if leading else [0.25])
            named = bool(name) and any(self.aside(point, name, look.PLACE_NAME, gap, size) for gap in gaps)
            if (named or place.own) and place.kind != "country_name":
                self.labels.reserve(point, [radius, radius])
                cone = np.array([(-1, 0.6), (-0.25, -0.6), (0.25, -0.6), (1, 0.6)])
                self.below.append(
                    marks.polygon(point + radius * cone, fill=look.VOLCANO)
                    if place.kind == "volcano"
                    else marks.box(point, np.array([radius, radius]), fill=look.PLACE_NAME)
                )

    def scale_bar(self, pixels_per_km: float) -> None:
        longest_km = 0.15 * self.size[0] / pixels_per_km
        decade = 10 ** math.floor(math.log10(longest_km))
        km = max(step * decade for step in (1, 2, 5) if step * decade <= longest_km)
        half = np.array([km * pixels_per_km / 2, 1.5])
        centre = np.array([self.size[0] - self.font - half[0], 1.7 * self.font])
        words = f"{format_number(km)} km"
        self.above += [
            marks.box(centre, half, fill=theme.MUTED, id="scale"),
            marks.text(centre - [0, self.small], words, self.small, theme.MUTED, **_HALO),
        ]
        self.labels.reserve(centre - [0, 0.5 * self.font], [max(half[0], 2 * self.font), self.font])

    def synthetic_mark(self) -> None:
        words = _("Synthetic data")
        half = half_size(words, self.font, bold=True) + 0.25 * self.font
        centre = half + 0.6 * self.font
        self.above += [
            marks.box(centre, half, rx=4, fill="#FFF3DC", stroke=theme.SYNTHETIC, stroke_width=0.5),
            marks.text(centre, words, self.font, theme.SYNTHETIC, font_weight=600),
        ]
        self.labels.reserve(centre, half)

    def locator(self, projection: Projection, stations: Sequence[np.ndarray]) -> None:
        """Draw the locator map in a free corner, away from the stations."""
        half = ground.LOCATOR_SIZE / 2 * 0.68 * self.font / ground.LOCATOR_FONT
        (left, top), (right, bottom) = half + 0.6 * self.font, self.size - half - 0.6 * self.font
        lower = top + 2.2 * self.font  # under the scale bar and the mark of synthetic data
        corners = np.array([(left, bottom), (right, bottom), (right, lower), (left, lower), (left, top)])
        room = np.linalg.norm(corners[:, None] - np.array(stations), axis=2).min(axis=1)
        room = np.minimum(room, 4 * half[0])  # Any more is as good, and then the first corner wins.
        if ground.locator(projection.bounds()) is None:
            return
        if (centre := self.labels.among(corners, half, (room.max() - room) / self.size[0])) is not None:
            (x, y), (width, height) = centre - half, 2 * half
            self.above.append(
                ground.locator(projection.bounds(), x=x, y=y, width=width, height=height) or Markup()
            )

    def svg(self, label: str, css: str) -> Markup:
        width, height = self.size
        parts = [
            # The ground and the legend's strip run past the frame, to fill a box of any shape.
            tag("rect", x=-width, y=-height, width=3 * width, height=2 * height, fill=look.LAND),
            *self.below,
            *self.above,
            tag("rect", x=-width, y=height, width=3 * width, height=height, fill="white"),
            *self.legend.parts,
        ]
        return marks.drawing(
            parts, width, height + self.legend.height, printable(label), css, preserveAspectRatio="xMidYMax"
        )


def _side(centre: np.ndarray, point: np.ndarray) -> int:
    return int(np.sign(round(centre[0] - point[0])))


def _anchor(side: int) -> str:
    return ("middle", "start", "end")[side]

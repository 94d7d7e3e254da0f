"""The marks of the map: markers, names, links, scale bar and legend."""

import math
import textwrap
from collections.abc import Sequence

import numpy as np
from markupsafe import Markup

from hydrodash.figures import theme
from hydrodash.messages import _, format_duration, format_number
from hydrodash.records.project import Station
from hydrodash.reports.map import ground
from hydrodash.reports.map.labels import LINE_HEIGHT, Labels, half_size
from hydrodash.reports.markup import tag

LONGEST_LINE = 20  # letters
_ALONG_A_LINK = np.array([0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74])


class Canvas:
    def __init__(self, width: int, height: int, font_size: int) -> None:
        self.size = np.array([width, height], float)
        self.font = font_size
        self.small = 0.8 * font_size
        self.strip = 0.0  # height of the legend
        self.labels = Labels(width, height)
        self.below: list[Markup] = []
        self.above: list[Markup] = []

    def text(
        self, centre: Sequence[float] | np.ndarray, words: str, size: float, colour: str, **style: object
    ) -> None:
        x, y = centre
        style = {"text_anchor": "middle", "stroke": ground.LAND, "stroke_width": 3} | style
        lines = words.split("\n")
        for row, line in enumerate(lines):
            baseline = y + size * (0.35 + LINE_HEIGHT * (row - (len(lines) - 1) / 2))
            self.above.append(tag("text", line, x=x, y=baseline, font_size=size, fill=colour, **style))

    def label(
        self,
        point: np.ndarray,
        name: str,
        size: float,
        colour: str,
        gap: float,
        optional: bool,
        **style: object,
    ) -> bool:
        """A name beside a point; False if it is optional and there is no room."""
        words = _wrapped(name)
        half = half_size(words, size)
        centre = self.labels.beside(point, half, gap, optional)
        if centre is not None:
            # Its width is an estimate, so it is held by the edge nearest to the point.
            side = int(np.sign(round(centre[0] - point[0])))
            anchor = ("middle", "start", "end")[side]
            self.text(centre - [side * half[0], 0], words, size, colour, text_anchor=anchor, **style)
        return centre is not None

    def box(self, centre: np.ndarray, half: np.ndarray, **style: object) -> None:
        (x, y), (width, height) = centre - half, 2 * half
        self.above.append(tag("rect", x=x, y=y, width=width, height=height, **style))

    def symbol(self, point: np.ndarray, radius: float, *, rain: bool, areal: bool = False) -> None:
        if rain:
            inside, edge = ("white", theme.RAIN) if areal else (theme.RAIN, "white")
            x, y = point
            self.above.append(
                tag("circle", cx=x, cy=y, r=radius, fill=inside, stroke=edge, stroke_width=0.45 * radius)
            )
        else:
            corners = point + radius * np.array([(0, -1.5), (1.4, 1), (-1.4, 1)])
            self.above.append(_polygon(corners, fill=theme.OBSERVED, stroke="white", stroke_width=1.5))

    def marker(self, station: Station, point: np.ndarray) -> None:
        self.symbol(point, 0.5 * self.font, rain=station.kind == "rain", areal=station.areal)
        self.labels.reserve(point, [0.7 * self.font] * 2)

    def name(self, station: Station, point: np.ndarray, main: bool) -> None:
        size, colour = (self.font, theme.OBSERVED) if main else (self.small, theme.MUTED)
        weight = None if station.kind == "rain" else 600
        self.label(point, station.label, size, colour, 0.85 * self.font, not main, font_weight=weight)

    def links(self, links: Sequence[tuple[np.ndarray, np.ndarray, float | None, bool]]) -> None:
        """Start, end, travel time and whether it is the river's best."""
        for start, end, _days, best in links:
            self.arrow(start, end, best)
        for number, (start, end, days, best) in enumerate(links):
            words, size = format_duration(days), 1.15 * self.font if best else 0.9 * self.font
            half = half_size(words, size) + np.array([0.45, 0.12]) * size
            centres = start + _ALONG_A_LINK[:, None] * (end - start)
            length = float(np.linalg.norm(end - start))
            along = (end - start) / max(length, 1.0)
            across = np.array([-along[1], along[0]])
            aside = across * (np.abs(across) @ half + 0.2 * self.font)
            beside = np.vstack([centres + aside, centres - aside])
            hides_arrow = length < 2 * np.abs(along) @ half + 3.5 * self.font
            centre = self.labels.among(beside if hides_arrow else np.vstack([centres, beside]), half, number)
            foot = start + along * ((centre - start) @ along)  # a stalk ties a label to its own link
            self.below.append(_polygon([centre, foot], stroke=theme.TOTAL, stroke_width=0.1 * self.font))
            inside, ink = (theme.TOTAL, "white") if best else ("white", theme.TOTAL)
            self.box(centre, half, rx=half[1], fill=inside, stroke=theme.TOTAL)
            self.text(centre, words, size, ink, font_weight=600, stroke=None)

    def arrow(self, start: np.ndarray, end: np.ndarray, best: bool) -> None:
        length = float(np.linalg.norm(end - start))
        along = (end - start) / max(length, 1.0)
        head = (0.9 if best else 0.6) * self.font
        tip = end - 0.9 * self.font * along
        wing = 0.45 * head * np.array([-along[1], along[0]])
        neck = tip - head * along
        self.below += [
            self.line(start, neck, best),
            _polygon([tip, neck + wing, neck - wing], fill=theme.TOTAL),
        ]
        self.labels.avoid_line(np.linspace(start, end, 2 + int(length / 4)))

    def line(self, start: np.ndarray, end: np.ndarray, best: bool) -> Markup:
        width, dashes = (0.22 * self.font, None) if best else (0.09 * self.font, "6 4")
        (x1, y1), (x2, y2) = start, end
        return tag(
            "line",
            x1=x1,
            y1=y1,
            x2=x2,
            y2=y2,
            stroke=theme.TOTAL,
            stroke_width=width,
            stroke_dasharray=dashes,
        )

    def place(self, place: ground.Place) -> None:
        """Towns, volcanoes and rivers are named only where there is room."""
        colour = "#3F7CA8" if place.kind == "river" else "#7A7462"
        for share in (0.5, 0.25, 0.75):
            point = place.points[int(share * len(place.points))]
            if self.label(point, place.name, self.small, colour, 0.5 * self.font, True, font_style="italic"):
                break
        else:
            return
        if place.kind == "volcano":
            cone = [(-0.4, 0.25), (-0.1, -0.25), (0.1, -0.25), (0.4, 0.25)]
            self.below.append(_polygon(point + self.font * np.array(cone), fill="#A8896B"))
        elif place.kind != "river":
            self.below.append(tag("circle", cx=point[0], cy=point[1], r=0.17 * self.font, fill="#7A7462"))

    def scale_bar(self, pixels_per_km: float) -> None:
        longest_km = 0.15 * self.size[0] / pixels_per_km
        decade = 10 ** math.floor(math.log10(longest_km))
        km = max(step * decade for step in (1, 2, 5) if step * decade <= longest_km)
        half = np.array([km * pixels_per_km / 2, 1.5])
        centre = np.array([self.size[0] - self.font - half[0], 2 * self.font])
        self.box(centre, half, fill=theme.MUTED)
        self.text(centre - [0, self.small], f"{format_number(km)} km", self.small, theme.MUTED)
        self.labels.reserve(centre, [half[0], 1.5 * self.font])

    def synthetic_mark(self) -> None:
        words = _("Synthetic data")
        half = half_size(words, self.font) + 0.3 * self.font
        centre = half + 0.6 * self.font
        self.box(centre, half, rx=4, fill="#FFF3DC", stroke=theme.SYNTHETIC, stroke_width=0.5)
        self.text(centre, words, self.font, theme.SYNTHETIC, font_weight=600, stroke=None)
        self.labels.reserve(centre, half)

    def legend(self, notes: list[str], links: bool, runners_up: bool) -> None:
        """A strip below the map."""
        self.strip = (1.6 * (1 + len(notes)) + 1) * self.small
        self.box(self.size * [0.5, 1.5], self.size * [1.5, 0.5], fill="white")
        x, y = float(self.font), self.size[1] + 1.4 * self.small
        entries = {"rain": _("Rain"), "river": _("River gauge")}
        entries |= {"best": _("Travel time, best match")} if links else {}
        entries |= {"other": _("Nearly as good")} if runners_up else {}
        for key, words in entries.items():
            left = np.array([x, y])
            if key in ("rain", "river"):
                self.symbol(left + np.array([0.5 * self.small, 0]), 0.45 * self.small, rain=key == "rain")
                x += 1.6 * self.small
            else:
                self.above.append(self.line(left, left + np.array([2 * self.small, 0]), key == "best"))
                x += 2.5 * self.small
            self.text((x, y), words, self.small, theme.OBSERVED, text_anchor="start", stroke=None)
            x += 2 * half_size(words, self.small)[0] + self.font
        for row, note in enumerate(notes, 1):
            at = (self.font, y + 1.6 * row * self.small)
            self.text(at, note, self.small, theme.MUTED, text_anchor="start", stroke=None)

    def svg(self, css: str) -> Markup:
        width, height = self.size
        return tag(
            "svg",
            tag("style", css) if css else None,
            # The ground runs past the frame, to fill a box of any shape.
            tag("rect", x=-width, y=-height, width=3 * width, height=2 * height, fill=ground.LAND),
            *self.below,
            *self.above,
            xmlns="http://www.w3.org/2000/svg",
            viewBox=f"0 0 {width:g} {height + self.strip:.0f}",
            preserveAspectRatio="xMidYMax",
            role="img",
            aria_label=_("Map of the stations, with travel times on their links"),
            font_family=theme.FONT,
            paint_order="stroke",
            stroke_linejoin="round",
        )


def _polygon(corners: Sequence[np.ndarray] | np.ndarray, **style: object) -> Markup:
    return tag("polygon", points=" ".join(f"{x:.1f},{y:.1f}" for x, y in corners), **style)


def _wrapped(name: str) -> str:
    """On at most two lines, broken before a bracket if it has one."""
    name = "".join(letter if letter.isprintable() else " " for letter in name)  # XML bars control characters
    parts = name.replace(" (", "\n(", 1).split("\n") if len(name) > LONGEST_LINE else [name]
    if max(map(len, parts)) > LONGEST_LINE:
        parts = textwrap.wrap(name, LONGEST_LINE, max_lines=2, placeholder="…")
    return "\n".join(parts)

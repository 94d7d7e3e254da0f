"""A river system as an SVG drawing: a row for each gauge, joined like the stops of a railway."""

import textwrap

import numpy as np
from markupsafe import Markup

from hydrodash.figures import theme
from hydrodash.messages import format_number
from hydrodash.reports.map import look, marks
from hydrodash.reports.map.labels import LINE_HEIGHT, half_size, printable
from hydrodash.reports.map.systems import Stop, System
from hydrodash.reports.markup import tag

FLAG = "#8A4B00"
LANE_EM = 3.4
TALLEST_PX = 880  # Set into a page, a taller picture shrinks to fit one sheet.
MOST_LANES_SHARE = 0.3  # of the width


def system_picture(system: System, width: int, font: float, css: str = "") -> Markup:
    """Draw a river system with upstream at the top. `css` may bring fonts."""
    lanes = max(stop.lane for stop in system.stops)
    spacing = min(LANE_EM * font, MOST_LANES_SHARE * width / max(lanes, 1))
    column = _Column((6.2 if system.is_known else 4.6) * font + lanes * spacing, width, font)
    points, reach_marks = {}, []
    for stop in system.stops:
        x = 2.9 * font + stop.lane * spacing
        points[stop.gauge.id] = np.array([x, column.gauge(stop)])
        if stop.reach_words:
            reach_marks.append((stop, np.array([x, column.reach(stop)])))
    lines, above = [], [marks.symbol(point, 0.55 * font, rain=False) for point in points.values()]
    for stop, middle in reach_marks:
        if (end := points.get(stop.gauge.flows_to)) is not None:
            lines.append(_reach(points[stop.gauge.id], end, font))
            cone = middle + font * np.array([(-0.42, -0.3), (0.42, -0.3), (0, 0.5)])
            above.append(
                marks.pill(middle, stop.reach_time, 0.95 * font, theme.TOTAL, solid=False)
                if stop.reach_time
                else marks.polygon(cone, fill=look.RIVER)
            )
    column.note(system.note)
    parts = [*lines, *above, *column.parts]
    return marks.drawing(
        parts,
        width,
        column.y + 0.8 * font,
        printable(system.description),
        css,
        style=f"max-height:{TALLEST_PX}px",
    )


def _reach(start: np.ndarray, end: np.ndarray, font: float) -> Markup:
    """Draw a reach down its own lane, and in a bend to the next gauge."""
    (x, y), (to_x, to_y) = start, end
    steps = f"M{x:.1f},{y:.1f}V{to_y - 1.2 * font:.1f}Q{x:.1f},{to_y:.1f} {to_x:.1f},{to_y:.1f}"
    return tag("path", d=steps, fill="none", stroke=look.RIVER, stroke_width=0.28 * font)


class _Column:
    """The words beside the lanes, written from the top down."""

    def __init__(self, x: float, width: float, font: float) -> None:
        self.x, self.width, self.font = x, width, font
        self.y = 0.0
        self.parts: list[Markup] = []

    def gauge(self, stop: Stop) -> float:
        """Write a gauge's words, and return the height of its name."""
        self.y += 0.8 * self.font
        area = f" · {format_number(stop.gauge.area_km2)} km²" if stop.gauge.area_km2 else ""
        middle = self._write(stop.gauge.label + area, 1.05 * self.font, theme.OBSERVED, bold=True)
        if stop.rain_words:
            self.y += 0.3 * self.font
            half = marks.pill_half_size(stop.rain_time, 0.95 * self.font) if stop.rain_time else np.zeros(2)
            y = self._write(stop.rain_words, self.font, theme.OBSERVED, indent=2.2 * half[0])
            if stop.rain_time:
                at = (self.x + half[0], y)
                self.parts.append(marks.pill(at, stop.rain_time, 0.95 * self.font, theme.TOTAL, solid=True))
        for flag in stop.flags:
            self.y += 0.3 * self.font
            y = self._write(flag, 0.92 * self.font, FLAG, indent=1.5 * self.font)
            at = (self.x + 0.55 * self.font, y)
            self.parts.append(marks.pill(at, "!", 0.75 * self.font, FLAG, solid=True))
        return middle

    def reach(self, stop: Stop) -> float:
        """Write a reach's words, and return the height of the first line."""
        self.y += 0.6 * self.font
        middle, *_others = (self._write(line, 0.92 * self.font, theme.TOTAL) for line in stop.reach_words)
        self.y += 0.5 * self.font
        return middle

    def note(self, words: str) -> None:
        if words:
            self.x, self.y = self.font, self.y + self.font
            self._write(words, 0.85 * self.font, theme.MUTED)

    def _write(self, words: str, size: float, colour: str, indent: float = 0, bold: bool = False) -> float:
        """Write text wrapped to the column, and return the height of the first line."""
        words, room = printable(words), self.width - self.x - indent - self.font
        letters = int(0.97 * len(words) * room / (2 * half_size(words, size, bold)[0]))
        first, style = self.y + LINE_HEIGHT * size / 2, {"font_weight": 600 if bold else None}
        for row in textwrap.wrap(words, max(letters, 10), max_lines=4, placeholder="…"):
            at = (self.x + indent, self.y + LINE_HEIGHT * size / 2)
            self.parts.append(marks.text(at, row, size, colour, "start", **style))
            self.y += 1.35 * size
        return first

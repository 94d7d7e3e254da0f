"""The marks that the drawings are made of, as SVG. Coordinates are pixels, y downwards."""

from collections.abc import Sequence

import numpy as np
from markupsafe import Markup

from hydrodash.figures import theme
from hydrodash.reports.map import look
from hydrodash.reports.map.labels import LINE_HEIGHT, half_size
from hydrodash.reports.markup import tag

Point = Sequence[float] | np.ndarray


def text(at: Point, words: str, size: float, colour: str, anchor: str = "middle", **style: object) -> Markup:
    """Draw lines of text, centred in height on `at`."""
    (x, y), lines = at, words.split("\n")
    first = y + size * (0.35 - LINE_HEIGHT * (len(lines) - 1) / 2)
    style = {"font_size": size, "fill": colour, "text_anchor": anchor} | style
    return Markup("").join(
        tag("text", line, x=x, y=first + row * LINE_HEIGHT * size, **style) for row, line in enumerate(lines)
    )


def box(centre: Point, half: np.ndarray, **style: object) -> Markup:
    (x, y), (width, height) = np.array(centre) - half, 2 * half
    return tag("rect", x=x, y=y, width=width, height=height, **style)


def polygon(corners: Sequence[np.ndarray] | np.ndarray, **style: object) -> Markup:
    return tag("polygon", points=" ".join(f"{x:.1f},{y:.1f}" for x, y in corners), **style)


def line(start: Point, end: Point, colour: str, width: float, **style: object) -> Markup:
    (x1, y1), (x2, y2) = start, end
    return tag("line", x1=x1, y1=y1, x2=x2, y2=y2, stroke=colour, stroke_width=width, **style)


def symbol(point: Point, radius: float, *, rain: bool, areal: bool = False) -> Markup:
    """Draw a circle for rain, open if it is a mean over an area, and a triangle for a river gauge."""
    if not rain:
        corners = np.array(point) + radius * np.array([(0, -1.5), (1.4, 1), (-1.4, 1)])
        return polygon(corners, fill=theme.OBSERVED, stroke="white", stroke_width=1.5)
    (x, y), (inside, edge) = point, ("white", theme.RAIN) if areal else (theme.RAIN, "white")
    return tag("circle", cx=x, cy=y, r=radius, fill=inside, stroke=edge, stroke_width=0.45 * radius)


def link(start: np.ndarray, tip: np.ndarray, role: look.Role, width: float) -> Markup:
    """Draw a link. Only water that is known to take this way gets an arrowhead."""
    colour = look.link_colour(role)
    if role == "stand_in":
        dots = f"0.1 {2.4 * width:.1f}"
        return line(
            start, tip, colour, 1.2 * width, stroke_dasharray=dots, stroke_linecap="round", class_=role
        )
    if role == "unknown":
        return line(start, tip, colour, 0.8 * width, stroke_opacity=0.7, class_=role)
    along = (tip - start) / max(float(np.linalg.norm(tip - start)), 1.0)
    head = 6 + 3 * width
    neck, wing = tip - head * along, 0.42 * head * np.array([-along[1], along[0]])
    return line(start, neck, colour, width, class_=role) + polygon(
        [tip, neck + wing, neck - wing], fill=colour
    )


def pill_half_size(words: str, size: float) -> np.ndarray:
    return half_size(words, size, bold=True) + np.array([0.4, 0.1]) * size


def pill(centre: Point, words: str, size: float, colour: str, *, solid: bool) -> Markup:
    """Draw a time: solid from rain, and in outline from one river gauge to the next."""
    half, (inside, ink) = pill_half_size(words, size), (colour, "white") if solid else ("white", colour)
    return box(centre, half, rx=half[1], fill=inside, stroke=colour) + text(
        centre, words, size, ink, font_weight=600
    )


def drawing(
    parts: Sequence[Markup], width: float, height: float, label: str, css: str, **more: object
) -> Markup:
    return tag(
        "svg",
        tag("style", css) if css else None,
        *parts,
        xmlns="http://www.w3.org/2000/svg",
        viewBox=f"0 0 {width:g} {height:.0f}",
        role="img",
        aria_label=label,
        font_family=theme.FONT,
        paint_order="stroke",
        stroke_linejoin="round",
        fill_rule="evenodd",
        **more,
    )

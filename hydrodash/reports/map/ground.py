"""The ground of a map, and the small map that locates it, as SVG."""

from collections.abc import Iterable

import numpy as np
import shapely
from markupsafe import Markup

from hydrodash.figures import theme
from hydrodash.records.layers import basemap
from hydrodash.records.layers.basemap import Bounds, Feature
from hydrodash.reports.map import look
from hydrodash.reports.map.labels import half_size
from hydrodash.reports.map.layout import Projection
from hydrodash.reports.markup import tag

LOCATOR_SIZE = np.array([120.0, 104.0])
LOCATOR_FONT = 12
SMALLEST_FRAME_PX = 6  # on the locator


def painted(features: Iterable[Feature], projection: Projection, weight: float) -> list[Markup]:
    """Return a path for each feature. `weight` scales the widths of lines."""
    paths = []
    for feature in features:
        paint = look.PAINTS[feature.kind]
        paths.append(
            tag(
                "path",
                d=_steps(feature.shape, projection),
                fill=paint.fill or "none",
                fill_opacity=paint.fill_opacity if paint.fill_opacity < 1 else None,
                stroke=paint.stroke,
                stroke_width=weight * paint.width,
                stroke_dasharray=paint.dashes,
            )
        )
    return paths


def _steps(shape: shapely.Geometry, projection: Projection) -> str:
    parts = shapely.get_parts(shape)
    rings = shapely.get_rings(parts)
    return "".join(
        "M"
        + " ".join(f"{x:g},{y:g}" for x, y in projection(shapely.get_coordinates(line)).round(1))
        + "Z" * bool(len(rings))
        for line in (rings if len(rings) else parts)
    )


def locator(view: Bounds, **placing: object) -> Markup | None:
    """Return the country in which a view lies, with the view framed on it.

    None at sea, or if the view is larger.
    """
    west, south, east, north = view
    country = basemap.country_at((west + east) / 2, (south + north) / 2)
    if country is None or (east - west) * (north - south) > country.shape.envelope.area / 2:
        return None
    (width, height), caption = LOCATOR_SIZE, 1.5 * LOCATOR_FONT
    projection = Projection.onto(country.shape.bounds, LOCATOR_SIZE - [0, caption], (0.07, 0.07))
    shown, pixel = projection.bounds(), 1 / projection.pixels_per_degree
    lands = [
        tag("path", d=_steps(shape, projection), fill=look.LAND if land.name == country.name else "#DEDCD4")
        for land in basemap.countries(shown)
        if (shape := shapely.clip_by_rect(land.shape, *shown).simplify(pixel / 2)).area > 2 * pixel**2
    ]
    corners = projection(np.array([(west, north), (east, south)]))
    half = np.maximum(corners[1] - corners[0], SMALLEST_FRAME_PX) / 2
    (x, y), (across, down) = corners.mean(axis=0) - half, 2 * half
    font = min(LOCATOR_FONT, (width - 8) / (2 * half_size(country.name, 1)[0]))
    return tag(
        "svg",
        tag("rect", width=width, height=height, fill=look.WATER),
        tag("g", *lands, stroke="#A39AA8", stroke_width=0.6, stroke_linejoin="round"),
        tag(
            "rect", x=x, y=y, width=across, height=down, fill="none", stroke=theme.SIMULATED, stroke_width=1.6
        ),
        tag("rect", y=height - caption, width=width, height=caption, fill="white"),
        tag(
            "text",
            country.name,
            x=width / 2,
            y=height - 5,
            font_size=font,
            text_anchor="middle",
            fill=theme.MUTED,
        ),
        tag("rect", width=width, height=height, fill="none", stroke="#A9B2BE", stroke_width=1.5),
        xmlns="http://www.w3.org/2000/svg",
        viewBox=f"0 0 {width:g} {height:g}",
        font_family=theme.FONT,
        **placing,
    )

"""SVG drawings as images, in which no text can act as markup."""

import base64
from functools import cache

from dash import html

from hydrodash.bundled import ASSETS


def picture(drawing: str, description: str) -> html.Img:
    source = "data:image/svg+xml;base64," + base64.b64encode(drawing.encode()).decode()
    return html.Img(src=source, alt=description)


@cache
def picture_fonts() -> str:
    """Return an image cannot use the page's fonts, so it carries its own."""
    folder = ASSETS / "fonts"
    face = "@font-face{{font-family:Inter;font-weight:{};src:url(data:font/woff2;base64,{})}}"
    files = {weight: folder / f"inter-latin-{weight}-normal.woff2" for weight in (400, 600)}
    return "".join(
        face.format(weight, base64.b64encode(file.read_bytes()).decode()) for weight, file in files.items()
    )

"""HTML and SVG elements, with all text escaped."""

from markupsafe import Markup


def tag(element: str, /, *children: object, **attributes: object) -> Markup:
    """Build an element, as in `tag("p", text, class_="note")`.

    Children and attributes that are None are left out.
    """
    opening = Markup("").join(
        Markup(' {}="{}"').format(name.rstrip("_").replace("_", "-"), _attribute(value))
        for name, value in attributes.items()
        if value is not None
    )
    content = Markup("").join(child for child in children if child is not None)  # type: ignore[misc]
    return Markup("<{0}{1}>{2}</{0}>").format(element, opening, content)


def _attribute(value: object) -> object:
    return round(value, 2) if isinstance(value, float) else value

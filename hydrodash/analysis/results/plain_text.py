"""Tables and lists for a terminal."""

import textwrap
from collections.abc import Sequence


def table_text(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """Lay out a table, with the first column set left and the others right."""
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    lines = []
    for first, *others in (header, ["-" * width for width in widths], *rows):
        cells = [first.ljust(widths[0]), *(c.rjust(w) for c, w in zip(others, widths[1:], strict=True))]
        lines.append("  ".join(cells).rstrip())
    return "\n".join(lines)


def list_text(title: str, items: Sequence[object]) -> str:
    """Return the title over its items, or nothing if there are none."""
    lines = [textwrap.fill(str(item), 100, initial_indent="  - ", subsequent_indent="    ") for item in items]
    return "\n".join([title, *lines]) if lines else ""

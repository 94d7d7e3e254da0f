"""The key below a drawing."""

import textwrap
from collections.abc import Callable, Iterable, Sequence

import numpy as np
from markupsafe import Markup

from hydrodash.figures import theme
from hydrodash.messages import _
from hydrodash.reports.map import look, marks
from hydrodash.reports.map.labels import half_size, printable

ROW_EM = 1.6


class Legend:
    """A map's legend. Entries run in rows from `top`, and notes follow them."""

    def __init__(self, width: float, top: float, font: float) -> None:
        self.parts: list[Markup] = []
        self._width, self._top, self._font = width, top, font
        self._x, self._y = font, top + 1.2 * font

    @property
    def height(self) -> float:
        return self._y - self._top + 1.1 * self._font if self.parts else 0.0

    def symbol(self, words: str, *, rain: bool, areal: bool = False) -> None:
        self._entry(words, 1.2, lambda at, _half: marks.symbol(at, 0.45 * self._font, rain=rain, areal=areal))

    def links(self, roles: Iterable[look.Role]) -> None:
        for role in sorted(set(roles), key=list(look.ROLE_NAMES).index):
            self._link(role)

    def paint(self, kind: str) -> None:
        paint = look.PAINTS[kind]

        def sample(at: np.ndarray, half: np.ndarray) -> Markup:
            if paint.fill is None:
                return marks.line(
                    at - half, at + half, paint.stroke, paint.width, stroke_dasharray=paint.dashes
                )
            style = {"fill": paint.fill, "fill_opacity": paint.fill_opacity, "stroke": paint.stroke}
            return marks.box(at, half + np.array([0, 0.4 * self._font]), **style)

        self._entry(_(look.PAINT_NAMES[kind]), 1.4 if paint.fill else 2.2, sample)

    def time(self, words: str, *, solid: bool) -> None:
        def sample(at: np.ndarray, half: np.ndarray) -> Markup:
            radius, fill = 0.45 * self._font, theme.TOTAL if solid else "white"
            return marks.box(at, half + np.array([0, radius]), rx=radius, fill=fill, stroke=theme.TOTAL)

        self._entry(words, 1.8, sample)

    def notes(self, notes: Sequence[str], scale: float = 1.0) -> None:
        size = scale * self._font
        for note in map(printable, notes):
            letters = int(len(note) * (self._width - 2 * self._font) / (2 * half_size(note, size)[0]))
            for row in textwrap.wrap(note, letters if letters >= len(note) else letters - 3, max_lines=3):
                self._y += ROW_EM * (size + self._font) / 2 * 0.9 if self.parts else 0
                self.parts.append(marks.text((self._font, self._y), row, size, theme.MUTED, "start"))

    def _link(self, role: look.Role) -> None:
        width = 0.16 * self._font
        self._entry(
            _(look.ROLE_NAMES[role]), 2.4, lambda at, half: marks.link(at - half, at + half, role, width)
        )

    def _entry(
        self, words: str, sample_em: float, sample: Callable[[np.ndarray, np.ndarray], Markup]
    ) -> None:
        half = np.array([sample_em * self._font / 2, 0])
        indent = 2 * half[0] + 0.45 * self._font
        width = indent + 2 * half_size(words, self._font)[0]
        if self.parts and self._x + width > self._width - self._font / 2:
            self._x, self._y = self._font, self._y + ROW_EM * self._font
        self.parts += [
            sample(np.array([self._x, self._y]) + half, half),
            marks.text((self._x + indent, self._y), words, self._font, theme.OBSERVED, "start"),
        ]
        self._x += width + 0.8 * self._font

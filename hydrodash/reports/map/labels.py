"""Finding a clear place for each label of a drawing. Coordinates are pixels, y downwards."""

import textwrap
from collections.abc import Sequence

import numpy as np

LINE_HEIGHT = 1.25
LONGEST_LINE = 20  # letters
# Widths of letters, as shares of the font size. They suit the widest of the fonts that may be used.
_NARROW, _WIDE = "iíìjlIft r.,:;'()[]-/\N{NO-BREAK SPACE}", "mwMW%…"
_SIDES = np.array([(1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (1, 1), (-1, -1), (-1, 1)])
_COVERING = 1000  # Covering a label or a marker is this much worse than crossing a line.


class Labels:
    """A record of what has been drawn, which places each new label where it covers nothing."""

    def __init__(self, width: float, height: float) -> None:
        self._size = np.array([width, height])
        self._boxes = np.empty((0, 4))  # centre and half size
        self._line_points = np.empty((0, 2))

    def reserve(self, centre: np.ndarray, half_size: Sequence[float] | np.ndarray) -> None:
        self._boxes = np.vstack([self._boxes, [*centre, *half_size]])

    def avoid_line(self, start: np.ndarray, end: np.ndarray) -> None:
        points = np.linspace(start, end, 2 + int(np.linalg.norm(end - start) / 4))
        self._line_points = np.vstack([self._line_points, points])

    def beside(self, point: np.ndarray, half: np.ndarray, gap: float) -> np.ndarray | None:
        """Return the centre of a label that touches a marker and hides nothing, if there is one."""
        centres = around(point, half, gap)
        return self.among(centres, half) if self.costs(centres, half).min() == 0 else None

    def near(self, point: np.ndarray, half: np.ndarray, gap: float) -> np.ndarray | None:
        """Place a label that may stand off from its marker and cross lines, but covers nothing."""
        steps = np.array([1, 2, 3, 4.5, 6, 8, 11])
        centres = np.vstack([around(point, half, step * gap) for step in steps])
        return self.among(centres, half, 4 * (steps - 1).repeat(len(centres) // len(steps)))

    def among(
        self, centres: np.ndarray, half: np.ndarray, extra: np.ndarray | float = 0
    ) -> np.ndarray | None:
        """Return the best of some centres, the first if they tie, or None if each would cover something."""
        costs = self.costs(centres, half) + extra
        if costs.min() >= _COVERING:
            return None
        self.reserve(centres[costs.argmin()], half)
        return centres[costs.argmin()]

    def costs(self, centres: np.ndarray, half: np.ndarray) -> np.ndarray:
        """Price each centre at about one for every 4 pixels of line that the label would hide."""
        covers = (np.abs(centres[:, None] - self._boxes[:, :2]) < half + self._boxes[:, 2:]).all(axis=2)
        outside = (np.abs(centres - self._size / 2) + half > self._size / 2).any(axis=1)
        crossed = (np.abs(centres[:, None] - self._line_points) < half).all(axis=2).sum(axis=1)
        return _COVERING * (covers.any(axis=1) | outside) + np.minimum(crossed, _COVERING / 2)


def around(point: np.ndarray, half: np.ndarray, gap: float) -> np.ndarray:
    """Return the centres of a label on each side and corner of a point."""
    clearance = np.where(np.all(_SIDES, axis=1, keepdims=True), 0.8 * gap, gap)
    return point + _SIDES * (half + clearance)


def half_size(text: str, font_size: float, bold: bool = False) -> np.ndarray:
    def width(letter: str) -> float:
        if letter in _NARROW:
            return 0.35
        return 0.98 if letter in _WIDE or ord(letter) > 0x2E7F else 0.7 if letter.isupper() else 0.62

    lines = text.split("\n")
    widest = max(sum(map(width, line)) for line in lines) * (1.12 if bold else 1)
    return np.array([widest, LINE_HEIGHT * len(lines)]) * font_size / 2


def printable(text: str) -> str:
    """Remove control characters, which XML bars."""
    return "".join(
        letter if letter.isprintable() or letter == "\N{NO-BREAK SPACE}" else " " for letter in text
    )


def wrapped(name: str) -> str:
    """Return a name on at most two lines, broken before a bracket if it has one."""
    name = printable(name)
    parts = name.replace(" (", "\n(", 1).split("\n") if len(name) > LONGEST_LINE else [name]
    if max(map(len, parts)) > LONGEST_LINE:
        parts = textwrap.wrap(
            name, max(LONGEST_LINE, min(len(name) // 2 + 5, 26)), max_lines=2, placeholder="…"
        )
    return "\n".join(parts)

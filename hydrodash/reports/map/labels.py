"""Finding a clear place for each label of a drawing. Coordinates are pixels, y downwards."""

from collections.abc import Sequence

import numpy as np

LETTER_WIDTH = 0.58  # of the font size, on average
LINE_HEIGHT = 1.2


class Labels:
    """Remembers what has been drawn, and places each new label where it covers least."""

    def __init__(self, width: float, height: float) -> None:
        self._size = np.array([width, height])
        self._boxes = np.empty((0, 4))  # centre and half size
        self._lines: list[np.ndarray] = []

    def reserve(self, centre: np.ndarray, half_size: Sequence[float] | np.ndarray) -> None:
        self._boxes = np.vstack([self._boxes, [*centre, *half_size]])

    def avoid_line(self, points: np.ndarray) -> None:
        self._lines.append(points)

    def beside(
        self, point: np.ndarray, half: np.ndarray, gap: float, optional: bool = False
    ) -> np.ndarray | None:
        """The centre of a label next to a marker. An optional label gives way, with None, to all others."""
        sides = np.array([(1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (1, 1), (-1, -1), (-1, 1)])
        clearance = np.where(np.all(sides, axis=1, keepdims=True), 0.6 * gap, gap)
        centres = point + sides * (half + clearance)
        if optional and self._costs(centres, half).min() > 0:
            return None
        return self.among(centres, half)

    def among(self, centres: np.ndarray, half: np.ndarray, on_line: int | None = None) -> np.ndarray:
        """The best of some centres, the first if they tie. It may cover the line numbered `on_line`."""
        costs = self._costs(centres, half, on_line)
        if on_line is not None:  # close to another line, it could be taken for that line's label
            costs = costs + 0.02 * self._costs(centres, half + 1.5 * half[1], on_line)
        centre = centres[costs.argmin()]
        self.reserve(centre, half)
        return centre

    def _costs(self, centres: np.ndarray, half: np.ndarray, on_line: int | None = None) -> np.ndarray:
        """In square pixels hidden."""
        reach = half + self._boxes[:, 2:] - np.abs(centres[:, None] - self._boxes[:, :2])
        covered = np.clip(reach, 0, 2 * half).prod(axis=2).sum(axis=1)
        outside = np.maximum(0, np.abs(centres - self._size / 2) + half - self._size / 2).sum(axis=1)
        crossed = sum(
            (np.abs(centres[:, None] - points) < half).all(axis=2).sum(axis=1)
            for number, points in enumerate(self._lines)
            if number != on_line
        )
        return covered + 100 * outside + 20 * crossed


def half_size(text: str, font_size: float) -> np.ndarray:
    lines = text.split("\n")
    return np.array([LETTER_WIDTH * max(map(len, lines)), LINE_HEIGHT * len(lines)]) * font_size / 2

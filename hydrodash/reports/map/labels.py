"""Finding a clear place for each label of a drawing. Coordinates are pixels, y downwards."""

from collections.abc import Sequence

import numpy as np

LETTER_WIDTH = 0.58  # of the font size, on average


class Labels:
    """Remembers what has been drawn, and places each new label where it covers least."""

    def __init__(self, width: float, height: float) -> None:
        self._size = np.array([width, height])
        self._boxes = np.empty((0, 4))  # centre and half size
        self._line_points = np.empty((0, 2))

    def reserve(self, centre: np.ndarray, half_size: Sequence[float] | np.ndarray) -> None:
        self._boxes = np.vstack([self._boxes, [*centre, *half_size]])

    def avoid_line(self, points: np.ndarray) -> None:
        self._line_points = np.vstack([self._line_points, points])

    def beside(
        self, point: np.ndarray, text: str, font_size: float, gap: float, optional: bool = False
    ) -> np.ndarray | None:
        """The centre of a label next to a marker. An optional label gives way, with None, to all others."""
        half = half_size(text, font_size)
        sides = np.array([(1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (1, 1), (-1, -1), (-1, 1)])
        clearance = np.where(np.all(sides, axis=1, keepdims=True), 0.6 * gap, gap)
        return self.among(point + sides * (half + clearance), half, optional)

    def among(self, centres: np.ndarray, half: np.ndarray, optional: bool = False) -> np.ndarray | None:
        """The best of some centres; earlier ones win ties."""
        reach = half + self._boxes[:, 2:] - np.abs(centres[:, None] - self._boxes[:, :2])
        covered = np.clip(reach, 0, 2 * half).prod(axis=2).sum(axis=1)
        outside = np.maximum(0, np.abs(centres - self._size / 2) + half - self._size / 2).sum(axis=1)
        crossed = (np.abs(centres[:, None] - self._line_points) < half).all(axis=2).sum(axis=1)
        cost = covered + 100 * outside + 15 * crossed
        best = int(cost.argmin())
        if optional and cost[best] > 0:
            return None
        self.reserve(centres[best], half)
        return centres[best]


def half_size(text: str, font_size: float) -> np.ndarray:
    return np.array([LETTER_WIDTH * len(text), 1.25]) * font_size / 2

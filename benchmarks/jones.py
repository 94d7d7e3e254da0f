"""The standard test set of Jones, Perttunen and Stuckman (1993) for global optimisers."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from hydrodash.core.optimizers.search import Problem, Trial

_SHEKEL_CENTRES = np.array(
    [
        *([x] * 4 for x in (4, 1, 8, 6)),
        [3, 7, 3, 7],
        [2, 9, 2, 9],
        [5, 5, 3, 3],
        [8, 1, 8, 1],
        [6, 2, 6, 2],
        [7, 3.6, 7, 3.6],
    ]
)
_SHEKEL_WIDTHS = np.array([0.1, 0.2, 0.2, 0.4, 0.4, 0.6, 0.3, 0.7, 0.5, 0.5])
_HARTMAN_DEPTHS = np.array([1, 1.2, 3, 3.2])
_HARTMAN_SCALES = {
    3: [[3, 10, 30], [0.1, 10, 35], [3, 10, 30], [0.1, 10, 35]],
    6: [
        [10, 3, 17, 3.5, 1.7, 8],
        [0.05, 10, 17, 0.1, 8, 14],
        [3, 3.5, 1.7, 10, 17, 8],
        [17, 8, 0.05, 10, 0.1, 14],
    ],
}
_HARTMAN_CENTRES = {
    3: [
        [0.3689, 0.117, 0.2673],
        [0.4699, 0.4387, 0.747],
        [0.1091, 0.8732, 0.5547],
        [0.03815, 0.5743, 0.8828],
    ],
    6: [
        [0.1312, 0.1696, 0.5569, 0.0124, 0.8283, 0.5886],
        [0.2329, 0.4135, 0.8307, 0.3736, 0.1004, 0.9991],
        [0.2348, 0.1451, 0.3522, 0.2883, 0.3047, 0.665],
        [0.4047, 0.8828, 0.8732, 0.5743, 0.1091, 0.0381],
    ],
}


def shekel(wells, x):
    return -np.sum(1 / (np.square(x - _SHEKEL_CENTRES[:wells]).sum(axis=1) + _SHEKEL_WIDTHS[:wells]))


def hartman(x):
    distances = (_HARTMAN_SCALES[len(x)] * np.square(x - _HARTMAN_CENTRES[len(x)])).sum(axis=1)
    return -_HARTMAN_DEPTHS @ np.exp(-distances)


def goldstein_price(point):
    x, y = point
    first = 1 + (x + y + 1) ** 2 * (19 - 14 * x + 3 * x**2 - 14 * y + 6 * x * y + 3 * y**2)
    return first * (30 + (2 * x - 3 * y) ** 2 * (18 - 32 * x + 12 * x**2 + 48 * y - 36 * x * y + 27 * y**2))


def branin(point):
    x, y = point
    valley = y - 5.1 * x**2 / (4 * np.pi**2) + 5 * x / np.pi - 6
    return valley**2 + 10 * (1 - 1 / (8 * np.pi)) * np.cos(x) + 10


def six_hump_camel(point):
    x, y = point
    return (4 - 2.1 * x**2 + x**4 / 3) * x**2 + x * y + (4 * y**2 - 4) * y**2


def shubert(point):
    k = np.arange(1, 6)
    return np.prod([k @ np.cos((k + 1) * x + k) for x in point])


@dataclass(frozen=True)
class Standard:
    function: Callable
    bounds: list[tuple[float, float]]

    def problem(self, shift=0.0):
        """On the unit box. `shift` moves the box, as a share of its sides."""
        low, high = np.array(self.bounds, dtype=float).T
        return Problem(len(low), lambda x: Trial(float(self.function(low + (x + shift) * (high - low)))))


FUNCTIONS = {
    **{f"shekel{wells}": Standard(partial(shekel, wells), [(0, 10)] * 4) for wells in (5, 7, 10)},
    **{f"hartman{size}": Standard(hartman, [(0, 1)] * size) for size in (3, 6)},
    "goldstein_price": Standard(goldstein_price, [(-2, 2)] * 2),
    "branin": Standard(branin, [(-5, 10), (0, 15)]),
    "six_hump_camel": Standard(six_hump_camel, [(-3, 3), (-2, 2)]),
    "shubert": Standard(shubert, [(-10, 10)] * 2),
}

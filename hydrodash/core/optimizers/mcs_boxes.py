"""The global part of multilevel coordinate search: boxes, their levels, and the rules that split them."""

import heapq
import itertools
import math
from dataclasses import dataclass

import numpy as np

from hydrodash.core.arrays import Floats
from hydrodash.core.optimizers.local import GOLDEN, Function, Known, moved, parabola_minimum

_FIRST_CUTS = (0.0, 0.5, 1.0)  # a coordinate's first split: its two bounds and its midpoint


@dataclass
class Box:
    """A part of the unit box.

    Along a split coordinate it reaches from `base` to `opposite`, and along the others from bound to bound.
    """

    base: Floats
    opposite: Floats
    value: float
    level: int
    splits: tuple[int, ...]
    # By coordinate, the last two other points seen along it, with their values less the base's.
    neighbours: tuple[tuple[Known, ...], ...]

    def part(self, axis: int, base: Known, opposite: float, rise: int, line: list[Known]) -> "Box":
        """Return a child of a split along `axis`. `line` holds the points known along it, newest first."""
        position, value = base
        others: dict[float, float] = {}
        for other, other_value in line:
            if abs(other - position) > 1e-14:
                others.setdefault(other, other_value - value)
        return Box(
            moved(self.base, axis, position),
            moved(self.opposite, axis, opposite),
            value,
            self.level + rise,
            (*self.splits[:axis], self.splits[axis] + 1, *self.splits[axis + 1 :]),
            (*self.neighbours[:axis], tuple(others.items())[:2], *self.neighbours[axis + 1 :]),
        )


class Partition:
    """The unsplit boxes, which together cover the unit box."""

    def __init__(self, function: Function, size: int, levels: int) -> None:
        self._function = function
        self._size = size
        self._levels = levels
        self._waiting: list[list[tuple[float, int, Box]]] = [[] for _ in range(levels)]
        self._order = itertools.count()
        self._finished: list[Box] = []
        self._first_gain: list[float] = []  # by coordinate, what its first split gained
        self._variability: list[float] = []
        self._split_every_coordinate()

    @property
    def exhausted(self) -> bool:
        return not any(self._waiting)

    def sweep(self, best_value: float) -> list[Box]:
        """Take the lowest box of each level in turn. Gives those that reached the last level, best first."""
        for waiting in self._waiting:
            if waiting:
                for box in self._split_or_raise(heapq.heappop(waiting)[2], best_value):
                    best_value = min(best_value, box.value)
                    self._add(box)
        finished, self._finished = self._finished, []
        return sorted(finished, key=lambda box: box.value)

    def _add(self, box: Box) -> None:
        if box.level >= self._levels:
            self._finished.append(box)
        else:
            heapq.heappush(self._waiting[box.level], (box.value, next(self._order), box))

    def _split_every_coordinate(self) -> None:
        middle = np.full(self._size, 0.5)
        box = Box(middle, middle, self._function(middle), 1, (0,) * self._size, ((),) * self._size)
        for axis in range(self._size):
            line = self._first_line(box, axis)
            lowest_at, lowest = parabola_minimum(line, 0.0, 1.0)
            highest = -parabola_minimum([(x, -value) for x, value in line], 0.0, 1.0)[1]
            self._variability.append(highest - lowest if math.isfinite(lowest) else math.inf)
            gain = min(value for _, value in line) - box.value
            self._first_gain.append(gain if math.isfinite(gain) else 0.0)
            # The best point goes forward; of its two boxes, the one where the parabola is lowest.
            box, *rest = sorted(
                _first_parts(box, axis, line),
                key=lambda part: (
                    part.value,
                    part.base[axis] != 0.5,
                    abs(part.opposite[axis] - lowest_at),
                ),
            )
            for part in rest:
                self._add(part)
        self._add(box)

    def _first_line(self, box: Box, axis: int) -> list[Known]:
        return [(cut, self._function(moved(box.base, axis, cut))) for cut in _FIRST_CUTS]

    def _split_or_raise(self, box: Box, best_value: float) -> list[Box]:
        if box.level > 2 * self._size * (min(box.splits) + 1):
            axis = min(range(self._size), key=lambda i: (box.splits[i], -self._variability[i]))
            cut = float(box.base[axis] + 2 * (box.opposite[axis] - box.base[axis]) / 3)
        else:
            gain, axis, cut = min(self._expected_gain(box, axis) for axis in range(self._size))
            if not box.value + gain < best_value:
                box.level += 1
                return [box]
        if box.splits[axis] == 0:
            return _first_parts(box, axis, self._first_line(box, axis))
        return _later_parts(box, axis, (cut, self._function(moved(box.base, axis, cut))))

    def _expected_gain(self, box: Box, axis: int) -> tuple[float, int, float]:
        """Return the change that a separable quadratic promises along `axis`, the axis, and where."""
        base, opposite = float(box.base[axis]), float(box.opposite[axis])
        if box.splits[axis] == 0:
            return self._first_gain[axis], axis, base
        if len(box.neighbours[axis]) < 2:
            return math.inf, axis, base
        known = [(base, 0.0), *box.neighbours[axis]]
        cut, gain = parabola_minimum(known, base + (opposite - base) / 10, opposite)
        return gain, axis, cut


def _golden_parts(box: Box, axis: int, ends: list[Known], line: list[Known]) -> list[Box]:
    """Cut between two points. The better gets the larger part, one level up; the other rises by two."""
    better, worse = sorted(ends, key=lambda end: end[1])
    cut = better[0] + GOLDEN * (worse[0] - better[0])
    return [box.part(axis, better, cut, 1, line), box.part(axis, worse, cut, 2, line)]


def _first_parts(box: Box, axis: int, line: list[Known]) -> list[Box]:
    return [part for ends in itertools.pairwise(line) for part in _golden_parts(box, axis, list(ends), line)]


def _later_parts(box: Box, axis: int, new: Known) -> list[Box]:
    """Return two parts between the base and the new point, and a third beyond it if there is room."""
    base, opposite = float(box.base[axis]), float(box.opposite[axis])
    ends = [(base, box.value), new]
    line = ends + [(position, box.value + change) for position, change in box.neighbours[axis]]
    parts = _golden_parts(box, axis, ends, line)
    if new[0] != opposite:
        smallest = abs(opposite - new[0]) < (1 - GOLDEN) * abs(new[0] - base)
        parts.append(box.part(axis, new, opposite, 2 if smallest else 1, line))
    return parts

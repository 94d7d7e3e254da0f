"""How long work reports its progress and is stopped."""

from collections.abc import Callable

# Called often with the fraction done, 0 to 1. It stops the work by raising Cancelled.
Progress = Callable[[float], None]


class Cancelled(Exception):
    """The work was stopped on request."""


def no_progress(fraction: float) -> None:
    """Ignore progress, for callers that do not watch it."""


def part_of(progress: Progress, index: int, count: int) -> Progress:
    """Scale progress to one of `count` equal parts of the work."""
    return lambda fraction: progress((index + fraction) / count)

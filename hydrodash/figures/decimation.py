"""Long series thinned for drawing, with every peak and trough kept."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

MAX_POINTS = 4000  # two for each pixel of a wide screen

Window = tuple[np.datetime64, np.datetime64]


def extremes(values: np.ndarray, limit: int = MAX_POINTS) -> np.ndarray:
    """Return the sorted positions of both ends and of each stretch's lowest and highest value.

    Long gaps stay gaps.
    """
    count = len(values)
    if count <= limit:
        return np.arange(count)
    width = -(-2 * count // limit)
    stretches = np.pad(np.asarray(values, float), (0, -count % width), constant_values=np.nan).reshape(
        -1, width
    )
    missing = np.isnan(stretches)
    starts = width * np.arange(len(stretches))
    lowest = starts + np.where(missing, np.inf, stretches).argmin(axis=1)
    highest = starts + np.where(missing, -np.inf, stretches).argmax(axis=1)
    return np.unique(np.concatenate([[0, count - 1], lowest, highest]))


def time_points(time: np.ndarray, values: np.ndarray, window: Window | None = None) -> dict[str, Any]:
    """Return the x and y arguments of a `go.Scatter` on a date axis, finer inside the zoomed `window`."""
    time = np.asarray(time, "datetime64[s]")
    kept = extremes(values)
    if window is not None and len(kept) < len(values):
        first, last = np.searchsorted(time, np.array(window, "datetime64[s]"))
        first = max(first - 1, 0)
        kept = np.union1d(kept, first + extremes(values[first : last + 1]))
    y = np.asarray(values)[kept].astype(np.float32)
    steps = np.unique(np.diff(time[kept]))
    if len(steps) == 1:
        return {"x0": str(time[0]), "dx": 1000 * int(steps[0].astype(int)), "y": y}
    # As text: Plotly would read numbers in the browser's time zone.
    return {"x": np.datetime_as_string(time[kept], unit="m"), "y": y}


def zoom_window(relayout: Mapping[str, Any] | None) -> Window | None:
    """Return the dates in view, from a graph's `relayoutData`; None when it names no range."""
    relayout = relayout or {}
    ends = relayout.get("xaxis.range") or [relayout.get(f"xaxis.range[{end}]") for end in (0, 1)]
    moments = pd.to_datetime(ends, format="ISO8601", errors="coerce")
    if moments.hasnans:
        return None
    first, last = np.sort(moments.to_numpy("datetime64[s]"))
    return first, last

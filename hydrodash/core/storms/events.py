"""Finding storms in a record, and parting their runoff from the base flow.

Storms are found by their rain alone. Picking them by their floods would leave out the storms that came to
nothing, and every forecast would run high.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from hydrodash.core.arrays import Floats
from hydrodash.core.storms.model import MAX_STEPS

Separation = Literal["constant", "line"]

STORM_SHARE = 0.6  # of all rain falls in steps that count as wet by default
DEFAULT_STORMS = 40
LONGEST_RESPONSE_DAYS = 6
TAIL_RISES = 6  # flow is followed for this many times as long as the river takes to rise


@dataclass(frozen=True)
class Criteria:
    min_depth_mm: float  # of a whole storm
    wet_mm: float  # a step with less rain neither starts a storm nor keeps one going
    gap_steps: int  # this many steps without such rain part two storms
    tail_steps: int  # flow is followed this long after the rain


@dataclass(frozen=True)
class Event:
    """A storm's steps in the record. Its rain falls in [start, rain_stop), and its flow runs to `stop`."""

    start: int
    rain_stop: int
    stop: int
    depth_mm: float

    @property
    def window(self) -> slice:
        return slice(self.start, self.stop)


def find_events(rain: Floats, flow: Floats, criteria: Criteria) -> list[Event]:
    """Find the storms, in order of time.

    One with a gap in rain or flow, or in the step before it, is passed over.
    """
    wet = np.flatnonzero((rain >= criteria.wet_mm) & (rain > 0))
    if not len(wet):
        return []
    breaks = np.flatnonzero(np.diff(wet) > criteria.gap_steps)
    starts, rain_stops = wet[np.r_[0, breaks + 1]], wet[np.r_[breaks, -1]] + 1
    # The next storm cuts a tail short.
    stops = np.minimum(rain_stops + criteria.tail_steps, np.r_[starts[1:], len(rain)])
    gaps = np.r_[0, np.cumsum(np.isnan(rain) | np.isnan(flow))]
    whole = (starts > 0) & (stops > rain_stops) & (gaps[stops] == gaps[starts - 1])
    events = [
        Event(int(start), int(rain_stop), int(stop), float(rain[start:rain_stop].sum()))
        for start, rain_stop, stop in np.column_stack([starts, rain_stops, stops])[whole]
        if stop - start <= MAX_STEPS
    ]
    return [event for event in events if event.depth_mm >= criteria.min_depth_mm]


def suggest_criteria(rain: Floats, flow: Floats, step_days: float) -> Criteria:
    """Suggest criteria that suit the climate and the river's pace, and give about 40 large storms."""
    depths = np.sort(rain[rain > 0])
    wet_mm = 1.0
    if len(depths):
        wet_mm = _round_down(depths[np.searchsorted(np.cumsum(depths), (1 - STORM_SHARE) * depths.sum())])
    lag = _response_lag(rain, flow, step_days)
    gap_steps, tail_steps = max(2, 2 * lag), TAIL_RISES * (lag + 1)
    events = find_events(rain, flow, Criteria(0.0, wet_mm, gap_steps, tail_steps))
    largest = sorted(event.depth_mm for event in events)[-DEFAULT_STORMS:]
    return Criteria(_round_down(largest[0]) if largest else wet_mm, wet_mm, gap_steps, tail_steps)


def base_flow(flow: Floats, event: Event, separation: Separation) -> Floats:
    """Hold the flow before the storm, or join it by a line to that at its end, never above the flow."""
    before = flow[event.start - 1]
    after = flow[event.stop - 1] if separation == "line" else before
    return np.minimum(np.linspace(before, after, event.stop - event.start + 1)[1:], flow[event.window])


def _round_down(value: float) -> float:
    """Round down to two significant digits."""
    decimals = 1 - int(np.floor(np.log10(value)))
    return round(float(np.floor(value * 10.0**decimals) / 10.0**decimals), decimals)


def _response_lag(rain: Floats, flow: Floats, step_days: float) -> int:
    """Return the lag, in steps, at which flow answers rain most.

    The covariance with earlier flow is taken off that with later flow, which cancels the season.
    """
    both = ~(np.isnan(rain) | np.isnan(flow))
    size = len(rain)
    lags = min(round(LONGEST_RESPONSE_DAYS / step_days), MAX_STEPS // (2 * TAIL_RISES), size // 2)
    if not both.any() or lags < 1:
        return 0
    x, y = (np.where(both, values - values[both].mean(), 0.0) for values in (rain, flow))
    return int(np.argmax([x[: size - k] @ y[k:] - x[k + 1 :] @ y[: size - k - 1] for k in range(lags)]))

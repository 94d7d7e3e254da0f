"""Records that change their step, as when a logger replaces an observer."""

from dataclasses import replace

import numpy as np

from hydrodash.messages import Notice
from hydrodash.records.grid import Grid, resample
from hydrodash.records.project import OUTPUT_KINDS, Station
from hydrodash.records.steps import DAY_S, MONTH, Seconds, Step, count_and_span, moment_at
from hydrodash.records.timing.readings import Readings
from hydrodash.records.units import is_total, unit_of

STEADY_RUN = 8  # This many equal spacings in a row are a step, and not gaps.
LEAST_TIME_SHARE = 0.95  # The chosen step keeps at least this much of the recorded time.
ENOUGH_DAYS = 365  # With this many daily or finer values, a record is never coarsened beyond a day.
_MONTH_S = 30 * DAY_S


def own_steps_s(seconds: Seconds) -> Seconds | None:
    """Return the length of each value's step, in a record that has several steps. None in any other."""
    spacing = np.diff(seconds)
    if len(spacing) < 2 * STEADY_RUN or np.count_nonzero(spacing != spacing[0]) < STEADY_RUN:
        return None
    nominal = np.where(spacing >= 290, (spacing + 30) // 60 * 60, spacing)
    nominal = np.where(spacing >= 0.8 * DAY_S, (spacing + DAY_S // 2) // DAY_S * DAY_S, nominal)
    nominal[(nominal >= 28 * DAY_S) & (nominal <= 31 * DAY_S)] = _MONTH_S
    lengths = np.diff(np.flatnonzero(np.diff(nominal, prepend=-1, append=-1)))
    steady = np.flatnonzero(np.repeat(lengths >= STEADY_RUN, lengths) & (nominal > 0))
    if 2 * len(steady) < len(spacing) or not np.ptp(nominal[steady]):
        return None
    # A run's last value has the run's step. Between two runs, the shorter step claims no time falsely.
    positions = np.arange(len(seconds))
    before = steady[np.maximum(np.searchsorted(steady, positions, "right") - 1, 0)]
    after = steady[np.minimum(np.searchsorted(steady, positions), len(steady) - 1)]
    steps = np.minimum(nominal[before], nominal[after])
    ends_run = (positions == before + 1) & (np.append(nominal, _MONTH_S) >= nominal[before])
    return np.where(ends_run, nominal[before], steps)


def on_one_step(station: Station, readings: Readings) -> tuple[Readings, list[Notice]]:
    """Combine the finer parts of a record to its longest step. A brief part of longer steps is left out."""
    own = own_steps_s(readings.seconds)
    if own is None:
        return readings, []
    steps = own.copy()
    if station.kind in OUTPUT_KINDS and station.sampling in ("", "instant"):
        if own.min() > DAY_S:
            return readings, []  # These are gaugings, which need no step.
        steps[(own > DAY_S) & ((own != _MONTH_S) | (station.sampling == "instant"))] = DAY_S
    fine = steps <= DAY_S
    lengths, counts = np.unique(steps[fine] if fine.sum() >= ENOUGH_DAYS else steps, return_counts=True)
    time = np.cumsum(lengths * counts)
    chosen = int(lengths[np.argmax(time >= LEAST_TIME_SHARE * time[-1])])

    change = int(np.flatnonzero(np.diff(own))[0])
    notices = [
        Notice(
            "step_change",
            "{station} changes its step on {date}, from {before} to {after}. It is read at {step}.",
            station=station.label,
            date=moment_at(readings.seconds[change + 1]),
            before=_step(int(own[change])).label,
            after=_step(int(own[change + 1])).label,
            step=_step(chosen).label,
        )
    ]
    if (gauged := (own > steps) & (steps <= chosen)).any():
        notices.append(
            Notice(
                "spot_gaugings" if station.sampling else "sampling_assumed",
                "From {first} to {last}, values of {station} that are days apart are taken as spot "
                "gaugings: {count:,}.",
                station=station.label,
                **count_and_span(readings.seconds[gauged]),
            )
        )
    if (longer := steps > chosen).any():
        notices.append(
            Notice(
                "longer_steps",
                "From {first} to {last}, values of {station} at longer steps are left out: {count:,}.",
                station=station.label,
                **count_and_span(readings.seconds[longer]),
            )
        )
    total = is_total(station.kind, unit_of(station))
    return _combined(readings.without(longer), steps[~longer], chosen, total), notices


def _step(length_s: int) -> Step:
    return MONTH if length_s == _MONTH_S else Step(length_s)


def _combined(readings: Readings, steps_s: Seconds, chosen_s: int, total: bool) -> Readings:
    finer = steps_s < chosen_s
    if not finer.any():
        return readings
    coarse, fine = readings.without(finer), readings.without(~finer)
    grid = Grid.through(_step(chosen_s), coarse.starts)
    numbers = grid.number(coarse.starts)
    if chosen_s == DAY_S:
        grid = Grid(grid.step, coarse.day_start_s or 0)
    starts = np.where(steps_s[finer] >= 300, (fine.seconds + 30) // 60 * 60, fine.seconds)
    ends = np.minimum(starts + steps_s[finer], np.append(starts[1:], np.iinfo(np.int64).max))
    first, last = grid.number(starts[[0, -1]])
    values = resample(starts, ends, fine.values, total, grid.start(np.arange(first, last + 2)))[0]
    filled = np.flatnonzero(~np.isnan(values))
    numbers, at = np.unique(np.concatenate([numbers, first + filled]), return_index=True)
    return replace(
        readings, seconds=grid.start(numbers), values=np.concatenate([coarse.values, values[filled]])[at]
    )

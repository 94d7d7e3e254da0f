"""Whether flows that are far apart in time are spot gaugings or the means of the time between them."""

from dataclasses import replace

import numpy as np

from hydrodash.core.arrays import Floats
from hydrodash.messages import Days, Message, Notice
from hydrodash.records.grid import Grid, Track
from hydrodash.records.project import Sampling, Station
from hydrodash.records.steps import DAY, DAY_S, HOUR, Seconds, Step
from hydrodash.records.timing.readings import Readings

LEAST_READINGS = 30
CLEAR_ERRORS = 3.5  # An effect is clear at this many standard errors.
# The effect of the input after a stamp, over that of the input before it, is above the first for a mean
# and below the second for a gauging.
MEAN_EFFECT, INSTANT_EFFECT = 0.15, 0.3


def gauging_step(output: Readings) -> Step:
    """Return the step on which spot gaugings are scored: a day if they have only dates, else an hour."""
    return DAY if output.is_daily and output.day_start_s == 0 else HOUR


def stamped_at_start(readings: Readings) -> Readings:
    """Move means from the end of their step to its start. A date without an hour lies within its step."""
    step = readings.step
    if step is None:
        return readings
    dated = readings.is_daily and readings.day_start_s == 0
    return replace(
        readings, seconds=readings.seconds - (DAY_S if step.months else step.seconds - dated * DAY_S)
    )


def settle_sampling(
    station: Station, output: Readings, source: Readings, lead_s: int
) -> tuple[Sampling, list[Notice]]:
    """Return what an output that is coarser than its input stands for.

    Its clock is `lead_s` ahead of the input's.

    The station's own word comes first, then the evidence of the input, then the custom for such stamps.
    """
    names = {"station": station.label, "spacing": Days(output.spacing_days)}
    if station.sampling == "instant":
        text = Notice("spot_gaugings", "{station} holds spot gaugings. Only their steps are scored.", **names)
        return "instant", [text]
    if station.sampling:
        return "mean", []
    monthly = bool(output.step and output.step.months)
    at_month_end = monthly and output.at_month_edges and _day_of_month(output.starts[0]) > 1
    sampling: Sampling
    evidence: Sampling = "" if at_month_end else _evidence(output, source, lead_s)
    if output.step == DAY and not _has_scattered_hours(output):
        # A river that answers a day late looks the same, so daily values stay means.
        if evidence != "instant":
            return "mean", []
        sampling, evidence = "mean", ""
    elif (monthly and output.at_month_edges) or (output.step and not output.is_daily):
        sampling = evidence or "mean"
    else:
        sampling = evidence or "instant"
    if sampling == "instant":
        rule = Message("spot gaugings, and only their steps are scored")
    elif monthly:
        rule = Message("the means of their months")
    else:
        rule = Message("the means of the steps that they start")
    notice = Notice(
        "sampling_assumed",
        "The values of {station}, about {spacing} apart, are taken as {rule}. If that is wrong, so is the "
        "time: set the station's sampling to say whether they are spot gaugings or means.",
        rule=rule,
        **names,
    )
    return sampling, [notice]


def _day_of_month(second: np.int64) -> int:
    return int(second.astype("datetime64[s]").item().day)


def _has_scattered_hours(output: Readings) -> bool:
    return output.day_start_s is None and len(np.unique(output.seconds % DAY_S)) > 4


def _evidence(output: Readings, source: Readings, lead_s: int) -> Sampling:
    """A gauging cannot answer rain that falls after its stamp, but the mean of the step that follows does.

    The log of the output is regressed on the input in the step after each stamp and in four windows before
    it, on the reading before, and on the season. The result is empty where that settles nothing.
    """
    step = DAY if source.is_daily else HOUR
    track = Track.gather(Grid(step), source.starts, source.values, total=False)
    span = round(output.spacing_days / step.days)
    stamps = output.starts if source.is_daily else output.seconds - lead_s
    at = track.grid.number(stamps) - track.numbers[0]
    inside = (at >= 8 * span) & (at + span <= np.ptp(track.numbers))
    inside[0] = False
    if span < 2 or inside.sum() < LEAST_READINGS or not np.ptp(output.values):
        return ""
    height = output.values - output.values.min()
    flow = np.log(height + 0.1 * height.mean())
    # The first step after the stamp is skipped, because a rain gauge's day often starts some hours early.
    edges = [1 - 8 * span, 1 - 4 * span, 1 - 2 * span, 1 - span, 1, 2 if span > 3 else 1, span]
    *earlier, second_last, last, _skipped, after = _window_sums(track, at[inside], edges)
    season = 2 * np.pi * output.seconds[inside] / (365.25 * DAY_S)
    others = [*earlier, np.roll(flow, 1)[inside], np.sin(season), np.cos(season), np.ones(len(season))]
    effects, errors = _regression(np.column_stack([after, last, second_last, *others]), flow[inside])
    if effects[0] > CLEAR_ERRORS * errors[0] and effects[0] > MEAN_EFFECT * effects[1]:
        return "mean"
    if effects[0] + 2 * errors[0] < INSTANT_EFFECT * effects[1] and effects[1] > effects[2]:
        return "instant"
    return ""


def _window_sums(track: Track, at: Seconds, edges: list[int]) -> Floats:
    """Return the input between successive `edges`, in steps from each of `at`. A gap takes the mean."""
    values = track.on(track.grid, int(track.numbers[0]), int(np.ptp(track.numbers)) + 1)[0]
    running = np.concatenate([[0.0], np.cumsum(np.nan_to_num(values - track.values.mean()))])
    return np.diff(running[at + np.array(edges)[:, None]], axis=0) / (track.values.std() or 1.0)


def _regression(columns: Floats, target: Floats) -> tuple[Floats, Floats]:
    """Return the coefficients of ordinary least squares, and their standard errors."""
    inverse = np.linalg.pinv(columns.T @ columns)
    coefficients = inverse @ (columns.T @ target)
    variance = np.sum((target - columns @ coefficients) ** 2) / (len(target) - columns.shape[1])
    return coefficients, np.sqrt(np.abs(np.diag(inverse)) * variance)

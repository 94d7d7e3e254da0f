"""A rain forecast, whether typed, in a file or in a series, as depths on a run's steps."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from hydrodash.analysis.prediction.outlook import MOST_DAYS, Forecaster
from hydrodash.core.arrays import Floats
from hydrodash.messages import N_, InputError, Message, Notice
from hydrodash.records.reading import read_file
from hydrodash.records.steps import step_of
from hydrodash.records.units import KIND_LABELS, is_total, mm_per_step

_DAY = pd.Timedelta(days=1)


def typed_depths(text: str) -> list[float]:
    """Read millimetres for each day, set apart by spaces, semicolons or commas.

    One comma may be a decimal mark.
    """
    parts = [part for part in re.split(r"[\s;]+", re.sub(r",(\s|$)", " ", text)) if part]
    if len(parts) == 1 and (parts[0].count(",") > 1 or "." in parts[0]):
        parts = parts[0].split(",")
    depths = []
    for part in parts:
        try:
            depths.append(float(part.replace(",", ".")))
        except ValueError:
            raise InputError("“{text}” in the rain forecast is not a number.", text=part[:40]) from None
    return depths


def daily_forecast(depths_mm: Sequence[float], start: pd.Timestamp) -> pd.Series:
    """Date the depths, one for each day from the day of `start`."""
    return pd.Series(
        depths_mm, pd.date_range(start.normalize(), periods=len(depths_mm), freq="D"), dtype=float
    )


def read_forecast(name: str, content: bytes) -> tuple[pd.Series, list[Notice]]:
    """Read the one series of rain in a file, in mm a step, and what the reader noticed."""
    reading = read_file(name, content)
    found = [series for series in reading.series if series.kind == "rain"]
    found = found or [series for series in reading.series if series.kind is None and not series.unrelated]
    if len(found) != 1:
        raise InputError(
            "A forecast file needs one series of the kind “{kind}”, and {file} has: {names}.",
            kind=Message(KIND_LABELS["rain"]),
            file=name,
            names=[series.name for series in reading.series][:10],
        )
    rain, unit = found[0].values, found[0].unit or "mm"
    step = step_of(rain)
    per_unit = mm_per_step(unit, None, 1.0 if is_total("rain", unit) or step is None else step.days)
    if per_unit is None:
        raise InputError("“{unit}” is not a unit of rain.", unit=unit)
    return rain * per_unit, list(reading.notices)


def checked_depths(depths_mm: Floats) -> Floats:
    if not depths_mm.size:
        raise InputError("The rain forecast is empty.")
    if not np.isfinite(depths_mm).all():
        raise InputError("The rain forecast has missing values. Write 0 for a dry step.")
    if (depths_mm < 0).any():
        raise InputError("The rain forecast has a negative value, {value}.", value=float(depths_mm.min()))
    return depths_mm


def on_steps(rain: pd.Series, forecaster: Forecaster, start_step: int) -> tuple[Floats, list[Notice]]:
    """Return the depth in each step from the start that the forecast covers.

    What comes earlier is left out.
    """
    record = forecaster.record
    step_days, edges = record.result.step_days, record.times_from(start_step, record.steps_in(MOST_DAYS) + 1)
    rain = rain.loc[: rain.last_valid_index()] if rain.notna().any() else rain[:0]
    checked_depths(np.zeros(len(rain)))
    index = forecaster.without_zone(pd.DatetimeIndex(rain.index))
    step = step_of(pd.DatetimeIndex(rain.index))
    if step is None and len(rain) > 1:
        raise InputError(
            "The rain forecast has no regular step. Give a value for every step, with 0 for a dry one."
        )
    length = pd.Timedelta(days=step.days if step else max(step_days, 1.0)).round("s")
    if length >= _DAY:
        index = index.normalize()
        edges = edges.normalize() if step_days >= 1 else edges
    ends = index + (pd.DateOffset(months=step.months) if step and step.months else length)
    if index[0] > edges[0] or ends[-1] < edges[1]:
        raise InputError(
            "The rain forecast runs from {first} to {last}, but the outlook starts on {start}. It must cover "
            "that day: move the start, or bring the rain record up to date.",
            first=index[0],
            last=index[-1],
            start=edges[0],
        )
    ahead = ends > edges[0]
    depths_mm, index, ends = rain.to_numpy(dtype=float)[ahead], index[ahead], ends[ahead]
    checked_depths(np.where(np.r_[True, index[1:] == ends[:-1]], depths_mm, np.nan))
    seconds = [
        (times - edges[0]).total_seconds() for times in (edges[edges <= ends[-1]], index[:1].append(ends))
    ]
    fallen_mm = np.interp(seconds[0], seconds[1], np.r_[0.0, np.cumsum(depths_mm)])
    notices = []
    if step and step.days > 1.01 * step_days:
        text = N_(
            "The rain forecast has a step of {step}, and is spread evenly over it. That flattens the peaks."
        )
        notices.append(Notice("spread", text, step=step.label))
    elif step and step.days < 0.99 * step_days:
        text = N_("The rain forecast has a step of {step}, and is summed to the fit's step.")
        notices.append(Notice("aggregated", text, step=step.label))
    return np.maximum(np.diff(fallen_mm), 0.0), notices

"""Cutting a record into warm-up, calibration and validation."""

import datetime as dt
import math

import numpy as np
import pandas as pd

from hydrodash.analysis.request.settings import Settings
from hydrodash.core.arrays import Floats, Mask
from hydrodash.messages import Days, InputError, Notice

WARMUP, CALIBRATION, VALIDATION, UNUSED = range(4)
USUAL_WARMUP_DAYS = 365.0
LEAST_CALIBRATION_STEPS = 30
SEASONAL_STRETCHES = 4
SEASONAL_CONTRAST = 2.0  # A stretch this much wetter or drier than the rest is a season of its own.
LEAST_SEASONAL_DAYS = 240  # A shorter record has only one season to score.


def choose_warmup_days(asked: float | None, steps: int, step_days: float, notices: list[Notice]) -> float:
    if asked is not None:
        return asked
    if steps * step_days >= 3 * USUAL_WARMUP_DAYS:
        return USUAL_WARMUP_DAYS
    days = steps // 4 * step_days
    notices.append(
        Notice(
            "short_warmup", "The record is short, so the warm-up is {days} and not a year.", days=Days(days)
        )
    )
    return days


def parse_period(text: str) -> tuple[dt.date, dt.date]:
    """Read the first and last day of a period that is written START/END."""
    try:
        first, last = (dt.date.fromisoformat(part.strip()) for part in text.split("/"))
    except ValueError:
        raise InputError(
            "“{text}” is not a period. Write its first and last day, as in 2001-01-01/2010-12-31.", text=text
        ) from None
    if last < first:
        raise InputError("The period {text} ends before it starts.", text=text)
    return first, last


def check_periods(settings: Settings) -> None:
    periods = [parse_period(text) for text in (settings.calibration, settings.validation) if text is not None]
    if periods and settings.split != Settings().split and (settings.split < 1 or settings.validation):
        raise InputError("Give the periods by date or by a split, not both.")
    if len(periods) == 2 and max(first for first, _ in periods) <= min(last for _, last in periods):
        raise InputError(
            "The calibration period, {calibration}, overlaps the validation period, {validation}.",
            calibration=settings.calibration,
            validation=settings.validation,
        )


def assign_periods(
    time: pd.DatetimeIndex,
    step_days: float,
    usable: Mask,
    water: Floats,
    settings: Settings,
    warmup_days: float,
    notices: list[Notice],
) -> np.ndarray:
    """Return the period of each step.

    Only the input `water` steers it, so no flow value can leak into a fit.
    """
    warmup_steps = math.ceil(warmup_days / step_days - 1e-6)
    if settings.calibration or settings.validation:
        return _by_date(time, usable, warmup_steps, settings, notices)
    period = split_periods(usable, warmup_steps, settings.split)
    if settings.split == Settings().split and _validates_one_season(period, usable, water, step_days):
        for stretch in np.array_split(np.flatnonzero(usable & (period != WARMUP)), SEASONAL_STRETCHES):
            period[stretch[0] :] = CALIBRATION
            period[stretch[int(settings.split * stretch.size)] :] = VALIDATION
        notices.append(
            Notice(
                "seasonal_validation",
                "The end of this short record lies in one season, so the fit is validated on {count} "
                "stretches spread over it.",
                count=SEASONAL_STRETCHES,
            )
        )
    return period


def split_periods(usable: Mask, warmup_steps: int, split: float) -> np.ndarray:
    """Return the period of each step.

    The split is by time, or by usable steps where gaps would starve one side.
    """
    steps = np.flatnonzero(usable[warmup_steps:]) + warmup_steps
    boundary = warmup_steps + math.floor(split * (usable.size - warmup_steps) + 1e-9)
    before = int(np.searchsorted(steps, boundary))
    if before < split * steps.size / 2 or steps.size - before < (1 - split) * steps.size / 2:
        before = int(split * steps.size)
        boundary = int(steps[before])
    if before < LEAST_CALIBRATION_STEPS:
        raise InputError(
            "The record is too short. The two series span {steps:,} steps together; after "
            "{warmup:,} of warm-up, "
            "the gaps and the validation period, {left:,} are left to calibrate on, and {least} are needed.",
            steps=usable.size,
            warmup=warmup_steps,
            left=before,
            least=LEAST_CALIBRATION_STEPS,
        )
    period = np.full(usable.size, CALIBRATION, dtype=np.int8)
    period[:warmup_steps] = WARMUP
    period[boundary:] = VALIDATION
    return period


def _validates_one_season(period: np.ndarray, usable: Mask, water: Floats, step_days: float) -> bool:
    held_back, fitted = (usable & (period == each) for each in (VALIDATION, CALIBRATION))
    days = np.count_nonzero(period == VALIDATION) * step_days
    if not (held_back.any() and days < 0.75 * USUAL_WARMUP_DAYS):
        return False
    if period.size * step_days < LEAST_SEASONAL_DAYS or fitted.sum() < 2 * LEAST_CALIBRATION_STEPS:
        return False
    drier, wetter = sorted([water[held_back].mean(), water[fitted].mean()])
    return bool(wetter > SEASONAL_CONTRAST * drier)


def _by_date(
    time: pd.DatetimeIndex, usable: Mask, warmup_steps: int, settings: Settings, notices: list[Notice]
) -> np.ndarray:
    """Assign periods by their dates. One that is not given takes what the other leaves."""
    days = time.tz_localize(None).to_numpy().astype("datetime64[D]")
    warm = np.arange(days.size) >= warmup_steps

    def within(text: str, least_steps: int) -> Mask:
        first, last = map(np.datetime64, parse_period(text))
        inside = (first <= days) & (days <= last)
        if (count := np.count_nonzero(inside & warm & usable)) < least_steps:
            raise InputError(
                "The period {period} has {count:,} steps that can be scored, and {least} are needed. "
                "After the warm-up, the two records run together from {first} to {last}.",
                period=text,
                count=count,
                least=least_steps,
                first=days[min(warmup_steps, days.size - 1)].item(),
                last=days[-1].item(),
            )
        if (inside & ~warm).any():
            notices.append(
                Notice(
                    "period_in_warmup",
                    "The period {period} starts in the warm-up, so it is scored from {first}.",
                    period=text,
                    first=days[warmup_steps].item(),
                )
            )
        return inside & warm

    validation = within(settings.validation, 2) if settings.validation else np.zeros(days.size, bool)
    if settings.calibration:
        calibration = within(settings.calibration, LEAST_CALIBRATION_STEPS)
    elif np.count_nonzero(usable & (calibration := warm & ~validation)) < LEAST_CALIBRATION_STEPS:
        raise InputError(
            "The validation period, {period}, leaves too little to calibrate on.", period=settings.validation
        )
    if not settings.validation and settings.split < 1:
        begun = np.cumsum(calibration) > 0
        for validation in (begun & ~calibration, warm & ~begun):  # What follows serves best.
            if np.count_nonzero(validation & usable) >= LEAST_CALIBRATION_STEPS:
                break
        else:
            validation = np.zeros(days.size, bool)
    period = np.full(days.size, UNUSED, dtype=np.int8)
    period[: np.argmax(calibration | validation)] = WARMUP
    period[calibration], period[validation] = CALIBRATION, VALIDATION
    return period

"""Cutting a record into warm-up, calibration and validation."""

import math

import numpy as np

from hydrodash.core.arrays import Mask
from hydrodash.messages import Days, InputError, Notice

WARMUP, CALIBRATION, VALIDATION = range(3)
USUAL_WARMUP_DAYS = 365.0
LEAST_CALIBRATION_STEPS = 30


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


def split_periods(usable: Mask, warmup_steps: int, split: float) -> np.ndarray:
    """The period of each step. The split is by time, or by usable steps where gaps would starve one side."""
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

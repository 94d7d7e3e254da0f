"""Checks of rain that a fit was not calibrated on."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from hydrodash.analysis.fitting.periods import CALIBRATION
from hydrodash.analysis.results.result import Result
from hydrodash.core.arrays import Floats
from hydrodash.messages import N_, Days, InputError, Notice, format_unit
from hydrodash.records.steps import step_of

FAR_BEYOND = 1.5  # times the wettest spell of the calibration
SPELL_DAYS = (1, 3, 30)
OTHER_UNIT_FACTOR = 4.0
LEAST_DAYS_FOR_A_MEAN = 180


def require_step(rain: pd.Series, result: Result, own: pd.Series) -> None:
    """Refuse rain whose step is neither the fit's nor that of its `own` rain."""
    step = step_of(pd.DatetimeIndex(rain.index))
    if step is None or np.isclose(step.days, result.step_days) or step == step_of(own):
        return
    steps = {"given": step.label, "step": Days(result.step_days)}
    if step.days < result.step_days:
        raise InputError(
            "The rain has a step of {given}, and the fit has one of {step}. Sum it to the fit's step first.",
            **steps,
        )
    raise InputError(
        "The rain has a step of {given}, which is too coarse for a fit with a step of {step}.", **steps
    )


def range_notices(rain: Floats, time: pd.DatetimeIndex, result: Result) -> Iterator[Notice]:
    """Warn of input that is far from the calibration's. It is on the fit's step, and NaN is missing."""
    series = result.arrays
    among = (series.period == CALIBRATION) & np.isfinite(series.input)
    own, known = series.input[among], np.isfinite(rain)
    if known.sum() * result.step_days >= LEAST_DAYS_FOR_A_MEAN:
        monthly = pd.Series(own).groupby(pd.DatetimeIndex(series.time[among]).month).mean()
        usual = float(monthly.reindex(time.month[known]).fillna(own.mean()).mean())
        ratio = float(rain[known].mean()) / max(usual, 0.25 * own.mean())
        if ratio > OTHER_UNIT_FACTOR or rain[known].mean() * OTHER_UNIT_FACTOR < usual >= 0.25 * own.mean():
            yield Notice(
                "other_unit",
                "This input averages {mean} a step, against {usual} in the same months of the calibration. "
                "Check that its unit is {unit}.",
                mean=float(rain[known].mean()),
                usual=usual,
                unit=format_unit(result.input_unit),
            )
            return
    for steps in sorted({1, *(max(1, round(days / result.step_days)) for days in SPELL_DAYS)}):
        given, most = (_wettest(values, steps) for values in (rain, own))
        if given > FAR_BEYOND * most > 0:
            yield Notice(
                "beyond_calibration",
                "The wettest {time} of this input is {ratio:.1f} times the wettest of the calibration, so "
                "the flow from it is an extrapolation. Check that its unit is {unit}.",
                time=Days(steps * result.step_days),
                ratio=given / most,
                unit=format_unit(result.input_unit),
            )
            return


def _wettest(values: Floats, steps: int) -> float:
    totals = np.r_[0.0, np.nancumsum(values)]
    steps = min(steps, values.size)
    return float((totals[steps:] - totals[:-steps]).max())


def missing_notices(missing: int) -> list[Notice]:
    if not missing:
        return []
    text = N_(
        "Steps without input, for which a usual value stands in: {count:,}. The flow is less sure after them."
    )
    return [Notice("filled_input", text, count=missing)]

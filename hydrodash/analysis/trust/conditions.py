"""How the model-free response differs between dry and wet ground, and between light and heavy rain."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from hydrodash.analysis.results.result import Result
from hydrodash.analysis.trust.response_time import model_free_curves
from hydrodash.core.response.crest import Curve
from hydrodash.messages import InputError

Condition = Literal["ground", "rain"]


@dataclass(frozen=True)
class Contrast:
    """Two responses, in the output's unit for each millimetre of rain."""

    boundary: float  # The output on the step before, or the step's rain, that divides the rain into halves.
    lower: Curve  # On dry ground, or after light rain.
    upper: Curve


def contrast(result: Result, condition: Condition) -> Contrast:
    """Contrast two classes that each hold half of the rain.

    The output on the step before stands for the ground's wetness.
    """
    if result.input_kind != "rain":
        raise InputError("This needs a rain gauge as the input.")
    series = result.arrays
    rain_mm, output = np.nan_to_num(series.input), np.where(series.scored, series.observed, np.nan)
    before = np.roll(np.where(np.isfinite(series.observed), series.observed, series.simulated), 1)
    measure = before if condition == "ground" else rain_mm
    boundary = float(np.quantile(measure, 0.5, weights=rain_mm * series.scored, method="inverted_cdf"))
    classes = [rain_mm * (measure <= boundary), rain_mm * (measure > boundary)]
    fitted = series.response_curve
    crest_end_days = Curve(*fitted).crest_end_days if fitted.size else result.travel_time_days.median or 0.0
    curves = model_free_curves(classes, output, result.step_days, crest_end_days)
    if curves is None or not all(curve.shares.max() > 0 for curve in curves):
        raise InputError("The record has too few unbroken stretches to show the response without a model.")
    return Contrast(boundary, *curves)

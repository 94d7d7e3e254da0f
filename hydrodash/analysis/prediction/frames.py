"""The DataFrames that a result's methods give. What is doubtful is also raised as a Python warning."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from hydrodash.analysis.prediction.drift import drift_of, drift_words
from hydrodash.analysis.prediction.forecast_rain import checked_depths, on_steps
from hydrodash.analysis.prediction.outlook import Forecaster, Moment
from hydrodash.analysis.prediction.rain_checks import require_step
from hydrodash.analysis.prediction.record import FittedModel
from hydrodash.analysis.prediction.simulation import fill_record, simulate_rain, simulate_record
from hydrodash.analysis.results.result import Result
from hydrodash.messages import InputError, Notice
from hydrodash.records.containers import by_time, gauges_in
from hydrodash.records.project import Kind


def annotated(frame: pd.DataFrame, notices: Sequence[Notice], depth: int = 3, **facts: Any) -> pd.DataFrame:
    """Return the frame with the facts and the notices in its `attrs`.

    The user's call is `depth` frames up.
    """
    for notice in notices:
        warnings.warn(str(notice), stacklevel=depth + 1)
    frame.attrs = facts | {"warnings": [notice.to_dict() for notice in notices]}
    return frame


def simulated(result: Result, rain: Any, weather: Mapping[Kind, Any]) -> pd.DataFrame:
    model = FittedModel(result)
    given = {kind: by_time(values, kind) for kind, values in weather.items() if values is not None}
    if rain is None and not given:
        table = simulate_record(model)
    else:
        own = {station.id: model.record.project.series[station.id] for station in model.record.inputs}
        gauges = [by_time(gauge, "rain") for gauge in gauges_in(own if rain is None else rain)]
        table = simulate_rain(model, gauges, given)
    return annotated(table.frame, table.notices, unit=result.output_unit, synthetic=result.synthetic)


def filled(result: Result) -> pd.DataFrame:
    table = fill_record(FittedModel(result))
    return annotated(table.frame, table.notices, unit=result.output_unit, synthetic=result.synthetic)


def drift(result: Result) -> pd.DataFrame:
    found = drift_of(FittedModel(result))
    facts: dict[str, Any] = {"wet_months": found.wet_months, "finding": drift_words(found)}
    return annotated(found.table, [], unit=result.output_unit, synthetic=result.synthetic, **facts)


def outlook(result: Result, start: Moment | None, days: float, rain: Any) -> pd.DataFrame:
    forecaster, depths_mm, notices = Forecaster(FittedModel(result)), None, list[Notice]()
    if isinstance(rain, list | tuple | np.ndarray):
        try:
            depths_mm = np.array(rain, dtype=float).ravel()
        except (ValueError, TypeError):
            raise InputError("{role} has a value that is not a number.", role="rain") from None
        checked_depths(depths_mm)
    elif rain is not None:
        series, record = by_time(rain, "rain"), forecaster.record
        require_step(series, result, record.project.series[result.input])
        depths_mm, notices = on_steps(series, forecaster, forecaster.start_step(start))
    found = forecaster.outlook(start, days, depths_mm)
    return annotated(found.members, [*notices, *found.notices], unit=found.unit, synthetic=found.synthetic)

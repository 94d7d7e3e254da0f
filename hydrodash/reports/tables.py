"""Results as flat rows, with names that are the same in every language."""

from typing import Any

import numpy as np
import pandas as pd

from hydrodash.analysis.request.settings import TRANSFER
from hydrodash.analysis.results.measures import Interval, ResponseTime
from hydrodash.analysis.results.result import Result

Row = dict[str, Any]


def interval_of(result: Result, statistic: str = "median") -> Interval | None:
    """Return the interval of a travel-time statistic, once the uncertainty is known."""
    return result.uncertainty.travel_time_days.get(statistic) if result.uncertainty else None


def parameter_interval(result: Result, name: str) -> Interval | None:
    return result.uncertainty.parameters.get(name) if result.uncertainty else None


def _ends(prefix: str, interval: Interval | None, suffix: str = "") -> Row:
    return {f"{prefix}_{end}{suffix}": getattr(interval, end, None) for end in ("low", "high")}


def summary_row(result: Result) -> Row:
    """Return what was found for a pair, how far to trust it, and the main settings."""
    settings, verdict, uncertainty = result.settings, result.verdict, result.uncertainty
    row: Row = {
        "input": result.input,
        "input_name": result.names.get(result.input),
        "other_inputs": "; ".join(result.other_inputs),
        "output": result.output,
        "output_name": result.names.get(result.output),
        "synthetic": result.synthetic,
        "verdict": verdict.rating,
        "travel_time_basis": result.travel_time_basis,
    }
    for statistic, days in result.travel_time_days:
        row[f"{statistic}_days"] = days
        if statistic in ("median", "mean", "peak"):
            row |= _ends(statistic, interval_of(result, statistic), "_days")
    row["fast_share"] = result.shares.get("fast")
    row |= _ends("fast_share", uncertainty.fast_share if uncertainty else None)
    row |= {
        "slow_share": result.shares.get("slow"),
        "base_share": result.shares.get("base"),
        "interval_level": uncertainty.level if uncertainty else None,
        "runoff_ratio": result.runoff_ratio,
        "connectivity": result.connectivity.verdict if result.connectivity else None,
        "connectivity_margin": result.connectivity.margin if result.connectivity else None,
    }
    for period, scores in result.scores:
        for score in ("nse", "kge", "rmse", "n"):
            row[f"{period}_{score}"] = getattr(scores, score, None)
        row[f"{period}_overestimate_percent"] = getattr(scores, "pbias", None)
    parts = ("family", "structure", "loss")
    return row | {
        "output_unit": result.output_unit,
        "at_bound": "; ".join(name for name, estimate in result.parameters.items() if estimate.at_bound),
        "warnings": "; ".join(warning.code for warning in result.warnings),
        "verdict_reasons": " ".join(map(str, verdict.reasons)),
        "model": settings.model,
        **{part: getattr(settings, part) if settings.model == TRANSFER else None for part in parts},
        "optimizer": settings.optimizer,
        "objective": settings.objective,
        "seed": settings.seed,
        "step_days": result.step_days,
        "start": result.start,
        "calibration_start": result.calibration_start,
        "validation_start": result.validation_start,
        "end": result.end,
        "version": result.version,
        **_response_time(result),
    }


def _response_time(result: Result) -> Row:
    time = result.response_time_days or ResponseTime()
    return {
        "response_time_days": time.value,
        "response_time_low_days": time.low,
        "response_time_high_days": time.high,
        "quotable": time.quotable if result.response_time_days else None,
        "share_3_days": time.share_3_days,
        "share_7_days": time.share_7_days,
        "link_strength": time.link_strength,
        "flow_verdict": result.flow_verdict.rating,
    }


def result_row(result: Result) -> Row:
    """Return the summary, then the parameters."""
    row = summary_row(result)
    for name, estimate in result.parameters.items():
        column = f"parameter_{name}"
        row |= {column: estimate.value, f"{column}_unit": estimate.unit}
        row |= _ends(column, parameter_interval(result, name))
    return row


def series_frame(result: Result) -> pd.DataFrame:
    """Extend `Result.to_frame()` with the input, the two paths and which steps were scored."""
    series = result.arrays
    return result.to_frame().assign(
        input=series.input, fast=series.fast, slow=series.slow, scored=np.asarray(series.scored, bool)
    )

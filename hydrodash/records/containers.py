"""Series from the containers that Python programs hold them in: pandas, xarray, Polars or a dict."""

import datetime as dt
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from hydrodash.messages import InputError
from hydrodash.records.steps import utc_seconds
from hydrodash.records.timing.clock_changes import mark_repeated_hour


def gauges_in(container: Any, role: str = "rain") -> list[pd.Series]:
    """Return each series that a container holds, under its own name and with its index as it was given."""
    if hasattr(container, "dims") and hasattr(container, "squeeze"):  # xarray
        container = container.squeeze(drop=True)
        if len(container.dims) > 2:
            raise InputError("{role} is a grid. Pick one cell, or take the catchment's mean.", role=role)
    if not isinstance(container, pd.Series | pd.DataFrame):
        container = _in_pandas(container, role)
    if isinstance(container, pd.Series):
        return [container]
    if _is_time(container.columns) and not _is_time(container.index):
        container = container.T
    if pd.api.types.is_numeric_dtype(container.index):
        dates = [name for name, column in container.items() if not pd.api.types.is_numeric_dtype(column)]
        container = container.set_index(dates[0]) if dates else container
    if container.columns.empty:
        raise _not_timed(role)
    return [column for _name, column in container.items()]


def by_time(container: Any, role: str) -> pd.Series:
    """Return the container's one series, as floats on a sorted index of unique times.

    Errors name its `role`.
    """
    values, *others = gauges_in(container, role)
    if others:
        names = [str(each.name) for each in (values, *others)]
        raise InputError("{role} has several columns: {names}. Pass one.", role=role, names=names[:10])
    index = _times(values.index, role)
    try:
        timed = pd.Series(values.to_numpy(dtype=float, na_value=math.nan), index, name=values.name)
    except (ValueError, TypeError):
        raise InputError("{role} has a value that is not a number.", role=role) from None
    if index.is_monotonic_increasing and index.is_unique:
        return timed
    timed = timed[index.notna()]
    if index.tz is None:
        seconds = utc_seconds(timed.index)
        timed.index += pd.to_timedelta(mark_repeated_hour(seconds) - seconds, unit="s")
    groups = timed.groupby(level=0)
    if (clashes := groups.nunique() > 1).any():
        raise InputError("{role} has two different values for {date}.", role=role, date=clashes.idxmax())
    return groups.first()


def _in_pandas(container: Any, role: str) -> pd.Series | pd.DataFrame:
    if hasattr(container, "to_pandas"):
        try:
            converted = container.to_pandas()
        except ValueError:
            raise _not_timed(role) from None
        if isinstance(converted, pd.Series):
            return converted.rename(getattr(container, "name", converted.name))
        if isinstance(converted, pd.DataFrame):
            return converted
    elif isinstance(container, Mapping) and container:
        several = all(isinstance(each, pd.Series) for each in container.values())
        return pd.DataFrame(container) if several else pd.Series(container)
    raise _not_timed(role)


def _is_time(index: pd.Index) -> bool:
    return isinstance(index, pd.DatetimeIndex | pd.PeriodIndex) or hasattr(index, "to_datetimeindex")


def _times(index: pd.Index, role: str) -> pd.DatetimeIndex:
    if isinstance(index, pd.DatetimeIndex):
        return index
    if isinstance(index, pd.PeriodIndex):
        return index.to_timestamp()
    if pd.api.types.is_numeric_dtype(index):
        raise _not_timed(role)
    try:
        if hasattr(index, "to_datetimeindex"):  # xarray's index for the calendars of climate models
            index = pd.Index([moment.isoformat() for moment in index])
        try:
            return pd.to_datetime(index, format="ISO8601")  # Any other order of day and month is a guess.
        except ValueError:
            return _with_several_offsets(index)
    except (ValueError, TypeError):
        raise _not_timed(role) from None


def _with_several_offsets(index: pd.Index) -> pd.DatetimeIndex:
    """Return the same instants at the smallest of their offsets from UTC, which is standard time."""
    instants = pd.to_datetime(index, format="ISO8601", utc=True)
    offsets = {pd.Timestamp(stamp).utcoffset() for stamp in np.asarray(index)[instants.notna()]}
    if None in offsets:
        raise ValueError("Only some stamps have a zone.")
    return instants.tz_convert(dt.timezone(min(offsets)))


def _not_timed(role: str) -> InputError:
    return InputError("{role} must be a pandas Series indexed by time.", role=role)

"""Checks that point at doubtful stretches of a record. They change nothing."""

import datetime as dt

import numpy as np
import pandas as pd

from hydrodash.messages import Message, Notice
from hydrodash.records.checks import neighbours, own_record
from hydrodash.records.checks.finding import Finding, StationRecord
from hydrodash.records.project import Project, Station
from hydrodash.records.steps import DAY_S, clock_seconds

__all__ = ["Finding", "check_station", "doubt_notices"]

# Doubtful stretches that are shorter than both of these cannot sway a fit. Only the Checks page lists them.
MATERIAL_DAYS = 30
MATERIAL_SHARE = 0.01


def check_station(project: Project, id: str) -> list[Finding]:
    """Return all findings on one station, from its own record and from its neighbours'."""
    record = StationRecord.of(project.stations[id], project.series.get(id))
    if record is None:
        return []
    return [
        *own_record.gaps(record),
        *own_record.screened_out(record.station, project.series[id]),
        *(finding for check in own_record.DOUBTS for finding in check(record)),
        *neighbours.check(project, id),
    ]


def doubt_notices(
    station: Station, series: pd.Series, first: pd.Timestamp, last: pd.Timestamp
) -> list[Notice]:
    """Warn of each kind of doubtful value from `first` to `last`, outside the excluded periods."""
    days = clock_seconds(pd.DatetimeIndex(series.index)) // DAY_S
    in_use = (days >= _day_number(first.date())) & (days <= _day_number(last.date()))
    for start, end in station.excluded:
        in_use &= (days < _day_number(start)) | (days > _day_number(end))
    kept = np.flatnonzero(in_use)
    is_one_stretch = kept.size and kept[-1] - kept[0] < kept.size
    record = StationRecord.of(station, series.iloc[slice(kept[0], kept[-1] + 1) if is_one_stretch else kept])
    if record is None:
        return []
    least_days = min(MATERIAL_DAYS, MATERIAL_SHARE * len(record.values) * record.step_days)
    findings = (finding for check in own_record.DOUBTS for finding in check(record))
    found = [
        each.notice
        for each in findings
        if each.code == "unit_change" or not each.periods or _days_in(each) + record.step_days >= least_days
    ]
    return [
        Notice(
            each.code,
            "{station}: {doubt}",
            station=station.label,
            doubt=Message(each.template, **each.values),
        )
        for each in found
    ]


def _days_in(finding: Finding) -> float:
    return sum((last - first).total_seconds() for first, last in finding.periods) / DAY_S


def _day_number(day: dt.date) -> int:
    return (day - dt.date(1970, 1, 1)).days

"""Checks of records. Each says what it saw and when; none changes a value."""

from hydrodash.records.checks import alone, together
from hydrodash.records.checks.finding import Finding, Record
from hydrodash.records.project import Project

__all__ = ["Finding", "check_station"]


def check_station(project: Project, id: str) -> list[Finding]:
    """All findings on one station, from its own record and from its neighbours'."""
    record = Record.of(project.stations[id], project.series.get(id))
    if record is None:
        return []
    return [
        *(finding for check in alone.CHECKS for finding in check(record)),
        *together.check(project, id),
    ]

"""Notes that go with results wherever they are shown."""

import datetime as dt
from collections.abc import Sequence

from hydrodash.analysis.results.result import Result
from hydrodash.messages import N_, _, fill
from hydrodash.records.project import Project

SIGNAL_NOTE = N_(
    "Travel time is the time that the flow signal takes. It is not the age of the water, "
    "which can stay in the ground for years."
)
LINK_NOTE = N_(
    "Neighbouring rivers rise together. A time between two flow gauges holds only if one flows to the other."
)
SYNTHETIC_NOTE = N_("Synthetic data: these results show the method and say nothing about real rivers.")


def credits(project: Project, results: Sequence[Result]) -> list[str]:
    """Return the project's credit, then the source of each real record used."""
    used = {id for result in results for id in (result.input, result.output, *result.other_inputs)}
    by_source: dict[str, list[str]] = {}
    for station in project.stations.values():
        if station.source and station.id in used and not project.synthetic:
            by_source.setdefault(station.source, []).append(station.label)
    lines = [_(project.credit)] if project.credit else []
    lines += [f"{source}: {', '.join(names)}." for source, names in by_source.items()]
    return lines or [_("The project names no source for its data.")]


def made_with(results: Sequence[Result]) -> str:
    versions = sorted({result.version for result in results})
    return fill(
        _("Calculated with Hydrodash {version}. Made on {date}."), version=versions, date=dt.date.today()
    )

"""Which run speaks for a pair, and whether it still matches the project."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from hydrodash.analysis.request.settings import Request
from hydrodash.messages import N_, Message
from hydrodash.store.contents import Contents
from hydrodash.store.run_record import Run, fitted_stations, is_older
from hydrodash.version import VERSION

Reason = Literal["data", "station", "version"]
REASONS: dict[Reason, str] = {
    "data": N_("the records have changed"),
    "station": N_("a station has been changed"),
    "version": N_("it comes from an earlier version of Hydrodash"),
}


@dataclass(frozen=True)
class Current:
    """What a project knows of one pair, or of one river's weighted gauges."""

    request: Request  # that `run` and `job` answer
    run: Run | None  # the done run to show
    outdated: tuple[Reason, ...] = ()  # why `run` no longer matches the project; empty if it does
    job: Run | None = None  # a newer attempt at `request` that is queued, running or has failed

    @property
    def adopted(self) -> bool:
        return self.run is not None and self.run.adopted


def outdated_message(reasons: Iterable[Reason]) -> Message:
    """Write one sentence that says why a result is outdated."""
    return Message("This result is outdated: {reasons}.", reasons=[Message(REASONS[key]) for key in reasons])


def why_outdated(run: Run, today: Contents) -> tuple[Reason, ...]:
    """List why a run is outdated. `today` is the snapshot that its request would take now."""
    then, now = fitted_stations(run.snapshot), fitted_stations(today)
    own = {run.input, run.output, *run.request.other_inputs}
    found: dict[Reason, bool] = {
        "data": run.snapshot["series"] != today["series"],
        "station": any(then.get(id) != now.get(id) for id in own | (then.keys() & now.keys())),
        "version": is_older(run.version, VERSION),
    }
    return tuple(reason for reason, holds in found.items() if holds)


def choose(runs: Sequence[Run], outdated: Mapping[str, tuple[Reason, ...]]) -> Current | None:
    """Choose the adopted one of a pair's runs, else the most up to date. They come newest first."""
    done = [run for run in runs if run.status == "done"]
    run = min(done, key=lambda run: (not run.adopted, _distance(outdated[run.id])), default=None)
    if run and not outdated[run.id]:
        return Current(run.request, run)

    def is_attempt(job: Run) -> bool:
        if job.active:  # one that was queued before an upgrade is done by the new version
            return _distance(outdated[job.id]) <= 1
        return job.status == "failed" and _distance(outdated[job.id]) <= (0 if run else 1)

    job = min(filter(is_attempt, runs), key=lambda job: not job.active, default=None)
    if run:
        return Current(run.request, run, outdated[run.id], job)
    return Current(job.request, None, (), job) if job else None


def _distance(reasons: tuple[Reason, ...]) -> int:
    """A result on today's records comes before one on other records, whatever its version."""
    return 0 if not reasons else 1 if reasons == ("version",) else 2

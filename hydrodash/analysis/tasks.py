"""The kinds of background job. A calibration stands alone; every other kind follows one."""

import pkgutil
from collections.abc import Callable
from typing import Any

from hydrodash.analysis.request.settings import Request
from hydrodash.analysis.results.result import Result
from hydrodash.analysis.results.schema import Outcome
from hydrodash.core.progress import Progress
from hydrodash.records.project import Project

CALIBRATION = "calibration"

# Takes the records and result of a finished calibration, and the job's own JSON options.
FollowUp = Callable[[Project, Result, dict[str, Any], Progress], Outcome]

FOLLOW_UPS = {
    "uncertainty": "hydrodash.analysis.trust.uncertainty:task",
    "connectivity": "hydrodash.analysis.trust.connectivity:task",
    "stability": "hydrodash.analysis.trust.stability:task",
    "surface": "hydrodash.analysis.trust.surface:task",
}


def execute(
    kind: str, request: dict[str, Any], project: Project, parent: Outcome | None, progress: Progress
) -> Outcome:
    """Do one job. `request` is a dumped Request for a calibration, else the follow-up's options."""
    if parent is None:
        from hydrodash.analysis.fitting.calibration import calibrate_pair

        return calibrate_pair(project, Request.model_validate(request), progress).to_outcome()
    follow_up: FollowUp = pkgutil.resolve_name(FOLLOW_UPS[kind])
    return follow_up(project, Result.from_outcome(parent), request, progress)

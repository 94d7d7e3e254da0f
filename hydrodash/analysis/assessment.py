"""A calibration and the slower tests of it in one go, for callers that have no queue."""

import pandas as pd

from hydrodash.analysis.calibration import calibrate_prepared
from hydrodash.analysis.connectivity import assess_connectivity
from hydrodash.analysis.pair import prepare_pair
from hydrodash.analysis.replay import Replay
from hydrodash.analysis.result import Result
from hydrodash.analysis.settings import Request
from hydrodash.analysis.uncertainty import estimate_uncertainty
from hydrodash.core.progress import Progress, no_progress, part_of
from hydrodash.records.project import Project


def assess_pair(
    project: Project,
    request: Request,
    *,
    intervals: bool = False,
    connectivity: bool = False,
    weights: pd.Series | None = None,
    progress: Progress = no_progress,
) -> Result:
    parts = 1 + intervals + connectivity
    pair = prepare_pair(project, request, weights)
    result = calibrate_prepared(pair, part_of(progress, 0, parts))
    if intervals:
        uncertainty, _arrays = estimate_uncertainty(
            Replay(project, result, pair), part_of(progress, 1, parts)
        )
        result = result.model_copy(update={"uncertainty": uncertainty})
    if connectivity:
        found = assess_connectivity(pair, part_of(progress, parts - 1, parts))
        result = result.model_copy(update={"connectivity": found})
    return result

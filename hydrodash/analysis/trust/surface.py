"""The response surface: the objective on a grid over two parameters, with the others held."""

from typing import Any

import numpy as np

from hydrodash.analysis.fitting.replay import Replay
from hydrodash.analysis.results.result import Result
from hydrodash.analysis.results.schema import Outcome
from hydrodash.core.arrays import Floats
from hydrodash.core.fitting.space import Space, position
from hydrodash.core.parameters import Parameter
from hydrodash.core.progress import Progress
from hydrodash.messages import InputError
from hydrodash.records.project import Project

POINTS = 31
REACH = 0.2  # of the range, on each side of the optimum


def task(project: Project, result: Result, options: dict[str, Any], progress: Progress) -> Outcome:
    """Map the objective over the two parameters that the options `x` and `y` name.

    The array `objective` has a row for each y.
    """
    replay = Replay(project, result)
    known = {
        parameter.name: parameter for parameter in replay.setup.parameters if parameter.low < parameter.high
    }
    x, y = options.get("x"), options.get("y")
    if x == y or x not in known or y not in known:
        raise InputError("Choose two different parameters from: {names}.", names=list(known))
    xs, ys = _axis(replay, known[x]), _axis(replay, known[y])
    fit = replay.setup.fit()
    grid = np.empty((POINTS, POINTS))
    with np.errstate(all="ignore"):
        for row, y_value in enumerate(ys):
            progress(row / POINTS)
            for column, x_value in enumerate(xs):
                trial = fit.objective.trial(
                    fit.target, fit.simulated(replay.values | {x: x_value, y: y_value})
                )
                grid[row, column] = (
                    fit.objective.to_score(trial.value) if np.isfinite(trial.value) else np.nan
                )
    summary = {
        "x": x,
        "y": y,
        "x_log": known[x].log,
        "y_log": known[y].log,
        "objective": fit.objective.name,
        "higher_is_better": fit.objective.to_score(0.0) > fit.objective.to_score(1.0),
    }
    return Outcome(summary, {"x": xs, "y": ys, "objective": grid})


def _axis(replay: Replay, parameter: Parameter) -> Floats:
    value = replay.values[parameter.name]
    if parameter in replay.setup.parameters[len(replay.setup.model.parameters) :]:
        # The bounds of a gain or the base are far wider than any sensible value.
        spread = float(np.std(replay.pair.observed[replay.pair.calibrated]))
        gains = [replay.values[name] for name in replay.setup.model.gain_names]
        reach = (
            (value or max(gains) or 1.0) if parameter.name in replay.setup.model.gain_names else spread / 2
        )
        return np.linspace(max(value - reach, parameter.low), min(value + reach, parameter.high), POINTS)
    centre, space = position(parameter, value), Space([parameter])
    shares = np.linspace(max(centre - REACH, 0), min(centre + REACH, 1), POINTS)
    return np.array([space.values(np.array([share]))[parameter.name] for share in shares])

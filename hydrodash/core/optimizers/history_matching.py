"""History matching: waves of runs rule out the parameters that cannot match a few observed values."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hydrodash.core.arrays import Floats
from hydrodash.core.optimizers.ei import CANDIDATES, MisfitModel, improve
from hydrodash.core.optimizers.emulator import Emulator, first_runs
from hydrodash.core.optimizers.sampling import latin_hypercube, scatter_around, spread_out
from hydrodash.core.optimizers.search import Optimizer, Option, Options, Search, Trial
from hydrodash.messages import N_, InputError

Steps = NDArray[np.intp]

_RUNS_PER_PARAMETER = 10  # in the first design, and at most in each wave
_LAST_RUNS_PER_PARAMETER = 5
_MOST_TIME_POINTS = 30
_SIMILAR_SHARE = 0.05  # of the steps: those nearest a time point in observed value give its model error
_POINTS_KEPT = 300  # of the plausible set


def choose_time_points(observed: Floats, ensemble: Floats, count: int) -> Steps:
    """Return the highest peak, then a step from each class of the observed values, from high to low.

    In a class it is the step where the runs differ most in ways that the earlier choices do not show.
    """
    ranked = np.argsort(-observed, kind="stable")
    count = min(count, len(observed))
    classes = [ranked[:1], *(np.array_split(ranked[1:], count - 1) if count > 1 else [])]
    unexplained = ensemble - ensemble.mean(axis=0)
    chosen = []
    for steps in classes:
        chosen.append(steps[np.square(unexplained[:, steps]).sum(axis=0).argmax()])
        pattern = unexplained[:, chosen[-1]].copy()
        if pattern.any():
            unexplained -= np.outer(pattern, pattern @ unexplained / (pattern @ pattern))
    return np.sort(chosen)


class _Match:
    """The runs so far, and an emulator of the output at each time point."""

    def __init__(self, size: int, observed: Floats, steps: Steps, options: Options) -> None:
        self.runs = MisfitModel(size)
        self.target = observed[steps]
        self._observed = observed
        self._steps = steps
        self._options = options
        self._outputs: list[Floats] = []  # of each run at the time points; NaN for a rejected trial
        self._nearest = np.full(len(observed), np.inf)  # residuals of the run nearest the whole series
        self._emulators = [Emulator(size) for _ in steps]
        similar = max(1, round(_SIMILAR_SHARE * len(observed)))
        self._similar = [np.argsort(np.abs(observed - value))[:similar] for value in self.target]

    def add(self, point: Floats, trial: Trial) -> None:
        self.runs.add(point, trial)
        if trial.simulated is None:
            self._outputs.append(np.full(len(self._steps), np.nan))
            return
        self._outputs.append(trial.simulated[self._steps])
        self._nearest = min(self._nearest, trial.simulated - self._observed, key=np.linalg.norm)

    def refit(self) -> None:
        order = np.argsort(self.runs.misfits, kind="stable")
        order = order[np.isfinite(np.array(self._outputs)[order, 0])]
        points, outputs = np.array(self.runs.points)[order], np.array(self._outputs)[order]
        for emulator, values in zip(self._emulators, outputs.T, strict=True):
            emulator.tune(points, values)
            emulator.fit(points, values)

    def error_sd(self) -> Floats:
        """Return the standard deviation of observation and model error at each time point."""
        if self._options["model_error"] is None:
            typical = np.array([np.sqrt(np.mean(self._nearest[steps] ** 2)) for steps in self._similar])
            model = np.maximum(typical, np.abs(self._nearest[self._steps]) / 2)
        else:
            model = self._options["model_error"] * np.abs(self.target)
        return np.hypot(model, self._options["observation_error"] * self.target)

    def implausibility(self, candidates: Floats) -> Floats:
        """Return the largest |predicted - observed| / sd over the time points."""
        from scipy.spatial import KDTree

        # The emulators know nothing of rejected trials, so what lies nearest to one is ruled out.
        nearest_run = KDTree(self.runs.points).query(candidates)[1]
        worst = np.where(np.isfinite(self.runs.misfits)[nearest_run], 0.0, np.inf)
        for emulator, target, error in zip(self._emulators, self.target, self.error_sd(), strict=True):
            open_ = worst <= self._options["cutoff"]
            if open_.any():
                mean, sd = emulator.mean_and_sd(candidates[open_])
                worst[open_] = np.maximum(worst[open_], np.abs(mean - target) / np.hypot(sd, error))
        return worst

    def best_guess(self, rng: np.random.Generator) -> Floats:
        """Find where the emulators come closest to the observed values, searched from the best run."""
        point = self.runs.points[int(np.argmin(self.runs.misfits))]
        scale = np.maximum(self.error_sd(), 1e-9 * np.ptp(self._observed) or 1.0)
        for _ in range(4):
            candidates = np.vstack([point, scatter_around(point, 250, rng)])
            predicted = np.column_stack([emulator.mean(candidates) for emulator in self._emulators])
            point = candidates[np.square((predicted - self.target) / scale).sum(axis=1).argmin()]
        return point

    def plausible_runs(self) -> Floats:
        within = np.abs(np.array(self._outputs) - self.target) <= self._options["cutoff"] * self.error_sd()
        return np.array(self.runs.points[: len(within)])[within.all(axis=1)]


def _run(search: Search, rng: np.random.Generator, options: Options) -> None:
    size = search.problem.size
    match = _begin(search, rng, options)
    last_runs = options["last_runs"]
    if last_runs is None:
        last_runs = min(_LAST_RUNS_PER_PARAMETER * size, search.remaining // 4)
    waves = [_wave_record(search, 0, 1.0)]
    while True:
        match.refit()
        candidates = latin_hypercube(options["candidates"], size, rng)
        plausible = candidates[match.implausibility(candidates) <= options["cutoff"]]
        waves_left, room = (
            options["waves"] + 1 - len(waves),
            search.remaining - last_runs - options["closing_run"],
        )
        if not len(plausible) or waves_left == 0 or room < 1:
            break
        count = min(math.ceil(room / waves_left), options["wave_runs"] or _RUNS_PER_PARAMETER * size)
        before = search.evaluations
        chosen = spread_out(plausible, max(1, count - 1), np.array(match.runs.points))
        for point in [*chosen, match.best_guess(rng)][:count]:
            match.add(point, search.trial(point))
        waves.append(_wave_record(search, before, len(plausible) / len(candidates)))

    if search.remaining and options["closing_run"]:
        point = match.best_guess(rng)
        match.add(point, search.trial(point))
    # Plausible runs stand in when the region is too small for any candidate to hit.
    region = plausible if len(plausible) else match.plausible_runs()
    improve(search, match.runs, last_runs, options["candidates"], rng)
    search.details.update(
        waves=waves,
        cutoff=options["cutoff"],
        error_sd=match.error_sd().tolist(),
        plausible_share=len(plausible) / len(candidates),
        plausible_points=region[:_POINTS_KEPT],
    )


def _begin(search: Search, rng: np.random.Generator, options: Options) -> _Match:
    """Run the first design and settle the time points."""
    size, observed = search.problem.size, search.problem.observed
    if observed is None:
        raise InputError("History matching needs an observed series.")
    given = sorted(set(options["time_points"] or ()))
    if given and given[-1] > len(observed):
        raise InputError(
            "Time point {point} is beyond the last of the {count} scored steps.",
            point=given[-1],
            count=len(observed),
        )
    if len(given) > _MOST_TIME_POINTS:
        raise InputError("History matching takes at most {count} time points.", count=_MOST_TIME_POINTS)
    count = options["first_runs"] or min(_RUNS_PER_PARAMETER * size, search.budget // 2)
    if count >= search.budget:
        raise InputError(
            "A budget of {budget} leaves nothing after {count} first runs.", budget=search.budget, count=count
        )
    runs = first_runs(search, count, rng)
    if given:
        steps = np.array(given) - 1
    else:
        ensemble = np.array([trial.simulated for _, trial in runs if trial.simulated is not None])
        steps = choose_time_points(observed, ensemble, options["time_point_count"] or min(size + 2, 10))
    search.details["matched_steps"] = steps
    match = _Match(size, observed, steps, options)
    for point, trial in runs:
        match.add(point, trial)
    return match


def _wave_record(search: Search, before: int, share: float) -> dict[str, Any]:
    """Describe a wave. `share` is the part of the box that was plausible when its runs were chosen."""
    return {"runs": search.evaluations - before, "plausible_share": share}


HISTORY_MATCHING = Optimizer(
    "history-matching",
    N_("History matching"),
    N_("For slow models: waves of runs rule out the parameters that cannot match the record."),
    _run,
    default_budget=lambda size: 400,
    minimum_budget=lambda size: 2 * size + 6,
    options=(
        Option("waves", N_("Most waves"), 5, 1, 50),
        Option("first_runs", N_("Runs in the first design"), None, 3, 2000),
        Option("wave_runs", N_("Most runs in a wave"), None, 1, 2000),
        Option("last_runs", N_("Last runs, aimed at the whole series"), None, 0, 2000),
        Option("closing_run", N_("Closing run at the best guess: 1 or 0"), 1, 0, 1),
        Option("time_points", N_("Time points, as scored steps counted from 1"), None, 1, 1e8, many=True),
        Option("time_point_count", N_("Number of automatic time points"), None, 1, _MOST_TIME_POINTS),
        Option("cutoff", N_("Implausibility cut-off"), 3.0, 0.5, 10, integer=False),
        Option("observation_error", N_("Observation error, as a share of the value"), 0.0, 0, 2, False),
        Option("model_error", N_("Model error, as a share of the value"), None, 0, 2, integer=False),
        CANDIDATES,
    ),
)

"""Calibrating a blend: its transfer function, each further member, their weights, and the correction."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from hydrodash.analysis.fitting.describe import SearchRecord, describe
from hydrodash.analysis.fitting.pair import Pair
from hydrodash.analysis.fitting.setup import Setup
from hydrodash.analysis.request.settings import BLEND, TRANSFER
from hydrodash.analysis.results.result import Result
from hydrodash.analysis.trust.fit_checks import check_fit
from hydrodash.core.arrays import Floats
from hydrodash.core.fitting.objectives import OBJECTIVES, Observations
from hydrodash.core.fitting.space import Space
from hydrodash.core.models import correction
from hydrodash.core.models.blend import (
    LABELS,
    MEMBERS,
    WEIGHT_PREFIX,
    WEIGHTS,
    Blend,
    MemberModel,
    weights_of,
)
from hydrodash.core.optimizers import minimize
from hydrodash.core.optimizers.search import Optimum, Problem, Trial
from hydrodash.core.parameters import Values, key_of
from hydrodash.core.progress import Progress, part_of
from hydrodash.messages import InputError, _, format_percent

SEARCHES = len(MEMBERS) + 3  # They share a user's budget equally.
MEMBER_STARTS = 2  # A mean forgives a member that has missed its best optimum.
# A parameter that crosses its whole range costs this share of the flow's variance.
PULL_TO_TYPICAL = 0.005
# A weight that moves by 1 from the equal share costs this share of the plain mean's misfit.
PULL_TO_EQUAL = 0.3
# A coefficient of 1 in the correction costs this share of the uncorrected misfit.
PULL_TO_NONE = 0.03
ROOT_OFFSET_SHARE = 0.05  # of the mean flow
_OTHER_PREFIXES = (WEIGHT_PREFIX, correction.PREFIX, *(f"{member.name}_" for member in MEMBERS))


def transfer_member(pair: Pair) -> Pair:
    """Return the pair as the blend's transfer function sees it.

    A pair of any other model comes back as it is.
    """
    settings = pair.settings
    if settings.model != BLEND:
        return pair
    if settings.budget is not None and settings.budget < SEARCHES:
        raise InputError("A blend needs a budget of at least {least} runs.", least=SEARCHES)
    own = {
        key: {
            name: each
            for name, each in getattr(settings, key).items()
            if not name.startswith(_OTHER_PREFIXES)
        }
        for key in ("fix", "bounds")
    }
    budget = settings.budget and settings.budget // SEARCHES
    return replace(pair, settings=settings.model_copy(update={"model": TRANSFER, "budget": budget, **own}))


def blended(member: Result, setup: Setup, progress: Progress) -> Result:
    """Return the blend's result, from that of its transfer function. Every time in it stays the member's."""
    pair, model = setup.pair, setup.calibration_model
    assert isinstance(model, Blend)
    values = {name: estimate.value for name, estimate in member.parameters.items()}
    evaluations = member.evaluations
    with np.errstate(all="ignore"):
        for index, other in enumerate(model.members):
            found, optimum = _fit_member(setup, other, values, part_of(progress, index, len(MEMBERS)))
            values, evaluations = values | found, evaluations + optimum.evaluations
        steps = np.flatnonzero(pair.calibrated)
        flows_mm = model.flows(values)[:, steps]
        weights, optimum = _fit_weights(setup, flows_mm)
        corrections, last = _fit_correction(
            setup, weights_of(weights) @ flows_mm, model.indices(values)[:, steps]
        )
    whole = describe(setup, values | weights | corrections, SearchRecord())
    # A conceptual member is only a means to the flow, so its bounds are no cause for a warning.
    parameters = {
        name: member.parameters.get(name) or estimate.model_copy(update={"at_bound": False})
        for name, estimate in whole.parameters.items()
    }
    spent = any(warning.code == "budget_spent" for warning in member.warnings)
    before, after = (
        list(check_fit(pair, parameters, scores, member.shares, member.runoff_ratio, spent))
        for scores in (member.scores, whole.scores)
    )
    flow, series = whole.arrays, member.arrays
    return member.model_copy(
        update={
            "settings": pair.settings,
            "parameters": parameters,
            "scores": whole.scores,
            "aic": whole.aic,
            "evaluations": evaluations + optimum.evaluations + last.evaluations,
            "warnings": [*after, *(warning for warning in member.warnings if warning not in before)],
            "series": replace(
                series, simulated=flow.simulated, fast=flow.fast, slow=flow.slow, held_out=np.zeros(0)
            ),
        }
    )


def _fit_member(
    setup: Setup, model: MemberModel, shared: Values, progress: Progress
) -> tuple[dict[str, float], Optimum]:
    settings = setup.pair.settings
    names = {parameter.name for parameter in model.parameters}
    space = Space([parameter for parameter in setup.parameters if parameter.name in names])
    steps, typical = np.flatnonzero(setup.pair.calibrated), space.typical_point()
    target, trial_of = _judge(setup, model.member.fits_roots)
    of_the_mean = trial_of(np.full(steps.size, setup.pair.observed[steps].mean()))
    strength = PULL_TO_TYPICAL * (1.0 if of_the_mean.residuals is None else _misfit(of_the_mean))

    def evaluate(point: Floats) -> Trial:
        fast, slow = model.paths({**shared, **space.values(point)})
        flow = (fast + slow)[steps] * setup.output_per_mm
        if not math.isfinite(flow.sum()):
            return Trial(math.inf)
        return _penalised(trial_of(flow), point - typical, strength)

    options = {"starts": MEMBER_STARTS} if settings.optimizer == "auto" else {}
    optimum = minimize(
        Problem(typical.size, evaluate, target.observed, typical),
        settings.optimizer,
        budget=settings.budget and settings.budget // SEARCHES,
        seed=settings.seed,
        options=options | settings.optimizer_options,
        progress=progress,
    )
    return space.values(optimum.point), optimum


def _fit_weights(setup: Setup, flows_mm: Floats) -> tuple[dict[str, float], Optimum]:
    """Return the weights that fit best, drawn towards equal ones, which hold up better in other years."""
    settings, fit = setup.pair.settings, setup.fit()
    space, flows = Space(setup.parameters[: len(WEIGHTS)]), flows_mm * setup.output_per_mm
    equal = 1 / len(WEIGHTS)
    strength = PULL_TO_EQUAL * _misfit(fit.objective.trial(fit.target, flows.mean(axis=0)))

    def evaluate(point: Floats) -> Trial:
        weights = weights_of(space.values(point))
        return _penalised(fit.objective.trial(fit.target, weights @ flows), weights - equal, strength)

    start = np.clip(space.point(dict.fromkeys(space.names, equal)), 0, 1)
    budget = settings.budget and settings.budget // SEARCHES
    optimum = minimize(Problem(start.size, evaluate, start=start), budget=budget, options={"starts": 1})
    values = space.values(optimum.point)
    scaled = dict(zip((weight.name for weight in WEIGHTS), weights_of(values).tolist(), strict=True))
    constrained = any(name.startswith(WEIGHT_PREFIX) for name in (*settings.fix, *settings.bounds))
    return values if constrained else scaled, optimum


def _fit_correction(setup: Setup, mean_mm: Floats, indices: Floats) -> tuple[dict[str, float], Optimum]:
    """Fit the correction, drawn towards none. Least squares is taken on roots, as floods are few."""
    settings, flow = setup.pair.settings, mean_mm * setup.output_per_mm
    space = Space(
        [parameter for parameter in setup.parameters if parameter.name.startswith(correction.PREFIX)]
    )
    trial_of = _judge(setup, OBJECTIVES[settings.objective].solves_gains)[1]
    strength = PULL_TO_NONE * _misfit(trial_of(flow))

    def evaluate(point: Floats) -> Trial:
        coefficients = np.array(key_of(space.values(point), correction.PARAMETERS))
        return _penalised(trial_of(flow * correction.factor(coefficients, indices)), coefficients, strength)

    start, budget = space.typical_point(), settings.budget and settings.budget // SEARCHES
    optimum = minimize(Problem(start.size, evaluate, start=start), budget=budget, options={"starts": 1})
    return space.values(optimum.point), optimum


def _judge(setup: Setup, on_roots: bool) -> tuple[Observations, Callable[[Floats], Trial]]:
    """Give the target, and a function that scores a flow: by the run's objective, or on square roots."""
    fit = setup.fit()
    if not on_roots:
        return fit.target, lambda flow: fit.objective.trial(fit.target, flow)
    offset = ROOT_OFFSET_SHARE * float(fit.target.observed.mean())
    weights = None if fit.target.root_weights is None else fit.target.root_weights**2
    target = Observations(np.sqrt(fit.target.observed + offset), weights)
    return target, lambda flow: OBJECTIVES["ssq"].trial(target, np.sqrt(flow + offset))


def _misfit(trial: Trial) -> float:
    return trial.value if trial.residuals is None else float(trial.residuals @ trial.residuals)


def _penalised(trial: Trial, departure: Floats, strength: float) -> Trial:
    """Return the trial with a ridge penalty on a departure from where it is expected."""
    value = _misfit(trial) + strength * float(departure @ departure)
    if trial.residuals is None:
        return Trial(value, trial.simulated)
    return Trial(value, trial.simulated, np.concatenate([trial.residuals, math.sqrt(strength) * departure]))


def blend_weights(result: Result) -> dict[str, float]:
    """Return each member's weight by its name. It is empty for a run of any other model."""
    if result.settings.model != BLEND:
        return {}
    values = {weight.name: result.parameters[weight.name].value for weight in WEIGHTS}
    return dict(zip(LABELS, weights_of(values).tolist(), strict=True))


def weights_words(result: Result) -> str:
    """Write the members and their weights, the heaviest first: "HBV 31%; GR4J 22%"."""
    ordered = sorted(blend_weights(result).items(), key=lambda item: -item[1])
    return "; ".join(f"{_(LABELS[name])} {format_percent(weight)}" for name, weight in ordered)

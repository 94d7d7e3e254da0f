"""Calibrating a blend: its transfer function as any other, then each further member, then their weights."""

import math
from dataclasses import replace

import numpy as np

from hydrodash.analysis.fitting.describe import SearchRecord, describe
from hydrodash.analysis.fitting.pair import Pair
from hydrodash.analysis.fitting.setup import Setup
from hydrodash.analysis.request.settings import BLEND, TRANSFER
from hydrodash.analysis.results.result import Result
from hydrodash.analysis.trust.fit_checks import check_fit
from hydrodash.core.arrays import Floats
from hydrodash.core.fitting.objectives import OBJECTIVES, Target
from hydrodash.core.fitting.space import Space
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
from hydrodash.core.parameters import Values
from hydrodash.core.progress import Progress, part_of
from hydrodash.messages import InputError, _, format_percent

SEARCHES = len(MEMBERS) + 2  # They share a user's budget equally.
MEMBER_STARTS = 2  # A mean forgives a member that has missed its best optimum.
# A parameter that crosses its whole range costs this share of the flow's variance.
PULL_TO_TYPICAL = 0.005
# A weight that moves by 1 from the equal share costs this share of the plain mean's misfit.
PULL_TO_EQUAL = 0.3
ROOT_OFFSET_SHARE = 0.05  # of the mean flow
_OTHER_PREFIXES = (WEIGHT_PREFIX, *(f"{member.name}_" for member in MEMBERS))


def transfer_member(pair: Pair) -> Pair:
    """The pair as the blend's transfer function sees it. A pair of any other model comes back as it is."""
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
    """The blend's result, from that of its transfer function. Every time in it stays the member's."""
    pair, model = setup.pair, setup.calibration_model
    assert isinstance(model, Blend)
    values = {name: estimate.value for name, estimate in member.parameters.items()}
    evaluations = member.evaluations
    with np.errstate(all="ignore"):
        for index, other in enumerate(model.members):
            found, optimum = _fit_member(setup, other, values, part_of(progress, index, len(MEMBERS)))
            values, evaluations = values | found, evaluations + optimum.evaluations
        weights, optimum = _fit_weights(setup, model.flows(values)[:, np.flatnonzero(pair.calibrated)])
    whole = describe(setup, values | weights, SearchRecord())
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
            "evaluations": evaluations + optimum.evaluations,
            "warnings": [*after, *(warning for warning in member.warnings if warning not in before)],
            "series": replace(
                series, simulated=flow.simulated, fast=flow.fast, slow=flow.slow, held_out=np.zeros(0)
            ),
        }
    )


def _fit_member(
    setup: Setup, model: MemberModel, shared: Values, progress: Progress
) -> tuple[dict[str, float], Optimum]:
    settings, whole = setup.pair.settings, setup.fit()
    names = {parameter.name for parameter in model.parameters}
    space = Space([parameter for parameter in setup.parameters if parameter.name in names])
    steps, typical = np.flatnonzero(setup.pair.calibrated), space.typical_point()
    observed, objective, target = whole.target.observed, whole.objective, whole.target
    offset = ROOT_OFFSET_SHARE * float(observed.mean())
    if fits_roots := model.member.fits_roots:
        weights = None if target.root_weights is None else target.root_weights**2
        objective, target = OBJECTIVES["ssq"], Target(np.sqrt(observed + offset), weights)
    of_the_mean = objective.trial(target, np.full(steps.size, target.observed.mean()))
    strength = PULL_TO_TYPICAL * (1.0 if of_the_mean.residuals is None else _misfit(of_the_mean))

    def evaluate(point: Floats) -> Trial:
        fast, slow = model.paths({**shared, **space.values(point)})
        flow = (fast + slow)[steps] * setup.output_per_mm
        if not math.isfinite(flow.sum()):
            return Trial(math.inf)
        trial = objective.trial(target, np.sqrt(flow + offset) if fits_roots else flow)
        return _penalised(trial, point - typical, strength)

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
    """The weights that fit best, drawn towards equal ones, which hold up better in other years."""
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


def _misfit(trial: Trial) -> float:
    return trial.value if trial.residuals is None else float(trial.residuals @ trial.residuals)


def _penalised(trial: Trial, departure: Floats, strength: float) -> Trial:
    """The trial with a ridge penalty on a departure from where it is expected."""
    value = _misfit(trial) + strength * float(departure @ departure)
    if trial.residuals is None:
        return Trial(value, trial.simulated)
    return Trial(value, trial.simulated, np.concatenate([trial.residuals, math.sqrt(strength) * departure]))


def blend_weights(result: Result) -> dict[str, float]:
    """Each member's weight by its name. It is empty for a run of any other model."""
    if result.settings.model != BLEND:
        return {}
    values = {weight.name: result.parameters[weight.name].value for weight in WEIGHTS}
    return dict(zip(LABELS, weights_of(values).tolist(), strict=True))


def weights_words(result: Result) -> str:
    """The members and their weights, the heaviest first: "HBV 31%; GR4J 22%"."""
    ordered = sorted(blend_weights(result).items(), key=lambda item: -item[1])
    return "; ".join(f"{_(LABELS[name])} {format_percent(weight)}" for name, weight in ordered)

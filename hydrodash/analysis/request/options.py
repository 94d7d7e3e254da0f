"""Turning a user's options into settings, or into a message that names what is wrong."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

from pydantic import ValidationError

from hydrodash.analysis.fitting.periods import check_periods
from hydrodash.analysis.request.settings import BLEND, PRESETS, TRANSFER, Settings
from hydrodash.core.families import FAMILIES
from hydrodash.core.fitting.objectives import OBJECTIVES
from hydrodash.core.models import MODELS
from hydrodash.core.optimizers import OPTIMIZERS, check_options
from hydrodash.core.transfer_function.losses import LOSSES
from hydrodash.core.transfer_function.structures import STRUCTURES
from hydrodash.messages import N_, InputError


class Named(NamedTuple):
    label: str
    help: str


# Every model but the transfer function, which is named by its parts.
NAMED_MODELS = {name: Named(model.label, model.help) for name, model in MODELS.items()} | {
    BLEND: Named(N_("Blend"), N_("A weighted mean of six models. It gives the best flow, and takes longer."))
}
CHOICES: dict[str, tuple[str, ...]] = {
    "model": (TRANSFER, *NAMED_MODELS),
    "family": tuple(FAMILIES),
    "structure": tuple(STRUCTURES),
    "loss": tuple(LOSSES),
    "snow": ("auto", "on", "off"),
    "optimizer": tuple(OPTIMIZERS),
    "objective": tuple(OBJECTIVES),
}
LEAST_SPLIT = 0.1


def make_settings(preset: str | None = None, **options: Any) -> Settings:
    """Build the settings. An option that is None takes the preset's value, or else its default."""
    if preset is not None:
        check_choice("preset", preset, PRESETS)
    given = PRESETS.get(preset or "", {}) | {
        name: value for name, value in options.items() if value is not None
    }
    if isinstance(given.get("snow"), bool):
        given["snow"] = "on" if given["snow"] else "off"
    for name, value in given.items():
        check_choice("option", name, Settings.model_fields)
        if name in CHOICES:
            check_choice(name, value, CHOICES[name])
    try:
        settings = Settings(**given)
    except ValidationError as error:
        name = str(error.errors()[0]["loc"][0])
        raise InputError(
            "“{value}” is not a valid value for {name}.", value=str(given[name]), name=name
        ) from None
    check_settings(settings)
    return settings


def check_settings(settings: Settings) -> None:
    for name, choices in CHOICES.items():
        check_choice(name, getattr(settings, name), choices)
    check_options(settings.optimizer, settings.optimizer_options)
    if not LEAST_SPLIT <= settings.split <= 1:
        raise InputError(
            "The split is the share of the record used to calibrate: from {least:.1f} to 1, not {split}.",
            least=LEAST_SPLIT,
            split=settings.split,
        )
    check_periods(settings)
    if settings.warmup_days is not None and not 0 <= settings.warmup_days < math.inf:
        raise InputError("The warm-up must be 0 days or more, not {days}.", days=settings.warmup_days)
    if settings.seed < 0:
        raise InputError("The seed must be a whole number, 0 or more, not {seed}.", seed=settings.seed)
    if settings.budget is not None and settings.budget < 1:
        raise InputError("The budget must be at least 1 run, not {budget}.", budget=settings.budget)
    weights = settings.combined_weights
    if not (min(weights) >= 0 and 0 < sum(weights) < math.inf):
        raise InputError("The weights of the combined objective must be 0 or more, and not all 0.")
    _check_ranges(settings)


def _check_ranges(settings: Settings) -> None:
    for name, value in settings.fix.items():
        if not math.isfinite(value):
            raise InputError("The fixed value of {name} must be a finite number.", name=name)
        if name in settings.bounds:
            raise InputError("{name} is both fixed and given bounds. Choose one.", name=name)
    for name, (low, high) in settings.bounds.items():
        if not (math.isfinite(low) and math.isfinite(high)):
            raise InputError("The bounds of {name} must be finite numbers.", name=name)
        if low > high:
            raise InputError(
                "The bounds of {name} are the wrong way round: the lower, {low}, is above the upper, {high}.",
                name=name,
                low=low,
                high=high,
            )


def check_choice(name: str, value: object, choices: Iterable[str]) -> None:
    if value not in list(choices):
        raise InputError(
            "“{value}” is not a known {name}. Choose from: {choices}.",
            value=str(value),
            name=name,
            choices=list(choices),
        )

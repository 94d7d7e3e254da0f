"""The settings, the command and the parameters with which a briefing can be checked."""

import datetime as dt
import re
import shlex
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from markupsafe import Markup

from hydrodash.analysis.request.options import NAMED_MODELS
from hydrodash.analysis.request.settings import TRANSFER, Settings
from hydrodash.analysis.results.result import Result
from hydrodash.core.families import FAMILIES
from hydrodash.core.fitting.objectives import OBJECTIVES
from hydrodash.core.optimizers import OPTIMIZERS
from hydrodash.core.transfer_function.losses import LOSSES
from hydrodash.core.transfer_function.structures import STRUCTURES
from hydrodash.messages import Days, _, current_language, fill, format_number, format_percent, format_unit
from hydrodash.reports.markup import tag
from hydrodash.reports.rivers import pair_name
from hydrodash.reports.study import Study
from hydrodash.reports.tables import parameter_interval


def _table(rows: Iterable[Sequence[str]], head: Sequence[str] = ()) -> Markup:
    body = (
        tag("tr", tag("th", name, scope="row"), *(tag("td", cell) for cell in cells)) for name, *cells in rows
    )
    heading = tag("thead", tag("tr", *(tag("th", cell, scope="col") for cell in head))) if head else None
    return tag("table", heading, tag("tbody", *body), class_="data")


def how_to_repeat(study: Study) -> list[Markup]:
    how = _("Put the project's folder in place of FOLDER. The Data page exports it.")
    parts = [
        tag("div", _table(_settings(study.settings)), class_="block together"),
        tag(
            "div",
            tag("p", how),
            tag("pre", *_unbroken(command(study)), id="command"),
            class_="block together",
        ),
    ]
    return parts + [_fit(river.best, river.adopted and study.is_matrix) for river in study.rivers]


def _unbroken(command: str) -> list[str]:
    """A line may end only between options, never at their hyphens."""
    return [tag("span", part) if part.strip() else part for part in re.split("( )(?=--)", command)]


def _settings(settings: Settings) -> Iterator[tuple[str, str]]:
    def label(registry: Any, name: str) -> str:
        return _(registry[name].label) if name in registry else name

    if settings.model == TRANSFER:
        yield _("Family"), label(FAMILIES, settings.family)
        yield _("Structure"), label(STRUCTURES, settings.structure)
        yield _("Losses"), label(LOSSES, settings.loss)
    else:
        yield _("Model"), label(NAMED_MODELS, settings.model)
    yield _("Optimiser"), label(OPTIMIZERS, settings.optimizer)
    yield _("Objective"), label(OBJECTIVES, settings.objective)
    yield _("Share used to calibrate"), format_percent(settings.split)
    yield _("Seed"), str(settings.seed)


def command(study: Study) -> str:
    """Write the command that repeats a run.

    It names the main choices even at their defaults, since a later version may have others.
    """
    if not study.is_matrix:
        return _pair_command(study.results[0], study.settings)
    return _command(["--links"] * study.links, study.settings)


def _pair_command(result: Result, settings: Settings) -> str:
    inputs = [word for id in (result.input, *result.other_inputs) for word in ("--input", id)]
    return _command([*inputs, "--output", result.output], settings)


def _command(stations: list[str], settings: Settings) -> str:
    words = ["hydrodash", "report", "FOLDER", *stations]
    for name, value in _options(settings):
        words += [f"--{name.replace('_', '-')}", str(value)]
    return shlex.join([*words, "--language", current_language()])


def _options(settings: Settings) -> Iterator[tuple[str, object]]:
    def joined(numbers: Any, separator: str) -> str:
        return separator.join(map(str, numbers if isinstance(numbers, list | tuple) else [numbers]))

    model = ("family", "structure", "loss") if settings.model == TRANSFER else ("model",)
    periods = ("warmup_days", "split", "calibration", "validation")
    for name in (*model, "snow", "optimizer", "objective", *periods, "seed", "budget"):
        if (value := getattr(settings, name)) is not None:
            yield name, value
    for option, named, separator in (
        ("fix", settings.fix, ""),
        ("bounds", settings.bounds, ":"),
        ("optimizer_option", settings.optimizer_options, ","),
    ):
        for name, numbers in named.items():
            yield option, f"{name}={joined(numbers, separator)}"
    if settings.combined_weights != Settings().combined_weights:
        yield "combined_weights", joined(settings.combined_weights, ",")
    if settings.topographic_index:
        yield "topographic_index", ",".join(joined(row, ":") for row in settings.topographic_index)


def _fit(result: Result, own_command: bool) -> Markup:
    """An adopted run has settings of its own, so it needs its own command."""
    rows = []
    for name, estimate in result.parameters.items():
        interval = parameter_interval(result, name)
        ends = (
            fill(_("{low} to {high}"), low=interval.low, high=interval.high)
            if interval
            else format_number(None)
        )
        note = _("on its bound") if estimate.at_bound else _("fixed") if estimate.role == "fixed" else ""
        rows.append([name, format_number(estimate.value), format_unit(estimate.unit), ends, note])
    level = result.uncertainty.level if result.uncertainty else None
    title = fill(_("{level:.0%} interval"), level=level) if level else _("No interval")
    head = [_("Parameter"), _("Value"), _("Unit"), title, _("Note")]
    periods = tag("p", " ".join(_periods(result)), class_="muted")
    repeat = tag("pre", *_unbroken(_pair_command(result, result.settings))) if own_command else None
    return tag(
        "div", tag("h3", pair_name(result)), periods, repeat, _table(rows, head), class_="block together"
    )


def _periods(result: Result) -> Iterator[str]:
    start, calibration, end = map(
        dt.datetime.fromisoformat, (result.start, result.calibration_start, result.end)
    )
    template = _("Records from {start} to {end}, at a step of {step}.")
    yield fill(template, start=start, end=end, step=Days(result.step_days))
    template = _("Calibration from {start}: NSE {nse:.2f}.")
    yield fill(template, start=calibration, nse=result.scores.calibration.nse)
    if result.validation_start and result.scores.validation:
        start = dt.datetime.fromisoformat(result.validation_start)
        yield fill(
            _("Validation from {start}: NSE {nse:.2f}."), start=start, nse=result.scores.validation.nse
        )

"""The calibration options that several commands share."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from hydrodash.analysis.request.options import CHOICES, make_settings
from hydrodash.analysis.request.settings import PRESETS, Settings
from hydrodash.messages import InputError

Folder = Annotated[
    Path,
    typer.Argument(
        help="A project folder, with stations.csv and series.csv, or an example: tempisque, lahn."
    ),
]
Inputs = Annotated[
    list[str],
    typer.Option(
        "--input", metavar="ID", help="A rain or upstream flow gauge. Repeat it to weight rain gauges."
    ),
]
Output = Annotated[str, typer.Option(metavar="ID", help="A flow or level gauge.")]
ConnectivityFlag = Annotated[
    bool, typer.Option("--connectivity", help="Test whether the input sees the storms that feed the river.")
]
IntervalsFlag = Annotated[bool, typer.Option(help="Work out 90% intervals, by a block bootstrap.")]


def _choice(name: str) -> Any:
    default = Settings.model_fields[name].default
    return typer.Option(metavar="NAME", help=f"{', '.join(CHOICES[name])}. Default: {default}.")


def _settings(
    preset: Annotated[str | None, typer.Option(metavar="NAME", help=f"{', '.join(PRESETS)}.")] = None,
    family: Annotated[str | None, _choice("family")] = None,
    structure: Annotated[str | None, _choice("structure")] = None,
    loss: Annotated[str | None, _choice("loss")] = None,
    model: Annotated[str | None, _choice("model")] = None,
    snow: Annotated[str | None, _choice("snow")] = None,
    optimizer: Annotated[str | None, _choice("optimizer")] = None,
    objective: Annotated[str | None, _choice("objective")] = None,
    warmup_days: Annotated[
        float | None, typer.Option(help="Default: 365, or less on a short record.")
    ] = None,
    split: Annotated[
        float | None, typer.Option(help="Share of the record to calibrate on. Default: 0.8.")
    ] = None,
    calibration: Annotated[
        str | None, typer.Option(metavar="START/END", help="Calibrate on these days, in place of a split.")
    ] = None,
    validation: Annotated[
        str | None, typer.Option(metavar="START/END", help="Validate on these days, in place of a split.")
    ] = None,
    response_time: Annotated[
        bool, typer.Option(help="Work out the response time. Without it, the fit is bare and quicker.")
    ] = True,
    seed: Annotated[int | None, typer.Option(help="Default: 0.")] = None,
    budget: Annotated[int | None, typer.Option(help="The most model runs that the search may make.")] = None,
    fix: Annotated[list[str] | None, typer.Option(metavar="NAME=VALUE", help="Hold a parameter.")] = None,
    bounds: Annotated[list[str] | None, typer.Option(metavar="NAME=LOW:HIGH", help="Set a range.")] = None,
    optimizer_option: Annotated[
        list[str] | None, typer.Option(metavar="NAME=VALUE", help="Set an option; commas make a list.")
    ] = None,
    combined_weights: Annotated[
        str | None, typer.Option(metavar="A,B,C,D", help="Weights of NSE, log NSE, r and mean flow.")
    ] = None,
    topographic_index: Annotated[
        str | None,
        typer.Option(metavar="INDEX:AREA,...", help="TOPMODEL's table of index and area fraction."),
    ] = None,
) -> Settings:
    options = {
        name: _numbers(text, ",", "--optimizer-option")
        for name, text in _named(optimizer_option, "NAME=VALUE")
    }
    table = topographic_index and [
        _numbers(row, ":", "--topographic-index", 2) for row in topographic_index.split(",")
    ]
    return make_settings(
        preset,
        family=family,
        structure=structure,
        loss=loss,
        model=model,
        snow=snow,
        optimizer=optimizer,
        objective=objective,
        warmup_days=warmup_days,
        split=split,
        calibration=calibration,
        validation=validation,
        response_time=response_time,
        seed=seed,
        budget=budget,
        fix={name: _numbers(text, ":", f"--fix {name}", 1)[0] for name, text in _named(fix, "NAME=VALUE")},
        bounds={
            name: _numbers(text, ":", f"--bounds {name}", 2) for name, text in _named(bounds, "NAME=LOW:HIGH")
        },
        optimizer_options={name: items if len(items) > 1 else items[0] for name, items in options.items()},
        combined_weights=_numbers(combined_weights, ",", "--combined-weights", 4)
        if combined_weights
        else None,
        topographic_index=table or None,
    )


def _named(items: list[str] | None, form: str) -> list[tuple[str, str]]:
    pairs = []
    for item in items or []:
        name, _equals, text = item.rpartition("=")
        if not name:
            raise InputError("“{text}” is not of the form {form}.", text=item, form=form)
        pairs.append((name.strip(), text))
    return pairs


def _numbers(text: str, separator: str, option: str, count: int | None = None) -> list[float]:
    try:
        numbers = [float(part) for part in text.split(separator)]
    except ValueError:
        numbers = []
    if not numbers or count not in (None, len(numbers)):
        form = separator.join(["NUMBER"] * (count or 1))
        raise InputError("{option} needs {form}, not “{text}”.", option=option, form=form, text=text)
    return numbers


def with_settings(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command every calibration option. It receives them as its argument `settings`."""
    shared = inspect.signature(_settings).parameters
    own = [
        parameter for name, parameter in inspect.signature(command).parameters.items() if name != "settings"
    ]

    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        settings = _settings(**{name: arguments.pop(name) for name in shared})
        command(settings=settings, **arguments)

    parameters = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in (*own, *shared.values())]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run

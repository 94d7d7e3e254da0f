"""The settings form as flat values, to and from a Request."""

import re
from collections.abc import Mapping
from typing import Any

from dash import ALL, State, ctx

from hydrodash.analysis.request.options import make_settings
from hydrodash.analysis.request.settings import TRANSFER, Request
from hydrodash.core.optimizers import OPTIMIZERS
from hydrodash.messages import InputError
from hydrodash.web.components.model_menus import TRANSFER_PARTS
from hydrodash.web.pages.explore.ids import ExploreId

# By field: a setting's name, or "fix:", "low:", "high:", "option:" or "weight:" and a name.
Form = dict[str, Any]

_PLAIN = (
    "model",
    "family",
    "structure",
    "loss",
    "snow",
    "optimizer",
    "objective",
    "warmup_days",
    "seed",
    "budget",
    "calibration",
    "validation",
)
FIELDS = State(ExploreId.FIELD.of(ALL), "value")
field_id = ExploreId.FIELD.of


def filled(fields: Form) -> Form:
    """Return the fields that are not empty."""
    return {name: value for name, value in fields.items() if value not in (None, "", [])}


def filled_form() -> Form:
    """Return the fields that are on the page and not empty, in a callback whose last State is FIELDS."""
    return filled({each["id"][ExploreId.FIELD]: each.get("value") for each in ctx.states_list[-1]})


def form_of(request: Request) -> Form:
    settings = request.settings
    form = {name: getattr(settings, name) for name in _PLAIN}
    form |= {"split": round(100 * settings.split, 10), "other_inputs": request.other_inputs}
    form |= {f"fix:{name}": value for name, value in settings.fix.items()}
    form |= {f"weight:{index}": weight for index, weight in enumerate(settings.combined_weights)}
    for name, (low, high) in settings.bounds.items():
        form |= {f"low:{name}": low, f"high:{name}": high}
    for name, value in settings.optimizer_options.items():
        form[f"option:{name}"] = (
            " ".join(f"{item:.15g}" for item in value) if isinstance(value, list) else value
        )
    if settings.topographic_index:
        form["topographic_index"] = "\n".join(f"{index} {area}" for index, area in settings.topographic_index)
    return form


def request_of(
    form: Form, input: str, output: str, ranges: Mapping[str, tuple[float, float]] | None = None
) -> Request:
    """Turn the form into a request.

    `ranges` are the default bounds, which complete a pair of which one end is given.
    """
    unused = () if form.get("model", TRANSFER) == TRANSFER else TRANSFER_PARTS
    options = {name: form[name] for name in _PLAIN if name in form and name not in unused}
    if "split" in form and not {"calibration", "validation"} <= form.keys():
        options["split"] = number_of(form["split"]) / 100
    if fixed := _group(form, "fix"):
        options["fix"] = {name: number_of(value) for name, value in fixed.items()}
    lows, highs = _group(form, "low"), _group(form, "high")
    if ranges and (bounded := (lows | highs).keys() & ranges.keys()):
        options["bounds"] = {
            name: (number_of(lows.get(name, ranges[name][0])), number_of(highs.get(name, ranges[name][1])))
            for name in bounded
        }
    if chosen := _group(form, "option"):
        options["optimizer_options"] = {name: _option(form, name, value) for name, value in chosen.items()}
    if weights := _group(form, "weight"):
        options["combined_weights"] = tuple(number_of(weights.get(str(index), 0)) for index in range(4))
    if "topographic_index" in form:
        options["topographic_index"] = _index_table(form["topographic_index"])
    others = [id for id in form.get("other_inputs", []) if id != input]
    return Request(input=input, output=output, other_inputs=others, settings=make_settings(**options))


def model_only(form: Form) -> Form:
    """Return the fields that decide which parameters there are."""
    return {name: form[name] for name in (*_PLAIN[:5], "other_inputs") if name in form}


def _group(form: Form, prefix: str) -> Form:
    return {name.partition(":")[2]: value for name, value in form.items() if name.startswith(f"{prefix}:")}


def number_of(value: object) -> float:
    try:
        return float(str(value).replace(",", "."))
    except ValueError:
        raise InputError("“{text}” is not a number.", text=str(value)) from None


def _option(form: Form, name: str, value: object) -> float | list[float]:
    known = OPTIMIZERS.get(form.get("optimizer", ""))
    if known and any(option.many for option in known.options if option.name == name):
        return [number_of(item) for item in re.findall(r"[^\s,;]+", str(value))]
    return number_of(value)


def _index_table(text: str) -> list[tuple[float, float]]:
    rows = []
    for number, line in enumerate(text.splitlines(), 1):
        cells = [cell.strip(",") for cell in re.findall(r"[^\s;]+", line)]
        if len(cells) == 1:
            cells = cells[0].split(",")
        if cells and len(cells) != 2:
            raise InputError("Line {line} of the index table needs two numbers: index and area.", line=number)
        if cells:
            rows.append((number_of(cells[0]), number_of(cells[1])))
    return rows

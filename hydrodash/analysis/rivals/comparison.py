"""Rival models of one pair: which to fit, and what their ranking says."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import product
from typing import Any

from hydrodash.analysis.request.options import NAMED_MODELS
from hydrodash.analysis.request.settings import TRANSFER, Request, Settings
from hydrodash.analysis.results.result import Result
from hydrodash.analysis.rivals.ranking import TIE_NSE, Ranking
from hydrodash.core.families import FAMILIES
from hydrodash.core.models import MODELS
from hydrodash.core.transfer_function.losses import LOSSES
from hydrodash.core.transfer_function.structures import STRUCTURES
from hydrodash.messages import _, fill, format_duration
from hydrodash.records.project import Project

# Models that fit nearly as well are mentioned when their travel time differs by more than this ratio.
NEAR_NSE = 0.05
TELLING_RATIO = 1.5

PARTS: dict[str, Mapping[str, Any]] = {"family": FAMILIES, "structure": STRUCTURES, "loss": LOSSES}


def model_label(settings: Settings, parts: Iterable[str] = PARTS) -> str:
    """Return a conceptual model's name, or the named parts of a transfer function."""
    named: list[tuple[Mapping[str, Any], str]] = [(NAMED_MODELS, settings.model)]
    if settings.model == TRANSFER:
        named = [(PARTS[part], getattr(settings, part)) for part in parts]
    return " · ".join(_(registry[name].label) if name in registry else name for registry, name in named)


def parts_in_use(project: Project, input: str) -> list[str]:
    """Name the parts that a model uses.

    A river-to-river link has one path and no loss, so only its family counts.
    """
    source = project.stations.get(input)
    return ["family"] if source and source.kind != "rain" else [*PARTS]


def with_settings(request: Request, **changes: object) -> Request:
    return request.model_copy(update={"settings": request.settings.model_copy(update=changes)})


def rival_requests(base: Request, varied: Collection[str], conceptual: bool = False) -> list[Request]:
    """Return every choice of the `varied` parts. Fixed values and bounds belong to one model, so they go."""
    base = with_settings(base, fix={}, bounds={})
    choices = [
        [*registry] if part in varied else [getattr(base.settings, part)] for part, registry in PARTS.items()
    ]
    rivals = [
        with_settings(base, model=TRANSFER, topographic_index=None, **dict(zip(PARTS, chosen, strict=True)))
        for chosen in product(*choices)
    ]
    # A conceptual model ignores the parts. With their defaults, every comparison shares its one stored run.
    plain = with_settings(base, **{part: getattr(Settings(), part) for part in PARTS})
    table = base.settings.topographic_index
    return rivals + [
        with_settings(plain, model=name, topographic_index=table if name == "topmodel" else None)
        for name in (MODELS if conceptual else ())
    ]


def models_finding(ranking: Ranking, varied: Iterable[str] = PARTS) -> str:
    """Say which model leads, and give the travel times that the record cannot choose between."""
    leaders = ranking.leaders
    if not leaders:
        return _("No model could be scored.")
    if len(leaders) == 1:
        text = _("{model} fits best, with NSE {nse:.2f}; no other model comes within {tie:.2f}.")
    else:
        text = _("{count} models tie for first place, within {tie:.2f} of the best NSE, {nse:.2f}.")
    model = model_label(leaders[0].result.settings, varied)
    first = fill(text, model=model, count=len(leaders), nse=leaders[0].nse, tie=TIE_NSE)

    measure, times = headline_times([entry.result for entry in leaders])
    if not times:
        return first
    text = _("Its {measure} is {time}.") if len(leaders) == 1 else _("Across them the {measure} is {time}.")
    sentences = [first, fill(text, measure=measure.lower(), time=span_words(times))]

    least_nse = (leaders[0].nse or 0.0) - NEAR_NSE
    near = [entry.result for entry in ranking.entries if entry.nse is not None and entry.nse >= least_nse]
    wider_measure, wider = headline_times(near)
    if wider_measure == measure and (
        min(wider) < min(times) / TELLING_RATIO or max(wider) > max(times) * TELLING_RATIO
    ):
        text = _("Take care: across the models within {near:.2f} of the best, it is {time}.")
        sentences.append(fill(text, near=NEAR_NSE, time=span_words(wider)))
    return " ".join(sentences)


def headline_times(results: Sequence[Result]) -> tuple[str, list[float]]:
    """Name the measure that all results hold, and give its value in days for each that has one."""
    if all(result.response_time_days for result in results):
        name = _("Response time")
        times = [result.response_time_days.value for result in results if result.response_time_days]
    else:
        name, times = _("Median travel time"), [result.travel_time_days.median for result in results]
    return name, [days for days in times if days is not None]


def span_words(days: list[float]) -> str:
    low, high = (format_duration(end, longest=max(days)) for end in (min(days), max(days)))
    return low if low == high else fill(_("between {low} and {high}"), low=low, high=high)

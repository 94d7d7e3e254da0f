"""Rival models of one pair: which to fit, and what their ranking says."""

from collections.abc import Collection, Iterable, Mapping
from itertools import product
from typing import Any

from hydrodash.analysis.options import NAMED_MODELS
from hydrodash.analysis.ranking import TIE_NSE, Ranking
from hydrodash.analysis.settings import TRANSFER, Request, Settings
from hydrodash.core.families import FAMILIES
from hydrodash.core.losses import LOSSES
from hydrodash.core.models import MODELS
from hydrodash.core.structures import STRUCTURES
from hydrodash.messages import _, fill, format_duration
from hydrodash.records.project import Project

# Models that fit nearly as well are mentioned when their travel time differs by more than this ratio.
NEAR_NSE = 0.05
TELLING_RATIO = 1.5

PARTS: dict[str, Mapping[str, Any]] = {"family": FAMILIES, "structure": STRUCTURES, "loss": LOSSES}


def model_label(settings: Settings, parts: Iterable[str] = PARTS) -> str:
    """A conceptual model's name, or the named parts of a transfer function."""
    named: list[tuple[Mapping[str, Any], str]] = [(NAMED_MODELS, settings.model)]
    if settings.model == TRANSFER:
        named = [(PARTS[part], getattr(settings, part)) for part in parts]
    return " · ".join(_(registry[name].label) if name in registry else name for registry, name in named)


def parts_in_use(project: Project, input: str) -> list[str]:
    """A river-to-river link has one path and no loss, so only its family counts."""
    source = project.stations.get(input)
    return ["family"] if source and source.kind != "rain" else [*PARTS]


def with_settings(request: Request, **changes: object) -> Request:
    return request.model_copy(update={"settings": request.settings.model_copy(update=changes)})


def rival_requests(base: Request, varied: Collection[str], conceptual: bool = False) -> list[Request]:
    """Every choice of the `varied` parts. Fixed values and bounds belong to one model, so they go."""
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
    """Who leads, and the travel times that the record cannot choose between."""
    leaders = ranking.leaders
    if not leaders:
        return _("No model could be scored.")
    if len(leaders) == 1:
        text = _("{model} fits best, with NSE {nse:.2f}; no other model comes within {tie:.2f}.")
    else:
        text = _("{count} models tie for first place, within {tie:.2f} of the best NSE, {nse:.2f}.")
    model = model_label(leaders[0].result.settings, varied)
    first = fill(text, model=model, count=len(leaders), nse=leaders[0].nse, tie=TIE_NSE)

    times = [entry.result.travel_time_days for entry in leaders]
    medians = [time.median for time in times if time.median is not None]
    peaks = [time.peak for time in times if time.peak is not None]
    if not (medians and peaks):
        return first
    if len(leaders) == 1:
        text = _("Its median travel time is {median} and its time to peak {peak}.")
    else:
        text = _("Across them the median travel time is {median} and the time to peak {peak}.")
    step_days = min(entry.result.step_days for entry in leaders)
    sentences = [first, fill(text, median=_span(medians), peak=_span(peaks, step_days))]

    least_nse = (leaders[0].nse or 0.0) - NEAR_NSE
    near = [entry.result for entry in ranking.entries if entry.nse is not None and entry.nse >= least_nse]
    wider = [days for result in near if (days := result.travel_time_days.median) is not None]
    if min(wider) < min(medians) / TELLING_RATIO or max(wider) > max(medians) * TELLING_RATIO:
        text = _("Take care: across the models within {near:.2f} of the best, the median is {median}.")
        sentences.append(fill(text, near=NEAR_NSE, median=_span(wider)))
    return " ".join(sentences)


def _span(days: list[float], step_days: float = 0) -> str:
    low, high = (
        format_duration(end, longest=max(days), step_days=step_days) for end in (min(days), max(days))
    )
    return low if low == high else fill(_("between {low} and {high}"), low=low, high=high)

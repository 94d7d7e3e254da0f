"""One calibration repeated with many seeds: does the answer depend on chance?"""

from collections.abc import Sequence
from statistics import median
from typing import Any

from hydrodash.analysis.request.settings import Request
from hydrodash.analysis.results.result import Result
from hydrodash.analysis.rivals.comparison import headline_times
from hydrodash.analysis.rivals.searches import judging_score, seed_requests, shortfalls, with_optimizer
from hydrodash.core.fitting.objectives import OBJECTIVES
from hydrodash.core.optimizers import OPTIMIZERS
from hydrodash.figures.optimizers import Sample, histogram_rows, histograms
from hydrodash.messages import N_, _, fill, format_number, format_unit
from hydrodash.messages.formats import HOURS_SHOWN_BELOW_DAYS
from hydrodash.web import components as ui
from hydrodash.web.pages.compare.batch import Batch, Tab, base_request, open_link, option_id, option_list
from hydrodash.web.pages.compare.ids import CompareId
from hydrodash.web.pages.compare.optimizers import agreement_card, stopped_card
from hydrodash.web.view import View

_ROW_HEIGHT = 180
_SCORE_WIDTH = 0.02  # the least that an axis spans: for a score, and otherwise as a share of the value
_RELATIVE_WIDTH = 0.2


def _optimizer(view: View) -> str:
    return next(iter(option_list(view, "method", [*OPTIMIZERS])), base_request(view).settings.optimizer)


def _controls(view: View) -> list[Any]:
    return [ui.select(option_id("method"), _("Optimiser"), ui.registry_options(OPTIMIZERS), _optimizer(view))]


def _requests(view: View) -> list[Request]:
    return seed_requests(with_optimizer(base_request(view), _optimizer(view)))


def _sample(label: str, unit: str, values: Sequence[float | None], width: float | None = None) -> Sample:
    known = [value for value in values if value is not None]
    return Sample(label, unit, known, width or _RELATIVE_WIDTH * max(map(abs, known), default=0))


def _scores(results: Sequence[Result]) -> list[Sample]:
    score = judging_score(results[0].settings.objective)
    label = fill(_("{score} in calibration"), score=_(OBJECTIVES[score].label))
    validation = [result.scores.validation.nse for result in results if result.scores.validation]
    measure, days = headline_times(results)
    per_day, unit = (24, "h") if days and median(days) < HOURS_SHOWN_BELOW_DAYS else (1, "d")
    samples = [
        _sample(label, "", [getattr(result.scores.calibration, score) for result in results], _SCORE_WIDTH),
        _sample(_("Validation NSE"), "", validation, _SCORE_WIDTH),
        _sample(measure, unit, [per_day * each for each in days]),
        _sample(_("Model runs"), "", [result.evaluations for result in results]),
    ]
    return [sample for sample in samples if sample.values]


def _parameters(results: Sequence[Result]) -> list[Sample]:
    return [
        _sample(
            name, estimate.unit, [each.parameters[name].value for each in results if name in each.parameters]
        )
        for name, estimate in results[0].parameters.items()
        if estimate.role != "fixed"
    ]


def _histogram_card(name: str, title: str, samples: list[Sample], synthetic: bool, **card: Any) -> Any:
    if not samples:
        return None
    figure = histograms(samples, synthetic=synthetic)
    height = 30 + _ROW_HEIGHT * histogram_rows(samples)
    plot = ui.graph(
        figure, id=CompareId[f"SEED_{name.upper()}"], label=title, height=height, filename=f"seed-{name}"
    )
    return ui.card(plot, title=title, **card)


def _spread_table(samples: Sequence[Sample]) -> Any:
    rows = [
        [
            f"{sample.label} ({format_unit(sample.unit)})" if sample.unit else sample.label,
            *(format_number(pick(sample.values)) for pick in (min, median, max)),
        ]
        for sample in samples
    ]
    head = [_("Quantity"), _("Lowest"), _("Median"), _("Highest")]
    return ui.table(head, rows, numbers=(1, 2, 3), id=CompareId.SPREAD)


def _results(view: View, batch: Batch) -> list[Any]:
    stopped = stopped_card([(_seed_label(run.request.settings.seed), run) for run in batch.stopped])
    results = [*batch.results.values()]
    if not results:
        return [stopped]
    scores, parameters, synthetic = _scores(results), _parameters(results), results[0].synthetic
    order = [*shortfalls(batch.results)] or [*batch.results]
    links = [open_link(_("Open the best run"), order[0]), open_link(_("Open the worst run"), order[-1])]
    spread_help = _("The spread comes from the search alone. It is not the uncertainty of the parameters.")
    return [
        agreement_card(batch),
        stopped,
        _histogram_card("scores", _("Scores over the seeds"), scores, synthetic, actions=links),
        _histogram_card(
            "parameters", _("Parameters over the seeds"), parameters, synthetic, help=spread_help
        ),
        ui.card(_spread_table(scores + parameters), title=_("Spread over the seeds")),
    ]


def _seed_label(seed: int) -> str:
    return fill(_("Seed {seed}"), seed=seed)


TAB = Tab(
    "seeds",
    N_("Does chance matter?"),
    N_("Repeat with 30 seeds"),
    N_("Repeats this calibration with other random numbers, and shows how far the answer moves."),
    _requests,
    _results,
    _controls,
)

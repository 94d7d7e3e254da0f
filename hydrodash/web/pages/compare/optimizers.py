"""Every optimiser on one model and pair: is the optimum real?"""

from typing import Any

import dash_mantine_components as dmc
from dash import html

from hydrodash.analysis.request.settings import Request
from hydrodash.analysis.results.result import Result
from hydrodash.analysis.rivals.ranking import rank
from hydrodash.analysis.rivals.searches import (
    SAME_SCORE,
    agreement_finding,
    judging_score,
    optimizer_requests,
    shortfalls,
)
from hydrodash.core.fitting.objectives import OBJECTIVES
from hydrodash.core.optimizers import OPTIMIZERS
from hydrodash.figures.optimizers import convergence
from hydrodash.messages import N_, _, fill, format_number
from hydrodash.store import Run
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.pages.compare.batch import Batch, Tab, base_request, open_link, option_id, option_list
from hydrodash.web.pages.compare.ids import CompareId
from hydrodash.web.pages.compare.ranking import finding_card
from hydrodash.web.pages.compare.search_details import detail_cards
from hydrodash.web.standing import quoted
from hydrodash.web.view import View

BUDGETS = ("80", "400", "1000")
_OWN_BUDGET = "own"


def _chosen(view: View) -> list[str]:
    return option_list(view, "methods", [*OPTIMIZERS])


def _budget(view: View) -> int | None:
    return next(map(int, option_list(view, "budget", BUDGETS)), None)


def _controls(view: View) -> list[Any]:
    budgets = [{"value": _OWN_BUDGET, "label": _("Each its own")}]
    budgets += [{"value": budget, "label": format_number(int(budget))} for budget in BUDGETS]
    return [
        dmc.MultiSelect(
            id=option_id("methods"),
            label=_("Optimisers"),
            data=ui.registry_options(OPTIMIZERS),
            value=_chosen(view),
            placeholder=_("All, unless you choose"),
            className="field",
        ),
        ui.select(
            option_id("budget"),
            _("Budget"),
            budgets,
            str(_budget(view) or _OWN_BUDGET),
            help=_("The most runs of the model that each optimiser may make."),
        ),
    ]


def _requests(view: View) -> list[Request]:
    return optimizer_requests(base_request(view), _chosen(view) or OPTIMIZERS, _budget(view))


def _label(name: str) -> str:
    return _(OPTIMIZERS[name].label)


def _results(view: View, batch: Batch) -> list[Any]:
    results = {run_id: services.runs().result(run_id) for run_id in batch.results}
    stopped = [(_label(run.request.settings.optimizer), run) for run in batch.stopped]
    if not results:
        return [stopped_card(stopped)]
    title = _("Best value against model runs")
    plot = ui.graph(
        convergence([*results.values()]),
        id=CompareId.CONVERGENCE,
        label=title,
        height=400,
        filename="optimisers",
    )
    return [
        agreement_card(batch),
        ui.card(_table(results), title=_("Optimisers"), help=_("Click a name to open its run in Explore.")),
        stopped_card(stopped),
        ui.card(
            plot, title=title, help=_("A dot marks where a search ended. Double-click to see its first runs.")
        ),
        # Not before the end, when a redraw would undo the visitor's zoom and choices.
        *([] if batch.active else detail_cards(results)),
    ]


def agreement_card(batch: Batch) -> html.Section | None:
    finding = agreement_finding(batch.results) if batch.complete else None
    if finding is None:
        return None
    best = next(iter(shortfalls(batch.results)))
    return finding_card(finding, rank({best: batch.results[best]}))


def stopped_card(stopped: list[tuple[str, Run]]) -> html.Section | None:
    """Draw the labelled runs that have no result, gathered by their reason."""
    labels: dict[str, list[str]] = {}
    for label, run in stopped:
        labels.setdefault(str(run.error or _("The run was cancelled")), []).append(label)
    lines = [f"{', '.join(names)}: {reason}" for reason, names in labels.items()]
    return ui.card(ui.warnings_list(lines), title=_("Runs without a result")) if lines else None


def _table(results: dict[str, Result]) -> html.Div:
    behind = shortfalls(results)
    score = judging_score(next(iter(results.values())).settings.objective)
    head = [
        _("Optimiser"),
        fill(_("{score} in calibration"), score=_(OBJECTIVES[score].label)),
        ui.labelled(_("Behind the best"), fill(_("Up to {tie:.3f} counts as the same."), tie=SAME_SCORE)),
        _("Validation NSE"),
        _("Response time"),
        _("Model runs"),
        ui.labelled(_("Seconds"), _("Longer when other jobs were running.")),
    ]
    rows = []
    for run_id in dict.fromkeys([*behind, *results]):
        result, name = results[run_id], results[run_id].settings.optimizer
        validation, shortfall = result.scores.validation, behind.get(run_id)
        same = shortfall is not None and shortfall <= SAME_SCORE
        rows.append(
            [
                ui.labelled(open_link(_label(name), run_id), _(OPTIMIZERS[name].help)),
                format_number(getattr(result.scores.calibration, score), 4),
                ui.badge(_("same"), "good") if same else format_number(shortfall, 4),
                format_number(validation.nse if validation else None, 3),
                quoted(result),
                format_number(result.evaluations),
                format_number(result.seconds, 1),
            ]
        )
    return ui.table(head, rows, numbers=range(1, len(head)), id=CompareId.SEARCHES)


TAB = Tab(
    "optimizers",
    N_("Is the optimum real?"),
    N_("Run the optimisers"),
    N_("Calibrates this model with different optimisers, to see whether they end at the same score."),
    _requests,
    _results,
    _controls,
)

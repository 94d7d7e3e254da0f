"""The rain gauges of one river, ranked alone and weighted together."""

from typing import Any

import dash_mantine_components as dmc
from dash import html

from hydrodash.analysis.request import gauges
from hydrodash.analysis.request.settings import Request
from hydrodash.analysis.results.answer import answer_of
from hydrodash.analysis.rivals.ranking import Ranking, rank_gauges
from hydrodash.messages import N_, InputError, _, fill, format_percent
from hydrodash.store import Run
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.pages.compare.batch import Batch, Tab, base_request, open_link, option_id, option_list
from hydrodash.web.pages.compare.ids import CompareId
from hydrodash.web.pages.compare.ranking import (
    draw_box,
    finding_card,
    overlay_labels,
    ranking_card,
    unbound_note,
)
from hydrodash.web.standing import adopt_button, marks
from hydrodash.web.view import View


def _chosen(view: View) -> list[str]:
    return option_list(view, "gauges", [station.id for station in view.project.of_kind("rain")])


def _controls(view: View) -> list[Any]:
    return [
        dmc.MultiSelect(
            id=option_id("gauges"),
            label=ui.labelled(
                _("Gauges to weigh"),
                _("Choose two or more. Their weights are calibrated, and add up to one."),
            ),
            data=ui.station_options(view.project.of_kind("rain")),
            value=_chosen(view),
            placeholder=fill(_("The nearest, up to {count}"), count=gauges.USUAL_GAUGE_COUNT),
            searchable=True,
            className="compare-gauges",
        )
    ]


def _requests(view: View) -> list[Request]:
    if not view.project.of_kind("rain"):
        raise InputError("This project has no rain gauge.")
    base, chosen = base_request(view), _chosen(view)
    if base.output not in view.project.stations:
        raise InputError("This project has no suitable station called {id}.", id=base.output)
    weighted = services.cached(
        ["gauges to weigh", view.project_id, view.info.revision, base.output, *chosen],
        lambda: gauges.gauges_to_weigh(view.project, base.output, chosen),
    )
    return gauges.gauge_requests(view.project, base, weighted)


def _results(view: View, batch: Batch) -> list[Any]:
    names = {option["value"]: option["label"] for option in ui.station_options(view.project.of_kind("rain"))}

    def label(request: Request) -> str:
        return _("Weighted gauges") if request.other_inputs else names[request.input]

    alone = {run_id: result for run_id, result in batch.results.items() if not result.other_inputs}
    singles = rank_gauges(alone, services.runs().result)
    stopped = [run for run in batch.stopped if not run.request.other_inputs]
    together = batch.runs[-1] if batch.requests[-1].other_inputs and not batch.active else None
    return [
        finding_card(gauges.gauges_finding(singles), singles) if batch.complete else None,
        unbound_note(view),
        _weighted_card(together, singles, names) if together else None,
        ranking_card(_("Rain gauge"), singles, stopped, label, batch, drawn=3),
        overlay_labels(batch, label),
    ]


def _weighted_card(run: Run, singles: Ranking, names: dict[str, str]) -> html.Section:
    title = _("Weighted gauges")
    if run.result is None:
        return ui.card(ui.run_state(run, compact=True), title=title)
    words: list[Any] = []
    if singles.entries:
        duel = gauges.against_best(run.id, singles, services.runs().result)
        words.append(html.P(gauges.weighted_finding(duel), className="lead"))
        if duel.same_steps:
            count = duel.shared_steps or (run.result.scores.validation or run.result.scores.calibration).n
            text = _("Both are scored on the same {count:,} steps.")
            words.append(html.P(fill(text, count=count), className="muted small"))
    links: list[Any] = [
        html.B(answer_of(run.result).time_and_range),
        ui.time_badge(run.result),
        *marks(run),
        adopt_button(run),
    ]
    links.append(open_link(_("Open in Explore"), run.id))
    words.append(html.Div([*links, draw_box(run.id, title, True, visible_label=_("Draw"))], className="row"))
    rows: list[list[Any]] = [
        [names[id], html.Div(className="weight-bar", style={"width": f"{share:.1%}"}), format_percent(share)]
        for id, share in gauges.weights(run.result).items()
    ]
    table = ui.table(
        [_("Rain gauge"), _("Weight"), html.Span("%", className="visually-hidden")],
        rows,
        numbers=[2],
        id=CompareId.WEIGHTS,
    )
    return ui.card(
        html.Div([html.Div(words, className="stack tight"), table], className="columns"),
        title=title,
        help=_(
            "Gauges that see the same storms can stand in for each other, "
            "so a weight is not a share of the catchment."
        ),
        id=CompareId.WEIGHTED,
    )


TAB = Tab(
    "gauges",
    N_("Which gauges explain this river?"),
    N_("Rank and weigh"),
    N_("Fits every rain gauge to this river alone, then several together with calibrated weights."),
    _requests,
    _results,
    _controls,
    uses_input=False,
)

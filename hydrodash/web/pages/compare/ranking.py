"""A ranking as a table, with the ticked rows laid over each other."""

from collections.abc import Callable, Sequence
from typing import Any, cast

import dash_mantine_components as dmc
from dash import ALL, Input, dcc, html

from hydrodash.analysis.request.settings import Request
from hydrodash.analysis.results.answer import answer_of, time_words
from hydrodash.analysis.results.verdict import doubts
from hydrodash.analysis.rivals.ranking import TIE_NSE, Entry, Ranking
from hydrodash.figures.comparison import rival_hydrographs, rival_unit_hydrographs
from hydrodash.messages import _, fill, format_number
from hydrodash.store import Run
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.components.run_status import status_badge
from hydrodash.web.errors import message
from hydrodash.web.navigation import ShellId
from hydrodash.web.pages.compare.batch import Batch, base_request, open_link
from hydrodash.web.pages.compare.ids import CompareId
from hydrodash.web.regions import Changes, region
from hydrodash.web.standing import adopt_button, marks
from hydrodash.web.view import View

MOST_DRAWN = 20


def finding_card(text: str, ranking: Ranking) -> html.Section:
    doubt = None
    if ranking.leaders and ranking.leaders[0].result.verdict.rating == "unreliable":
        reasons = " ".join(map(str, doubts(ranking.leaders[0].result)))
        doubt = ui.alert([html.B(_("Do not rely even on the best of these.")), " ", reasons])
    return ui.card(html.P(text, id=CompareId.FINDING, className="lead"), doubt, className="stack tight")


def ranking_card(
    heading: str,
    ranking: Ranking,
    stopped: Sequence[Run],
    label: Callable[[Request], str],
    batch: Batch,
    drawn: int,
) -> html.Section:
    """Draw the first `drawn` rows start ticked. `stopped` runs come last, each with why it has no result."""
    labels = {run.id: label(run.request) for run in batch.runs if run}
    validated = all(entry.result.scores.validation for entry in ranking.entries)
    head = [
        html.Th(ui.labelled(_("Place"), _tie_rule(ranking))),
        html.Th(heading),
        *(html.Th(ui.labelled(*words), className="number") for words in _columns(ranking, validated)),
        html.Th(_("Verdict")),
        html.Th(_("Draw")),
        html.Th(html.Span(_("Adopt"), className="visually-hidden")),
    ]
    runs = {run.id: run for run in batch.runs if run}
    rows = [
        _ranked_row(entry, runs[entry.key], labels[entry.key], None if batch.active else index < drawn)
        for index, entry in enumerate(ranking.entries)
    ]
    for run in stopped:
        reason = html.Td([status_badge(run), " ", str(run.error or "")], colSpan=len(head) - 2)
        rows.append(
            html.Tr([html.Td("–"), html.Th(labels[run.id], scope="row"), reason], className="stopped")
        )
    table = html.Table([html.Thead(html.Tr(head)), html.Tbody(rows)], id=CompareId.RANKING, className="table")
    return ui.card(
        html.Div(table, className="table-scroll ranking", tabIndex=0),
        html.P(" ".join(_notes(ranking, validated)), className="muted small"),
        title=_("Ranking"),
        help=_("Click a name to open its run in Explore."),
    )


def _tie_rule(ranking: Ranking) -> str:
    if ranking.whole_record:
        return _(
            "A gauge ties with a better one unless it is behind by more than parts of the record differ."
        )
    return fill(_("Scores within {tie:.2f} of a group's best are a tie."), tie=TIE_NSE)


def _columns(ranking: Ranking, validated: bool) -> list[tuple[str, str | None]]:
    nse_help = _("1 is a perfect fit; 0 is no better than the mean flow.")
    return [
        (_("Validation NSE") if validated and not ranking.whole_record else _("Ranked NSE"), nse_help),
        (_("Calibration NSE"), _("The same score on the steps that the model was fitted to.")),
        (_("AIC"), _("Misfit in calibration plus a charge for each parameter; lower is better.")),
        (
            _("ΔAIC"),
            _("AIC above the lowest. Errors of neighbouring steps are alike, so it overstates the gaps."),
        ),
        (_("Parameters"), None),
        (_("Response time"), _("From rain to the crest of the river.")),
        (_("Median"), _("The time by which half of the response has passed.")),
    ]


def _ranked_row(entry: Entry, run: Run, label: str, drawn: bool | None) -> html.Tr:
    result = entry.result
    mark = "*" * (result.travel_time_basis == "pulse_response")
    numbers: list[Any] = [
        html.B(format_number(entry.nse, 3)),
        format_number(result.scores.calibration.nse, 3),
        format_number(result.aic, 0),
        format_number(entry.extra_aic, 0),
        sum(estimate.role != "fixed" for estimate in result.parameters.values()),
        answer_of(result).time_and_range if result.response_time_days else format_number(None),
        time_words(result, "median") + mark,
    ]
    place = [format_number(entry.place), " ", ui.badge(_("tie"), "info") if entry.tied else None]
    return html.Tr(
        [
            html.Td(place, className="place-cell"),
            html.Th(open_link(label, entry.key), scope="row"),
            *(html.Td(number, className="number") for number in numbers),
            html.Td(ui.time_badge(result)),
            html.Td(None if drawn is None else draw_box(entry.key, label, drawn)),
            html.Td([*marks(run), " ", adopt_button(run)]),
        ],
        className="leader" * (entry.place == 1),
    )


def draw_box(run_id: str, label: str, checked: bool, *, visible_label: str | None = None) -> dmc.Checkbox:
    name = ui.attributes(aria_label=fill(_("Draw {name}"), name=label))
    return dmc.Checkbox(
        id=CompareId.DRAW.of(run_id), checked=checked, size="xs", radius="sm", label=visible_label, **name
    )


def _notes(ranking: Ranking, validated: bool) -> list[str]:
    notes = []
    if ranking.whole_record:
        notes.append(
            _("Each eighth of the record is scored by a fit to the rest. Unreliable times come last.")
        )
    elif not validated:
        notes.append(
            _("A run without a validation period is ranked by calibration, which favours more parameters.")
        )
    if ranking.shared_steps:
        text = _(
            "The ranking uses the {count:,} steps that all runs scored, so Explore may show another NSE."
        )
        notes.append(fill(text, count=ranking.shared_steps))
    if not ranking.same_steps:
        notes.append(
            _(
                "These runs share too few scored steps, so each has the score of its own period. "
                "Take the order with care."
            )
        )
    if any(entry.extra_aic is None for entry in ranking.entries):
        notes.append(_("AIC compares only runs that were calibrated on the same steps."))
    if any(entry.result.travel_time_basis == "pulse_response" for entry in ranking.entries):
        notes.append(_("* From the model's response to a small pulse of rain in the wet season."))
    return notes


def unbound_note(view: View) -> html.Div | None:
    settings = base_request(view).settings
    if not (settings.fix or settings.bounds):
        return None
    return ui.alert(
        _("Fixed values and bounds belong to one model and pair, so these runs do without them."), "info"
    )


def overlay_labels(batch: Batch, label: Callable[[Request], str]) -> dcc.Store | None:
    """Turn the overlays on, once no run is active. The boxes of `draw_box` choose the lines."""
    if batch.active or not batch.results:
        return None
    return dcc.Store(id=CompareId.LABELS, data={run.id: label(run.request) for run in batch.runs if run})


def overlay_cards() -> html.Div:
    flows = _("Hydrographs")
    responses = _("Unit hydrographs")
    return html.Div(
        [
            ui.card(
                ui.graph(id=CompareId.HYDROGRAPHS, label=flows, height=400, filename="hydrographs"),
                title=cast(str, html.Span(flows, id=CompareId.HYDROGRAPHS_TITLE)),
                actions=[dmc.Switch(id=CompareId.LOG, label=_("Log scale"), size="xs", checked=False)],
            ),
            ui.card(
                ui.graph(id=CompareId.RESPONSES, label=responses, height=400, filename="unit-hydrographs"),
                title=responses,
                actions=[
                    dmc.Switch(id=CompareId.CUMULATIVE, label=_("Cumulative"), size="xs", checked=False)
                ],
            ),
        ],
        id=CompareId.FIGURES,
        className="compare-figures",
        hidden=True,
    )


@region(
    CompareId.FIGURES,
    Input(CompareId.LABELS, "data"),
    Input(CompareId.DRAW.of(ALL), "checked"),
    Input(CompareId.LOG, "checked"),
    Input(CompareId.CUMULATIVE, "checked"),
    late=True,
)
def draw_overlays(
    _view: View, labels: dict[str, str] | None, boxes: dict[str, bool], log: bool, cumulative: bool
) -> Changes:
    if not (boxes and labels):
        return {CompareId.FIGURES: {"hidden": True}}
    ticked = [run_id for run_id, checked in boxes.items() if checked] or [*boxes][:1]
    rivals = [(labels[run_id], services.runs().result(run_id)) for run_id in ticked[:MOST_DRAWN]]
    validated = all(result.scores.validation for _label, result in rivals)
    too_many = message(fill(_("Only the first {count} ticked rows are drawn."), count=MOST_DRAWN), "info")
    return {
        CompareId.FIGURES: {"hidden": False},
        CompareId.HYDROGRAPHS_TITLE: _("Hydrographs in validation") if validated else _("Hydrographs"),
        CompareId.HYDROGRAPHS: {"figure": rival_hydrographs(rivals, log=log)},
        CompareId.RESPONSES: {"figure": rival_unit_hydrographs(rivals, cumulative=cumulative)},
        **({ShellId.MESSAGE: too_many} if len(ticked) > MOST_DRAWN else {}),
    }

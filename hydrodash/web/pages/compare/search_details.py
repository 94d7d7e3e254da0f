"""What history matching and SUFI-2 show besides a best fit."""

from collections.abc import Mapping
from typing import Any

from dash import Input, Output, State, dcc, html

from hydrodash.analysis.results.result import Result
from hydrodash.figures import optimizers as figures
from hydrodash.messages import _, fill, format_number, format_percent
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.callbacks import callback
from hydrodash.web.pages.compare.ids import CompareId


def detail_cards(results: Mapping[str, Result]) -> list[Any]:
    """Draw each search's details. `results` have their series, and are keyed by run id."""
    cards = []
    for run_id, result in results.items():
        if "waves" in result.optimizer_details:
            cards += _history_matching(run_id, result)
        if "band_steps" in result.optimizer_details:
            cards.append(_sufi2(result))
    return cards


def _history_matching(run_id: str, result: Result) -> list[Any]:
    waves, points = _("History matching: waves"), _("History matching: time points")
    return [
        ui.card(
            ui.graph(
                figures.time_points(result), id=CompareId.TIME_POINTS, label=points, filename="time-points"
            ),
            title=points,
            help=_("Parameters are ruled out if their flow misses the bar at any of these points."),
        ),
        html.Div(
            [
                ui.card(
                    ui.graph(
                        figures.waves(result), id=CompareId.WAVES, label=waves, height=400, filename="waves"
                    ),
                    title=waves,
                    help=_(
                        "The share of the parameter ranges that is not yet ruled out after each set of runs."
                    ),
                ),
                _region(run_id, result),
            ],
            className="columns",
        ),
    ]


def _region(run_id: str, result: Result) -> html.Section | None:
    title = _("History matching: plausible region")
    points = result.optimizer_details["plausible_points"]
    names = [*points]
    if not names:  # only gains were searched
        return None
    if not any(points.values()):
        text = _("No candidate matched every time point. The answer is the best run that was made.")
        return ui.card(ui.empty_state(_("Nothing is left plausible"), text), title=title)
    x, y = names[0], names[min(1, len(names) - 1)]
    selects = [
        ui.select(CompareId.REGION_X, _("Horizontal axis"), names, x, size="xs"),
        ui.select(CompareId.REGION_Y, _("Vertical axis"), names, y, size="xs"),
    ]
    region = figures.plausible_region(result, x, y)
    return ui.card(
        html.Div(selects, className="row fields"),
        ui.graph(region, id=CompareId.REGION, label=title, height=345, filename="plausible-region"),
        dcc.Store(id=CompareId.REGION_RUN, data=run_id),
        title=title,
        help=_("A sample of the parameter sets that the time points do not rule out, inside the bounds."),
    )


@callback(
    Output(CompareId.REGION, "figure"),
    Input(CompareId.REGION_X, "value"),
    Input(CompareId.REGION_Y, "value"),
    State(CompareId.REGION_RUN, "data"),
    prevent_initial_call=True,
)
def choose_axes(x: str, y: str, run_id: str) -> Any:
    return figures.plausible_region(services.runs().result(run_id), x, y)


def _sufi2(result: Result) -> html.Section:
    details, title = result.optimizer_details, _("SUFI-2: 95% band")
    head = [
        _("Round"),
        _("Model runs"),
        ui.labelled(_("P-factor"), _("The share of observed values inside the band.")),
        ui.labelled(
            _("R-factor"), _("The band's mean width over the standard deviation of the observed values.")
        ),
    ]
    rows = [
        [
            number,
            format_number(item["runs"]),
            format_percent(item["p_factor"]),
            format_number(item["r_factor"], 2),
        ]
        for number, item in enumerate(details["rounds"], 1)
    ]
    text = _(
        "The band of round {round} holds {p:.0%} of the observed values (P-factor), with an R-factor of "
        "{r:.2f}. It is the spread of that round's runs. The best run comes from all rounds."
    )
    plot = ui.graph(figures.sufi2_band(result), id=CompareId.BAND, label=title, height=360, filename="sufi2")
    return ui.card(
        html.P(
            fill(text, round=details["band_round"], p=details["p_factor"], r=details["r_factor"]),
            id=CompareId.FACTORS,
        ),
        html.Div(
            [ui.table(head, rows, numbers=(1, 2, 3), id=CompareId.ROUNDS), plot], className="with-sidebar"
        ),
        title=title,
        help=_(
            "Bands narrow each round. This is the last that holds enough observations, or else the fullest."
        ),
        className="stack tight",
    )

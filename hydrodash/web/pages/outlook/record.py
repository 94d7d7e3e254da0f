"""The record with its gaps filled, simulations to take away, and observed against expected flow."""

from typing import Any

from dash import html

from hydrodash.analysis.prediction.drift import SEASONS, Drift, drift_of, drift_words
from hydrodash.analysis.prediction.record import FittedModel
from hydrodash.analysis.prediction.simulation import fill_record
from hydrodash.figures.outlook import drift_figure, filled_figure
from hydrodash.messages import InputError, _, fill, format_number, format_percent, format_unit
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.downloads import simulation_url
from hydrodash.web.navigation import in_address
from hydrodash.web.pages.outlook.ids import OutlookId
from hydrodash.web.regions import Changes, region
from hydrodash.web.river_runs import fitted_model, run_for
from hydrodash.web.view import View


def layout(view: View) -> tuple[list[Any], list[Any]]:
    """Draw the cards of the sidebar, and those beside it."""
    source = ui.select(
        OutlookId.SOURCE,
        _("Simulate with the rain of"),
        ui.station_options(view.project.of_kind("rain")),
        _source(view),
        placeholder=_("The run's own gauges"),
        clearable=True,
        clearButtonProps=ui.attributes(aria_label=_("Clear")),
    )
    files = html.Div(
        [source, html.Div(id=OutlookId.RECORD, className="stack tight")], className="stack tight"
    )
    return [ui.card(files, title=_("Download"))], [
        ui.card(
            html.Div(id=OutlookId.FILLED),
            title=_("Filled record"),
            help=_("A gap takes the simulation, bent to join the observed flow at both of its ends."),
        ),
        ui.card(
            html.Div(id=OutlookId.DRIFT, className="stack tight"),
            title=_("Observed against expected"),
            help=_("Pale bars are years that the fit was calibrated on."),
        ),
    ]


in_address({"gauge": OutlookId.SOURCE})


def _source(view: View) -> str | None:
    return next(
        (each.id for each in view.project.of_kind("rain") if each.id == view.query.get("gauge")), None
    )


@region(OutlookId.FILLED)
def draw(view: View) -> Changes:
    run = run_for(view, str(view.output))
    if run is None or run.result is None:
        return {OutlookId.RECORD: None}
    links = [
        ui.download_link(_("Simulation with its band"), simulation_url(run.id, "simulated", _source(view))),
        ui.download_link(_("Filled record"), simulation_url(run.id, "filled")),
    ]
    try:
        cards = services.cached(
            ("filled", run.id, view.info.revision), lambda: _cards(view, fitted_model(run.id))
        )
    except InputError as error:
        cards = {OutlookId.FILLED: ui.failed_state(error, compact=True), OutlookId.DRIFT: None}
    return cards | {OutlookId.RECORD: links}


def _cards(view: View, model: FittedModel) -> Changes:
    filled, drift = fill_record(model, view.project), drift_of(model, view.project)
    frame = filled.frame
    count = int((frame["flow"].notna() & (frame["source"] != "observed")).sum())
    figure = filled_figure(model.result, frame).to_plotly_json()
    return {
        OutlookId.FILLED: [
            html.P(fill(_("Steps filled: {count:,} of {total:,}."), count=count, total=len(frame))),
            ui.graph(figure, label=_("Filled record"), filename="filled"),
            ui.warnings_list(filled.notices),
        ],
        OutlookId.DRIFT: [
            html.P(drift_words(drift)),
            ui.graph(
                drift_figure(drift).to_plotly_json(), label=_("Observed against expected"), filename="drift"
            ),
            ui.disclosure(_("Years and seasons"), _drift_table(drift)),
        ],
    }


def _drift_table(drift: Drift) -> html.Div:
    unit = format_unit(drift.unit)
    head = [
        _("Year"),
        f"{_('Observed')} ({unit})",
        f"{_('Expected')} ({unit})",
        _("Difference"),
        _("Calibration"),
    ]
    rows = [
        [
            f"{row['year']}, {_(SEASONS[row['season']])}",
            format_number(row["observed"]),
            format_number(row["expected"]),
            format_number(row["departure"]) if drift.is_level else format_percent(row["departure"]),
            _("yes") if row["calibrated"] else _("no"),
        ]
        for row in drift.table.reset_index().to_dict("records")
    ]
    return ui.table(head, rows, numbers=(1, 2, 3))

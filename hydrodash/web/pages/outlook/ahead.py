"""The outlook itself: its sentence, its fan and its track record."""

from collections.abc import Callable
from typing import Any

import dash_mantine_components as dmc
from dash import Input, html

from hydrodash.analysis.prediction.hindcast import skill_table, track_record, track_record_words
from hydrodash.analysis.prediction.outlook import DISCLAIMER, USUAL_DAYS, Forecaster
from hydrodash.analysis.prediction.thresholds import outlook_sentences
from hydrodash.figures.outlook import outlook_figure
from hydrodash.messages import InputError, _, fill
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.navigation import in_address
from hydrodash.web.pages.outlook import forecast, thresholds
from hydrodash.web.pages.outlook.ids import OutlookId
from hydrodash.web.regions import Changes, region
from hydrodash.web.river_runs import fitted_model, run_for
from hydrodash.web.view import View

HORIZONS_DAYS = (7, 14, 30, 60, USUAL_DAYS, 120, 180)


def layout(view: View) -> tuple[list[Any], list[Any]]:
    """Draw the cards of the sidebar, and those beside it."""
    horizons = [{"value": str(days), "label": fill(_("{count} days"), count=days)} for days in HORIZONS_DAYS]
    start_help = _("Empty means the day after the last rain. From an earlier day, nothing later is used.")
    period = [
        dmc.TextInput(
            id=OutlookId.START,
            label=ui.labelled(_("First day"), start_help),
            value=view.query.get("start", ""),
            placeholder=_("End of the record"),
            debounce=600,
        ),
        ui.select(OutlookId.DAYS, _("How far ahead"), horizons, str(_days(view))),
    ]
    fields = html.Div(
        [html.Div(period, className="field-pairs"), *forecast.controls(view)], className="stack tight"
    )
    fan = ui.card(
        html.Div(id=OutlookId.FAN),
        html.Div(id=OutlookId.NOTICES),
        title=_("Outlook"),
        help=_("Today's state of the basin is run on with the weather of each earlier year."),
        actions=[dmc.Switch(id=OutlookId.LOG, label=_("Log scale"), size="xs", checked=False)],
    )
    return [ui.card(fields), thresholds.card(view)], [
        ui.card(html.Div(id=OutlookId.SENTENCE, role="status"), className="headline"),
        fan,
        ui.card(
            html.Div(id=OutlookId.TRACK_RECORD, className="stack tight"),
            title=_("Its record on this river"),
            help=_("Earlier outlooks, each from what was known on its day. Skill 0 is a tie, 1 is perfect."),
        ),
    ]


in_address({"start": OutlookId.START, "days": OutlookId.DAYS})


def _days(view: View) -> int:
    return next((days for days in HORIZONS_DAYS if str(days) == view.query.get("days")), USUAL_DAYS)


def _kept(view: View, run_id: str, name: str, more: object, draw: Callable[[Forecaster], Changes]) -> Changes:
    key = (name, run_id, view.info.revision, forecast.start_of(view), _days(view), repr(more))
    return services.cached(key, lambda: draw(Forecaster(fitted_model(run_id), view.project)))


@region(OutlookId.SENTENCE, Input(OutlookId.FORECAST, "data"), Input(OutlookId.LOG, "checked"))
def draw_outlook(view: View, held: forecast.Held | None, log: bool) -> Changes:
    run = run_for(view, str(view.output))
    if run is None or run.result is None:
        return {}

    def draw(forecaster: Forecaster) -> Changes:
        rain_mm, notes = forecast.rain_of(
            view, held, forecaster, forecaster.start_step(forecast.start_of(view))
        )
        outlook = forecaster.outlook(forecast.start_of(view), _days(view), rain_mm)
        figure = outlook_figure(forecaster.model.result, outlook, log=log).to_plotly_json()
        sentences = [html.P(sentence, className="lead") for sentence in outlook_sentences(outlook)]
        return {
            OutlookId.SENTENCE: [*sentences, html.P(_(DISCLAIMER), className="muted small")],
            OutlookId.FAN: ui.graph(figure, label=_("Outlook"), height=380, filename="outlook"),
            OutlookId.NOTICES: ui.warnings_list([*outlook.notices, *notes]),
        }

    try:
        return _kept(view, run.id, "outlook", (view.query.get("rain_mm"), held, log), draw)
    except InputError as error:
        state = ui.failed_state(error, title=_("There is no outlook for these choices"), compact=True)
        return {OutlookId.SENTENCE: state, OutlookId.FAN: None, OutlookId.NOTICES: None}


@region(OutlookId.TRACK_RECORD, Input(OutlookId.FORECAST, "data"), late=True)
def draw_track_record(view: View, held: forecast.Held | None) -> Changes:
    run = run_for(view, str(view.output))
    if run is None or run.result is None:
        return {}
    with_forecast = bool(held or view.query.get("rain_mm"))

    def draw(forecaster: Forecaster) -> Changes:
        record = track_record(
            forecaster, forecaster.start_step(forecast.start_of(view)), _days(view), with_forecast
        )
        table = ui.table(*skill_table(record), numbers=range(1, 6)) if record.skills else None
        return {OutlookId.TRACK_RECORD: [html.P(track_record_words(record)), table]}

    try:
        return _kept(view, run.id, "track record", with_forecast, draw)
    except InputError:  # The outlook above gives the reason.
        return {OutlookId.TRACK_RECORD: None}

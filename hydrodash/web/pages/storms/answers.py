"""One gauge's answer to a storm: the sentence, the figures behind it, and the warnings."""

from typing import Any

from dash import dcc, html

from hydrodash.analysis.results.result import Result
from hydrodash.analysis.storms import words
from hydrodash.analysis.storms.record import FEW_STORMS
from hydrodash.analysis.storms.scenario import Ground, Scenario, Scenarios, ensemble_storm_flow
from hydrodash.analysis.storms.storm_flow import Spread, StormFlow, length
from hydrodash.analysis.storms.typed import regrid
from hydrodash.core.arrays import Floats
from hydrodash.core.storms.model import BAND_LEVEL
from hydrodash.figures import storms as figures
from hydrodash.messages import InputError, _, fill, format_duration_range, format_range, format_unit
from hydrodash.records.units import is_total
from hydrodash.store import Run
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.pages.storms.choices import Choice
from hydrodash.web.view import View


def answer(
    view: View, run: Run, rain: Floats, step_days: float, ground: Ground, warning_flow: float | None
) -> list[Any]:
    """Answer a what-if storm. `rain` is in steps of `step_days`, which need not be the run's."""
    result = services.runs().result(run.id)
    key = ("scenario", run.id, repr((rain.tolist(), step_days, ground)), result.verdict.model_dump_json())
    scenario = services.cached(
        key,
        lambda: Scenarios(services.runs().project(run.id), result).run(
            regrid(rain, step_days, result.step_days), ground
        ),
    )
    # The storms ticked on the other tab belong to the chosen gauge only.
    choice = Choice(view, result.output, view.query if result.output == view.output else {})
    totals = is_total(result.output_kind, result.output_unit)
    if totals and warning_flow is not None:  # a daily model on an hourly record gives depths per day
        warning_flow *= result.step_days / choice.record.step_days
    ensemble, ensemble_note = _ensemble(choice, scenario.storm_flow, rain, step_days, totals)
    sources = {_("Calibrated model"): scenario.storm_flow} | (
        {_("Past storms"): ensemble} if ensemble else {}
    )
    figure = figures.scenario(result, scenario.rain, scenario.storm_flow, ensemble, warning_flow)
    sentence = html.P(words.answer(result, scenario, ground), className="lead storms-answer")
    link = dcc.Link(_("See the fit"), href=view.url("explore", output=run.output, run=run.id))
    return [
        sentence if scenario.reliable else ui.alert(sentence, "bad"),
        ui.warnings_list(scenario.warnings),
        _table(sources, words.flow_unit(result), warning_flow),
        ui.graph(figure, label=_("The river's answer to the storm"), height=290, filename="scenario"),
        html.Div([ui.rating_badge(result.flow_verdict.rating), link], className="row small"),
        html.P(" ".join([*_notes(result, scenario), ensemble_note]), className="small muted"),
    ]


def _ensemble(
    choice: Choice, storm_flow: StormFlow, rain: Floats, step_days: float, totals: bool
) -> tuple[StormFlow | None, str]:
    """Return the past storms' response on the time and flow of `storm_flow`, and a note on it."""
    try:
        model = choice.derivation().model
    except InputError as error:
        return None, str(error)
    own_step = choice.record.step_days
    ensemble = ensemble_storm_flow(model, regrid(rain, step_days, own_step), own_step, storm_flow, totals)
    note = fill(
        _("“Past storms” replays the river's answers to large storms ({count}), whatever their ground."),
        count=len(choice.ticked),
    )
    if len(choice.ticked) < FEW_STORMS:
        note += " " + _("They are so few that its range is too narrow.")
    return ensemble, note


def _notes(result: Result, scenario: Scenario) -> list[str]:
    storm_flow = scenario.storm_flow
    start = (
        f"{words.flow_words(storm_flow.start_flow, storm_flow.peak)} {format_unit(words.flow_unit(result))}"
    )
    return [
        fill(
            _("The ground is as it was on {date}, with the river at {start}; no rain follows the storm."),
            date=scenario.state_time.item(),
            start=start,
        ),
        fill(
            _("Values are means over {time}; the highest moment is higher."),
            time=length(1, result.step_days),
        ),
    ]


def _table(sources: dict[str, StormFlow], unit: str, warning_flow: float | None) -> html.Div:
    ranges = fill(
        _("In brackets is the {level:.0%} range, from the errors on past storms."), level=BAND_LEVEL
    )
    head = [
        html.Span(_("Source"), className="visually-hidden"),
        ui.labelled(_("Peak"), ranges),
        ui.labelled(_("Time to peak"), _("From the start of the rain.")),
        ui.labelled(_("Time above the warning"), _("How long the river stays above the warning set for it.")),
    ]
    rows = [
        [
            name,
            _with_range(words.peak_words(storm_flow, unit), words.peak_range(storm_flow, unit), storm_flow),
            _time(storm_flow.steps_to_peak, storm_flow, _same_step(storm_flow))
            if storm_flow.rises
            else _("No rise"),
            _("Not set") if warning_flow is None else _time_above(storm_flow, warning_flow),
        ]
        for name, storm_flow in sources.items()
    ]
    return ui.table(head, rows)


def _same_step(storm_flow: StormFlow) -> str:
    if storm_flow.step_days == 1:
        return _("same day")
    return fill(_("under {time}"), time=length(1, storm_flow.step_days))


def _time_above(storm_flow: StormFlow, warning_flow: float) -> html.Span:
    still_above = bool(storm_flow.flow[-1] > warning_flow)
    spread = storm_flow.steps_above(warning_flow)
    if still_above:
        return html.Span(html.B(fill(_("over {time}"), time=length(spread.value, storm_flow.step_days))))
    return _time(spread, storm_flow, _("not reached"))


def _time(spread: Spread, storm_flow: StormFlow, zero: str) -> html.Span:
    value, low, high = (
        fill("{time}", time=length(steps, storm_flow.step_days)) if steps else zero
        for steps in (spread.value, spread.low, spread.high)
    )
    if not spread.low:
        span = fill(_("up to {time}"), time=high)
    elif storm_flow.step_days < 1:
        span = format_duration_range(spread.low * storm_flow.step_days, spread.high * storm_flow.step_days)
    else:
        span = format_range(low, high)
    return _with_range(value, span if low != high else None, storm_flow)


def _with_range(value: str, span: str | None, storm_flow: StormFlow) -> html.Span:
    return html.Span(
        [html.B(value), html.Span(f" ({span})", className="muted") if span and storm_flow.has_range else None]
    )

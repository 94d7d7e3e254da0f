"""The answer in words and numbers, the state of its job, and the cue when the form asks for another."""

from contextlib import suppress
from typing import Any

from dash import ALL, Input, dcc, html

from hydrodash.analysis.request.settings import Request
from hydrodash.analysis.request.stations import stations_needed
from hydrodash.analysis.results.answer import answer_of
from hydrodash.analysis.rivals.comparison import model_label, parts_in_use
from hydrodash.messages import InputError, _, fill
from hydrodash.store import Run
from hydrodash.web import components as ui
from hydrodash.web import services, standing
from hydrodash.web.pages.explore import advanced, clock, details, headline, plots
from hydrodash.web.pages.explore.form import Form, filled, form_of
from hydrodash.web.pages.explore.ids import ExploreId
from hydrodash.web.pages.explore.shown import awaited_job, shown_run
from hydrodash.web.regions import Changes, region
from hydrodash.web.view import View


def places() -> list[Any]:
    words = [html.Div(id=id) for id in (ExploreId.STATE, ExploreId.HEADLINE)]
    notes = [html.Div(id=id, role="status") for id in (ExploreId.STANDING, ExploreId.CUE)]
    return [
        ui.card(*words, *notes, className="headline"),
        html.Div(id=ExploreId.STATS, className="stats result"),
    ]


@region(ExploreId.STATE, Input(ExploreId.REFUSAL, "data"), live=True)
def job_state(view: View, refusal: dict[str, Any] | None) -> Changes:
    job = awaited_job(view)
    state = ui.run_state(job, compact=True) if job else None
    if refusal and refusal["pair"] == [view.input, view.output]:
        state = ui.failed_state(refusal["reason"], title=_("This cannot be calibrated"), compact=True)
    can_cancel = job and job.active and services.can_edit()
    return {ExploreId.STATE: state, ExploreId.CANCEL_SLOT: {"hidden": not can_cancel}}


@region(ExploreId.CUE, Input(ExploreId.FIELD.of(ALL), "value"))
def cue(view: View, fields: Form) -> Changes:
    """Warn when the form differs from the run, so that old numbers never pass for those of new settings."""
    form, run, note = filled(fields), shown_run(view), None
    if run and not awaited_job(view) and form != filled(form_of(run.request)):
        asked = None
        with suppress(InputError):  # settings are judged when they are used
            asked = advanced.read_request(view.project, form, run.input, run.output)
        if asked != run.request:
            note = _other_settings(view, run.request, asked)
    return {ExploreId.CUE: note, ExploreId.CHANGED: {"hidden": not advanced.is_changed(form)}}


def _other_settings(view: View, shown: Request, asked: Request | None) -> html.Div:
    model = model_label(shown.settings, parts_in_use(view.project, shown.input))
    text = fill(_("These results are from other settings than those above ({model})."), model=model)
    [stored] = services.runs().find(view.project_id, [asked]) if asked else [None]
    way: Any = _("Press Calibrate.") if services.can_edit() else None
    if stored and stored.status == "done":
        way = dcc.Link(_("Show the run with these settings"), href=view.url("explore", run=stored.id))
    return ui.alert([text, " ", way])


@region(ExploreId.HEADLINE)
def words(view: View) -> Changes:
    pair, run = (str(view.input), str(view.output)), shown_run(view)
    if run is None:
        state, stats = _before_a_run(view, *pair)
        return ui.map_changes(ExploreId.MAP, view.project, selected=pair, links=[ui.Link(*pair)]) | {
            ExploreId.HEADLINE: state,
            ExploreId.STATS: stats,
            ExploreId.BELOW: {"hidden": True},
        }
    result = services.runs().results([run])[run.id]
    answer = answer_of(result)
    doubtful = answer.rating == "unreliable"
    links = [ui.Link(*pair, "" if doubtful else answer.short, 0.7, doubtful)]
    links += [ui.Link(other, result.output, doubtful=doubtful) for other in result.other_inputs]
    selected = (*pair, *result.other_inputs)
    return ui.map_changes(ExploreId.MAP, view.project, selected=selected, links=links) | {
        ExploreId.HEADLINE: [headline.finding_row(result), ui.run_subject(result)],
        ExploreId.STATS: headline.result_stats(result),
        ExploreId.BELOW: {"hidden": False},
        ExploreId.REASONS: details.trust(run, result),
    }


@region(ExploreId.TABLES, late=True)
def draw_tables(view: View) -> Changes:
    run = shown_run(view)
    return {ExploreId.TABLES: details.tables(run, services.runs().results([run])[run.id])} if run else {}


@region(ExploreId.STANDING)
def draw_standing(view: View) -> Changes:
    if (run := shown_run(view)) is None:
        return {ExploreId.STANDING: _adopted_elsewhere(view, None), ExploreId.ADOPTION: None}
    change = standing.before_and_after(run) if view.query.get("before") else None
    label = (
        html.P([html.B(run.name), " ", run.note], className="small note") if run.name or run.note else None
    )
    shift = clock.shift_button(run, services.runs().results([run])[run.id])
    notes = [standing.outdated_notice(run), shift, change and ui.alert(change, "info"), label]
    return {
        ExploreId.STANDING: [note for note in (*notes, _adopted_elsewhere(view, run)) if note],
        ExploreId.ADOPTION: [*standing.marks(run), standing.adopt_button(run)],
    }


def _adopted_elsewhere(view: View, shown: Run | None) -> html.P | None:
    """Return a pointer to the run that speaks for this river on the other pages, when that is another."""
    adopted = view.adopted
    if adopted is None or (shown and shown.adopted):
        return None
    answer = answer_of(services.runs().results([adopted])[adopted.id])
    text = fill(
        _("The run adopted for this river gives {time} ({model})."), time=answer.time, model=answer.model
    )
    link = dcc.Link(_("Show it"), href=view.url("explore", input=adopted.input, run=adopted.id))
    return html.P([text, " ", link], className="muted small")


def _before_a_run(view: View, input: str, output: str) -> tuple[Any, Any]:
    try:
        stations_needed(view.project, Request(input=input, output=output))
        record = plots.record_of(view)
    except InputError as error:
        return ui.failed_state(error, title=_("These two stations do not make a pair"), compact=True), None
    if services.can_edit():
        text = _(
            "Pick a rain gauge and a flow gauge on the map, then press Calibrate to find the travel time."
        )
    else:
        text = _("An editor can calibrate it. The Matrix shows the pairs that are done.")
    state = ui.empty_state(_("This pair is not calibrated yet"), text, compact=True)
    return state, headline.record_stats(record, input, output)

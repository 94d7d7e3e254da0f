"""How a run stands in its project: adopted or outdated, with the buttons that change that, for any page."""

from collections.abc import Iterable, Sequence
from enum import auto
from typing import Any

from dash import ALL, dcc, html

from hydrodash.analysis.results.answer import answer_of
from hydrodash.analysis.results.result import Result
from hydrodash.messages import _, fill
from hydrodash.store import Run, outdated_message
from hydrodash.store.current import REASONS, Reason
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.ids import Ids
from hydrodash.web.navigation import remember, url
from hydrodash.web.regions import action
from hydrodash.web.view import View


class StandingId(Ids):
    ADOPT = auto()
    UNADOPT = auto()
    UPDATE = auto()


def marks(run: Run, outdated: Sequence[Reason] = ()) -> list[html.Span]:
    """Return the badges of a run that is adopted or outdated."""
    badges = []
    if run.adopted:
        badge = ui.badge(_("Adopted"), "info", ui.icon("check"))
        badges.append(html.Span(badge, title=_("Every page and download shows this run for its river.")))
    if outdated:
        badge = ui.badge(_("Outdated"), "caution", ui.icon("clock"))
        badges.append(html.Span(badge, title=str(outdated_message(outdated))))
    return badges


def adopt_button(run: Run) -> html.Button | None:
    """Make the button that adopts a done calibration, or takes that back.

    A viewer gets none. A page may hold one for each run.
    """
    if not (services.can_edit() and run.result):
        return None
    if run.adopted:
        label, id = _("Undo adoption"), StandingId.UNADOPT
        help = _("Let the project's model speak for this pair again.")
    else:
        label, id = _("Adopt"), StandingId.ADOPT
        help = _("Show this run for its river on every page and in every download.")
    return html.Button(label, id=id.of(run.id), title=help, className="link-button")


def outdated_notice(run: Run) -> html.Div | None:
    """Tell why a done run is outdated, with the way to the new result, or None for one that is up to date."""
    reasons = services.runs().outdated([run])[run.id]
    if not reasons:
        return None
    successor = services.runs().get(run.successor_id)
    way: Any = None
    if successor and successor.status == "done":
        link = url("explore", project=run.project_id, run=successor.id, before=run.id)
        way = dcc.Link(_("Show the updated result"), href=link)
    elif successor and successor.active:
        way = html.Span(_("It is being brought up to date."))
    elif services.can_edit():
        way = update_button(StandingId.UPDATE.of(run.id))
    failure = str(successor.error) if successor and successor.error else None
    return notice([str(outdated_message(reasons)), " ", failure], way)


def outdated_summary(reasons: Iterable[Sequence[Reason]]) -> str | None:
    """Write one sentence on the outdated ones among many results, given the reasons of each."""
    outdated = [each for each in reasons if each]
    why = [_(text) for reason, text in REASONS.items() if any(reason in each for each in outdated)]
    text = _("Outdated results: {count:,}. The reason: {reasons}.")
    return fill(text, count=len(outdated), reasons=why) if outdated else None


def notice(text: Any, way: Any) -> html.Div:
    return html.Div([ui.icon("clock"), html.Div(text), way], className="alert tone-caution outdated")


def update_button(id: Any) -> html.Button:
    help = _("Calibrate again on today's records, with the same settings.")
    return html.Button(_("Bring up to date"), id=id, title=help, className="link-button")


def quoted(result: Result, *, with_badge: bool = True) -> str:
    """Write the time and range of a result.

    A median is named, so that nobody takes it for a response time.
    """
    answer = answer_of(result)
    notes = [] if result.response_time_days else [answer.measure]
    notes += [answer.badge] if with_badge and not answer.quotable else []
    return " · ".join([answer.time_and_range, *notes])


def before_and_after(run: Run) -> str | None:
    """Say what changed when this run brought an earlier one up to date."""
    earlier = services.runs().predecessors([run.id]).get(run.id)
    if not (earlier and earlier.result and run.result):
        return None
    text = _("Brought up to date. Before: {before}. After: {after}.")
    return fill(text, before=quoted(earlier.result), after=quoted(run.result))


@action(StandingId.ADOPT.of(ALL))
def adopt(_view: View, run_id: str) -> None:
    services.editor().adopt(run_id)


@action(StandingId.UNADOPT.of(ALL))
def unadopt(_view: View, run_id: str) -> None:
    services.editor().unadopt(run_id)


@action(StandingId.UPDATE.of(ALL))
def update(view: View, run_id: str) -> None:
    for new in services.editor().update_runs(view.project_id, [run_id]):
        if (view.input, view.output) == (new.input, new.output):
            remember(view.query, run=new.id, before=run_id)

"""The button that shifts a rain gauge's clock when the river rises before the rain."""

from dataclasses import replace

from dash import ALL, html

from hydrodash.analysis.results.answer import clock_offset_days
from hydrodash.analysis.results.result import Result
from hydrodash.messages import Days, InputError, _, fill
from hydrodash.records.steps import step_of
from hydrodash.store import Run
from hydrodash.web import services, standing
from hydrodash.web.pages.explore.ids import ExploreId
from hydrodash.web.regions import action
from hydrodash.web.view import View


def shift_button(run: Run, result: Result) -> html.Button | None:
    offset_days = clock_offset_days(result)
    if offset_days is None or not services.can_edit() or services.runs().outdated([run])[run.id]:
        return None
    return html.Button(
        fill(_("Shift the rain {offset} earlier and calibrate again"), offset=Days(offset_days)),
        id=ExploreId.SHIFT.of(run.id),
        title=_("The stored values stay. The shift can be undone under Data, in Checks."),
        className="link-button",
    )


@action(ExploreId.SHIFT.of(ALL))
def shift(view: View, run_id: str) -> None:
    """The shift counts from the records of the run, so a second click does not shift twice."""
    result, fitted = services.runs().result(run_id), services.runs().project(run_id)
    offset_days = clock_offset_days(result)
    if offset_days is None:
        raise InputError("The clocks of this run agree.")
    seen = {id: fitted.stations[id] for id in (result.input, *result.other_inputs)}
    shifted = []
    for id, station in seen.items():
        own_step = step_of(fitted.series[id].index)
        steps = max(1, round(offset_days / (own_step.days if own_step else result.step_days)))
        corrections = replace(station.corrections, shift_steps=station.corrections.shift_steps - steps)
        shifted.append(replace(station, corrections=corrections))
    services.editor().projects.update(view.project_id, stations=shifted, seen=seen)
    standing.update(view, run_id)

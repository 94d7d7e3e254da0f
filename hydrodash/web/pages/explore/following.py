"""Following a pair and its run to the result.

`follow` polls "explore-target", and changes "explore-stage" and "explore-plotted" when there is something
new. Those redraw the words and the figures.
"""

import time
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any, TypedDict

from dash import Input, Output, State, no_update

from hydrodash.analysis.settings import Request
from hydrodash.analysis.stations import stations_needed
from hydrodash.messages import InputError, _, format_duration
from hydrodash.records.project import Project
from hydrodash.store import Run
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.callbacks import callback, clientside_callback
from hydrodash.web.navigation import QUERY, Query
from hydrodash.web.pages.explore import details, diagnostics, headline, plots
from hydrodash.web.pages.explore.details import FOLLOW_UPS

QUICK_POLL_MS, SLOW_POLL_MS = 100, 500
QUICK_FOR_SECONDS = 3


class Target(TypedDict):
    project: str
    input: str
    output: str
    run: str | None
    refusal: str | None  # why the last click started nothing
    at: float


def _follow_ups(run: Run | None) -> list[Run]:
    """Of a done run. One from a matrix has none yet, so an editor's visit asks for them."""
    if run is None or run.status != "done":
        return []
    jobs = services.runs().follow_ups([run.id], FOLLOW_UPS)
    missing = [kind for kind in FOLLOW_UPS if all(job.kind != kind for job in jobs)]
    if not missing or not services.can_edit():
        return jobs
    with suppress(InputError):  # a full queue must not hide the result
        services.editor().submit_on_visit(run.id, missing)
    return services.runs().follow_ups([run.id], FOLLOW_UPS)


def _is_current(run: Run) -> bool:
    """False once its records, or Hydrodash's version, have changed."""
    return services.runs().plan(run.project_id, [run.request])[0].id == run.id


def _plotted(target: Target, run: Run | None, jobs: list[Run]) -> plots.Plotted:
    pair = target["project"], target["input"], target["output"]
    result, steps = run.result if run else None, 0
    if result:
        steps = (
            round(
                (datetime.fromisoformat(result.end) - datetime.fromisoformat(result.start))
                / timedelta(result.step_days)
            )
            + 1
        )
    else:
        with suppress(InputError):  # `draw_words` gives the reason
            steps = len(plots.record_of(*pair).time)
    bands = next((job.id for job in jobs if job.kind == "uncertainty" and job.status == "done"), None)
    done = target["run"] if result else None
    return plots.Plotted(project=pair[0], input=pair[1], output=pair[2], steps=steps, run=done, bands=bands)


@callback(
    Output("explore-stage", "data"),
    Output("explore-plotted", "data"),
    Output("explore-done", "data"),
    Output("explore-state", "children"),
    Output("explore-cancel-slot", "hidden"),
    Output("explore-poll", "max_intervals"),
    Output("explore-poll", "interval"),
    Input("explore-target", "data"),
    Input("explore-poll", "n_intervals"),
    State("explore-stage", "data"),
    State("explore-plotted", "data"),
    State("explore-done", "data"),
    running=ui.paced("explore-poll"),
)
def follow(target: Target, _ticks: int, *shown: Any) -> list[Any]:
    run = services.runs().get(target["run"]) if target["run"] else None
    jobs = _follow_ups(run)
    active = bool(run and run.active)
    same_pair = shown[1] and (shown[1]["input"], shown[1]["output"]) == (target["input"], target["output"])
    news: Any = shown  # what is on screen stays, dimmed, until the new run ends
    if not (active and same_pair):
        plotted = _plotted(target, run, jobs)
        stage = plotted | {"jobs": [job.active or job.status for job in jobs]}
        news = stage, plotted, plotted["run"]
    state = ui.run_state(run, compact=True) if run else None
    if target["refusal"]:
        state = ui.failed_state(target["refusal"], title=_("This cannot be calibrated"), compact=True)
    quick = active and time.time() - target["at"] < QUICK_FOR_SECONDS
    return [
        *(no_update if new == old else new for new, old in zip(news, shown, strict=True)),
        state,
        not (active and services.can_edit()),
        ui.polling(active or any(job.active for job in jobs)),
        QUICK_POLL_MS if quick else SLOW_POLL_MS,
    ]


@callback(
    Output("explore-headline", "children"),
    Output("explore-stats", "children"),
    Output("explore-below", "hidden"),
    Output("explore-reasons", "children"),
    Output("explore-tables", "children"),
    Input("explore-stage", "data"),
    prevent_initial_call=True,
)
def draw_words(stage: plots.Plotted) -> tuple[Any, ...]:
    project, pair = services.projects().load(stage["project"]), (stage["input"], stage["output"])
    run = services.runs().get(stage["run"]) if stage["run"] else None
    if run is None:
        ui.update_map("explore-map", project, selected=pair, links=[ui.Link(*pair)])
        return *_before_a_run(stage["project"], project, *pair), True, None, None
    result = services.runs().results([run])[run.id]
    jobs = services.runs().follow_ups([run.id], FOLLOW_UPS)
    median, doubtful = result.travel_time_days.median, result.verdict.rating == "unreliable"
    links = [ui.Link(*pair, "" if median is None or doubtful else format_duration(median), 0.7, doubtful)]
    links += [ui.Link(other, result.output, doubtful=doubtful) for other in result.other_inputs]
    ui.update_map("explore-map", project, selected=(*pair, *result.other_inputs), links=links)
    stats = headline.result_stats(result, any(job.active and job.kind == "uncertainty" for job in jobs))
    return (
        headline.finding_row(result, _is_current(run)),
        stats,
        False,
        details.trust(run, result, jobs),
        details.tables(run, result),
    )


def _before_a_run(project_id: str, project: Project, input: str, output: str) -> tuple[Any, Any]:
    try:
        stations_needed(project, Request(input=input, output=output))
        record = plots.record_of(project_id, input, output)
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


# The diagnostics lie below the fold, so they let the hydrograph draw first.
clientside_callback(
    "run => run && new Promise(resolve => setTimeout(resolve, 800, run))",
    Output("explore-diagnosed", "data"),
    Input("explore-done", "data"),
    prevent_initial_call=True,
)


@callback(
    Output("explore-diagnostics", "children"),
    Input("explore-diagnosed", "data"),
    State(QUERY, "data"),
    prevent_initial_call=True,
)
def draw_diagnostics(run_id: str | None, query: Query) -> Any:
    return diagnostics.panel(run_id, query.get("diagnostics")) if run_id else None

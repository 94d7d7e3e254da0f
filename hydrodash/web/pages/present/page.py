"""For a projector: a large map with travel times, and one plain sentence for each river."""

import base64
import time
import zlib
from functools import cache
from pathlib import Path
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, dcc, html, no_update

from hydrodash.messages import _, fill
from hydrodash.reports import wording
from hydrodash.reports.map import drawn_links, travel_time_map
from hydrodash.reports.rivers import River, is_trusted, pair_name, plain_duration, rivers_of
from hydrodash.web import components as ui
from hydrodash.web import services, studies
from hydrodash.web.callbacks import callback, clientside_callback
from hydrodash.web.downloads import matrix_url
from hydrodash.web.language import language_switch
from hydrodash.web.navigation import QUERY, Query
from hydrodash.web.pages.matrix.sheet import Sheet
from hydrodash.web.view import View, open_view

MAP_WIDTH, MAP_HEIGHT, MAP_FONT = 860, 580, 18  # it scales with the screen


def layout(view: View) -> html.Div:
    tools = [
        html.Div(id="present-briefing"),
        html.Button(_("Full screen"), id="present-full-screen", className="link-button"),
        language_switch(),
        dcc.Link([ui.icon("close"), _("Close")], href=view.url("explore"), className="link-button"),
    ]
    title = html.H2([html.Span(view.project.name), " · ", _("How fast do the rivers respond?")])
    start = dmc.Button(_("Work out the travel times"), id="present-start", leftSection=ui.icon("play"))
    words = [
        html.Div(id="present-state"),
        html.Div(start, id="present-start-slot", hidden=True),
        html.Div(id="present-rivers", className="present-rivers"),
    ]
    return html.Div(
        [
            html.Div([title, html.Div(tools, className="row push")], className="present-head"),
            html.Div(id="present-map", className="present-map"),
            html.Div(words, className="present-words", tabIndex=0),
            html.P(id="present-note", className="present-note"),
            *(dcc.Store(id=f"present-{name}") for name in ("asked", "stage")),
            ui.poller("present-poll", 700, on=False),
        ],
        className="present",
    )


@callback(
    Output("present-asked", "data"),
    Input("present-start", "n_clicks"),
    State(QUERY, "data"),
    prevent_initial_call=True,
)
def start(_clicks: int, query: Query) -> float:
    sheet = Sheet.of(open_view(query))
    services.editor().submit_many(sheet.view.project_id, sheet.requests)
    return time.time()


@callback(
    output={
        "stage": Output("present-stage", "data"),
        "poll": Output("present-poll", "max_intervals"),
        "state": Output("present-state", "children"),
        "no_start": Output("present-start-slot", "hidden"),
        **{name: Output(f"present-{name}", "children") for name in ("map", "rivers", "note", "briefing")},
    },
    inputs={
        "_triggers": [Input("present-asked", "data"), Input("present-poll", "n_intervals")],
        "query": State(QUERY, "data"),
        "drawn": State("present-stage", "data"),
    },
    running=ui.paced("present-poll"),
)
def follow(_triggers: Any, query: Query, drawn: int | None) -> dict[str, Any]:
    sheet = Sheet.of(open_view(query))
    runs = list(sheet.runs.values())
    filling = any(run.active for run in runs)
    checking = not filling and studies.ask_for_checks(runs)
    # An answer that changes while an audience reads it is worse than a short wait.
    rivers = [] if filling else rivers_of(list(sheet.results.values()))
    cards = [_card(river, checking) for river in rivers] + ([] if filling else _refused(sheet))
    stage = zlib.crc32(repr((cards, [pair_name(result) for result, _best in drawn_links(rivers)])).encode())
    update: dict[str, Any] = dict.fromkeys(("map", "rivers", "note", "briefing"), no_update)
    if stage != drawn:
        address = matrix_url(sheet.view.project_id, sheet.settings, "html", sheet.links)
        update = {
            "map": _map(sheet, rivers),
            "rivers": cards,
            "note": _note(rivers),
            "briefing": ui.download_link(_("Briefing"), address) if rivers else None,
        }
    return update | {
        "stage": stage,
        "poll": ui.polling(filling or checking),
        "state": _state(sheet, filling, checking),
        "no_start": filling or len(runs) == len(sheet.run_ids) or not services.can_edit(),
    }


@cache
def _fonts() -> str:
    """An image cannot use the page's fonts, so it carries its own."""
    folder = Path(__file__).parents[2] / "assets" / "fonts"
    face = "@font-face{{font-family:Inter;font-weight:{};src:url(data:font/woff2;base64,{})}}"
    files = {weight: folder / f"inter-latin-{weight}-normal.woff2" for weight in (400, 600)}
    return "".join(
        face.format(weight, base64.b64encode(file.read_bytes()).decode()) for weight, file in files.items()
    )


def _map(sheet: Sheet, rivers: list[River]) -> html.Img:
    drawing = travel_time_map(sheet.view.project, rivers, MAP_WIDTH, MAP_HEIGHT, MAP_FONT, _fonts())
    times = [
        f"{pair_name(result)}: {plain_duration(result.travel_time_days.median or 0)}"
        for result, _best in drawn_links(rivers)
    ]
    source = "data:image/svg+xml;base64," + base64.b64encode(drawing.encode()).decode()
    return html.Img(src=source, alt=". ".join([_("Map of the stations"), *times]))


def _card(river: River, checking: bool) -> html.Section:
    missing = None
    if is_trusted(river.best) and river.range_days is None:
        text = _("Working out the range…") if checking else _("No range has been worked out for this time.")
        missing = html.P(text, className="muted")
    head = html.Div([html.H3(river.name), ui.verdict_badge(river.best.verdict)], className="row")
    return html.Section([head, html.P(river.sentence, className="present-sentence"), missing])


def _refused(sheet: Sheet) -> list[html.Section]:
    """The rivers of which every run failed, each with the first reason."""
    answered = {output for _input, output in sheet.results}
    reasons = {
        output: run.error
        for (_input, output), run in reversed(sheet.runs.items())
        if run.error and output not in answered
    }
    return [
        html.Section([html.H3(name), html.P(str(reasons[id]), className="muted")])
        for id, name in sheet.columns.items()
        if id in reasons
    ]


def _note(rivers: list[River]) -> str:
    notes = [_(wording.SIGNAL_NOTE)]
    if any(river.best.input_kind != "rain" for river in rivers):
        notes.append(_(wording.LINK_NOTE))
    if any(river.range_days for river in rivers):
        notes.append(
            _(
                "Each range allows for doubt in the calculation and for other gauges that match "
                "nearly as well. A single storm can be faster or slower."
            )
        )
    return " ".join(notes)


def _state(sheet: Sheet, filling: bool, checking: bool) -> Any:
    total, ended = len(sheet.run_ids), sum(not run.active for run in sheet.runs.values())
    if not total:
        advice = _("Add a rain gauge and a flow or level gauge, or two gauges on one river.")
        return ui.empty_state(_("There is no pair to explore yet"), advice)
    if (filling or checking) and not services.runs().activity().workers:
        return ui.waiting_state()
    if filling:
        return ui.running_state(_("Working out the travel times"), ended / total)
    if ended == total:
        return None
    text = None if services.can_edit() else _("An editor can calibrate them.")
    if not ended:
        return ui.empty_state(_("The travel times have not been worked out yet"), text, symbol="clock")
    title = fill(_("Based on {done:,} of {count:,} pairs of stations"), done=ended, count=total)
    return ui.empty_state(title, text, compact=True)


clientside_callback(
    "() => void (document.fullscreenElement ? document.exitFullscreen()"
    " : document.documentElement.requestFullscreen?.())",
    Input("present-full-screen", "n_clicks"),
    prevent_initial_call=True,
)

"""For a projector: a large map with travel times, and one plain sentence for each river."""

import base64
from enum import auto
from functools import cache
from pathlib import Path
from typing import Any

import dash_mantine_components as dmc
from dash import Input, dcc, html

from hydrodash.messages import _, fill
from hydrodash.reports import wording
from hydrodash.reports.map import drawn_links, travel_time_map
from hydrodash.reports.rivers import River, is_trusted, pair_name, plain_duration
from hydrodash.web import components as ui
from hydrodash.web import services, studies
from hydrodash.web.callbacks import clientside_callback
from hydrodash.web.downloads import matrix_url
from hydrodash.web.ids import Ids
from hydrodash.web.language import language_switch
from hydrodash.web.regions import Changes, action, region
from hydrodash.web.sheet import Sheet
from hydrodash.web.view import View

MAP_WIDTH, MAP_HEIGHT, MAP_FONT = 860, 580, 18  # it scales with the screen


class PresentId(Ids):
    BRIEFING = auto()
    FULL_SCREEN = auto()
    MAP = auto()
    NOTE = auto()
    RIVERS = auto()
    START = auto()
    START_SLOT = auto()
    STATE = auto()


def layout(view: View) -> html.Div:
    tools = [
        html.Div(id=PresentId.BRIEFING),
        html.Button(_("Full screen"), id=PresentId.FULL_SCREEN, className="link-button"),
        language_switch(),
        dcc.Link([ui.icon("close"), _("Close")], href=view.url("explore"), className="link-button"),
    ]
    title = html.H2([html.Span(view.project.name), " · ", _("How fast do the rivers respond?")])
    start = dmc.Button(_("Work out the travel times"), id=PresentId.START, leftSection=ui.icon("play"))
    words = [
        html.Div(id=PresentId.STATE),
        html.Div(start, id=PresentId.START_SLOT, hidden=True),
        html.Div(id=PresentId.RIVERS, className="present-rivers"),
    ]
    return html.Div(
        [
            html.Div([title, html.Div(tools, className="row push")], className="present-head"),
            html.Div(id=PresentId.MAP, className="present-map"),
            html.Div(words, className="present-words", tabIndex=0),
            html.P(id=PresentId.NOTE, className="present-note"),
        ],
        className="present",
    )


@action(PresentId.START)
def start(view: View) -> None:
    Sheet.of(view).fill(weighted=False)


@region(PresentId.RIVERS)
def draw(view: View) -> Changes:
    sheet = Sheet.of(view)
    first_runs = [
        job for pair, job in sheet.jobs.items() if pair in sheet.requests and pair not in sheet.runs
    ]
    filling = sum(job.active for job in first_runs)
    checking = not filling and studies.ask_for_checks(
        [run for pair, run in sheet.runs.items() if pair in sheet.requests]
    )
    # An answer that changes while an audience reads it is worse than a short wait.
    rivers = [] if filling else sheet.rivers
    address = matrix_url(view.project_id, sheet.settings, "html", sheet.links)
    return {
        PresentId.MAP: _map(sheet, rivers),
        PresentId.RIVERS: [_card(river, checking) for river in rivers] + ([] if filling else _refused(sheet)),
        PresentId.NOTE: _note(rivers),
        PresentId.BRIEFING: ui.download_link(_("Briefing"), address) if rivers else None,
        PresentId.STATE: _state(sheet, filling, checking),
        PresentId.START_SLOT: {"hidden": bool(filling or not sheet.missing or not services.can_edit())},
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
        for (_input, output), run in reversed(sheet.jobs.items())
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


def _state(sheet: Sheet, filling: int, checking: bool) -> Any:
    total = len(sheet.requests)
    ended = total - len(sheet.missing) - filling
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
    Input(PresentId.FULL_SCREEN, "n_clicks"),
    prevent_initial_call=True,
)

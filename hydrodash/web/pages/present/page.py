"""For a projector: a large map with travel times, and one plain sentence for each river."""

from dataclasses import replace
from enum import auto
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, dcc, html

from hydrodash.analysis.prediction.outlook import DISCLAIMER
from hydrodash.analysis.request.matrix import pair_of_result
from hydrodash.analysis.results.answer import answer_of
from hydrodash.messages import _, fill
from hydrodash.records.network import Network
from hydrodash.reports import wording
from hydrodash.reports.map import map_description, travel_time_map
from hydrodash.reports.map.system_picture import system_picture
from hydrodash.reports.map.systems import river_systems
from hydrodash.reports.outlooks import prospect_of, wants_outlook
from hydrodash.reports.rivers import River
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.callbacks import clientside_callback
from hydrodash.web.downloads import matrix_url
from hydrodash.web.ids import Ids
from hydrodash.web.language import language_switch
from hydrodash.web.navigation import in_address
from hydrodash.web.regions import Changes, action, region
from hydrodash.web.sheet import Sheet, sheet_notice
from hydrodash.web.view import View

MAP_WIDTH, MAP_HEIGHT, MAP_FONT = 860, 580, 18  # it scales with the screen
WORDY_SENTENCE = 130  # Beyond this many characters, a card takes smaller type.


class PresentId(Ids):
    BRIEFING = auto()
    FULL_SCREEN = auto()
    MAP = auto()
    NOTE = auto()
    RIVERS = auto()
    START = auto()
    START_SLOT = auto()
    STATE = auto()
    PICTURE = auto()
    UPDATE = auto()


def layout(view: View) -> html.Div:
    pictures = [{"value": "map", "label": _("Map")}, {"value": "network", "label": _("Network")}]
    picture = "network" if view.query.get("picture") == "network" else "map"
    has_network = Network(view.project.stations).is_given
    tools = [
        html.Div(
            dmc.SegmentedControl(id=PresentId.PICTURE, data=pictures, value=picture, size="xs"),
            hidden=not has_network,
        ),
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
    _sheet(view).fill(weighted=False)


@action(PresentId.UPDATE.of(ALL))
def update(view: View, _key: str) -> None:
    _sheet(view).update()


def _sheet(view: View) -> Sheet:
    """Gather the project's runs, with the reaches between river gauges where their network is known."""
    sheet = Sheet.of(view)
    return replace(sheet, links=sheet.links or Network(view.project.stations).is_given)


@region(PresentId.RIVERS, Input(PresentId.PICTURE, "value"))
def draw(view: View, picture: str) -> Changes:
    sheet = _sheet(view)
    # An answer that changes while an audience reads it is worse than a short wait.
    rivers = [] if sheet.filling else sheet.rivers
    is_lacking = sheet.missing if picture == "network" else _lacks_answers(sheet)
    address = matrix_url(view.project_id, sheet.settings, "html", sheet.links)
    return {
        PresentId.MAP: _networks(sheet, rivers) if picture == "network" else _map(sheet, rivers),
        PresentId.RIVERS: [
            *(_card(sheet, river) for river in rivers),
            *([] if sheet.filling else _refused(sheet)),
        ],
        PresentId.NOTE: _note(view, rivers),
        PresentId.BRIEFING: ui.download_link(_("Briefing"), address) if rivers else None,
        PresentId.STATE: [sheet_notice(sheet, PresentId.UPDATE.of("all")), _state(sheet)],
        PresentId.START_SLOT: {"hidden": bool(sheet.filling or not is_lacking or not services.can_edit())},
    }


def _map(sheet: Sheet, rivers: list[River]) -> html.Img:
    drawing = travel_time_map(sheet.view.project, rivers, MAP_WIDTH, MAP_HEIGHT, MAP_FONT, ui.picture_fonts())
    return ui.picture(drawing, map_description(rivers))


def _networks(sheet: Sheet, rivers: list[River]) -> Any:
    systems = river_systems(sheet.view.project, rivers)
    images = [
        ui.picture(system_picture(each, MAP_WIDTH, MAP_FONT, ui.picture_fonts()), each.title)
        for each in systems
    ]
    return html.Div(images, className="present-networks") if images else _map(sheet, rivers)


def _card(sheet: Sheet, river: River) -> html.Section:
    answer = answer_of(river.best)
    head = html.Div([html.H3(river.name), ui.time_badge(river.best)], className="row")
    lines = [] if answer.quotable else [*map(str, answer.doubts[:1]), *answer.advice[:1]]
    detail = " ".join(filter(None, [answer.shares, *lines, river.choice]))
    sentence = html.P(answer.sentence, className="present-sentence")
    return html.Section(
        [head, sentence, html.P(detail, className="muted present-detail"), _outlook(sheet, river)],
        className="wordy" if len(answer.sentence) > WORDY_SENTENCE else None,
    )


def _outlook(sheet: Sheet, river: River) -> html.P | None:
    view = sheet.view
    if not wants_outlook(river.best, view.project):
        return None
    key = ("prospect", sheet.runs[pair_of_result(river.best)].id, view.info.revision)
    sentences = services.cached(
        key, lambda: prospect_of(sheet.with_series(river.best), view.project).sentences
    )
    return html.P([html.B(_("Outlook")), ". ", " ".join(sentences)], className="present-detail")


def _refused(sheet: Sheet) -> list[html.Section]:
    """Return the rivers of which every run failed, each with the first reason."""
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


def _note(view: View, rivers: list[River]) -> str:
    notes = [_(wording.SIGNAL_NOTE)]
    if any(river.best.input_kind != "rain" for river in rivers):
        notes.append(_(wording.LINK_NOTE))
    if any(answer_of(river.best).range for river in rivers):
        notes.append(
            _("Each range is a 90% interval of the usual time. A single storm can be faster or slower.")
        )
    if any(wants_outlook(river.best, view.project) for river in rivers):
        notes.append(_(DISCLAIMER))
    return " ".join(notes)


def _lacks_answers(sheet: Sheet) -> bool:
    """The reaches add to the picture of the network, but no river's answer waits for them."""
    return bool(set(sheet.missing) & set(Sheet.of(sheet.view).requests))


def _state(sheet: Sheet) -> Any:
    total, filling = len(sheet.requests), sheet.filling
    ended = total - len(sheet.missing) - filling
    if not total:
        advice = _("Add a rain gauge and a flow or level gauge, or two gauges on one river.")
        return ui.empty_state(_("There is no pair to explore yet"), advice)
    if filling and not services.runs().activity().workers:
        return ui.waiting_state()
    if filling:
        return ui.running_state(_("Working out the travel times"), ended / total)
    if not _lacks_answers(sheet):
        return None
    text = None if services.can_edit() else _("An editor can calibrate them.")
    if not ended:
        return ui.empty_state(_("The travel times have not been worked out yet"), text, symbol="clock")
    title = fill(_("Based on {done:,} of {count:,} pairs of stations"), done=ended, count=total)
    return ui.empty_state(title, text, compact=True)


in_address({"picture": PresentId.PICTURE})
clientside_callback(
    "() => void (document.fullscreenElement ? document.exitFullscreen()"
    " : document.documentElement.requestFullscreen?.())",
    Input(PresentId.FULL_SCREEN, "n_clicks"),
    prevent_initial_call=True,
)

"""The tab that asks: if this storm falls, when does each river peak, and how high?"""

import math
from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
import numpy as np
from dash import ALL, Input, State, ctx, dcc, html, set_props

from hydrodash.analysis.results.answer import model_name
from hydrodash.analysis.storms.scenario import GROUNDS, Ground
from hydrodash.analysis.storms.storm_flow import length
from hydrodash.analysis.storms.typed import checked_storm, parse_storm
from hydrodash.core.arrays import Floats
from hydrodash.messages import N_, InputError, _, fill, format_unit
from hydrodash.records.coordinates import apart_km
from hydrodash.records.project import OUTPUT_KINDS, Station
from hydrodash.records.units import unit_of
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.callbacks import callback
from hydrodash.web.navigation import QUERY, Query, in_address
from hydrodash.web.pages.storms.answers import answer
from hydrodash.web.pages.storms.choices import Choice, number
from hydrodash.web.pages.storms.ids import StormsId
from hydrodash.web.regions import Changes, action, region
from hydrodash.web.river_runs import calibrate_missing, run_for
from hydrodash.web.view import View, open_view

MAX_GAUGES = 6
_GROUNDS: dict[Ground, str] = {"dry": N_("Dry"), "typical": N_("Typical"), "wet": N_("Wet")}


def _gauges(view: View) -> list[Station]:
    """Return the chosen gauge, then those nearest to the rain."""
    rain, gauges = view.project.stations[str(view.input)], view.project.of_kind(*OUTPUT_KINDS)
    return sorted(gauges, key=lambda gauge: (gauge.id != view.output, apart_km(gauge, rain)))[:MAX_GAUGES]


def _ground(query: Query) -> Ground:
    return next((ground for ground in GROUNDS if ground == query.get("ground")), "typical")


def layout(view: View, selects: list[Any]) -> Any:
    try:
        choice = Choice(view, str(view.output), view.query)
        fields = _storm_fields(choice)
    except InputError as error:
        state = ui.failed_state(error, title=_("No storm can be tried on this pair"))
        return ui.card(html.Div(selects, className="row fields"), state)
    grounds: Any = [{"value": name, "label": _(label)} for name, label in _GROUNDS.items()]
    ground_help = _("One storm in ten meets ground as dry as “dry”, and one in ten as wet as “wet”.")
    ground = dmc.SegmentedControl(
        id=StormsId.GROUND,
        data=grounds,
        value=_ground(view.query),
        fullWidth=True,
        **ui.attributes(aria_label=_("Ground before the storm")),
    )
    controls = ui.card(
        html.Div(selects, className="stack tight"),
        *fields,
        html.Div(
            [
                html.Div(ui.labelled(_("Ground before the storm"), ground_help), className="small muted"),
                ground,
            ]
        ),
        dmc.Button(_("Show the answer"), id=StormsId.ASK),
        ui.alert(
            _("This is a scenario, not an operational forecast. Do not base a flood warning on it."), "info"
        ),
        className="stack",
    )
    cards: list[Any] = [_gauge_card(gauge) for gauge in _gauges(view)]
    if len(view.project.of_kind(*OUTPUT_KINDS)) > MAX_GAUGES:
        more = _("These are the gauges nearest to the rain. For another, choose it under “To”.")
        cards.append(html.P(more, className="small muted"))
    seen = dcc.Store(id=StormsId.WARNINGS_SEEN, data={each.id: each.warning_flow for each in _gauges(view)})
    return html.Div([controls, html.Div([*cards, seen], className="stack")], className="with-sidebar")


def _storm_fields(choice: Choice) -> list[Any]:
    query, step = choice.query, length(1, choice.record.step_days)
    past = [
        {
            "value": choice.key(event),
            "label": fill("{date} · {depth} mm", date=choice.date(event), depth=event.depth_mm),
        }
        for event in sorted(choice.found, key=lambda event: -event.depth_mm)
    ]
    picked = query.get("past") if any(option["value"] == query.get("past") for option in past) else None
    from_past = bool(picked) and query.get("source") != "typed"
    sources: Any = [
        {"value": "typed", "label": _("Type a storm")},
        {"value": "past", "label": _("Pick a past storm"), "disabled": not past},
    ]
    typed = dmc.Textarea(
        id=StormsId.RAIN,
        label=ui.labelled(
            fill(_("Rain in mm, for each step of {time}"), time=step),
            _("Part the depths with spaces, or paste a column from a spreadsheet."),
        ),
        value=query.get("rain") or _first_storm(choice),
        autosize=True,
        minRows=2,
        maxRows=8,
        debounce=500,
    )
    scale = ui.number_input(
        StormsId.SCALE,
        _("Scale (%)"),
        number(query.get("scale")) or 100,
        help=_("150 gives half as much rain again in every step."),
        className="",
        min=1,
        max=1000,
        allowDecimal=False,
        debounce=500,
        w=100,
    )
    select = ui.select(StormsId.PAST, _("Storm"), past, picked or (past[0]["value"] if past else None))
    return [
        dmc.SegmentedControl(
            id=StormsId.SOURCE,
            data=sources,
            value="past" if from_past else "typed",
            fullWidth=True,
            **ui.attributes(aria_label=_("Storm")),
        ),
        html.Div(typed, id=StormsId.TYPED_FIELDS, hidden=from_past),
        html.Div([select, scale], id=StormsId.PAST_FIELDS, className="row fields", hidden=not from_past),
    ]


def _first_storm(choice: Choice) -> str:
    """Return a round depth that the record has seen in one step."""
    wettest = float(np.nanmax(choice.record.rain, initial=1.0))
    unit = 10 ** math.floor(math.log10(wettest)) / 2 if wettest >= 10 else 1
    return str(int(wettest // unit * unit))


def _gauge_card(gauge: Station) -> html.Section:
    label = _("Warning level") if gauge.kind == "level" else _("Warning flow")
    label = f"{label} ({format_unit(unit_of(gauge))})"
    field = ui.number_input(
        StormsId.WARNING.of(gauge.id),
        None,
        gauge.warning_flow,
        allowNegative=gauge.kind == "level",
        debounce=600,
        size="xs",
        w=90,
        **ui.attributes(aria_label=f"{label}, {gauge.label}"),
    )
    help = _("Kept with the station.") if services.can_edit() else _("Only an editor's value is kept.")
    return ui.card(
        html.Div(
            html.Span(className="spinner"),
            id=StormsId.ANSWER.of(gauge.id),
            className="stack tight",
            **ui.attributes(aria_live="polite"),
        ),
        title=gauge.label,
        actions=[html.Span(ui.labelled(label, help), className="small muted"), field],
    )


_STORM = {
    "source": StormsId.SOURCE,
    "rain": StormsId.RAIN,
    "past": StormsId.PAST,
    "scale": StormsId.SCALE,
    "ground": StormsId.GROUND,
}
in_address(_STORM)


@region(
    StormsId.ASK, *(Input(id, "value") for id in _STORM.values()), Input(StormsId.WARNING.of(ALL), "value")
)
def draw_answers(
    view: View, source: str, text: str, past: str, scale: Any, _wetness: str, warnings: dict[str, Any]
) -> Changes:
    choice, typed, problem = Choice(view, str(view.output), view.query), source == "typed", None
    try:
        rain = parse_storm(text or "") if typed else _past_storm(choice, past, number(scale))
    except InputError as error:
        problem = str(error)
        answers = dict.fromkeys(
            warnings, ui.empty_state(_("No storm yet"), problem, symbol="storms", compact=True)
        )
    else:
        answers = {
            id: _content(choice, id, rain, _ground(view.query), number(each)) for id, each in warnings.items()
        }
    return {
        StormsId.TYPED_FIELDS: {"hidden": not typed},
        StormsId.PAST_FIELDS: {"hidden": typed},
        StormsId.RAIN: {"error": problem if typed else None},
        **{StormsId.ANSWER.of(gauge): content for gauge, content in answers.items()},
    }


def _past_storm(choice: Choice, key: str, percent: float | None) -> Floats:
    event = next((event for event in choice.found if choice.key(event) == key), None)
    if event is None or not percent or percent < 0:
        raise InputError("Pick a storm, and give its scale.")
    return checked_storm(choice.record.rain[event.start : event.rain_stop] * percent / 100)


def _content(choice: Choice, gauge: str, rain: Floats, ground: Ground, warning: float | None) -> Any:
    run = run_for(choice.view, gauge)
    if run is None:
        hint = _("“Show the answer” calibrates it; that takes a few seconds.")
        hint = hint if services.can_edit() else _("Ask an editor to calibrate it.")
        return ui.empty_state(_("This pair is not calibrated yet"), hint, symbol="storms", compact=True)
    if run.status != "done":
        return ui.run_state(run, compact=True)
    try:
        content = answer(choice.view, run, rain, choice.record.step_days, ground, warning)
        result = services.runs().results([run])[run.id]
        model = html.P(fill(_("Model: {model}."), model=model_name(result)), className="muted small")
        return [*content, model, ui.run_subject(result)]
    except InputError as error:
        return ui.failed_state(error, title=_("No answer"), compact=True)


@callback(
    Input(StormsId.WARNING.of(ALL), "value"),
    State(StormsId.WARNINGS_SEEN, "data"),
    State(QUERY, "data"),
    prevent_initial_call=True,
)
def keep_warning_flows(_values: list[Any], shown: dict[str, float | None], query: Query) -> None:
    if not services.can_edit():
        return
    view = open_view(query)
    typed = {
        id: number(field.get("value"))
        for field in ctx.inputs_list[0]
        if field["id"] in ctx.triggered_prop_ids.values()
        and (id := field["id"][StormsId.WARNING]) in view.project.stations
        and shown.get(id) != number(field.get("value"))
    }
    if typed:
        seen = {id: replace(view.project.stations[id], warning_flow=shown.get(id)) for id in typed}
        edited = [replace(seen[id], warning_flow=flow) for id, flow in typed.items()]
        services.editor().projects.update(view.project_id, stations=edited, seen=seen)
        set_props(StormsId.WARNINGS_SEEN, {"data": shown | typed})


@action(StormsId.ASK)
def ask(view: View) -> None:
    if services.can_edit():
        calibrate_missing(view, [gauge.id for gauge in _gauges(view)])

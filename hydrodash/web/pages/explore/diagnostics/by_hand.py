"""Calibration by hand: a slider for each searched parameter, and the fit that they give."""

from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
import numpy as np
from dash import ALL, State, html

from hydrodash.analysis.fitting.replay import Replay
from hydrodash.analysis.results.result import Result
from hydrodash.core.fitting.space import Space, position
from hydrodash.core.parameters import Parameter
from hydrodash.figures.hydrograph import hydrograph
from hydrodash.messages import N_, InputError, _, fill, format_duration, format_number, format_unit
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.navigation import go_to, url
from hydrodash.web.pages.explore.diagnostics.tab import ShownRun, Tab, graph, option_id
from hydrodash.web.pages.explore.ids import DiagnosticsId
from hydrodash.web.pages.explore.shown import shown_run
from hydrodash.web.regions import Changes, action
from hydrodash.web.view import View

NOTCHES = 200
GAIN_REACH = 4  # a gain's bounds are far wider than any sensible value


def _replay(shown: ShownRun) -> Replay:
    return Replay(services.runs().project(shown.run_id), shown.result)


def _sliders(replay: Replay) -> list[Parameter]:
    gains = replay.setup.model.gain_names
    reach = GAIN_REACH * max((replay.values[name] for name in gains), default=0.0)
    return [
        replace(each, high=min(each.high, reach)) if each.name in gains and reach > each.low else each
        for each in replay.setup.parameters
        if replay.result.parameters[each.name].role == "searched"
    ]


def _notch(parameter: Parameter, value: float) -> int:
    return round(NOTCHES * position(parameter, value))


def _values(replay: Replay, notches: Any) -> dict[str, float]:
    """A slider that has not moved stands for the calibrated value itself, not for its nearest notch."""
    values = {}
    for parameter in _sliders(replay):
        name, notch = parameter.name, notches.get(parameter.name)
        values[name] = replay.values[name]
        if isinstance(notch, int | float) and notch != _notch(parameter, values[name]):
            moved = Space([parameter]).values(np.array([notch / NOTCHES]))[name]
            values[name] = min(max(moved, parameter.low), parameter.high)
    return values


def _value_text(parameter: Parameter, value: float) -> str:
    return f"{format_number(value)} {format_unit(parameter.unit)}"


def _controls(shown: ShownRun) -> html.Div | None:
    replay = _replay(shown)

    def slider(parameter: Parameter) -> html.Div:
        name, value = parameter.name, replay.values[parameter.name]
        shown = html.B(_value_text(parameter, value), id=DiagnosticsId.VALUE.of(name), className="push")
        marks: Any = [{"value": _notch(parameter, value)}]
        control = dmc.Slider(
            id=option_id(name),
            max=NOTCHES,
            value=_notch(parameter, value),
            marks=marks,
            label=None,
            thumbLabel=name,
            size="sm",
            updatemode="drag",
        )
        return html.Div(
            [html.Div([ui.labelled(name, _(parameter.label)), shown], className="row small"), control]
        )

    if not (parameters := _sliders(replay)):
        return None
    buttons = [
        dmc.Button(_("Back to calibrated"), id=DiagnosticsId.RESET, variant="default", size="xs"),
        dmc.Button(_("Keep as a run"), id=DiagnosticsId.KEEP, size="xs", disabled=not services.can_edit()),
    ]
    return html.Div(
        [*map(slider, parameters), html.Div(buttons, className="row")], className="diagnostics-sliders"
    )


def _draw(shown: ShownRun) -> list[Any]:
    replay = _replay(shown)
    if not (values := _values(replay, shown.options)):
        raise InputError("Every parameter of this run is fixed.")
    result = replay.by_hand(values)
    figure = hydrograph(result).update_layout(uirevision=shown.run_id)
    stats = [
        ui.stat(label, now, fill(_("calibrated: {value}"), value=before))
        for (label, now), before in zip(
            _headline(result).items(), _headline(shown.result).values(), strict=True
        )
    ]
    return [
        html.Div(stats, id=DiagnosticsId.HAND_SCORES, className="stats"),
        graph(figure, _("Hydrograph"), "hand"),
    ]


def _headline(result: Result) -> dict[str, str]:
    calibration, validation = result.scores.calibration, result.scores.validation
    return {
        _("NSE in calibration"): format_number(calibration.nse, 3),
        _("NSE in validation"): format_number(validation.nse if validation else None, 3),
        _("Median travel time"): format_duration(result.travel_time_days.median),
    }


def _slider_values(shown: ShownRun) -> Changes:
    replay = _replay(shown)
    values = _values(replay, shown.options)
    return {
        DiagnosticsId.VALUE.of(each.name): _value_text(each, values[each.name]) for each in _sliders(replay)
    }


@action(DiagnosticsId.RESET)
def reset(view: View) -> Changes:
    if (run := shown_run(view)) is None:
        return {}
    replay = _replay(ShownRun(run.id))
    return {
        option_id(each.name): {"value": _notch(each, replay.values[each.name])} for each in _sliders(replay)
    }


@action(DiagnosticsId.KEEP, State(option_id(ALL), "value"))
def keep(view: View, notches: dict[str, Any]) -> None:
    """Keep the sliders' values as a run of its own, in which they are fixed."""
    if (run := shown_run(view)) is None:
        return
    values, settings = _values(_replay(ShownRun(run.id)), notches), run.request.settings
    bounds = {name: ends for name, ends in settings.bounds.items() if name not in values}
    fixed = settings.model_copy(update={"fix": settings.fix | values, "bounds": bounds})
    kept = services.editor().submit(run.project_id, run.request.model_copy(update={"settings": fixed}))
    go_to(url("explore", project=run.project_id, run=kept.id))


TABS = {
    "hand": Tab(
        N_("By hand"),
        N_("Move a parameter and watch the fit. Gains and base without a slider are solved at each move."),
        _draw,
        _controls,
        _slider_values,
    )
}

"""The tab of past storms: finding them, ticking them, and their unit hydrograph over the calibrated one."""

from dataclasses import asdict
from typing import Any

import dash_mantine_components as dmc
import numpy as np
from dash import Input, Output, State, dcc, html

from hydrodash.analysis.storms.record import Derivation
from hydrodash.analysis.storms.storm_flow import length
from hydrodash.figures import storms as figures
from hydrodash.messages import N_, InputError, _, fill, format_number, format_unit
from hydrodash.records.units import unit_of
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.callbacks import callback, clientside_callback
from hydrodash.web.navigation import QUERY, in_address
from hydrodash.web.pages.storms import derived
from hydrodash.web.pages.storms.choices import CRITERIA_KEYS, Choice
from hydrodash.web.pages.storms.ids import StormsId
from hydrodash.web.regions import Changes, action, region
from hydrodash.web.river_runs import calibrate_missing, run_for
from hydrodash.web.view import View, open_view

_CRITERIA = {"depth": StormsId.DEPTH, "wet": StormsId.WET, "gap": StormsId.GAP, "tail": StormsId.TAIL}
_FIELDS = {
    "min_depth_mm": (N_("Least storm (mm)"), N_("A storm with less rain than this is passed over.")),
    "wet_mm": (N_("Least rain in a step (mm)"), N_("Less rain neither starts a storm nor keeps one going.")),
    "gap_steps": (N_("Gap (steps)"), N_("This many steps without such rain part one storm from the next.")),
    "tail_steps": (
        N_("Tail (steps)"),
        N_("Flow is followed this long after the rain, or to the next storm."),
    ),
}


def layout(view: View, selects: list[Any]) -> Any:
    try:
        choice = Choice(view, str(view.output), view.query)
        criteria = asdict(choice.criteria)
    except InputError as error:
        state = ui.failed_state(error, title=_("No storms can be found for this pair"))
        return ui.card(html.Div(selects, className="row fields"), state)
    fields = [
        ui.number_input(
            _CRITERIA[CRITERIA_KEYS[name]],
            _(label),
            criteria[name],
            help=_(help),
            min=1 if "steps" in name else 0,
            allowDecimal="steps" not in name,
            debounce=500,
        )
        for name, (label, help) in _FIELDS.items()
    ]
    separations = [
        {"value": "constant", "label": _("Constant")},
        {"value": "line", "label": _("Straight line")},
    ]
    base_help = _("Held at the flow before the storm, or drawn straight to the flow at its end.")
    fields += [
        ui.select(StormsId.BASE, _("Base flow"), separations, choice.separation, help=base_help),
        derived.method_select(StormsId.METHOD, view.query.get("method")),
    ]
    step = fill(
        _("A step is {time}. Tick the storms to use; click one to see it."),
        time=length(1, choice.record.step_days),
    )
    controls = ui.card(
        html.Div(selects, className="stack tight"),
        html.Div(fields, className="field-pairs"),
        html.P(step, className="small muted"),
        _grid(choice),
        className="stack",
    )
    whole = dmc.Button(_("Whole record"), id=StormsId.WHOLE, variant="subtle", size="compact-xs")
    record = ui.graph(id=StormsId.RECORD, label=_("Storms in the record"), height=250, filename="storms")
    results = [
        html.Div(id=StormsId.SUMMARY),
        dcc.Store(id=StormsId.OPENED),
        ui.card(record, title=_("Storms in the record"), actions=[whole]),
        html.Div(id=StormsId.DERIVED, className="stack"),
    ]
    return html.Div([controls, html.Div(results, className="stack")], className="with-sidebar")


def _grid(choice: Choice) -> Any:
    unit = format_unit(unit_of(choice.view.project.stations[choice.output]))
    headings = {"start": _("Start"), "depth": _("Rain (mm)"), "peak": fill(_("Peak ({unit})"), unit=unit)}
    columns = [
        {
            "field": field,
            "headerName": heading,
            "wrapHeaderText": True,
            "valueFormatter": {"function": f"params.data.{field}_text"},
        }
        | ({"minWidth": 150} if field == "start" else {"type": "rightAligned", "minWidth": 80})
        for field, heading in headings.items()
    ]
    rows, ticked = _rows(choice)
    options = {"rowSelection": {"mode": "multiRow"}, "selectionColumnDef": {"width": 36}}
    return ui.grid(
        StormsId.LIST,
        columns,
        rows,
        height=330,
        options=options,
        getRowId="params.data.id",
        selectedRows=ticked,
    )


def _rows(choice: Choice) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """Return every storm found, and those that are ticked."""
    rows = {}
    for event in choice.found:
        peak = float(choice.record.flow[event.window].max())
        rows[event] = {
            "id": choice.key(event),
            "start": event.start,
            "start_text": choice.date(event),
            "depth": event.depth_mm,
            "depth_text": format_number(event.depth_mm),
            "peak": peak,
            "peak_text": format_number(peak),
        }
    return list(rows.values()), [rows[event] for event in choice.ticked]


in_address(_CRITERIA | {"base": StormsId.BASE, "method": StormsId.METHOD})
clientside_callback(
    """(ticked, rows) => hydrodash.remember({without: rows.map((row) => row.id)
        .filter((id) => !ticked?.some((row) => row.id === id)).join(".")})""",
    Input(StormsId.LIST, "selectedRows"),
    State(StormsId.LIST, "rowData"),
    prevent_initial_call=True,
)
clientside_callback(
    f"cell => dash_clientside.callback_context.triggered_id === '{StormsId.LIST}' ? cell.rowId : null",
    Output(StormsId.OPENED, "data"),
    Input(StormsId.LIST, "cellClicked"),
    Input(StormsId.WHOLE, "n_clicks"),
    prevent_initial_call=True,
)


@callback(
    Output(StormsId.LIST, "rowData"),
    Output(StormsId.LIST, "selectedRows"),
    *(Input(id, "value") for id in _CRITERIA.values()),
    State(QUERY, "data"),
    prevent_initial_call=True,
)
def find_again(*arguments: Any) -> tuple[Any, Any]:
    """The list is a control, so it is set only when the limits change, and never under a visitor's ticks."""
    *values, query = arguments
    view, limits = open_view(query), dict(zip(_CRITERIA, map(str, values), strict=True))
    return _rows(Choice(view, str(view.output), query | limits))


@region(StormsId.RECORD, Input(StormsId.OPENED, "data"))
def draw_record(view: View, clicked: str | None) -> Changes:
    choice = Choice(view, str(view.output), view.query)
    station = choice.view.project.stations[choice.output]
    figure = figures.record_with_storms(
        choice.record,
        choice.ticked,
        choice.separation,
        kind=station.kind,
        unit=unit_of(station),
        synthetic=choice.view.project.synthetic,
        shown=next((event for event in choice.found if choice.key(event) == clicked), None),
    )
    return {StormsId.RECORD: {"figure": figure}}


@region(StormsId.DERIVED, late=True)
def draw_derivation(view: View) -> Changes:
    summary, cards = _derivation(Choice(view, str(view.output), view.query))
    return {StormsId.SUMMARY: summary, StormsId.DERIVED: cards}


def _derivation(choice: Choice) -> tuple[Any, Any]:
    if not choice.ticked:
        title = _("No storm is ticked") if choice.found else _("No storm meets these limits")
        hint = (
            _("Tick a storm in the list.") if choice.found else _("Lower the least storm, or the least rain.")
        )
        return ui.card(ui.empty_state(title, hint, symbol="storms", compact=True)), None
    try:
        derivation = choice.derivation(
            "exact" if choice.query.get("method") == "exact" else "stable", check=True
        )
    except InputError as error:
        return ui.card(ui.failed_state(error, title=_("No unit hydrograph"), compact=True)), None
    project, names = choice.view.project, [choice.date(event) for event in choice.ticked]
    cards = derived.cards(
        derivation,
        names,
        unit=unit_of(project.stations[choice.output]),
        step_days=choice.record.step_days,
        synthetic=project.synthetic,
    )
    columns = html.Div([_overlay(choice, derivation), *cards], className="columns")
    return derived.summary(derivation), [columns, derived.values_table(derivation, names)]


def _overlay(choice: Choice, derivation: Derivation) -> html.Section:
    run, title = run_for(choice.view, choice.output), _("Against the calibrated unit hydrograph")
    button = dmc.Button(_("Calibrate"), id=StormsId.CALIBRATE, disabled=not services.can_edit())
    content: Any
    if run is None:
        content = ui.empty_state(_("This pair is not calibrated yet"), None, button)
    elif run.status != "done":
        content = ui.run_state(run, *([] if run.active else [button]))
    else:
        usual = int(np.median([event.stop - event.start for event in choice.ticked]))
        result = services.runs().result(run.id)
        figure = figures.against_calibrated(derivation.model, choice.record.step_days, usual, result)
        content = ui.graph(
            figure, id=StormsId.OVERLAY, label=title, height=derived.HEIGHT, filename="storm-overlay"
        )
    help = _(
        "Storms show only the start of the response, so the two have one volume over a usual storm's length."
    )
    return ui.card(content, title=title, help=help)


@action(StormsId.CALIBRATE)
def calibrate(view: View) -> None:
    calibrate_missing(view, [str(view.output)])

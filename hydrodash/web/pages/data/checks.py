"""The Checks tab: one station's record, what is doubtful in it, its corrections and excluded periods."""

import datetime as dt
from dataclasses import asdict, replace
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, ctx, dcc, html, no_update

from hydrodash.figures.decimation import Window, zoom_window
from hydrodash.figures.records import double_mass_figure, runoff_ratio_figure, series_figure
from hydrodash.messages import _, fill, format_date
from hydrodash.records.checks import Finding
from hydrodash.records.checks.finding import Record
from hydrodash.records.checks.neighbours import double_mass, runoff_ratios
from hydrodash.records.project import Corrections, Station
from hydrodash.records.stations import with_cells, with_excluded
from hydrodash.records.units import KIND_LABELS, unit_of
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.callbacks import callback
from hydrodash.web.errors import show_message
from hydrodash.web.navigation import QUERY, Query, remember
from hydrodash.web.pages.data.availability import findings_of, no_series
from hydrodash.web.pages.data.cells import decimal_mark, editable_number, typed_day
from hydrodash.web.pages.data.stations import save, station_in
from hydrodash.web.view import View, open_view

_MOST_SHADED = 300
_MOST_LISTED = 50


def layout(view: View) -> Any:
    stations = [station for station in view.project.stations.values() if station.id in view.project.series]
    if not stations:
        return no_series(view)
    wanted = (view.query.get("station"), view.output, stations[0].id)
    station = next(view.project.stations[id] for id in wanted if id and id in view.project.series)
    select = ui.select(
        "data-station", _("Station"), ui.station_options(stations), station.id, searchable=True
    )
    body = html.Div(_body(view, station), id="data-record")
    return html.Div([html.Div(select, className="row fields"), body], className="stack")


def _body(view: View, station: Station) -> Any:
    record = Record.of(station, view.project.series.get(station.id))
    if record is None:
        return ui.card(ui.empty_state(_("This station has no valid value")))
    findings = findings_of(view, station.id)
    graph = ui.graph(
        _figure(view, record), id="data-record-graph", label=station.label, height=270, filename="record"
    )
    listed = [_finding(finding) for finding in findings]
    found = ui.card(
        html.Div(
            listed or ui.alert(_("The checks found nothing doubtful."), "good"), className="stack tight"
        ),
        title=_("Checks"),
        help=_("Signs of gaps, impossible values, infilling, shifted dates or a changed gauge."),
    )
    charts = _charts(view, station)
    main = [
        ui.card(graph, title=station.label),
        found,
        html.Div(charts, className="columns") if charts else None,
    ]
    side = [_exclusions(station), _corrections(record)]
    return html.Div(
        [html.Div(main, className="stack"), html.Div(side, className="stack")], className="data-split narrow"
    )


def _figure(view: View, record: Record, window: Window | None = None) -> Any:
    station, step = record.station, dt.timedelta(days=record.step_days)
    periods = [
        period for each in findings_of(view, station.id) if each.code != "gaps" for period in each.periods
    ]
    day = dt.timedelta(days=1)
    return series_figure(
        record,
        _(KIND_LABELS[station.kind]),
        unit_of(station),
        synthetic=view.project.synthetic,
        doubtful=[(first, last + step) for first, last in periods[:_MOST_SHADED]],
        excluded=[(first, last + day) for first, last in station.excluded],
        window=window,
    )


def _finding(finding: Finding) -> html.Div:
    button = None
    if finding.periods and finding.code != "gaps" and services.can_edit():
        button = html.Button(_("Exclude"), id={"data-exclude": finding.code}, className="link-button push")
    text = html.Div([html.B(f"{finding.title}. "), str(finding.notice)])
    return ui.alert(text, "neutral" if finding.code == "gaps" else "caution", button)


def _charts(view: View, station: Station) -> list[html.Section]:
    project, cards = view.project, []
    if station.kind in ("rain", "discharge") and len(curve := double_mass(project, station.id)) >= 6:
        title = _("Double-mass curve")
        graph = ui.graph(double_mass_figure(curve, synthetic=project.synthetic), label=title, height=280)
        cards.append(
            ui.card(
                graph, title=title, help=_("Running totals against the neighbours'. A bend marks a change.")
            )
        )
    if station.kind == "discharge" and (found := runoff_ratios(project, station.id)):
        title = _("Runoff ratio by year")
        help = fill(
            _("The year's runoff as a share of the rain at {gauge}."), gauge=project.stations[found[0]].label
        )
        graph = ui.graph(runoff_ratio_figure(found[1], synthetic=project.synthetic), label=title, height=280)
        cards.append(ui.card(graph, title=title, help=help))
    return cards


def _exclusions(station: Station) -> html.Section:
    locked = not services.can_edit()
    periods = [
        html.Div(
            [
                f"{format_date(first)} – {format_date(last)}",
                html.Button(
                    _("Use again"),
                    id={"data-restore": str(first)},
                    className="link-button push",
                    disabled=locked,
                ),
            ],
            className="row",
        )
        for first, last in station.excluded[:_MOST_LISTED]
    ]
    dates = [
        dmc.TextInput(
            id=f"data-exclude-{end}",
            label=label,
            placeholder=_("yyyy-mm-dd"),
            className="field",
            disabled=locked,
        )
        for end, label in (("first", _("First day")), ("last", _("Last day")))
    ]
    button = dmc.Button(_("Exclude this period"), id="data-exclude-add", variant="default", disabled=locked)
    hint = html.P(_("Type the days, or drag across the plot."), className="muted small")
    form = [html.Div(dates, className="data-pair"), hint, html.Div(button)]
    return ui.card(
        html.Div([*periods, *form], className="stack tight"),
        title=_("Excluded periods"),
        help=_("These days are left out of calibration and scores. The stored values stay."),
    )


def _corrections(record: Record) -> html.Section:
    station, locked = record.station, not services.can_edit()
    fields = {
        "trace_mm": (_("Trace day (mm)"), _("What a day marked as a trace counts as; usually 0.1.")),
        "wetting_loss_mm": (
            _("Wetting loss (mm)"),
            _("Wetting and evaporation in the gauge, added to each rain day."),
        ),
        "catch_factor": (
            _("Catch factor"),
            _("Multiplies the rain, for what the wind blows past the gauge."),
        ),
    }
    shift = fill(
        _("In steps of {step}. A positive shift moves the record later."), step=record.track.grid.step.label
    )
    inputs = [
        dmc.TextInput(
            id={"data-correction": key},
            label=ui.labelled(label, help),
            value=editable_number(getattr(station.corrections, key)),
            disabled=locked,
        )
        for key, (label, help) in (
            (fields if station.kind == "rain" else {}) | {"shift_steps": (_("Shift"), shift)}
        ).items()
    ]
    shown = dcc.Store(id="data-corrections-seen", data=asdict(station.corrections))
    button = dmc.Button(_("Save the corrections"), id="data-correct", variant="default", disabled=locked)
    return ui.card(
        html.Div([html.Div(inputs, className="data-pair"), html.Div(button), shown], className="stack"),
        title=_("Corrections"),
        help=_("Applied when the record is used, and noted with each run. The stored values stay."),
    )


@callback(
    Output("data-record", "children"),
    Input("data-station", "value"),
    State(QUERY, "data"),
    prevent_initial_call=True,
)
def choose(id: str, query: Query) -> Any:
    view = open_view(query)
    remember(query, station=id)
    return _body(view, station_in(view, id))


@callback(
    Output("data-record-graph", "figure"),
    Output("data-exclude-first", "value"),
    Output("data-exclude-last", "value"),
    Input("data-record-graph", "relayoutData"),
    State("data-station", "value"),
    State(QUERY, "data"),
    prevent_initial_call=True,
)
def zoom(relayout: dict[str, Any] | None, id: str, query: Query) -> tuple[Any, Any, Any]:
    view, window = open_view(query), zoom_window(relayout)
    record = Record.of(station_in(view, id), view.project.series.get(id))
    if window is None or record is None:
        return no_update, no_update, no_update
    return _figure(view, record, window), str(window[0])[:10], str(window[1])[:10]


@callback(
    Output("data-record", "children", allow_duplicate=True),
    Input("data-exclude-add", "n_clicks"),
    Input({"data-exclude": ALL}, "n_clicks"),
    Input({"data-restore": ALL}, "n_clicks"),
    State("data-exclude-first", "value"),
    State("data-exclude-last", "value"),
    State("data-station", "value"),
    State(QUERY, "data"),
    prevent_initial_call=True,
)
def exclude(_add: int, _found: Any, _restore: Any, first: str, last: str, id: str, query: Query) -> Any:
    if not (ctx.triggered and ctx.triggered[0]["value"]):
        return no_update
    view, button = open_view(query), ctx.triggered_id
    station = station_in(view, id)
    if button == "data-exclude-add":
        station = with_excluded(station, [(typed_day(first), typed_day(last))])
    elif "data-restore" in button:
        station = replace(
            station, excluded=tuple(p for p in station.excluded if str(p[0]) != button["data-restore"])
        )
    else:
        found = [f for f in findings_of(view, id) if f.code == button["data-exclude"]]
        station = with_excluded(station, [(a.date(), b.date()) for each in found for a, b in each.periods])
    return _body(save(view, station), station)


@callback(
    Output("data-record", "children", allow_duplicate=True),
    Input("data-correct", "n_clicks"),
    State({"data-correction": ALL}, "value"),
    State({"data-correction": ALL}, "id"),
    State("data-corrections-seen", "data"),
    State("data-station", "value"),
    State(QUERY, "data"),
    prevent_initial_call=True,
)
def correct(
    clicks: int | None,
    values: list[str],
    fields: list[dict[str, str]],
    shown: dict[str, Any],
    id: str,
    query: Query,
) -> Any:
    if not clicks:
        return no_update
    view = open_view(query)
    station = seen = replace(station_in(view, id), corrections=Corrections(**shown))
    for field, typed in zip(fields, values, strict=True):
        station = with_cells(station, {field["data-correction"]: typed or ""}, decimal_mark(typed or ""))
    view = save(view, station, seen=seen)
    body = _body(view, station_in(view, id))
    show_message(_("Saved. New runs use these corrections."), "good")
    return body

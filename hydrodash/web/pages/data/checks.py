"""The Checks tab: one station's record, what is doubtful in it, its corrections and excluded periods."""

import datetime as dt
from dataclasses import asdict, replace
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, State, dcc, html

from hydrodash.figures.decimation import Window, zoom_window
from hydrodash.figures.records import double_mass_figure, runoff_ratio_figure, series_figure
from hydrodash.messages import _, fill, format_date
from hydrodash.records.checks import Finding
from hydrodash.records.checks.finding import StationRecord
from hydrodash.records.checks.neighbours import double_mass, runoff_ratios
from hydrodash.records.project import Corrections, Station
from hydrodash.records.stations import with_cells, with_excluded
from hydrodash.records.units import KIND_LABELS, unit_of
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.errors import show_message
from hydrodash.web.navigation import in_address
from hydrodash.web.pages.data.availability import findings_of, no_series
from hydrodash.web.pages.data.cells import decimal_mark, editable_number, typed_day
from hydrodash.web.pages.data.ids import DataId
from hydrodash.web.pages.data.stations import save, station_in
from hydrodash.web.regions import Changes, action, region
from hydrodash.web.view import View

_MOST_SHADED = 300
_MOST_LISTED = 50


def _station(view: View) -> Station | None:
    """Return the address's station, or else the pair's river, or else the first that has a series."""
    wanted = (view.query.get("station"), view.output, *view.project.stations)
    return next((view.project.stations[id] for id in wanted if id and id in view.project.series), None)


def _record(view: View) -> StationRecord | None:
    station = _station(view)
    return StationRecord.of(station, view.project.series[station.id]) if station else None


def layout(view: View) -> Any:
    if (station := _station(view)) is None:
        return no_series(view)
    options = ui.station_options([s for s in view.project.stations.values() if s.id in view.project.series])
    select = ui.select(DataId.STATION, _("Station"), options, station.id, searchable=True)
    return html.Div([html.Div(select, className="row fields"), _body(view)], className="stack")


def _body(view: View) -> Any:
    if (record := _record(view)) is None:
        return ui.card(ui.empty_state(_("This station has no valid value")))
    label = record.station.label
    main = [
        ui.card(
            ui.graph(id=DataId.RECORD_GRAPH, label=label, height=270, filename="record"),
            dcc.Store(id=DataId.ZOOM),
            title=label,
        ),
        ui.card(
            html.Div(id=DataId.FINDINGS, className="stack tight"),
            title=_("Checks"),
            help=_("Signs of gaps, impossible values, infilling, shifted dates or a changed gauge."),
        ),
        html.Div(id=DataId.CHARTS, className="columns"),
    ]
    side = [_exclusions(), _corrections(record)]
    return html.Div(
        [html.Div(main, className="stack"), html.Div(side, className="stack")], className="data-split narrow"
    )


in_address({"station": DataId.STATION}, "open")
ui.keep_zoom(DataId.RECORD_GRAPH, DataId.ZOOM)


@region(DataId.RECORD_GRAPH, Input(DataId.ZOOM, "data"))
def draw_record(view: View, zoom: dict[str, Any] | None) -> Changes:
    if (record := _record(view)) is None:
        return {}
    findings = [_finding(finding) for finding in findings_of(view, record.station.id)]
    return {
        DataId.RECORD_GRAPH: {"figure": _figure(view, record, zoom_window(zoom))},
        DataId.FINDINGS: findings or ui.alert(_("The checks found nothing doubtful."), "good"),
        DataId.EXCLUDED: _excluded(record.station),
    }


@region(DataId.CHARTS, late=True)
def draw_charts(view: View) -> Changes:
    if (station := _station(view)) is None:
        return {}
    key = ("record charts", view.project_id, view.info.revision, station.id)
    return {DataId.CHARTS: services.cached(key, lambda: _charts(view, station))}


def _figure(view: View, record: StationRecord, window: Window | None) -> Any:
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
        button = html.Button(_("Exclude"), id=DataId.EXCLUDE.of(finding.code), className="link-button push")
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


def _excluded(station: Station) -> list[html.Div]:
    locked = not services.can_edit()
    return [
        html.Div(
            [
                f"{format_date(first)} – {format_date(last)}",
                html.Button(
                    _("Use again"),
                    id=DataId.RESTORE.of(f"{first}/{last}"),
                    className="link-button push",
                    disabled=locked,
                ),
            ],
            className="row",
        )
        for first, last in station.excluded[:_MOST_LISTED]
    ]


def _exclusions() -> html.Section:
    locked = not services.can_edit()
    dates = [
        dmc.TextInput(
            id=id,
            label=label,
            placeholder=_("yyyy-mm-dd"),
            className="field",
            disabled=locked,
        )
        for id, label in ((DataId.EXCLUDE_FIRST, _("First day")), (DataId.EXCLUDE_LAST, _("Last day")))
    ]
    button = dmc.Button(_("Exclude this period"), id=DataId.EXCLUDE_ADD, variant="default", disabled=locked)
    hint = html.P(_("Type the days, or drag across the plot."), className="muted small")
    form = [html.Div(dates, className="data-pair"), hint, html.Div(button)]
    return ui.card(
        html.Div([html.Div(id=DataId.EXCLUDED, className="stack tight"), *form], className="stack tight"),
        title=_("Excluded periods"),
        help=_("These days are left out of calibration and scores. The stored values stay."),
    )


def _corrections(record: StationRecord) -> html.Section:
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
            id=DataId.CORRECTION.of(key),
            label=ui.labelled(label, help),
            value=editable_number(getattr(station.corrections, key)),
            disabled=locked,
        )
        for key, (label, help) in (
            (fields if station.kind == "rain" else {}) | {"shift_steps": (_("Shift"), shift)}
        ).items()
    ]
    shown = dcc.Store(id=DataId.CORRECTIONS_SEEN, data=asdict(station.corrections))
    button = dmc.Button(_("Save the corrections"), id=DataId.CORRECT, variant="default", disabled=locked)
    return ui.card(
        html.Div([html.Div(inputs, className="data-pair"), html.Div(button), shown], className="stack"),
        title=_("Corrections"),
        help=_("Applied when the record is used, and noted with each run. The stored values stay."),
    )


_STATION = State(DataId.STATION, "value")


@action([Input(DataId.ZOOM, "data")], State(DataId.ZOOM, "data"))
def offer_days(_view: View, zoom: dict[str, Any]) -> Changes:
    """Put the days that were dragged across on the plot into the form."""
    ends = zip((DataId.EXCLUDE_FIRST, DataId.EXCLUDE_LAST), zoom_window(zoom) or (), strict=False)
    return {id: {"value": str(moment)[:10]} for id, moment in ends}


@action(
    DataId.EXCLUDE_ADD, _STATION, State(DataId.EXCLUDE_FIRST, "value"), State(DataId.EXCLUDE_LAST, "value")
)
def exclude_days(view: View, id: str, first: str, last: str) -> None:
    save(view, with_excluded(station_in(view, id), [(typed_day(first), typed_day(last))]))


@action(DataId.EXCLUDE.of(ALL), _STATION)
def exclude_finding(view: View, code: str, id: str) -> None:
    station = station_in(view, id)
    periods = [period for each in findings_of(view, id) if each.code == code for period in each.periods]
    save(view, with_excluded(station, [(first.date(), last.date()) for first, last in periods]))


@action(DataId.RESTORE.of(ALL), _STATION)
def use_again(view: View, period: str, id: str) -> None:
    station, (first, last) = station_in(view, id), map(typed_day, period.split("/"))
    save(view, replace(station, excluded=()), seen=replace(station, excluded=((first, last),)))


@action(
    DataId.CORRECT,
    _STATION,
    State(DataId.CORRECTION.of(ALL), "value"),
    State(DataId.CORRECTIONS_SEEN, "data"),
)
def correct(view: View, id: str, typed: dict[str, str | None], shown: dict[str, Any]) -> Changes:
    station = seen = replace(station_in(view, id), corrections=Corrections(**shown))
    for key, text in typed.items():
        station = with_cells(station, {key: text or ""}, decimal_mark(text or ""))
    stored = asdict(station_in(save(view, station, seen=seen), id).corrections)
    show_message(_("Saved. New runs use these corrections."), "good")
    # Only a colleague's changes are written into the form, as the editor may be typing again.
    theirs = [key for key in typed if stored[key] != getattr(station.corrections, key)]
    fields = {DataId.CORRECTION.of(key): {"value": editable_number(stored[key])} for key in theirs}
    return {**fields, DataId.CORRECTIONS_SEEN: {"data": stored}}

"""The Availability tab: when each station has values, and what the checks found."""

from typing import Any

from dash import dcc, html

from hydrodash.figures.records import availability_figure
from hydrodash.messages import _, fill, format_date, format_number, format_percent, format_unit
from hydrodash.records.checks import Finding, check_station
from hydrodash.records.checks.availability import extent_of
from hydrodash.records.checks.finding import StationRecord
from hydrodash.records.coordinates import misplaced
from hydrodash.records.project import OUTPUT_KINDS, Station
from hydrodash.records.steps import describe_step
from hydrodash.records.units import KIND_LABELS, unit_of
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.navigation import in_address
from hydrodash.web.pages.data.ids import DataId
from hydrodash.web.regions import Changes, region
from hydrodash.web.view import View

STATIONS_A_PAGE = 30


def findings_of(view: View, id: str) -> list[Finding]:
    return services.cached(
        ("findings", view.project_id, view.info.revision, id), lambda: check_station(view.project, id)
    )


def no_series(view: View) -> html.Section:
    link = dcc.Link(_("Import your records"), href=view.url("data", tab="import"))
    return ui.card(ui.empty_state(_("This project has no series yet"), None, link, symbol="upload"))


def layout(view: View) -> Any:
    if not view.project.series:
        return no_series(view)
    stations, pages = _page(view)
    records = _records(view, stations)
    parts = [*_news(view), pages]
    if records:
        labels = [
            option["label"] for option in ui.station_options([record.station for record in records.values()])
        ]
        figure = availability_figure(list(records.values()), labels, synthetic=view.project.synthetic)
        graph = ui.graph(
            figure, label=_("Availability"), height=100 + 24 * len(records), filename="availability"
        )
        parts.append(ui.card(graph, title=_("Availability"), help=_("When each station has values.")))
    parts.append(ui.card(_table(view, stations, records, None), id=DataId.OVERVIEW))
    return html.Div(parts, className="stack")


def _news(view: View) -> list[Any]:
    news = []
    if view.query.get("imported", "").isdecimal():
        kinds = {view.project.stations[id].kind for id in view.project.series}
        text = fill(_("Imported series: {count:,}."), count=int(view.query["imported"][:6]))
        links = [
            dcc.Link(_("Calibrate a pair"), href=view.url("explore", input=None, output=None, run=None)),
            dcc.Link(_("Calibrate every pair"), href=view.url("matrix")),
        ]
        if not ("rain" in kinds and kinds & set(OUTPUT_KINDS)):
            links = [dcc.Link(_("Add more files"), href=view.url("data", tab="import"))]
        news.append(ui.alert(html.Div([text, *links], className="row"), "good"))
    if misplaced(view.project.stations.values()):
        link = dcc.Link(_("See the stations"), href=view.url("data", tab="stations"))
        news.append(ui.alert(html.Div([_("Some coordinates look wrong."), link], className="row")))
    return news


def _page(view: View) -> tuple[list[Station], html.Div | None]:
    stations = list(view.project.stations.values())
    starts = range(0, len(stations), STATIONS_A_PAGE)
    start = next((start for start in starts if str(start + 1) == view.query.get("from")), 0)
    options = [
        {"value": str(at + 1), "label": f"{at + 1}–{min(at + STATIONS_A_PAGE, len(stations))}"}
        for at in starts
    ]
    select = ui.select(DataId.FROM, _("Stations"), options, str(start + 1))
    pages = html.Div(select, className="row fields") if len(starts) > 1 else None
    return stations[start : start + STATIONS_A_PAGE], pages


def _records(view: View, stations: list[Station]) -> dict[str, StationRecord]:
    return {s.id: record for s in stations if (record := StationRecord.of(s, view.project.series.get(s.id)))}


def _table(
    view: View,
    stations: list[Station],
    records: dict[str, StationRecord],
    findings: dict[str, list[Finding]] | None,
) -> html.Div:
    rows = []
    for station in stations:
        variable = f"{_(KIND_LABELS[station.kind])} ({format_unit(unit_of(station))})"
        if station.id not in records:
            rows.append([station.label, variable, "", "", "", "", "", ui.badge(_("No series"))])
            continue
        extent = extent_of(records[station.id])
        rows.append(
            [
                dcc.Link(station.label, href=view.url("data", tab="checks", station=station.id)),
                variable,
                describe_step(extent.step),
                format_date(extent.first),
                format_date(extent.last),
                format_number(extent.valid),
                format_percent(extent.missing_share, 1),
                html.Span(_("Checking…"), className="muted")
                if findings is None
                else _badges(findings[station.id]),
            ]
        )
    head = [
        _("Station"),
        _("Variable"),
        _("Step"),
        _("First"),
        _("Last"),
        _("Values"),
        _("Missing"),
        _("Checks"),
    ]
    return ui.table(head, rows, numbers=(5, 6))


def _badges(findings: list[Finding]) -> html.Div:
    badges = [ui.badge(each.title, "neutral" if each.code == "gaps" else "caution") for each in findings]
    return html.Div(badges or ui.badge(_("Nothing found"), "good"), className="row data-badges")


in_address({"from": DataId.FROM}, "open", drop=["imported"])


@region(DataId.OVERVIEW, late=True)
def draw_checks(view: View) -> Changes:
    """Fill in the checks after the page has appeared, as those of many long records take seconds."""

    def table() -> html.Div:
        stations = _page(view)[0]
        records = _records(view, stations)
        return _table(view, stations, records, {id: findings_of(view, id) for id in records})

    key = (
        "availability",
        view.project_id,
        view.info.revision,
        view.url("data", **{"from": view.query.get("from")}),
    )
    return {DataId.OVERVIEW: services.cached(key, table)}

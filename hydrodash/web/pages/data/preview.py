"""What the Import tab shows of a draft."""

from collections.abc import Iterable
from typing import Any

import dash_mantine_components as dmc
from dash import html

from hydrodash.figures.records import series_figure
from hydrodash.messages import Message, _, fill, format_date, format_percent, format_unit
from hydrodash.records.checks.availability import extent_of
from hydrodash.records.checks.finding import StationRecord
from hydrodash.records.importing import Changes
from hydrodash.records.project import Station
from hydrodash.records.proposing import is_subdaily_extreme
from hydrodash.records.reading import Reading
from hydrodash.records.steps import describe_step
from hydrodash.records.units import KIND_LABELS, UNITS
from hydrodash.web import components as ui
from hydrodash.web.pages.data.cells import UNSET, kind_column, kind_options, unit_column
from hydrodash.web.pages.data.draft import Draft, File, Row
from hydrodash.web.pages.data.ids import DataId

_MOST_LISTED = 8


class Menus:
    """A maker of menus whose values the browser sends back. It notes what each showed."""

    def __init__(self) -> None:
        self.shown: dict[str, str | None] = {}

    def select(self, key: str, label: str, options: Iterable[tuple[Any, Any]], value: Any) -> dmc.Select:
        self.shown[key] = None if value is None else str(value)
        data = [{"value": str(option), "label": str(text)} for option, text in options]
        return ui.select(DataId.MENU.of(key), label, data, self.shown[key], placeholder=_("Choose…"))

    def radios(
        self, key: str, label: str, options: Iterable[tuple[str, str]], value: str | None
    ) -> dmc.RadioGroup:
        self.shown[key] = value
        radios = html.Div(
            [dmc.Radio(text, value=option) for option, text in options], className="stack tight"
        )
        return dmc.RadioGroup(radios, id=DataId.MENU.of(key), label=label, value=value)


def file_summary(file: File, menus: Menus) -> html.Div:
    remove = html.Button(
        [ui.icon("close"), _("Remove")],
        className="link-button push",
        title=file.name,
        **ui.attributes(data_remove_file=file.key),
    )
    content = file.content
    body: list[Any]
    if isinstance(content, Message):
        facts, body = [], [ui.alert(str(content), "bad")]
    elif isinstance(content, dict):
        facts, body = [fill(_("A list of stations: {count:,}"), count=len(content))], []
    else:
        facts, body = (
            _facts(content),
            [ui.warnings_list(content.notices), _questions(file.key, content, menus)],
        )
    head = html.Div(
        [html.B(file.name), html.Span(" · ".join(facts), className="muted small"), remove], className="row"
    )
    return html.Div([head, *body], className="stack tight data-file")


def _facts(reading: Reading) -> list[str]:
    orders = {"dmy": _("day first"), "mdy": _("month first"), "ymd": _("year first")}
    facts = [fill(_("Series: {count:,}"), count=len(reading.series)), *map(str, reading.layouts)]
    if reading.date_order:
        facts.append(fill(_("dates with the {order}"), order=orders[reading.date_order]))
    return [*facts, reading.encoding.upper()] if reading.encoding else facts


def _questions(file_key: str, reading: Reading, menus: Menus) -> html.Div | None:
    selects = [
        menus.select(
            f"{question.key}:{file_key}",
            str(question.text),
            [(option.value, option.label) for option in question.options],
            question.chosen,
        )
        for question in reading.questions
    ]
    return html.Div(selects, className="row fields data-questions") if selects else None


def columns() -> list[dict[str, Any]]:
    editable = {"editable": True, "cellClass": "editable"}
    tone = {f"text-{tone}": f"params.data.tone == '{tone}'" for tone in ("good", "caution", "bad", "neutral")}
    return [
        {
            "field": "include",
            "headerName": _("Import"),
            "editable": True,
            "cellDataType": "boolean",
            "maxWidth": 84,
            "minWidth": 84,
        },
        {
            "field": "column",
            "headerName": _("In the file"),
            "flex": 2,
            "minWidth": 130,
            "tooltipField": "origin",
        },
        {"field": "station_id", "headerName": _("Station code"), "flex": 1.2, "minWidth": 110, **editable},
        {
            "field": "name",
            "headerName": _("Station name"),
            "flex": 1.6,
            "minWidth": 120,
            "editable": {"function": "params.data.is_new"},
            "cellClassRules": {"editable": "params.data.is_new"},
        },
        kind_column() | editable,
        unit_column() | editable,
        {"field": "step", "headerName": _("Step"), "maxWidth": 90, "minWidth": 80},
        {"field": "period", "headerName": _("Period"), "flex": 2, "minWidth": 200},
        {"field": "missing", "headerName": _("Missing"), "type": "rightAligned", "maxWidth": 90},
        {
            "field": "status",
            "headerName": _("Status"),
            "flex": None,
            "tooltipField": "status",
            "pinned": "right",
            "width": 230,
            "cellClassRules": tone,
        },
    ]


def _record(row: Row) -> StationRecord:
    kind = row.target.kind or "level"
    record = StationRecord.of(Station(row.key, kind, row.found.name), row.found.values)
    assert record is not None  # a reading holds no empty series
    return record


def grid_row(row: Row, draft: Draft) -> dict[str, Any]:
    target, extent = row.target, extent_of(_record(row))
    units = UNITS[target.kind] if target.kind else ()
    unset = UNSET if target.include else None
    is_new = target.station_id not in draft.stations
    if not target.include:
        status, tone = _("Left out"), "neutral"
        if row.found.unrelated:
            status = _("Not rain, flow or a related variable")
        elif is_subdaily_extreme(row.found):
            status = _("Not a mean temperature")
    elif row.problem:
        status, tone = str(row.problem), "bad"
    elif row.unit_assumed:
        status, tone = _("Check the unit: the file gives none"), "caution"
    else:
        status, tone = _("New station") if is_new else _("Matches a station"), "good"
    return {
        "key": row.key,
        "include": target.include,
        "column": row.found.name,
        "origin": f"{row.file.name}: {row.found.name}",
        "station_id": target.station_id,
        "name": target.name,
        "is_new": is_new,
        "kind": target.kind or unset,
        "unit": target.unit if target.unit in units else unset,
        "units": units,
        "step": _("tips") if row.found.tips else describe_step(extent.step),
        "period": f"{format_date(extent.first.date())} – {format_date(extent.last.date())}",
        "missing": format_percent(extent.missing_share, 1),
        "status": status,
        "tone": tone,
    }


def plot(row: Row) -> html.Section:
    quantity = _(KIND_LABELS[row.target.kind]) if row.target.kind else row.found.variable[:40]
    figure = series_figure(_record(row), quantity, row.target.unit, synthetic=False)
    return ui.card(
        ui.graph(figure, label=row.found.name, height=220, filename="preview"), title=row.found.name
    )


def fill_menus(draft: Draft, menus: Menus) -> list[dmc.Select]:
    """One answer for all the series whose file does not say."""
    selects = []
    if draft.open_kind:
        options = [(option["value"], option["label"]) for option in kind_options()]
        selects.append(
            menus.select("kind", _("Variable, where the file gives none"), options, draft.menus.get("kind"))
        )
    for kind, units in UNITS.items():
        if kind in draft.open_units:
            label = fill(_("{variable}: unit, where the file gives none"), variable=_(KIND_LABELS[kind]))
            key = f"unit:{kind}"
            selects.append(
                menus.select(key, label, [(u, format_unit(u)) for u in units], draft.menus.get(key))
            )
    return selects


def overlap_question(draft: Draft, changes: Changes, menus: Menus) -> html.Div | None:
    lines = [
        fill(
            _("{station}: {different:,} of {shared:,} shared values differ."),
            station=changes.stations[id].label,
            different=overlap.different,
            shared=overlap.shared,
        )
        if overlap.compatible
        else fill(
            _("{station}: the step or time zone differs, so one whole series must give way to the other."),
            station=changes.stations[id].label,
        )
        for id, overlap in changes.overlaps.items()
        if overlap.needs_choice
    ]
    if not lines:
        return None
    if len(lines) > _MOST_LISTED:
        lines[_MOST_LISTED:] = [fill(_("Further stations: {count:,}."), count=len(lines) - _MOST_LISTED)]
    options = [("keep", _("Keep the stored values")), ("replace", _("Replace them with the file's"))]
    question = menus.radios("policy", _("The files overlap stored data"), options, draft.menus.get("policy"))
    note = html.P(_("Either way, earlier runs still open with the data they used."), className="muted small")
    return html.Div([question, ui.warnings_list(lines), note], className="stack tight")

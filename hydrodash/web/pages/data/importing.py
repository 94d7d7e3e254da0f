"""The Import tab: drop files, see and correct what was understood, confirm."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, ClientsideFunction, Input, State, html

from hydrodash.core.progress import Progress
from hydrodash.messages import InputError, Message, _
from hydrodash.records.importing import Changes
from hydrodash.web import components as ui
from hydrodash.web.callbacks import clientside_callback
from hydrodash.web.pages.data import preview, weather
from hydrodash.web.pages.data.draft import Draft, NotSent, read_uploads, recent
from hydrodash.web.pages.data.ids import DataId
from hydrodash.web.pages.data.protocol import Order, Reply, Upload
from hydrodash.web.pages.data.storing import Destination, store
from hydrodash.web.pages.data.transfer import drop_zone, receives
from hydrodash.web.view import View

_GRID_ROWS = 10  # more than this scroll


def layout(view: View | None) -> html.Div:
    hint = _("CSV, text, spreadsheets, JSON, NetCDF or Parquet, as the agency or logger wrote them.")
    zone = drop_zone(
        "series", _("Drop files here, or click to choose"), hint, view.project_id if view else None
    )
    return html.Div(
        [
            ui.card(zone, html.Div(id=DataId.FILES, className="stack")),
            _guide(view),
            _draft(),
            weather.card(view),
        ],
        className="stack",
    )


def _guide(view: View | None) -> html.Div:
    matching = _("Columns go to the stations of the same code or name. Others become new stations.")
    if view and view.project.synthetic:
        matching = _("Your records go to a new project, which can keep the stations and map of this example.")
    steps = [
        (
            _("1. Drop your files"),
            _("A column for each station, a row for each value, or a yearbook's days by months."),
        ),
        (_("2. Check what was understood"), matching),
        (_("3. Confirm"), _("Nothing is stored before that. Earlier runs keep the data they used.")),
    ]
    cards = [ui.card(html.P(text, className="muted"), title=title) for title, text in steps]
    return html.Div(cards, id=DataId.GUIDE, className="data-steps")


def _draft() -> html.Div:
    grid = ui.grid(
        DataId.FOUND,
        preview.columns(),
        getRowId="params.data.key",
        defaultColDef={"flex": 1, "cellDataType": False, "sortable": False},
        options={
            "singleClickEdit": True,
            "stopEditingWhenCellsLoseFocus": True,
            "rowSelection": {"mode": "singleRow", "checkboxes": False, "enableClickSelection": True},
            "rowHeight": 34,
            "headerHeight": 36,
            "tooltipShowDelay": 400,
        },
    )
    found = ui.card(
        html.Div([html.Div(id=DataId.FILL, className="row fields"), grid], className="stack tight"),
        title=_("What was understood"),
        help=_("Click a code, name, variable or unit to correct it, and a row to plot it."),
        id=DataId.SERIES,
    )
    buttons = [
        dmc.Button(_("Import"), id=DataId.CONFIRM, **ui.attributes(data_action="confirm")),
        dmc.Button(_("Discard"), variant="default", **ui.attributes(data_action="discard")),
        html.Span(id=DataId.OUTCOME, className="small", role="status"),
    ]
    name = dmc.TextInput(id=DataId.NAME, label=_("Name of the new project"), maw=360)
    confirm = ui.card(
        html.Div(
            [
                html.Div(id=DataId.DECISIONS, className="stack"),
                html.Div(name, id=DataId.NAME_BOX),
                html.Div(buttons, className="row"),
            ],
            className="stack",
        ),
        title=_("Confirm"),
    )
    columns = html.Div([html.Div(id=DataId.PLOT), confirm], className="columns")
    return html.Div([found, columns], id=DataId.DRAFT, className="stack", hidden=True)


@receives("series")
def review(uploads: list[Upload], order: Order, progress: Progress) -> Reply:
    """Read the files into a draft. Store it if the order confirms it, and otherwise preview it."""
    if not uploads:
        recent.forget(set(order.forget))
        return Reply(
            {DataId.DRAFT: {"hidden": True}, DataId.GUIDE: {"hidden": False}, DataId.FILES: {"children": []}}
        )
    try:
        files = read_uploads(uploads, order.menus, progress)
    except NotSent:
        return Reply(resend=True)
    destination = Destination(order, files)
    draft = Draft(destination.base(), files, order.edits, order.menus)
    try:
        changes = draft.changes()
        obstacle = draft.obstacle(changes)
    except InputError as error:
        changes, obstacle = Changes(), error.message
    if obstacle or not order.confirm:
        return _preview(order, destination, draft, changes, obstacle)
    if destination.existing and destination.existing.revision != order.revision:
        changed = Message("The project was changed meanwhile. Check the preview, and import again.")
        return _preview(order, destination, draft, changes, warning=changed)
    progress(1.0)
    return store(
        draft, changes, destination.existing, (order.name or "").strip() or destination.suggested_name
    )


def _preview(
    order: Order,
    destination: Destination,
    draft: Draft,
    changes: Changes,
    obstacle: Message | None = None,
    warning: Message | None = None,
) -> Reply:
    """Show what the import would do. An `obstacle` disables its button, and a `warning` does not."""
    menus = preview.Menus()
    decisions: list[Any] = [preview.overlap_question(draft, changes, menus)]
    if len(destination.choices) > 1:
        choices = destination.choices.items()
        decisions.insert(0, menus.radios("destination", _("Import into"), choices, destination.chosen))
    props: dict[str, dict[str, Any]] = {
        **_draw(draft, menus, order.plotted),
        DataId.DECISIONS: {"children": decisions},
        DataId.NAME_BOX: {"hidden": destination.existing is not None},
        DataId.NAME: {"placeholder": destination.suggested_name},
        DataId.CONFIRM: {"disabled": obstacle is not None},
        DataId.OUTCOME: {
            "children": str(obstacle or warning or _summary(draft, changes)),
            "className": "small text-bad" if obstacle or warning else "small muted",
        },
    }
    digests = {file.key: file.digest for file in draft.files}
    revision = destination.info.revision if destination.info else None
    return Reply(props, digests=digests, shown=menus.shown, revision=revision)


def _summary(draft: Draft, changes: Changes) -> Message:
    return Message(
        "Series: {series:,}. Values: {values:,}. New stations: {stations:,}.",
        series=len(draft.included),
        values=sum(int(row.found.values.count()) for row in draft.included),
        stations=len(changes.stations.keys() - draft.base.stations.keys()),
    )


def _draw(draft: Draft, menus: preview.Menus, plotted: str | None) -> dict[str, dict[str, Any]]:
    shown = next(
        (row for row in draft.rows if row.key == plotted), next(iter(draft.included or draft.rows), None)
    )
    files = sorted(
        draft.files, key=lambda file: not isinstance(file.content, Message)
    )  # the unreadable first
    return {
        DataId.GUIDE: {"hidden": True},
        DataId.DRAFT: {"hidden": False},
        DataId.SERIES: {"hidden": not draft.rows},
        DataId.FILES: {"children": [preview.file_summary(file, menus) for file in files]},
        DataId.FILL: {"children": preview.fill_menus(draft, menus)},
        DataId.FOUND: {
            "rowData": [preview.grid_row(row, draft) for row in draft.rows],
            "style": {"height": 56 + 34 * min(len(draft.rows), _GRID_ROWS)},
        },
        DataId.PLOT: {"children": shown and preview.plot(shown), "hidden": shown is None},
    }


def _in_browser(name: str, *dependencies: Any) -> None:
    clientside_callback(ClientsideFunction("data", name), *dependencies, prevent_initial_call=True)


_in_browser("edited", Input(DataId.FOUND, "cellValueChanged"))
_in_browser("plot", Input(DataId.FOUND, "selectedRows"))
_in_browser("chose", Input(DataId.MENU.of(ALL), "value"), State(DataId.MENU.of(ALL), "id"))

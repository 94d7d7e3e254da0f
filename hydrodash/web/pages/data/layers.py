"""The Map layers tab."""

from collections.abc import Iterable
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, ctx, dcc, html, no_update

from hydrodash.core.progress import Progress
from hydrodash.messages import InputError, _, fill, format_number
from hydrodash.records.coordinates import centre_of
from hydrodash.records.layers import Layer, read_layers
from hydrodash.records.layers.systems import COSTA_RICAN_SYSTEMS
from hydrodash.records.limits import MAX_LAYERS
from hydrodash.records.matching import unused
from hydrodash.records.project import Project
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.callbacks import callback
from hydrodash.web.navigation import QUERY, Query
from hydrodash.web.pages.data import catchments
from hydrodash.web.pages.data.dialogs import confirmation
from hydrodash.web.pages.data.frame import frame_of
from hydrodash.web.pages.data.transfer import Answer, Upload, drop_zone, receives
from hydrodash.web.view import View, open_view


def layout(view: View) -> html.Div:
    hint = _("GeoJSON, or a zipped shapefile.")
    system = dmc.Autocomplete(
        id="data-system",
        label=ui.labelled(
            _("Coordinate system"), _("Only for a file that names none, or the wrong one: an EPSG code.")
        ),
        placeholder=_("Automatic"),
        data=[f"{code} {name}" for code, name in COSTA_RICAN_SYSTEMS.items()],
        disabled=not services.can_edit(),
    )
    add = [drop_zone("layers", _("Drop layers here, or click to choose"), hint, view.project_id), system]
    side = [
        ui.card(
            html.Div(
                [*add, html.Div(id="data-layer-news", className="stack tight")], className="stack tight"
            ),
            title=_("Add a layer"),
        ),
        ui.card(html.Div(_list(view.project), id="data-layers"), title=_("Map layers")),
    ]
    parts = [
        html.Div(side, className="stack"),
        html.Div([html.Div(_map(view.project), id="data-layer-map"), catchments.place()], className="stack"),
        dcc.Store(id="data-layer-chosen"),
        confirmation("data-layer-dialog", _("Delete this layer?")),
    ]
    return html.Div(parts, className="with-sidebar")


def _map(project: Project, added: Iterable[dict[str, Any]] = ()) -> html.Div:
    return ui.station_map("data-layers-map", project, height=540, frame=frame_of(project, added))


def _list(project: Project) -> Any:
    if not project.layers:
        return html.P(_("This project has no layers."), className="muted")
    rows = [
        [
            name,
            format_number(len(layer.get("features", ()))),
            html.Button(
                ui.icon("trash"),
                id={"data-delete-layer": name.encode().hex()},
                className="link-button",
                disabled=not services.can_edit(),
                **ui.attributes(aria_label=fill(_("Delete {name}"), name=name)),
            ),
        ]
        for name, layer in project.layers.items()
    ]
    return ui.table(
        [_("Layer"), _("Features"), html.Span(_("Delete"), className="visually-hidden")], rows, numbers=(1, 2)
    )


@receives("layers")
def add_layers(uploads: list[Upload], order: dict[str, Any], progress: Progress) -> Answer:
    view = open_view({"project": order["project"]})
    typed = (order.get("system") or "").split()
    system = typed[0] if typed and typed[0].upper().startswith("EPSG:") and typed[0][5:] else " ".join(typed)
    layers: dict[str, Layer] = {}
    for at, upload in enumerate(uploads):
        progress(at / len(uploads))
        try:
            for layer in read_layers(
                upload.name, upload.content or b"", system, centre_of(view.project.stations.values())
            ):
                layers[unused(layer.name, {*view.project.layers, *layers}, " ")] = layer
        except InputError as error:
            raise InputError("{name}: {cause}", name=upload.name, cause=error.message) from None
    if len(layers) + len(view.project.layers) > MAX_LAYERS:
        raise InputError("The limit is {limit} layers a project.", limit=MAX_LAYERS)
    added = {name: layer.geojson for name, layer in layers.items()}
    services.editor().projects.update(view.project_id, layers=added)
    project = services.projects().load(view.project_id)
    news = [
        ui.alert(
            " ".join([fill(_("Added {name}."), name=name), *map(str, layer.notices)]),
            "caution" if any(notice.code != "reprojected" for notice in layer.notices) else "good",
        )
        for name, layer in layers.items()
    ]
    drawn = {
        "data-layer-news": news,
        "data-layers": _list(project),
        "data-layer-map": _map(project, list(added.values())),
    }
    return Answer({id: {"children": children} for id, children in drawn.items()})


@callback(
    Output("data-layer-dialog", "opened"),
    Output("data-layer-dialog-text", "children"),
    Output("data-layer-chosen", "data"),
    Input({"data-delete-layer": ALL}, "n_clicks"),
    prevent_initial_call=True,
)
def ask(_clicks: list[int | None]) -> tuple[Any, Any, Any]:
    if not (ctx.triggered and ctx.triggered[0]["value"]):
        return no_update, no_update, no_update
    name = bytes.fromhex(ctx.triggered_id["data-delete-layer"]).decode()
    return True, name, name


@callback(
    Output("data-layer-dialog", "opened", allow_duplicate=True),
    Output("data-layers", "children"),
    Output("data-layer-map", "children"),
    Output("data-layer-news", "children"),
    Input("data-layer-dialog-yes", "n_clicks"),
    Input("data-layer-dialog-no", "n_clicks"),
    State("data-layer-chosen", "data"),
    State(QUERY, "data"),
    prevent_initial_call=True,
)
def delete(_yes: int, _no: int, name: str, query: Query) -> tuple[Any, ...]:
    if ctx.triggered_id != "data-layer-dialog-yes":
        return False, no_update, no_update, no_update
    services.editor().projects.update(query["project"], remove_layers=[name])
    project = open_view(query).project
    return False, _list(project), _map(project), None

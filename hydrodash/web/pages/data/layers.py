"""The Map layers tab."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, dcc, html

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
from hydrodash.web.pages.data import catchments
from hydrodash.web.pages.data.frame import frame_of
from hydrodash.web.pages.data.ids import DataId
from hydrodash.web.pages.data.protocol import Order, Reply, Upload
from hydrodash.web.pages.data.transfer import drop_zone, receives
from hydrodash.web.regions import Changes, action, region
from hydrodash.web.view import View, open_view


def layout(view: View) -> html.Div:
    hint = _("GeoJSON, or a zipped shapefile.")
    system = dmc.Autocomplete(
        id=DataId.SYSTEM,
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
                [*add, html.Div(id=DataId.LAYER_NEWS, className="stack tight")], className="stack tight"
            ),
            title=_("Add a layer"),
        ),
        ui.card(html.Div(id=DataId.LAYERS), title=_("Map layers")),
    ]
    parts = [
        html.Div(side, className="stack"),
        html.Div([html.Div(id=DataId.LAYER_MAP), catchments.place()], className="stack"),
        dcc.Store(id=DataId.ADDED_LAYERS),  # The map is framed on these.
    ]
    return html.Div(parts, className="with-sidebar")


@region(DataId.LAYERS, Input(DataId.ADDED_LAYERS, "data"))
def draw(view: View, added: list[str] | None) -> Changes:
    project = view.project
    frame = frame_of(project, [project.layers[name] for name in added or () if name in project.layers])
    return {
        DataId.LAYERS: _list(project),
        DataId.LAYER_MAP: ui.station_map(DataId.LAYERS_MAP, project, height=540, frame=frame),
    }


def _list(project: Project) -> Any:
    if not project.layers:
        return html.P(_("This project has no layers."), className="muted")
    rows = [
        [
            name,
            format_number(len(layer.get("features", ()))),
            ui.delete_button(
                ui.icon("trash"),
                DataId.DELETE_LAYER.of(name),
                fill(_("Delete the layer {name}?"), name=name),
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
def add_layers(uploads: list[Upload], order: Order, progress: Progress) -> Reply:
    view = open_view({"project": order.project or ""})
    typed = (order.system or "").split()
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
    news = [
        ui.alert(
            " ".join([fill(_("Added {name}."), name=name), *map(str, layer.notices)]),
            "caution" if any(notice.code != "reprojected" for notice in layer.notices) else "good",
        )
        for name, layer in layers.items()
    ]
    return Reply({DataId.LAYER_NEWS: {"children": news}, DataId.ADDED_LAYERS: {"data": [*added]}})


@action(DataId.DELETE_LAYER.of(ALL))
def delete(view: View, name: str) -> Changes:
    services.editor().projects.update(view.project_id, remove_layers=[name])
    return {DataId.LAYER_NEWS: None}

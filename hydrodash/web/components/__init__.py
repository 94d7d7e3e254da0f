"""The parts that pages share. Use them as `from hydrodash.web import components as ui`."""

from hydrodash.web.components.basics import (
    alert,
    attributes,
    badge,
    card,
    delete_button,
    disclosure,
    download_link,
    help_tip,
    icon,
    labelled,
    parameter_name,
    rating_badge,
    stat,
    table,
    time_badge,
    warnings_list,
)
from hydrodash.web.components.graph import graph, keep_zoom, project_subject, run_subject
from hydrodash.web.components.grid import grid
from hydrodash.web.components.map_features import Link
from hydrodash.web.components.pictures import picture, picture_fonts
from hydrodash.web.components.selects import (
    number_input,
    pair_selects,
    registry_options,
    select,
    station_options,
)
from hydrodash.web.components.states import (
    empty_state,
    failed_state,
    run_state,
    running_state,
    waiting_state,
)
from hydrodash.web.components.station_map import map_changes, station_map

__all__ = [
    "Link",
    "alert",
    "attributes",
    "badge",
    "card",
    "delete_button",
    "disclosure",
    "download_link",
    "empty_state",
    "failed_state",
    "graph",
    "grid",
    "help_tip",
    "icon",
    "keep_zoom",
    "labelled",
    "map_changes",
    "number_input",
    "pair_selects",
    "parameter_name",
    "picture",
    "picture_fonts",
    "project_subject",
    "rating_badge",
    "registry_options",
    "run_state",
    "run_subject",
    "running_state",
    "select",
    "stat",
    "station_map",
    "station_options",
    "table",
    "time_badge",
    "waiting_state",
    "warnings_list",
]

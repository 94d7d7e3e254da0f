"""Another selection or other links on a station map, as a region's changes."""

from collections.abc import Collection, Sequence
from typing import Any

from hydrodash.records.project import Project
from hydrodash.web.components.map_features import Link, network
from hydrodash.web.components.station_map import PAIR_KINDS, _layer, _unplaced


def map_changes(
    id: str, project: Project, *, selected: Collection[str | None] = (), links: Sequence[Link] = ()
) -> dict[Any, Any]:
    stations = project.of_kind(*PAIR_KINDS)
    return {
        f"{id}-network": _layer(id, network(stations, selected, links)),
        f"{id}-unplaced": _unplaced(stations, selected),
    }

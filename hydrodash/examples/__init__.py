"""The bundled example projects. The scripts in scripts/ make their folders in data/.

The links beside this file keep the paths hydrodash/examples/NAME working in a clone.
"""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from hydrodash.bundled import EXAMPLES
from hydrodash.messages import N_, InputError
from hydrodash.records.coordinates import Position, position_of
from hydrodash.records.folder import read_folder
from hydrodash.records.network import Network
from hydrodash.records.project import OUTPUT_KINDS, Kind, Project, Station

FOLDERS = tuple(EXAMPLES / name for name in ("tempisque", "lahn"))

# The scripts write these into project.toml. They are in the catalogue, for `_(project.credit)`.
TEMPISQUE_CREDIT = N_(
    "Synthetic series, made by a seeded generator; they are not measurements. "
    "Stations: ICE and IMN, Costa Rica. "
    "Map: GSHHG (LGPL), GeoNames (CC BY 4.0), Global Volcanism Program (Smithsonian Institution)."
)
LAHN_CREDIT = N_(
    "Rain and temperature: DWD (HYRAS-DE), averaged over sub-basins by BfG. Flow: HLNUG and WSV. "
    "Licence: CC BY-NC-SA 4.0, https://creativecommons.org/licenses/by-nc-sa/4.0/. "
    "Map: GSHHG (LGPL), GeoNames (CC BY 4.0); the Lahn and Dill are drawn schematically."
)


def load_examples() -> list[Project]:
    """Return the Tempisque, which opens first, and the Lahn."""
    return [read_folder(folder) for folder in FOLDERS]


def example_folder(name: str) -> Path:
    """Return the folder of the example of this name."""
    for folder in FOLDERS:
        if folder.name == str(name).lower():
            return folder
    names = [folder.name for folder in FOLDERS]
    raise InputError("There is no example “{name}”. Choose from: {choices}.", name=str(name), choices=names)


def open_project(folder: str | os.PathLike[str]) -> Project:
    """Read a project folder. Where there is no such folder, the name of an example will do."""
    path = Path(folder)
    examples = {} if path.is_dir() else {example.name: example for example in FOLDERS}
    return read_folder(examples.get(str(path).lower(), path))


def additions(project: Project) -> tuple[list[Station], dict[str, dict[str, Any]]]:
    """List the stations and layers that give a stored example of 0.1.0 its river network.

    Both are empty for any other project, and for an example whose network or river gauges were edited.
    """
    if project.credit not in (TEMPISQUE_CREDIT, LAHN_CREDIT) or Network(project.stations).is_given:
        return [], {}
    example = read_folder(FOLDERS[1] if project.credit == LAHN_CREDIT else FOLDERS[0])
    if _sites(project, *OUTPUT_KINDS) != _sites(example, *OUTPUT_KINDS):
        return [], {}
    same = _sites(project, "rain", *OUTPUT_KINDS) & _sites(example, "rain", *OUTPUT_KINDS)
    stations = [
        replace(project.stations[id], flows_to=example.stations[id].flows_to) for id, *_rest in sorted(same)
    ]
    drawn = {name for layer in project.layers.values() for name in _feature_names(layer)}
    layers = {
        name: layer
        for name, layer in example.layers.items()
        if name not in project.layers and not _feature_names(layer) & drawn
    }
    return stations, layers


def _sites(project: Project, *kinds: Kind) -> set[tuple[str, Kind, Position | None]]:
    return {(station.id, station.kind, position_of(station)) for station in project.of_kind(*kinds)}


def _feature_names(layer: dict[str, Any]) -> set[str]:
    return {str((feature.get("properties") or {}).get("name")) for feature in layer.get("features", ())}

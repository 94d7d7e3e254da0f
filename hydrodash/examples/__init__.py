"""The bundled example projects. The scripts in scripts/ make their folders."""

from pathlib import Path

from hydrodash.messages import N_
from hydrodash.records.folder import read_folder
from hydrodash.records.project import Project

FOLDERS = tuple(Path(__file__).parent / name for name in ("tempisque", "lahn"))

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
    """The Tempisque, which opens first, and the Lahn."""
    return [read_folder(folder) for folder in FOLDERS]

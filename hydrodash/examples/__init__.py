"""The bundled example projects. The scripts in scripts/ make their folders."""

from pathlib import Path

from hydrodash.records.folder import read_folder
from hydrodash.records.project import Project

FOLDERS = tuple(Path(__file__).parent / name for name in ("tempisque", "lahn"))


def load_examples() -> list[Project]:
    """The Tempisque, which opens first, and the Lahn."""
    return [read_folder(folder) for folder in FOLDERS]

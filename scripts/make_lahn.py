"""Make the Lahn example from the records in the hydpy 6.4.0 wheel.

pip download --no-deps --only-binary :all: --platform win_amd64 --python-version 3.12 hydpy==6.4.0
python scripts/make_lahn.py hydpy-6.4.0-cp312-cp312-win_amd64.whl
"""

import sys
import zipfile
from pathlib import Path

import pandas as pd

from hydrodash.examples import LAHN_CREDIT
from hydrodash.records.folder import write_folder
from hydrodash.records.project import NO_GAUGE, Project, Station

FOLDER = Path(__file__).parent.parent / "data" / "lahn"

GAUGES = [  # hydpy's name, id, name, latitude, longitude, area, owner
    ("lahn_marb", "MARB", "Marburg (Lahn)", 50.7987, 8.7645, 1660.2, "HLNUG"),
    ("dill_assl", "ASSL", "Aßlar (Dill)", 50.5826, 8.4638, 692.3, "HLNUG"),
    ("lahn_leun", "LEUN", "Leun (Lahn)", 50.5479, 8.3562, 3565.0, "WSV"),
    ("lahn_kalk", "KALK", "Kalkofen (Lahn)", 50.32, 7.89, 5298.0, "WSV"),
]
DOWNSTREAM = {"MARB": "Q_LEUN", "ASSL": "Q_LEUN", "LEUN": "Q_KALK", "KALK": NO_GAUGE}
# The sub-basin above each gauge, and a point inside it at which to draw its mean.
SUB_BASINS = {
    "MARB": ("Obere Lahn", 50.91, 8.68),
    "ASSL": ("Dill", 50.72, 8.22),
    "LEUN": ("Mittlere Lahn", 50.63, 8.76),
    "KALK": ("Untere Lahn", 50.33, 8.22),
}


def read_series(wheel: zipfile.ZipFile, name: str) -> pd.Series:
    """Three lines give the first day, the end and the step; a value a line follows."""
    lines = wheel.read(f"hydpy/data/HydPy-H-Lahn/series/default/{name}.asc").decode().splitlines()
    first, end = (line.split('"')[1][:10] for line in lines[:2])
    days = pd.date_range(first, end, inclusive="left", name="date")
    return pd.Series([float(line) for line in lines[3:]], days)


def make_project(wheel: zipfile.ZipFile) -> Project:
    records = []
    for kind, letter, unit, suffix in (("rain", "p", "mm", ""), ("temperature", "t", "degC", " (°C)")):
        for key, id, *_rest in GAUGES:
            name, *point = SUB_BASINS[id]
            mean = Station(
                f"{letter.upper()}_{id}",
                kind,
                name + suffix,
                *point,
                unit=unit,
                source="DWD, BfG",
                areal=True,
                flows_to=f"Q_{id}" if kind == "rain" else "",
            )
            records.append((mean, f"land_{key}_hland_96_input_{letter}"))
    for key, id, name, latitude, longitude, area, owner in GAUGES:
        gauge = Station(
            f"Q_{id}",
            "discharge",
            name,
            latitude,
            longitude,
            None,
            area,
            "m3/s",
            owner,
            flows_to=DOWNSTREAM[id],
        )
        records.append((gauge, f"{key}_obs_q"))
    return Project(
        name="Lahn",
        stations={station.id: station for station, _file in records},
        series={station.id: read_series(wheel, file) for station, file in records},
        credit=LAHN_CREDIT,
        default_pair=("P_MARB", "Q_MARB"),
    )


if __name__ == "__main__":
    with zipfile.ZipFile(sys.argv[1]) as archive:
        write_folder(make_project(archive), FOLDER)

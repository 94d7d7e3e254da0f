"""The project folder: stations.csv, series.csv, layers/*.geojson and project.toml."""

import csv
import io
import json
import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, get_args

import pandas as pd

from hydrodash.messages import InputError
from hydrodash.records.coordinates import centre_of, misplaced
from hydrodash.records.layers import read_layers
from hydrodash.records.matching import fold, unused
from hydrodash.records.network import check_network
from hydrodash.records.project import Project, Station
from hydrodash.records.reading import Choices, decode
from hydrodash.records.reading.found import DateOrder, DecimalMark, Repeats
from hydrodash.records.series_table import read_series, write_series
from hydrodash.records.spreadsheet import csv_encoding
from hydrodash.records.stations import rows_from_stations, station_rows, stations_from_rows

_SETTING_TYPES = {
    "name": str,
    "credit": str,
    "synthetic": bool,
    "default_pair": list,
    "zones": dict,
    "layers": dict,
}
_CHOICES = {"date_order": get_args(DateOrder), "decimal": get_args(DecimalMark), "repeats": get_args(Repeats)}


def read_folder(path: Path | str) -> Project:
    folder = Path(path)
    if not folder.is_dir():
        raise InputError("There is no folder {folder}.", folder=str(folder))
    with _naming(folder):
        files = {file.name.lower(): file for file in folder.iterdir()}
    for name in ("stations.csv", "series.csv"):
        if name not in files:
            raise InputError(
                "{folder} is not a project folder: it has no {file}.", folder=str(folder), file=name
            )
    with _naming(Path("project.toml")):
        settings = _read_settings(files["project.toml"]) if "project.toml" in files else {}
    with _naming(files["stations.csv"]):
        rows = station_rows(files["stations.csv"].read_bytes())
    stations = stations_from_rows("stations.csv", rows)
    with _naming(files["stations.csv"]):
        check_network(stations)
    with _naming(files["series.csv"]):
        choices = Choices(**{key: settings[key] for key in _CHOICES if key in settings})
        series, notices = read_series(files["series.csv"].read_bytes(), stations, choices)
    with _naming(Path("project.toml")):
        series |= {
            id: _in_zone(series[id], zone) for id, zone in settings.get("zones", {}).items() if id in series
        }
    layers = _read_layers(files.get("layers"), settings.get("layers", {}), stations)
    pair = tuple(map(str, settings.get("default_pair", ())))
    return Project(
        name=settings.get("name") or folder.resolve().name,
        stations=stations,
        series=series,
        layers=layers,
        credit=settings.get("credit", ""),
        synthetic=settings.get("synthetic", False),
        default_pair=(pair[0], pair[1]) if len(pair) == 2 and stations.keys() >= set(pair) else None,
        notices=(*notices, *(doubt.notice for doubt in misplaced(stations.values()))),
    )


@contextmanager
def _naming(file: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError("{name}: {cause}", name=file.name, cause=error.message) from None
    except OSError as error:
        raise InputError("{name}: {cause}", name=file.name, cause=error.strerror) from None


def _read_settings(file: Path) -> dict[str, Any]:
    try:
        settings = tomllib.loads(decode(file.read_bytes()).text)
    except tomllib.TOMLDecodeError as error:
        raise InputError("It is not valid TOML: {reason}.", reason=str(error)) from None
    for key, value in settings.items():
        if not isinstance(value, _SETTING_TYPES.get(key, object)) or value not in _CHOICES.get(key, [value]):
            raise InputError("“{value}” is not a valid value of {key}.", value=str(value)[:60], key=key)
    return settings


def _in_zone(series: pd.Series, zone: Any) -> pd.Series:
    try:
        return series if series.index.tz is None else series.tz_convert(str(zone))
    except (KeyError, ValueError, IndexError, OSError):
        raise InputError("“{zone}” is not a known time zone.", zone=str(zone)[:60]) from None


def _read_layers(
    folder: Path | None, names: Mapping[str, Any], stations: Mapping[str, Station]
) -> dict[str, dict[str, Any]]:
    """Read layers in the order of `names`, which maps the stems of files to the layers' names."""
    found = sorted(folder.iterdir()) if folder and folder.is_dir() else []
    files = {file.stem: file for file in found if file.suffix.lower() == ".geojson" and file.name[0] != "."}
    layers: dict[str, dict[str, Any]] = {}
    for stem in dict.fromkeys([*names, *files]):
        if file := files.get(stem):
            with _naming(file):
                layer = read_layers(file.name, file.read_bytes(), near=centre_of(stations.values()))[0]
            layers[unused(str(names.get(stem, stem)), layers, " ")] = layer.geojson
    return layers


def write_folder(project: Project, path: Path | str) -> None:
    folder = Path(path)
    folder.mkdir(parents=True, exist_ok=True)
    table = io.StringIO()
    csv.writer(table, lineterminator="\n").writerows(rows_from_stations(list(project.stations.values())))
    (folder / "stations.csv").write_bytes(table.getvalue().encode(csv_encoding(table.getvalue())))
    write_series(project.series, folder / "series.csv")

    names: dict[str, str] = {}
    for name, layer in project.layers.items():
        stem = unused(re.sub(r"[^a-z0-9]+", "_", fold(name))[:60].strip("_") or "layer", names)
        names[stem] = name
        (folder / "layers").mkdir(exist_ok=True)
        text = json.dumps(layer, ensure_ascii=False, separators=(",", ":"))
        (folder / "layers" / f"{stem}.geojson").write_text(text, "utf-8", errors="replace")
    about = {"name": project.name, "credit": project.credit, "synthetic": project.synthetic}
    zones = {id: str(series.index.tz) for id, series in project.series.items() if series.index.tz is not None}
    text = _toml(about | ({"default_pair": project.default_pair} if project.default_pair else {}))
    for title, entries in (("zones", zones), ("layers", names)):
        text += f"\n[{title}]\n{_toml(entries)}" if entries else ""
    (folder / "project.toml").write_text(text, "utf-8")


def _toml(entries: Mapping[str, Any]) -> str:
    def literal(value: Any) -> str:
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")

    return "".join(
        f"{key if re.fullmatch('[A-Za-z0-9_-]+', key) else literal(key)} = {literal(value)}\n"
        for key, value in entries.items()
    )

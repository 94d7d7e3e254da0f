"""The project folder: stations.csv, series.csv, layers/*.geojson and project.toml."""

import csv
import datetime as dt
import json
import re
import tomllib
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

import pandas as pd

from hydrodash.messages import InputError
from hydrodash.records.project import Corrections, Project, Station
from hydrodash.records.spreadsheet import as_text, from_text
from hydrodash.records.steps import step_of

COLUMNS = ("id", "name", "kind", "latitude", "longitude", "elevation_m", "area_km2", "unit", "source")
_NUMBERS = ("latitude", "longitude", "elevation_m", "area_km2", "warning_flow")


def read_folder(path: Path | str) -> Project:
    folder = Path(path)
    for name in ("stations.csv", "series.csv"):
        if not (folder / name).is_file():
            raise InputError(
                "{folder} is not a project folder: it has no {file}.", folder=str(folder), file=name
            )
    about = folder / "project.toml"
    settings = tomllib.loads(about.read_text("utf-8-sig")) if about.is_file() else {}
    with (folder / "stations.csv").open(encoding="utf-8-sig", newline="") as file:
        stations = {station.id: station for station in map(_station, csv.DictReader(file))}
    series = _read_series(folder / "series.csv", settings.get("zones", {}))
    names = settings.get("layers", {})
    files = {file.stem: file for file in sorted(folder.glob("layers/*.geojson"))}
    layers = {
        names.get(stem, stem): json.loads(files[stem].read_bytes()) for stem in names | files if stem in files
    }
    return Project(
        name=settings.get("name", folder.resolve().name),
        stations=stations,
        series={id: series[id] for id in stations if id in series},
        layers=layers,
        credit=settings.get("credit", ""),
        synthetic=settings.get("synthetic", False),
        default_pair=tuple(settings.get("default_pair", ())) or None,
    )


def _station(row: dict[str, str]) -> Station:
    values: dict[str, Any] = {
        key: from_text(row.get(key) or "") for key in ("id", "name", "kind", "unit", "source")
    }
    values |= {key: float(row[key]) for key in _NUMBERS if row.get(key)}
    fixes: dict[str, Any] = {
        f.name: type(f.default)(row[f.name]) for f in fields(Corrections) if row.get(f.name)
    }
    periods = [period.split("/") for period in row.get("excluded", "").split()]
    return Station(
        **values,
        areal=row.get("areal") == "true",
        excluded=tuple(
            (dt.date.fromisoformat(first), dt.date.fromisoformat(last)) for first, last in periods
        ),
        corrections=Corrections(**fixes),
    )


def _read_series(path: Path, zones: dict[str, str]) -> dict[str, pd.Series]:
    table = pd.read_csv(path, index_col=0, float_precision="round_trip")
    zoned = table.index.astype(str).str.contains(r":\d\d(?:Z|[+-]\d\d:?\d\d)$")
    found = {}
    for rows, utc in ((table[~zoned], False), (table[zoned], True)):
        rows.index = pd.to_datetime(rows.index, format="ISO8601", utc=utc).rename(None)
        step = step_of(rows.index)
        for column, series in rows.items():
            if series.notna().any():
                id = from_text(column)
                series = (
                    series.astype(float)
                    .rename(id)
                    .loc[series.first_valid_index() : series.last_valid_index()]
                )
                series = series if step and step_of(series) == step else series.dropna()
                found[id] = series.tz_convert(zones[id]) if utc and id in zones else series
    return found


def write_folder(project: Project, path: Path | str) -> None:
    folder = Path(path)
    folder.mkdir(parents=True, exist_ok=True)
    rows = [_row(station) for station in project.stations.values()]
    extra = dict.fromkeys(
        key for row in rows for key, value in row.items() if value != "" and key not in COLUMNS
    )
    pd.DataFrame(rows, columns=[*COLUMNS, *extra], dtype=object).to_csv(
        folder / "stations.csv", index=False, lineterminator="\n"
    )
    parts = []
    for zoned in (False, True):
        chosen = {
            as_text(id): series.tz_convert("UTC") if zoned else series
            for id, series in project.series.items()
            if (series.index.tz is not None) == zoned
        }
        if chosen:
            table = pd.concat(chosen, axis=1, sort=True)
            parts.append(table.set_axis(table.index.astype(str)))
    table = pd.concat(parts) if parts else pd.DataFrame()
    table.to_csv(folder / "series.csv", index_label="date", lineterminator="\n")

    stems = {}
    for name, layer in project.layers.items():
        stem = re.sub(r"[^A-Za-z0-9_-]+", "_", name)[:60].lower() or "layer"
        while stem in stems:
            stem += "_"
        stems[stem] = name
        (folder / "layers").mkdir(exist_ok=True)
        text = json.dumps(layer, ensure_ascii=False, separators=(",", ":"))
        (folder / "layers" / f"{stem}.geojson").write_text(text, "utf-8")
    about = {"name": project.name, "credit": project.credit, "synthetic": project.synthetic}
    zones = {id: str(s.index.tz) for id, s in project.series.items() if s.index.tz is not None}
    text = _toml(about | ({"default_pair": project.default_pair} if project.default_pair else {}))
    for title, entries in (("zones", zones), ("layers", stems)):
        text += f"\n[{title}]\n{_toml(entries)}" if entries else ""
    (folder / "project.toml").write_text(text, "utf-8")


def _row(station: Station) -> dict[str, Any]:
    row = {key: getattr(station, key) for key in (*COLUMNS, "warning_flow")}
    row = {
        key: as_text(value) if isinstance(value, str) else "" if value is None else value
        for key, value in row.items()
    }
    row["areal"] = "true" if station.areal else ""
    row["excluded"] = " ".join(f"{first}/{last}" for first, last in station.excluded)
    defaults = asdict(Corrections())
    return row | {key: value for key, value in asdict(station.corrections).items() if value != defaults[key]}


def _toml(entries: dict[str, Any]) -> str:
    def literal(value: Any) -> str:
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")

    return "".join(
        f"{key if re.fullmatch('[A-Za-z0-9_-]+', key) else literal(key)} = {literal(value)}\n"
        for key, value in entries.items()
    )

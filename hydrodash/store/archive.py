"""A project as a zip: the project folder, which any program can read, and its history.

stations.csv  series.csv  project.toml  layers/
history/index.json          the format, the runs, and the versions that the folder was written from
history/versions/DIGEST     each series and layer, exactly as stored
history/runs/ID.npz         the arrays of each done run
"""

import hashlib
import io
import json
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, Field, TypeAdapter, field_validator
from sqlalchemy import select

from hydrodash.records.folder import write_folder
from hydrodash.records.packing import (
    station_to_json,
)
from hydrodash.records.project import Station
from hydrodash.store import tables
from hydrodash.store.database import Database
from hydrodash.store.projects import Projects, project_row
from hydrodash.store.run import ACTIVE
from hydrodash.version import VERSION

FORMAT = 1
INDEX = "history/index.json"
LAST_MOMENT = 2**35  # about the year 3000; later ones do not convert to dates everywhere
_STATIONS = TypeAdapter(list[Station])


class _Snapshot(BaseModel):
    stations: list[dict[str, Any]]
    series: dict[str, str]
    layers: dict[str, str]
    credit: str
    default_pair: list[str] | None
    notices: list[dict[str, Any]] = []

    @field_validator("stations")
    @classmethod
    def _well_typed(cls, stations: list[dict[str, Any]]) -> list[dict[str, Any]]:
        return [station_to_json(station) for station in _STATIONS.validate_python(stations)]


class StoredRun(BaseModel):
    id: str
    parent_id: str | None
    kind: str
    input: str
    output: str
    request: dict[str, Any]
    snapshot: _Snapshot
    version: str
    user_name: str | None
    status: Literal["done", "failed", "cancelled"]
    attempts: int = Field(ge=0, lt=1000)
    created_at: float = Field(gt=0, lt=LAST_MOMENT)
    started_at: float | None = Field(gt=0, lt=LAST_MOMENT)
    finished_at: float | None = Field(gt=0, lt=LAST_MOMENT)
    error: dict[str, Any] | None
    summary: dict[str, Any] | None


class Index(BaseModel):
    format: int
    version: str
    name: str
    synthetic: bool
    contents: _Snapshot
    folder_digest: str  # tells whether the folder was edited after the export
    runs: list[StoredRun]


def export_project(database: Database, projects: Projects, project_id: str) -> bytes:
    packed = io.BytesIO()
    with (
        zipfile.ZipFile(packed, "w") as archive,
        tempfile.TemporaryDirectory() as name,
        database.read_at_one_moment() as connection,
    ):
        project, folder = project_row(connection, project_id), Path(name)
        write_folder(projects.assemble(project), folder)
        for file in _files(folder):
            archive.write(file, file.relative_to(folder), zipfile.ZIP_DEFLATED)

        ended = (tables.runs.c.project_id == project_id) & tables.runs.c.status.not_in(ACTIVE)
        rows = connection.execute(select(tables.runs).where(ended).order_by(tables.runs.c.position))
        runs = [
            StoredRun.model_validate(
                row._asdict()
                | {"request": json.loads(row.request), "summary": json.loads(row.summary or "null")}
            )
            for row in rows
        ]
        index = Index(
            format=FORMAT,
            version=VERSION,
            name=project.name,
            synthetic=project.synthetic,
            contents=_Snapshot(**project.contents),
            folder_digest=folder_digest(folder),
            runs=runs,
        )
        archive.writestr(INDEX, index.model_dump_json(), zipfile.ZIP_DEFLATED)
        for digest in sorted({*series_used(index), *index.contents.layers.values()}):
            version = select(tables.versions.c.data).filter_by(project_id=project_id, digest=digest)
            data = connection.execute(version).scalar_one()
            archive.writestr(f"history/versions/{digest}", data, zipfile.ZIP_DEFLATED, 1)
        for run_id, data in connection.execute(
            select(tables.run_arrays.c["run_id", "data"]).join(tables.runs).where(ended)
        ):
            archive.writestr(f"history/runs/{run_id}.npz", data)
    return packed.getvalue()


def series_used(index: Index) -> set[str]:
    snapshots = [index.contents, *(run.snapshot for run in index.runs)]
    return {digest for snapshot in snapshots for digest in snapshot.series.values()}


def _files(folder: Path) -> Iterator[Path]:
    return (file for file in sorted(folder.rglob("*"), key=Path.as_posix) if file.is_file())


def folder_digest(folder: Path) -> str:
    digest = hashlib.sha256()
    for file in _files(folder):
        digest.update(file.name.encode() + b"\0" + file.read_bytes())
    return digest.hexdigest()

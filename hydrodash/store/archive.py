"""A project as a zip: the project folder, which any program can read, and its history.

stations.csv  series.csv  project.toml  layers/
history/index.json          the format, the settings, the runs, and the versions behind the folder
history/versions/DIGEST     each series and layer, and the arrays that runs share, exactly as stored
history/runs/ID.npz         the other arrays of each done run

Format 2 added settings, adoption, names, notes and shared arrays.
"""

import hashlib
import io
import json
import tempfile
import zipfile
from collections.abc import Container, Iterator
from pathlib import Path
from typing import IO, Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, Field, TypeAdapter, field_validator
from sqlalchemy import Connection, select

from hydrodash.analysis.request.settings import Settings
from hydrodash.config import MEGABYTE
from hydrodash.messages import InputError
from hydrodash.records.folder import write_folder
from hydrodash.records.packing import station_to_json
from hydrodash.records.project import Project, Station
from hydrodash.store import tables
from hydrodash.store.curation import checked_name, checked_note
from hydrodash.store.database import Database
from hydrodash.store.projects import Projects, project_row, settings_from_json
from hydrodash.store.run_record import ACTIVE
from hydrodash.version import VERSION

FORMAT = 2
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
    name: Annotated[str, AfterValidator(checked_name)] = ""
    note: Annotated[str, AfterValidator(checked_note)] = ""
    adopted_at: float | None = Field(None, gt=0, lt=LAST_MOMENT)
    successor_id: str | None = None
    shared: list[str] = []  # digests


class Index(BaseModel):
    format: int
    version: str
    name: str
    synthetic: bool
    contents: _Snapshot
    settings: Settings | None = None
    # Either tells whether the folder was edited after the export. The second needs no unpacking.
    folder_digest: str = ""  # format 1
    folder: dict[str, tuple[int, int]] = {}  # the size and CRC-32 of each file
    runs: list[StoredRun]


def write_project(
    database: Database,
    projects: Projects,
    project_id: str,
    file: IO[bytes],
    run_ids: Container[str] | None,
    max_bytes: int,
) -> None:
    """Write the zip, with all ended runs or those in `run_ids`. One too large to import again is refused."""
    with zipfile.ZipFile(file, "w") as archive, database.read_at_one_moment() as connection:
        project = project_row(connection, project_id)
        _write_folder(archive, projects.assemble(project))
        index = Index(
            format=FORMAT,
            version=VERSION,
            name=project.name,
            synthetic=project.synthetic,
            contents=_Snapshot(**project.contents),
            settings=project.settings and settings_from_json(project.settings),
            folder={item.filename: (item.file_size, item.CRC) for item in archive.infolist()},
            runs=_ended_runs(connection, project_id, run_ids),
        )
        # The folder counts as it is packed, so the zip itself stays within the limit too.
        unpacked_bytes = sum(item.compress_size for item in archive.infolist())
        for name, data in _history(connection, project_id, index):
            unpacked_bytes += unpacked_size(data)
            if unpacked_bytes > max_bytes:
                raise InputError(
                    "This export would unpack to more than the {limit:,} MB that can be imported again. "
                    "Export only the current runs, clear runs, or raise HYDRODASH_MAX_UNPACKED_MB.",
                    limit=max_bytes // MEGABYTE,
                )
            archive.writestr(name, data, zipfile.ZIP_STORED if _is_zip(data) else zipfile.ZIP_DEFLATED)


def _write_folder(archive: zipfile.ZipFile, project: Project) -> None:
    with tempfile.TemporaryDirectory() as name:
        write_folder(project, name)
        for file in _files(Path(name)):
            # Higher levels take several times as long over a long table, and save little.
            archive.write(file, file.relative_to(name), zipfile.ZIP_DEFLATED, compresslevel=3)


def _ended_runs(connection: Connection, project_id: str, run_ids: Container[str] | None) -> list[StoredRun]:
    runs = tables.runs
    ended = select(runs, tables.run_arrays.c.shared).outerjoin(tables.run_arrays).order_by(runs.c.position)
    rows = connection.execute(ended.where(runs.c.project_id == project_id, runs.c.status.not_in(ACTIVE)))
    return [
        StoredRun.model_validate(
            row._asdict()
            | {"request": json.loads(row.request), "summary": json.loads(row.summary or "null")}
            | {"shared": row.shared or []}
        )
        for row in rows
        if run_ids is None or (row.parent_id or row.id) in run_ids
    ]


def _history(connection: Connection, project_id: str, index: Index) -> Iterator[tuple[str, bytes]]:
    yield INDEX, index.model_dump_json().encode()
    for digest in sorted({*series_used(index), *arrays_shared(index), *index.contents.layers.values()}):
        version = select(tables.versions.c.data).filter_by(project_id=project_id, digest=digest)
        yield f"history/versions/{digest}", connection.execute(version).scalar_one()
    for run in (run for run in index.runs if run.summary is not None):
        arrays = select(tables.run_arrays.c.data).filter_by(run_id=run.id)
        yield f"history/runs/{run.id}.npz", connection.execute(arrays).scalar_one()


def series_used(index: Index) -> set[str]:
    snapshots = [index.contents, *(run.snapshot for run in index.runs)]
    return {digest for snapshot in snapshots for digest in snapshot.series.values()}


def arrays_shared(index: Index) -> set[str]:
    return {digest for run in index.runs for digest in run.shared}


def unpacked_size(data: bytes) -> int:
    """Return what a member counts for against the limit. An .npz is a zip too, so what it holds counts."""
    held = zipfile.ZipFile(io.BytesIO(data)).infolist() if _is_zip(data) else []
    return max(len(data), sum(item.file_size for item in held))


def _is_zip(data: bytes) -> bool:
    return data.startswith(b"PK")


def _files(folder: Path) -> Iterator[Path]:
    return (file for file in sorted(folder.rglob("*"), key=Path.as_posix) if file.is_file())


def folder_digest(folder: Path) -> str:
    digest = hashlib.sha256()
    for file in _files(folder):
        digest.update(file.name.encode() + b"\0" + file.read_bytes())
    return digest.hexdigest()

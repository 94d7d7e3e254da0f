"""A project as a zip: the project folder, which any program can read, and its history.

stations.csv  series.csv  project.toml  layers/
history/index.json          the format, the runs, and the versions that the folder was written from
history/versions/DIGEST     each series and layer, exactly as stored
history/runs/ID.npz         the arrays of each done run
"""

import hashlib
import io
import json
import string
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import Any, Literal

from pydantic import BaseModel, Field, TypeAdapter, field_validator
from sqlalchemy import Connection, insert, select

from hydrodash.analysis.result import Result
from hydrodash.analysis.schema import Outcome
from hydrodash.analysis.settings import Request
from hydrodash.config import MEGABYTE
from hydrodash.messages import InputError, Message
from hydrodash.records.folder import read_folder, write_folder
from hydrodash.records.project import Project, Station
from hydrodash.store import tables
from hydrodash.store.database import Database
from hydrodash.store.ledger import new_row, next_position
from hydrodash.store.packing import (
    canonical_json,
    pack_series,
    station_from_json,
    station_to_json,
    unpack_arrays,
    unpack_series,
)
from hydrodash.store.projects import Contents, Projects, insert_project, pack_project, project_row
from hydrodash.store.run import ACTIVE, Plan
from hydrodash.store.runs import ATTACHED
from hydrodash.version import VERSION

FORMAT = 1
INDEX = "history/index.json"
LAST_MOMENT = 2**35  # about the year 3000; later ones do not convert to dates everywhere
_DAMAGE = (zipfile.BadZipFile, zlib.error, ValueError, LookupError, TypeError, AttributeError, EOFError)
_STATIONS = TypeAdapter(list[Station])


class _Snapshot(BaseModel):
    stations: list[dict[str, Any]]
    series: dict[str, str]
    layers: dict[str, str]
    credit: str
    default_pair: list[str] | None

    @field_validator("stations")
    @classmethod
    def _well_typed(cls, stations: list[dict[str, Any]]) -> list[dict[str, Any]]:
        return [station_to_json(station) for station in _STATIONS.validate_python(stations)]


class _Run(BaseModel):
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


class _Index(BaseModel):
    format: int
    version: str
    name: str
    synthetic: bool
    contents: _Snapshot
    folder_digest: str  # tells whether the folder was edited after the export
    runs: list[_Run]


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
            _Run.model_validate(
                row._asdict()
                | {"request": json.loads(row.request), "summary": json.loads(row.summary or "null")}
            )
            for row in rows
        ]
        index = _Index(
            format=FORMAT,
            version=VERSION,
            name=project.name,
            synthetic=project.synthetic,
            contents=_Snapshot(**project.contents),
            folder_digest=_folder_digest(folder),
            runs=runs,
        )
        archive.writestr(INDEX, index.model_dump_json(), zipfile.ZIP_DEFLATED)
        for digest in sorted({*_series_used(index), *index.contents.layers.values()}):
            version = select(tables.versions.c.data).filter_by(project_id=project_id, digest=digest)
            data = connection.execute(version).scalar_one()
            archive.writestr(f"history/versions/{digest}", data, zipfile.ZIP_DEFLATED, 1)
        for run_id, data in connection.execute(select(tables.run_arrays).join(tables.runs).where(ended)):
            archive.writestr(f"history/runs/{run_id}.npz", data)
    return packed.getvalue()


def import_project(database: Database, data: bytes, name: str | None, max_bytes: int) -> str:
    try:
        source = _Source(data, max_bytes)
        index = source.index()
        project, contents, versions = _read_records(source, index)
        runs = index.runs if index else []
        arrays = {run.id: _read_run(source, run) for run in runs}
        with database.write() as connection:
            project_id = insert_project(
                connection, name or project.name, project.synthetic, contents, versions
            )
            _insert_runs(connection, project_id, runs, arrays)
        return project_id
    except InputError:
        raise
    except (*_DAMAGE, MemoryError, RuntimeError) as error:  # RuntimeError: encrypted, or nested too deeply
        raise InputError(
            "This is not a project zip, or it is damaged ({reason}). Nothing was imported.",
            reason=str(error).partition("\n")[0][:200],
        ) from error


class _Source:
    """A zip with a project folder at any depth. Nothing is unpacked past the cap or under its own path."""

    def __init__(self, data: bytes, max_bytes: int) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._max_bytes, self._unpacked_bytes = max_bytes, 0
        self._count(self._zip)
        paths = {PurePosixPath(item.filename.replace("\\", "/")): item for item in self._zip.infolist()}
        roots = [path.parent for path in paths if path.name == "stations.csv"]
        if len(roots) != 1:
            raise InputError("A project zip holds one stations.csv; this one has {count}.", count=len(roots))
        self.root = roots[0]
        self._members = {
            str(path.relative_to(self.root)): item
            for path, item in paths.items()
            if path.is_relative_to(self.root) and not item.is_dir()
        }

    def read(self, name: str) -> bytes:
        member = self._members[name]
        with self._zip.open(member) as file:
            return file.read(member.file_size)  # no more than was counted, whatever it really holds

    def read_arrays(self, name: str) -> bytes:
        """An .npz is a zip too, so what it holds counts as well."""
        data = self.read(name)
        self._unpacked_bytes -= len(data)
        self._count(zipfile.ZipFile(io.BytesIO(data)))
        return data

    def index(self) -> _Index | None:
        if INDEX not in self._members:
            return None
        index = json.loads(self.read(INDEX))
        if index["format"] > FORMAT:
            raise InputError(
                "This zip was written by Hydrodash {version}, in a newer format. "
                "Upgrade Hydrodash to import it.",
                version=index["version"],
            )
        _check_messages(index)
        return _Index.model_validate(index)

    def unpack_folder(self, folder: Path) -> None:
        (folder / "layers").mkdir(parents=True)
        for name in self._members:
            path = PurePosixPath(name)
            is_layer = str(path.parent) == "layers" and path.suffix == ".geojson" and name.count(":") == 0
            if is_layer or name in ("stations.csv", "series.csv", "project.toml"):
                (folder / name).write_bytes(self.read(name))

    def _count(self, archive: zipfile.ZipFile) -> None:
        self._unpacked_bytes += sum(item.file_size for item in archive.infolist())
        if self._unpacked_bytes > self._max_bytes:
            raise InputError(
                "This zip unpacks to more than the limit of {limit:,} MB.", limit=self._max_bytes // MEGABYTE
            )


def _read_records(source: _Source, index: _Index | None) -> tuple[Project, Contents, dict[str, bytes]]:
    """The exact stored records, unless the folder has been edited. Then the folder counts."""
    versions = {}
    for digest in _series_used(index) if index else ():
        versions[digest] = source.read_arrays(f"history/versions/{digest}")
        series = unpack_series(versions[digest])
        if pack_series(series)[0] != digest or not (
            series.index.is_monotonic_increasing and series.index.is_unique
        ):
            raise ValueError(f"history/versions/{digest}")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name) / "Project"
        source.unpack_folder(folder)
        if index and index.folder_digest == _folder_digest(folder):
            layers = {
                name: json.loads(source.read(f"history/versions/{key}"))
                for name, key in index.contents.layers.items()
            }
            stations = {stored["id"]: station_from_json(stored) for stored in index.contents.stations}
            series = {name: unpack_series(versions[key]) for name, key in index.contents.series.items()}
            pair = index.contents.default_pair
            project = Project(
                index.name,
                stations,
                series,
                layers,
                index.contents.credit,
                index.synthetic,
                (pair[0], pair[1]) if pair else None,
            )
        else:
            project = read_folder(folder)
    if project.name == folder.name and source.root.name:
        project = replace(project, name=source.root.name)
    if index and index.runs and index.synthetic != project.synthetic:
        raise InputError("Real and synthetic series cannot share a project. Start a new project.")
    contents, present = pack_project(project)
    return project, contents, versions | present


def _read_run(source: _Source, run: _Run) -> bytes | None:
    """Its arrays, once it is clear that pages will be able to open it."""
    if run.parent_id is None:
        Request.model_validate(run.request)
    if run.error:
        Message.from_stored(run.error)
    if (run.status == "done") != (run.summary is not None):
        raise ValueError(f"run {run.id}")
    if run.summary is None:
        return None
    data = source.read_arrays(f"history/runs/{run.id}.npz")
    outcome = Outcome(run.summary, unpack_arrays(data))
    if run.parent_id is None:
        Result.from_outcome(outcome).to_frame()
    elif run.kind in ATTACHED:
        ATTACHED[run.kind].model_validate(run.summary)
    return data


def _insert_runs(
    connection: Connection, project_id: str, runs: list[_Run], arrays: dict[str, bytes | None]
) -> None:
    new_ids: dict[str | None, str | None] = {None: None}
    for position, run in enumerate(runs, next_position(connection)):
        snapshot: Any = run.snapshot.model_dump()
        request = canonical_json(run.request)
        plan = Plan(
            project_id,
            run.kind,
            run.input,
            run.output,
            request,
            snapshot,
            new_ids[run.parent_id],
            run.version,
        )
        if connection.scalar(select(tables.runs.c.id).filter_by(id=plan.id)):
            raise ValueError(f"run {run.id}")
        new_ids[run.id] = plan.id
        row = new_row(plan, position, run.created_at, run.user_name)
        row |= run.model_dump(include={"status", "attempts", "started_at", "finished_at", "error"})
        if run.summary is not None:
            row |= {"progress": 1.0, "summary": json.dumps(run.summary, allow_nan=False)}
        connection.execute(insert(tables.runs), row)
        if data := arrays[run.id]:
            connection.execute(insert(tables.run_arrays), {"run_id": plan.id, "data": data})


def _check_messages(value: Any) -> None:
    """A stored message is a format string. One from outside may name its own values and nothing else."""
    if isinstance(value, dict) and {"template", "values"} <= value.keys():
        for _text, name, spec, _conversion in string.Formatter().parse(value["template"]):
            if name is not None and not (
                name.isidentifier() and name in value["values"] and len(spec or "") <= 3
            ):
                raise ValueError(value["template"])
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            _check_messages(item)


def _series_used(index: _Index) -> set[str]:
    snapshots = [index.contents, *(run.snapshot for run in index.runs)]
    return {digest for snapshot in snapshots for digest in snapshot.series.values()}


def _files(folder: Path) -> Iterator[Path]:
    return (file for file in sorted(folder.rglob("*"), key=Path.as_posix) if file.is_file())


def _folder_digest(folder: Path) -> str:
    digest = hashlib.sha256()
    for file in _files(folder):
        digest.update(file.name.encode() + b"\0" + file.read_bytes())
    return digest.hexdigest()

"""Reading a project zip. It may come from anywhere, so all of it is checked before any is stored."""

import json
import re
import string
import tempfile
import zipfile
import zlib
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import IO, Any

from sqlalchemy import Connection, insert, select, update

from hydrodash.analysis.request.options import check_settings
from hydrodash.analysis.request.settings import Request
from hydrodash.analysis.results.result import Result
from hydrodash.analysis.results.schema import Outcome
from hydrodash.analysis.tasks import CALIBRATION
from hydrodash.config import MEGABYTE
from hydrodash.messages import InputError, Message, Notice
from hydrodash.records.folder import read_folder
from hydrodash.records.layers import read_layers
from hydrodash.records.limits import check_station_count
from hydrodash.records.packing import (
    canonical_json,
    digest_of,
    pack_series,
    station_from_json,
    unpack_series,
)
from hydrodash.records.project import Project
from hydrodash.store import tables
from hydrodash.store.archive import (
    FORMAT,
    INDEX,
    Index,
    StoredRun,
    arrays_shared,
    folder_digest,
    series_used,
    unpacked_size,
)
from hydrodash.store.arrays import unpack_outcome
from hydrodash.store.contents import Contents, pack_project
from hydrodash.store.database import Database
from hydrodash.store.projects import MAX_NAME_LENGTH, insert_project, revise
from hydrodash.store.run_reader import ATTACHED
from hydrodash.store.run_record import Plan
from hydrodash.store.run_states import new_row, next_position

_COPIED = {"status", "attempts", "started_at", "finished_at", "error", "name", "note", "adopted_at"}
_NUMBER_FORMAT = re.compile(r"[+]?(\d\d?)?,?(\.\d\d?)?[defg%]?")  # with no width that could fill the memory
_DAMAGE = (zipfile.BadZipFile, zlib.error, ValueError, LookupError, TypeError, AttributeError, EOFError)


def import_project(database: Database, file: IO[bytes], name: str | None, max_bytes: int) -> str:
    try:
        source = _Source(file, max_bytes)
        index = source.index()
        project, contents, versions = _read_records(source, index)
        versions |= _read_shared(source, index) if index else {}
        for run in index.runs if index else ():
            _check_run(source, run, versions)
        with database.write() as connection:
            project_id = insert_project(
                connection, name or project.name, project.synthetic, contents, versions
            )
            if index:
                revise(connection, project_id, settings=index.settings and index.settings.model_dump_json())
                _insert_runs(connection, project_id, index.runs, source)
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

    def __init__(self, file: IO[bytes], max_bytes: int) -> None:
        self._zip = zipfile.ZipFile(file)
        self._max_bytes, self._unpacked_bytes = max_bytes, 0
        self._counted: dict[str, int] = {}
        paths = {PurePosixPath(item.filename.replace("\\", "/")): item for item in self._zip.infolist()}
        roots = [path.parent for path in paths if path.name.lower() == "stations.csv"]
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
        self._count(name, member.file_size)
        with self._zip.open(member) as file:
            data = file.read(member.file_size)  # no more than was counted, whatever it really holds
        self._count(name, unpacked_size(data))
        return data

    def index(self) -> Index | None:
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
        checked = Index.model_validate(index)
        if checked.settings:
            check_settings(checked.settings)
        if len({run.id for run in checked.runs}) < len(checked.runs):
            raise ValueError("a run is there twice")
        return checked

    def folder(self) -> dict[str, tuple[int, int]]:
        """Return the size and CRC-32 of each file of the project folder."""
        return {name: (item.file_size, item.CRC) for name, item in self._members.items() if _in_folder(name)}

    def unpack_folder(self, folder: Path) -> None:
        (folder / "layers").mkdir(parents=True)
        for name in self.folder():
            (folder / name).write_bytes(self.read(name))

    def _count(self, name: str, size_bytes: int) -> None:
        more = max(size_bytes - self._counted.get(name, 0), 0)
        self._counted[name] = self._counted.get(name, 0) + more
        self._unpacked_bytes += more
        if self._unpacked_bytes > self._max_bytes:
            raise InputError(
                "This zip unpacks to more than the limit of {limit:,} MB.", limit=self._max_bytes // MEGABYTE
            )


def _in_folder(name: str) -> bool:
    path = PurePosixPath(name)
    is_layer = str(path.parent) == "layers" and path.suffix == ".geojson" and name.count(":") == 0
    return is_layer or name.lower() in ("stations.csv", "series.csv", "project.toml")


def _read_records(source: _Source, index: Index | None) -> tuple[Project, Contents, dict[str, bytes]]:
    """Return the exact stored records, unless the folder has been edited. Then the folder counts."""
    versions = {}
    for digest in series_used(index) if index else ():
        versions[digest] = source.read(f"history/versions/{digest}")
        series = unpack_series(versions[digest])
        if pack_series(series)[0] != digest or not (
            series.index.is_monotonic_increasing and series.index.is_unique
        ):
            raise ValueError(f"history/versions/{digest}")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name) / "Project"
        unedited = index is not None and index.folder == source.folder()
        if not unedited:
            source.unpack_folder(folder)
        if index and (unedited or index.folder_digest == folder_digest(folder)):
            project = _stored_project(source, index, versions)
        else:
            project = read_folder(folder)
    if project.name == folder.name and source.root.name and not unedited:
        project = replace(project, name=source.root.name)
    if index and index.runs and index.synthetic != project.synthetic:
        raise InputError("Real and synthetic series cannot share a project. Start a new project.")
    contents, present = pack_project(project)
    return project, contents, versions | present


def _stored_project(source: _Source, index: Index, versions: dict[str, bytes]) -> Project:
    stored, pair = index.contents, index.contents.default_pair
    check_station_count(len(stored.stations))
    return Project(
        name=index.name[:MAX_NAME_LENGTH],  # 0.1.0 could number a name beyond the limit
        stations={station["id"]: station_from_json(station) for station in stored.stations},
        series={name: unpack_series(versions[digest]) for name, digest in stored.series.items()},
        layers={
            name: read_layers(f"{name}.geojson", source.read(f"history/versions/{digest}"))[0].geojson
            for name, digest in stored.layers.items()
        },
        credit=stored.credit,
        synthetic=index.synthetic,
        default_pair=(pair[0], pair[1]) if pair else None,
        notices=tuple(map(Notice.from_stored, stored.notices)),
    )


def _read_shared(source: _Source, index: Index) -> dict[str, bytes]:
    shared = {digest: source.read(f"history/versions/{digest}") for digest in arrays_shared(index)}
    for digest, data in shared.items():
        if digest_of(data) != digest:
            raise ValueError(f"history/versions/{digest}")
    return shared


def _check_run(source: _Source, run: StoredRun, versions: dict[str, bytes]) -> None:
    """Make sure that pages will be able to open it. Its arrays are not kept, so memory stays small."""
    if run.parent_id is None:
        Request.model_validate(run.request)
    if run.error:
        Message.from_stored(run.error)
    if (run.status == "done") != (run.summary is not None):
        raise ValueError(f"run {run.id}")
    if (run.parent_id is None) != (run.kind == CALIBRATION) or (run.adopted_at and run.summary is None):
        raise ValueError(f"run {run.id}")
    if run.summary is None:
        return
    parts = [source.read(f"history/runs/{run.id}.npz"), *(versions[digest] for digest in set(run.shared))]
    outcome = Outcome(run.summary, unpack_outcome(parts))
    if run.parent_id is None:
        Result.from_outcome(outcome).to_frame()
    elif run.kind in ATTACHED:
        ATTACHED[run.kind].model_validate(run.summary)


def _insert_runs(connection: Connection, project_id: str, runs: list[StoredRun], source: _Source) -> None:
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
        # Two runs can have one plan: 0.1.0 told them apart by a station's name, or an upgrade came between.
        taken = connection.scalar(select(tables.runs.c.id).filter_by(id=plan.id))
        run_id = new_ids[run.id] = digest_of(plan.id.encode(), run.id.encode())[:16] if taken else plan.id
        row = new_row(plan, position, run.created_at, run.user_name) | {"id": run_id}
        row |= run.model_dump(include=_COPIED)
        if run.summary is not None:
            row |= {"progress": 1.0, "summary": json.dumps(run.summary, allow_nan=False)}
        connection.execute(insert(tables.runs), row)
        if run.summary is not None:
            data = source.read(f"history/runs/{run.id}.npz")
            connection.execute(
                insert(tables.run_arrays), {"run_id": run_id, "data": data, "shared": run.shared}
            )
    for run in (run for run in runs if run.successor_id and run.successor_id in new_ids):
        earlier = update(tables.runs).filter_by(id=new_ids[run.id])
        connection.execute(earlier.values(successor_id=new_ids[run.successor_id]))


def _check_messages(value: Any) -> None:
    """A stored message is a format string. One from outside may name its own values and nothing else."""
    if isinstance(value, dict) and {"template", "values"} <= value.keys():
        for _text, name, spec, _conversion in string.Formatter().parse(value["template"]):
            if name is not None and not (
                name.isidentifier() and name in value["values"] and _NUMBER_FORMAT.fullmatch(spec or "")
            ):
                raise ValueError(value["template"])
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            _check_messages(item)

"""Projects: their stations, and the present version of each series and layer."""

import builtins
import json
import re
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import pandas as pd
from sqlalchemy import Connection, Row, delete, insert, select, update

from hydrodash.analysis.request.settings import Settings
from hydrodash.messages import InputError, Notice
from hydrodash.records.matching import fold, unused
from hydrodash.records.network import check_network, without_stations
from hydrodash.records.packing import (
    canonical_json,
    digest_of,
    station_from_json,
    station_to_json,
    unpack_series,
)
from hydrodash.records.project import Project, Station
from hydrodash.store import tables
from hydrodash.store.contents import Contents, notices_still_true, pack_project, pack_records
from hydrodash.store.database import Database, in_chunks
from hydrodash.store.edits import changes, merged_station
from hydrodash.store.space import Usage, usage

MAX_NAME_LENGTH = 120
_WITH_NETWORKS = "added with networks"
_table = tables.projects


@dataclass(frozen=True)
class ProjectInfo:
    id: str  # safe in a URL; it stays when the project is renamed
    name: str
    synthetic: bool
    revision: int  # grows with every change, so (id, revision) is a safe cache key
    settings_json: str | None = field(default=None, repr=False)

    @property
    def settings(self) -> Settings:
        """The model settings under which the project's pairs are shown."""
        return settings_from_json(self.settings_json)


class _Versions(Mapping[str, Any]):
    """A project's series or layers, each read when it is first used."""

    def __init__(self, digests: Mapping[str, str], read: Callable[[str, str], Any]) -> None:
        self._digests = digests
        self._read = read

    def __getitem__(self, name: str) -> Any:
        return self._read(name, self._digests[name])

    def __contains__(self, name: object) -> bool:
        return name in self._digests

    def __iter__(self) -> Iterator[str]:
        return iter(self._digests)

    def __len__(self) -> int:
        return len(self._digests)


class Projects:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._series = lru_cache(128)(lambda *key: unpack_series(self._read_version(*key)))
        self._layer = lru_cache(32)(lambda *key: json.loads(self._read_version(*key)))

    def list(self) -> list[ProjectInfo]:
        """List the projects, oldest first."""
        query = select(*_table.c["id", "name", "synthetic", "revision", "settings"])
        with self._database.read() as connection:
            rows = connection.execute(query.order_by(_table.c.created_at, _table.c.id))
            return [ProjectInfo(*row) for row in rows]

    def get(self, project_id: str | None) -> ProjectInfo | None:
        return next((info for info in self.list() if info.id == project_id), None)

    def row(self, project_id: str) -> Row:
        with self._database.read() as connection:
            return project_row(connection, project_id)

    def load(self, project_id: str) -> Project:
        return self.assemble(self.row(project_id))

    def assemble(self, row: Row, snapshot: Contents | None = None) -> Project:
        """Return the project of a row, as it is now or as a run saw it."""
        contents: Contents = snapshot or row.contents
        pair = contents["default_pair"]
        return Project(
            name=row.name,
            stations=_stations_of(contents),
            # `rename` makes a new object, so no caller can alter the cached one.
            series=_Versions(contents["series"], lambda name, key: self._series(row.id, key).rename(name)),
            layers=_Versions(row.contents["layers"], lambda _name, key: self._layer(row.id, key)),
            credit=contents["credit"],
            synthetic=row.synthetic,
            default_pair=(pair[0], pair[1]) if pair else None,
            notices=tuple(map(Notice.from_stored, contents.get("notices", []))),
        )

    def create(self, project: Project) -> str:
        """Store a project and return its id. A name in use gets a number."""
        contents, data = pack_project(project)
        with self._database.write() as connection:
            return insert_project(connection, project.name, project.synthetic, contents, data)

    def refresh(self, project: Project, origin: str) -> str:
        """Create the project of a folder, or replace its records if the folder has changed. Its runs stay."""
        contents, data = pack_project(project)
        source = {"origin": origin, "origin_digest": digest_of(canonical_json(contents).encode())}
        with self._database.write() as connection:
            old = connection.execute(select(_table).filter_by(origin=origin)).first()
            if old and old.synthetic == project.synthetic:
                project_id = old.id
                if old.origin_digest != source["origin_digest"]:
                    _save(connection, old, contents, data)
            else:
                connection.execute(update(_table).filter_by(origin=origin).values(origin=None))
                project_id = insert_project(connection, project.name, project.synthetic, contents, data)
            connection.execute(update(_table).filter_by(id=project_id).values(source))
            return project_id

    def update(
        self,
        project_id: str,
        *,
        stations: Iterable[Station] = (),
        series: Mapping[str, pd.Series] | None = None,
        layers: Mapping[str, dict[str, Any]] | None = None,
        remove_stations: Iterable[str] = (),
        remove_layers: Iterable[str] = (),
        synthetic: bool = False,
        seen: Mapping[str, Station] | None = None,
        revision: int | None = None,
    ) -> int:
        """Remove, then add layers and add or replace the rest, all or nothing. Return the new revision.

        `synthetic` says what `series` are. `seen` holds the stations as the editor was shown them: only the
        fields that differ from it are written, and a station that is new must still be so. With
        `revision`, a project that has changed at all since then is refused, and layers may be replaced.
        """
        added, data = pack_records((), series or {}, layers or {})
        gone, gone_layers = set(remove_stations), set(remove_layers)
        with self._database.write() as connection:
            row = project_row(connection, project_id)
            if revision is not None and revision != row.revision:
                raise InputError("The project was changed meanwhile. Reload the page and try again.")
            if series and synthetic != row.synthetic:
                raise InputError("Real and synthetic series cannot share a project. Start a new project.")
            old: Contents = row.contents
            if seen is not None:
                today = _stations_of(old)
                stations = [merged_station(today.get(s.id), s, seen.get(s.id)) for s in stations]
            if (
                layers
                and revision is None
                and (taken := (layers.keys() & old["layers"].keys()) - gone_layers)
            ):
                raise InputError("There is already a layer called {name}.", name=min(taken))
            kept = old["stations"]
            if gone:
                kept = [*map(station_to_json, without_stations(_stations_of(old), gone).values())]
            by_id = {station["id"]: station for station in (*kept, *map(station_to_json, stations))}
            pair = old["default_pair"]
            contents = Contents(
                stations=[*by_id.values()],
                series=_without(old["series"], gone) | added["series"],
                layers=_without(old["layers"], gone_layers) | added["layers"],
                credit=old["credit"],
                default_pair=pair if pair and by_id.keys() >= set(pair) else None,
            )
            if notices := notices_still_true(old, contents):
                contents["notices"] = notices
            return _save(connection, row, contents, data)

    def rename(
        self, project_id: str, name: str, credit: str | None = None, seen: Mapping[str, str] | None = None
    ) -> None:
        """Set the name, and the credit if one is given. `seen` holds both as the editor was shown them."""
        typed = {"name": _checked_name(name)} | ({} if credit is None else {"credit": credit})
        with self._database.write() as connection:
            row = project_row(connection, project_id)
            new = changes({"name": row.name, "credit": row.contents["credit"]}, typed, seen)
            if "name" in new and connection.scalar(select(_table.c.id).filter_by(name=new["name"])):
                raise InputError("There is already a project called {name}.", name=new["name"])
            if "credit" in new:
                new["contents"] = row.contents | {"credit": new.pop("credit")}
            if new:
                revise(connection, row.id, **new)

    def set_settings(self, project_id: str, settings: Settings, seen: Settings | None = None) -> Settings:
        """Choose the project's model settings, and return them as they are afterwards.

        With `seen`, the settings that the editor was shown, only the fields that differ from it change.
        """
        from hydrodash.analysis.request.options import check_settings

        with self._database.write() as connection:
            stored = settings_from_json(project_row(connection, project_id).settings)
            settings = stored.model_copy(
                update=changes(dict(stored), dict(settings), dict(seen) if seen else None)
            )
            check_settings(settings)
            if settings != stored:
                revise(connection, project_id, settings=settings.model_dump_json())
        return settings

    def delete(self, project_id: str) -> None:
        """Delete a project with its series and runs."""
        with self._database.write() as connection:
            connection.execute(delete(_table).where(_table.c.id == project_id))
        self._database.reclaim()

    def usage(self, project_id: str) -> Usage:
        with self._database.read() as connection:
            return usage(connection, project_id)

    def add_examples(self, load: Callable[[], Iterable[Project]]) -> builtins.list[str]:
        """Add them once in a database's life, so that a deleted example stays deleted. Returns new ids."""
        added = select(tables.facts).where(tables.facts.c.name == "examples")
        with self._database.read() as connection:
            fact = connection.execute(added).first()
        if fact:
            if fact.value != _WITH_NETWORKS:
                self._give_networks_to_examples()
            return []
        packed = [(project.name, project.synthetic, *pack_project(project)) for project in load()]
        with self._database.write() as connection:
            if connection.execute(added).first():
                return []
            connection.execute(insert(tables.facts).values(name="examples", value=_WITH_NETWORKS))
            return [insert_project(connection, *example) for example in packed]

    def _give_networks_to_examples(self) -> None:
        """The examples that 0.1.0 stored do not say which gauge drains to which."""
        from hydrodash.examples import additions

        for info in self.list():
            with suppress(InputError):  # an editor, or another process that is starting, was quicker
                project = self.load(info.id)
                stations, layers = additions(project)
                self.update(info.id, stations=stations, layers=layers, seen=project.stations)
        with self._database.write() as connection:
            connection.execute(update(tables.facts).filter_by(name="examples").values(value=_WITH_NETWORKS))

    def _read_version(self, project_id: str, digest: str) -> bytes:
        query = select(tables.versions.c.data).filter_by(project_id=project_id, digest=digest)
        with self._database.read() as connection:
            data = connection.scalar(query)
            if data is None:
                project_row(connection, project_id)
                raise InputError("The project was changed meanwhile. Reload the page and try again.")
        return data


def project_row(connection: Connection, project_id: str) -> Row:
    row = None
    if re.fullmatch(r"[a-z0-9-]+", str(project_id)):
        row = connection.execute(select(_table).where(_table.c.id == str(project_id))).first()
    if row is None:
        raise _no_project(project_id)
    return row


def insert_project(
    connection: Connection,
    name: str,
    synthetic: bool,
    contents: Contents,
    data: Mapping[str, bytes],
) -> str:
    name = _checked_name(name)
    taken = connection.execute(select(_table.c.id, _table.c.name, _table.c.created_at)).all()
    if name in (names := {row.name for row in taken}):
        name = unused(name[: MAX_NAME_LENGTH - 6].strip(), names, " ")  # with room for the number
    slug = "-".join(re.findall(r"[a-z0-9]+", fold(name)[:40])) or "project"
    project_id = unused(slug, {row.id for row in taken}, "-")
    connection.execute(
        insert(_table).values(
            id=project_id,
            name=name,
            synthetic=synthetic,
            revision=_next_revision(0),
            contents=contents,
            created_at=max([time.time(), *(row.created_at + 0.001 for row in taken)]),
        )
    )
    _add_versions(connection, project_id, contents, data)
    return project_id


def _save(connection: Connection, row: Row, contents: Contents, data: Mapping[str, bytes]) -> int:
    if contents == row.contents:
        return row.revision
    _add_versions(connection, row.id, contents, data)
    return revise(connection, row.id, contents=contents)


def revise(connection: Connection, project_id: str, **values: Any) -> int:
    """Give a project a new revision, so that open pages are drawn again. `values` are further columns."""
    before = connection.execute(select(_table.c.revision).filter_by(id=project_id)).scalar_one()
    revision = _next_revision(before)
    connection.execute(update(_table).filter_by(id=project_id).values(revision=revision, **values))
    return revision


@lru_cache(256)
def settings_from_json(text: str | None) -> Settings:
    return Settings.model_validate_json(text or "{}")


def _add_versions(
    connection: Connection, project_id: str, contents: Contents, data: Mapping[str, bytes]
) -> None:
    check_network(_stations_of(contents))
    if strays := contents["series"].keys() - {station["id"] for station in contents["stations"]}:
        raise InputError("These series have no station: {ids}.", ids=sorted(strays))
    store_versions(connection, project_id, data)


def missing_versions(connection: Connection, project_id: str, digests: Iterable[str]) -> set[str]:
    wanted, column = set(digests), tables.versions.c.digest
    for some in in_chunks([*wanted]):
        stored = select(column).filter_by(project_id=project_id).where(column.in_(some))
        wanted.difference_update(connection.scalars(stored))
    return wanted


def store_versions(connection: Connection, project_id: str, data: Mapping[str, bytes]) -> None:
    """Add those that the project does not have yet."""
    for digest in missing_versions(connection, project_id, data):
        connection.execute(
            insert(tables.versions), {"project_id": project_id, "digest": digest, "data": data[digest]}
        )


def _stations_of(contents: Contents) -> dict[str, Station]:
    return {stored["id"]: station_from_json(stored) for stored in contents["stations"]}


def _next_revision(revision: int) -> int:
    # Taken from the clock, so that a project made again under an old id repeats no revision.
    return max(revision + 1, time.time_ns() // 1000)


def _checked_name(name: str) -> str:
    name = " ".join(name.replace("\0", " ").split())
    if not 0 < len(name) <= MAX_NAME_LENGTH:
        raise InputError("A project needs a name of 1 to {most} characters.", most=MAX_NAME_LENGTH)
    return name


def _without(digests: dict[str, str], names: set[str]) -> dict[str, str]:
    return {name: digest for name, digest in digests.items() if name not in names}


def _no_project(project_id: str) -> InputError:
    return InputError("There is no project {id}. It may have been deleted.", id=project_id)

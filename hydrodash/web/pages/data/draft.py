"""An import before it is confirmed: the files as read, the user's corrections, and what would change."""

import hashlib
import threading
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from typing import Any

from hydrodash.core.progress import Progress, part_of
from hydrodash.messages import InputError, Message
from hydrodash.records.importing import Changes, plan_import, problem_with, with_listed
from hydrodash.records.limits import check_station_count
from hydrodash.records.project import Project, Station
from hydrodash.records.proposing import Target, name_of, prepared, propose
from hydrodash.records.reading import Choices, FoundSeries, Reading, read_file
from hydrodash.records.stations import Rows, is_station_list, station_rows, stations_from_rows
from hydrodash.records.units import UNITS
from hydrodash.web.pages.data.protocol import RowEdit, Upload

_LONGEST_STATION_LIST_BYTES = 1_000_000
_REMEMBERED_VALUES = 20_000_000
_REMEMBERED_S = 900

Content = Reading | dict[str, Station] | Message  # series, a list of stations, or why it cannot be read


class NotSent(Exception):
    """This process has not read the file, and the browser did not send it."""


@dataclass(frozen=True)
class File:
    key: str
    name: str
    digest: str
    content: Content

    @property
    def series(self) -> tuple[FoundSeries, ...]:
        return self.content.series if isinstance(self.content, Reading) else ()


class _Recent:
    """Files read lately, so that each correction in the preview need not read them again."""

    def __init__(self) -> None:
        self._entries: dict[tuple[Any, ...], tuple[float, File]] = {}
        self._lock = threading.Lock()

    def get(self, key: tuple[Any, ...]) -> File | None:
        return self._entries.get(key, (0, None))[1]

    def keep(self, files: Mapping[tuple[Any, ...], File]) -> None:
        with self._lock:
            now, values = time.monotonic(), 0
            older = {key: entry for key, entry in self._entries.items() if key not in files}
            self._entries = {key: (now, file) for key, file in files.items()}
            for key, (read_at, file) in older.items():
                values += 1000 + sum(len(series.values) for series in file.series)
                if values <= _REMEMBERED_VALUES and now - read_at < _REMEMBERED_S:
                    self._entries[key] = (read_at, file)

    def forget(self, digests: set[str]) -> None:
        with self._lock:
            self._entries = {
                key: entry for key, entry in self._entries.items() if entry[1].digest not in digests
            }


recent = _Recent()


def read_uploads(uploads: list[Upload], menus: Mapping[str, str], progress: Progress) -> list[File]:
    files, read = [], {}
    for at, upload in enumerate(uploads):
        choices = _choices(upload.key, menus)
        digest = upload.digest if upload.content is None else hashlib.sha256(upload.content).hexdigest()
        key = (digest, upload.name, choices)
        file = recent.get(key)
        if file is None:
            if upload.content is None:
                raise NotSent
            content = _read(upload.name, upload.content, choices, part_of(progress, at, len(uploads)))
            file = File(upload.key, upload.name, digest, content)
        read[key] = file
        files.append(replace(file, key=upload.key))
    recent.keep(read)
    return files


def _choices(file_key: str, menus: Mapping[str, str]) -> Choices:
    given: dict[str, Any] = {
        field.name: menus.get(f"{field.name}:{file_key}") or None for field in fields(Choices)
    }
    for key, number in (("first_year", int), ("tip_mm", float)):
        try:
            given[key] = number(given[key]) if given[key] else None
        except ValueError:
            raise InputError("“{text}” is not a number.", text=given[key]) from None
    return Choices(**given)


def _read(name: str, content: bytes, choices: Choices, progress: Progress) -> Content:
    if name.lower().endswith((".geojson", ".shp", ".dbf", ".shx", ".prj")):
        return Message("This looks like a map layer. Add it under “Map layers”.")
    if content.startswith(b"PK") and b"stations.csv" in content[-1_000_000:]:
        return Message("This looks like a whole project. Import it under “Projects”.")
    rows: Rows = []
    if len(content) <= _LONGEST_STATION_LIST_BYTES:
        with suppress(InputError):
            rows = station_rows(content)
    try:
        if is_station_list(rows):
            return stations_from_rows(name, rows)
        reading = read_file(name, content, choices, progress)
        return replace(reading, series=tuple(prepared(name, reading.series)))
    except InputError as error:
        return error.message


@dataclass(frozen=True)
class Row:
    key: str
    file: File
    found: FoundSeries
    target: Target
    problem: Message | None
    unit_assumed: bool  # taken from the station, as the file gives none


class Draft:
    """An import that is not yet stored.

    `base` is the project without the files; `edits` are the user's, by row key.
    """

    def __init__(
        self, base: Project, files: list[File], edits: Mapping[str, RowEdit], menus: Mapping[str, str]
    ) -> None:
        self.base, self.files, self.menus = base, files, menus
        self.listed: dict[str, Station] = {}
        for file in files:
            if isinstance(file.content, dict):
                self.listed |= with_listed(base, file.content.values())
        self.stations = {**base.stations, **self.listed}
        check_station_count(len(self.stations))
        proposals = propose(self.stations, [file.series for file in files])
        self.open_kind = False  # whether a menu is needed to fill in the kind
        self.open_units: set[str] = set()  # the kinds whose unit needs a menu
        self.rows = [
            self._row(file, found, target, edits)
            for file, targets in zip(files, proposals, strict=True)
            for found, target in zip(file.series, targets, strict=True)
        ]

    def _row(self, file: File, found: FoundSeries, target: Target, edits: Mapping[str, RowEdit]) -> Row:
        key = f"{file.key}:{found.name}"
        edit = edits.get(key, RowEdit()).model_dump(exclude_none=True)
        if edit.get("kind") not in UNITS:
            edit.pop("kind", None)
        target = replace(target, **edit)
        station = self.stations.get(target.station_id)
        if "station_id" in edit and station is None and "name" not in edit:
            target = replace(target, name=name_of(found))
        if station:
            target = replace(target, name=station.name, kind=target.kind or station.kind)
        if target.include and target.kind is None:
            self.open_kind = True
            target = replace(
                target, kind=next((kind for kind in UNITS if kind == self.menus.get("kind")), None)
            )
        assumed = found.unit is None and "unit" not in edit and target.unit is not None
        if target.include and target.kind and (assumed or target.unit not in UNITS[target.kind]):
            self.open_units.add(target.kind)
            if unit := self.menus.get(f"unit:{target.kind}"):
                target, assumed = replace(target, unit=unit), False
        return Row(key, file, found, target, problem_with(target, self.stations), assumed)

    @property
    def included(self) -> list[Row]:
        return [row for row in self.rows if row.target.include]

    def changes(self) -> Changes:
        """Plan the changes of the rows that are settled."""
        incoming = [(row.found, row.target) for row in self.included if row.problem is None]
        policy = self.menus.get("policy")
        changes = plan_import(
            self.stations, self.base.series, incoming, "replace" if policy == "replace" else "keep"
        )
        changes.stations = self.listed | changes.stations
        return changes

    def obstacle(self, changes: Changes) -> Message | None:
        """Tell why this cannot be imported yet."""
        if any(isinstance(file.content, Message) for file in self.files):
            return Message("Remove the files that cannot be read. An import is all or nothing.")
        if unsettled := sum(row.problem is not None for row in self.rows):
            return Message("Series still to settle, or to leave out: {count:,}.", count=unsettled)
        if not changes.stations:
            return Message("Tick at least one series.")
        if not self.menus.get("policy") and any(each.needs_choice for each in changes.overlaps.values()):
            return Message("Choose whether to keep or replace the stored values.")
        return None

"""One job as pages see it, and the plan from which it gets its id."""

import datetime as dt
import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, fields
from functools import cached_property, lru_cache
from typing import Any, Literal, Self

from sqlalchemy import Row, Select, select

from hydrodash.analysis.request.matrix import WEIGHTED, Pair
from hydrodash.analysis.request.settings import Request
from hydrodash.analysis.results.result import Result
from hydrodash.analysis.tasks import CALIBRATION
from hydrodash.messages import InputError, Message
from hydrodash.records.network import stations_alone
from hydrodash.records.packing import canonical_json, digest_of
from hydrodash.records.project import Corrections, Project
from hydrodash.store import tables
from hydrodash.store.contents import Contents
from hydrodash.version import VERSION

Status = Literal["queued", "running", "done", "failed", "cancelled"]
ACTIVE: tuple[Status, ...] = ("queued", "running")

# The fields of a station that change no fit. Editing one leaves the station's runs up to date.
UNFITTED_FIELDS = frozenset({"name", "source", "warning_flow", "demand", "environmental_flow"})

# A polled matrix reads the same runs again and again.
parse_request = lru_cache(16384)(Request.model_validate_json)
_parse_result = lru_cache(2048)(lambda text: Result.model_validate(json.loads(text)))


@dataclass(frozen=True)
class Run:
    id: str  # safe in a URL; a done run's numbers never change, so this is a cache key
    project_id: str
    parent_id: str | None  # of a follow-up
    kind: str  # "calibration", or a key of analysis.tasks.FOLLOW_UPS
    input: str
    output: str
    version: str
    user: str | None
    status: Status
    progress: float  # 0 to 1
    attempts: int
    created_at: dt.datetime  # UTC
    started_at: dt.datetime | None
    finished_at: dt.datetime | None
    adopted_at: dt.datetime | None
    error: Message | None  # why it failed
    name: str  # an editor's; empty without one
    note: str
    successor_id: str | None  # the run that was asked for to bring this one up to date
    snapshot: Contents = field(repr=False, compare=False)
    request_json: str = field(repr=False)
    summary_json: str | None = field(repr=False)

    @property
    def active(self) -> bool:
        return self.status in ACTIVE

    @property
    def adopted(self) -> bool:
        return self.adopted_at is not None

    @property
    def pair(self) -> Pair:
        """The cell of the matrix that a calibration belongs to."""
        return pair_of(self.request)

    @property
    def request(self) -> Request:
        """The stations and settings of a calibration."""
        return parse_request(self.request_json)

    @property
    def options(self) -> dict[str, Any]:
        """The options of a follow-up."""
        return json.loads(self.request_json)

    @property
    def summary(self) -> dict[str, Any] | None:
        return json.loads(self.summary_json) if self.summary_json else None

    @property
    def result(self) -> Result | None:
        """The result of a done calibration, without its arrays and follow-ups."""
        return _parse_result(self.summary_json) if self.summary_json and self.kind == CALIBRATION else None

    @classmethod
    def query(cls) -> Select:
        renamed = {"user": "user_name", "request_json": "request", "summary_json": "summary"}
        return select(*(tables.runs.c[renamed.get(item.name, item.name)] for item in fields(cls)))

    @classmethod
    def from_row(cls, row: Row) -> Self:
        values = dict(zip((item.name for item in fields(cls)), row, strict=True))
        for name in ("created_at", "started_at", "finished_at", "adopted_at"):
            values[name] = values[name] and dt.datetime.fromtimestamp(values[name], dt.UTC)
        values["error"] = values["error"] and Message.from_stored(values["error"])
        return cls(**values)


def pair_of(request: Request) -> Pair:
    return (WEIGHTED if request.other_inputs else request.input, request.output)


def is_older(version: str, other: str) -> bool:
    """Tell whether one version of the product came before another."""
    first, second = ([*map(int, re.findall("[0-9]{1,9}", text))] for text in (version, other))
    return first < second


def fitted_stations(snapshot: Contents) -> dict[str, dict[str, Any]]:
    """Return by id the fields of each station that can change a fit and are not at their defaults."""
    usual = asdict(Corrections())
    stations = {}
    for stored in snapshot["stations"]:
        fitted = {name: value for name, value in stored.items() if name not in UNFITTED_FIELDS}
        corrections = fitted.pop("corrections", {})
        stations[stored["id"]] = fitted | {k: v for k, v in corrections.items() if v != usual.get(k)}
    return stations


@dataclass(frozen=True)
class Plan:
    """All that decides a job's outcome. Equal plans are one run."""

    project_id: str
    kind: str
    input: str
    output: str
    request: str  # canonical JSON
    snapshot: Contents
    parent_id: str | None = None
    version: str = VERSION
    refusal: InputError | None = None  # what the stations alone show to be wrong

    @cached_property
    def id(self) -> str:
        if self.parent_id:
            return _run_id(self.parent_id, self.version, self.kind, self.request)
        stations = fitted_stations(self.snapshot)
        records = canonical_json([stations, self.snapshot["series"], self.snapshot.get("notices", [])])
        return _run_id(self.project_id, self.version, self.request, records)


def _run_id(*parts: str) -> str:
    return digest_of(*(part.encode() for part in parts))[:16]


def plan_calibrations(row: Row, project: Project, requests: Iterable[Request]) -> list[Plan]:
    """Return each request on the present records of the project in `row`."""
    from hydrodash.analysis.request.stations import stations_needed

    contents: Contents = row.contents
    stations = {station["id"]: station for station in contents["stations"]}
    plans = []
    for request in requests:
        refusal = None
        try:
            needed = set(stations_needed(project, request))
        except InputError as error:
            needed, refusal = stations.keys() & {request.input, request.output, *request.other_inputs}, error
        alone = stations_alone(project.stations, sorted(needed), request.output)
        snapshot = Contents(
            stations=[_draining(stations[station.id], station.flows_to) for station in alone],
            series={name: contents["series"][name] for name in needed if name in contents["series"]},
            layers={},
            credit=contents["credit"],
            default_pair=None,
            notices=contents.get("notices", []),
        )
        text = canonical_json(request.model_dump(mode="json"))
        plans.append(
            Plan(row.id, CALIBRATION, request.input, request.output, text, snapshot, refusal=refusal)
        )
    return plans


def _draining(stored: dict[str, Any], flows_to: str) -> dict[str, Any]:
    others = {name: value for name, value in stored.items() if name != "flows_to"}
    return others | {"flows_to": flows_to} if flows_to else others


def plan_follow_up(parent: Row, kind: str, options: Mapping[str, Any]) -> Plan:
    text = canonical_json(options)
    return Plan(parent.project_id, kind, parent.input, parent.output, text, parent.snapshot, parent.id)

"""The one way from a page to the store, the queue and the cache."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeVar

from flask import after_this_request, current_app

from hydrodash.analysis.request.settings import Request
from hydrodash.config import Config
from hydrodash.jobs import Queue
from hydrodash.messages import InputError, current_language
from hydrodash.store import Run, Store, StoreUnavailable
from hydrodash.store.run_reader import Runs
from hydrodash.version import VERSION
from hydrodash.web.cache import Cache

Value = TypeVar("Value")


@dataclass(frozen=True)
class Visitor:
    name: str | None = None
    can_edit: bool = False


@dataclass
class Services:
    """What the pages may use, kept in the Flask app's `extensions["hydrodash"]`.

    Sign-in replaces the last two fields.
    """

    config: Config
    queue: Queue
    cache: Cache
    identify: Callable[[], Visitor]  # who sent this request
    account: Callable[[], Any] = lambda: None  # the header's slot for the signed-in user


class ProjectReader:
    """The part of `store.projects` that changes nothing."""

    def __init__(self, store: Store) -> None:
        self.list = store.projects.list
        self.get = store.projects.get
        self.load = store.projects.load
        self.usage = store.projects.usage
        self.write = store.write_project


class Editor:
    """Everything that changes state. Runs are signed with the visitor's name."""

    def __init__(self, queue: Queue, user: str | None) -> None:
        self._queue = queue
        self.user = user
        self.projects = queue.store.projects
        self.import_project = queue.store.import_project
        self.cancel = queue.cancel
        self.cancel_all = queue.cancel_all
        self.adopt = queue.store.curation.adopt
        self.unadopt = queue.store.curation.unadopt
        self.label_run = queue.store.curation.label
        self.clearable_runs = queue.store.curation.clearable
        self.clear_runs = queue.store.curation.clear
        self.delete_runs = queue.store.curation.delete

    def submit(self, project_id: str, request: Request, follow_ups: Sequence[str] = ()) -> Run:
        return self._queue.submit(project_id, request, user=self.user, follow_ups=follow_ups)

    def submit_many(
        self, project_id: str, requests: Iterable[Request], follow_ups: Sequence[str] = ()
    ) -> list[Run]:
        return self._queue.submit_many(project_id, requests, user=self.user, follow_ups=follow_ups)

    def submit_follow_up(self, run_id: str, kind: str, options: Mapping[str, Any] | None = None) -> Run:
        return self._queue.submit_follow_up(run_id, kind, options, user=self.user)

    def submit_on_visit(self, run_id: str, kinds: Sequence[str]) -> list[Run]:
        return self._queue.submit_on_visit(run_id, kinds, user=self.user)

    def update_runs(self, project_id: str, run_ids: Sequence[str] | None = None) -> list[Run]:
        return self._queue.update(project_id, run_ids, user=self.user)

    def run_again(self, run_id: str) -> Run:
        return self._queue.run_again(run_id, user=self.user)


def _services() -> Services:
    return current_app.extensions["hydrodash"]


def config() -> Config:
    return _services().config


def projects() -> ProjectReader:
    return ProjectReader(_services().queue.store)


def runs() -> Runs:
    return _services().queue.store.runs


def account() -> Any:
    return _services().account()


def can_edit() -> bool:
    """Tell whether to enable an editor's buttons. `editor` makes the check that counts."""
    return _services().identify().can_edit


def editor() -> Editor:
    visitor = _services().identify()
    if not visitor.can_edit:
        raise InputError("Only an editor can do this. You can look at results and download them.")
    after_this_request(_tidy_cache)
    return Editor(_services().queue, visitor.name)


def _tidy_cache(response: Value) -> Value:
    """An editor may have deleted a project, whose records must not stay on disk."""
    with suppress(StoreUnavailable):
        _services().cache.forget_deleted_projects()
    return response


def cached(key: Sequence[str | int | float | None], compute: Callable[[], Value]) -> Value:
    """Return `compute()`, kept for this key and language.

    Key on run ids and project revisions, never on arrays.
    """
    return _services().cache.get(repr((VERSION, current_language(), *key)), compute)

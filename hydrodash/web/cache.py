"""A folder of values that can be computed again, capped in bytes and shared by a machine's web processes."""

import atexit
import hashlib
import json
import logging
import os
import pickle
import secrets
import shutil
import tempfile
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from threading import Lock
from typing import Any, TypeVar
from weakref import WeakValueDictionary

Value = TypeVar("Value")

LARGEST_SHARE = 0.25  # of the cap that one value may take; a larger one would push out all the rest
MOST_FILES = 2000  # each write lists the folder
_PROJECTS_FILE = "projects.json"

log = logging.getLogger(__name__)


class Cache:
    """The values that were used longest ago go first. A cache that cannot be written only costs time."""

    def __init__(self, folder: Path, max_bytes: int, project_ids: Callable[[], Iterable[str]]) -> None:
        self._folder = _writable(folder)
        self._max_bytes = max_bytes
        self._project_ids = project_ids
        self._computing: WeakValueDictionary[str, Lock] = WeakValueDictionary()
        self.forget_deleted_projects()
        self._trim(max_bytes)

    def get(self, key: str, compute: Callable[[], Value]) -> Value:
        """Return the value kept under `key`, or else `compute()`."""
        file = self._folder / hashlib.sha256(key.encode(errors="backslashreplace")).hexdigest()
        if (value := _read(file)) is not None:
            return value
        # Visitors who want the same thing at once wait for the first of them.
        with self._computing.setdefault(key, Lock()):
            if (value := _read(file)) is not None:
                return value
            projects = self.forget_deleted_projects()
            value = compute()
            data = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
            if len(data) <= LARGEST_SHARE * self._max_bytes and projects <= set(self._project_ids()):
                self._trim(self._max_bytes - len(data))
                self._write(file, data)
            return value

    def forget_deleted_projects(self) -> set[str]:
        """Empty the cache if a project has gone since it was filled. Return the projects that remain.

        Keys do not say which project they are about, and deletions are rare, so everything goes.
        """
        file, present = self._folder / _PROJECTS_FILE, set(self._project_ids())
        try:
            known = set(json.loads(file.read_bytes()))
        except (OSError, ValueError):
            known = None
        if known is None or known - present:
            self._trim(0)
        if known != present:
            self._write(file, json.dumps(sorted(present)).encode())
        return present

    def _write(self, file: Path, data: bytes) -> None:
        draft = file.with_suffix(f".{secrets.token_hex(4)}")
        try:
            self._folder.mkdir(0o700, exist_ok=True)
            draft.touch(0o600)
            draft.write_bytes(data)
            draft.replace(file)
        except OSError as error:
            log.warning("not cached: %s", error)
            with suppress(OSError):
                draft.unlink()

    def _trim(self, room_bytes: int) -> None:
        files = []
        with suppress(OSError), os.scandir(self._folder) as entries:
            for entry in entries:
                with suppress(OSError):  # another process was first
                    if entry.name != _PROJECTS_FILE:
                        files.append((entry.stat().st_mtime_ns, entry.stat().st_size, entry.path))
        for count, (_used_at, size_bytes, path) in enumerate(sorted(files, reverse=True), 1):
            room_bytes -= size_bytes
            if room_bytes < 0 or count >= MOST_FILES:
                with suppress(OSError):
                    os.unlink(path)


def _read(file: Path) -> Any:
    try:
        value = pickle.loads(file.read_bytes())
        os.utime(file)
    except Exception:  # it is absent, damaged, or from other versions of the libraries
        return None
    return value


def _writable(folder: Path) -> Path:
    """Return the folder, or a temporary one where the home is read-only, as it may be beside PostgreSQL."""
    with suppress(OSError):
        folder.mkdir(0o700, parents=True, exist_ok=True)
    if os.access(folder, os.W_OK):
        return folder
    log.warning("the cache is temporary, because its folder cannot be written: %s", folder)
    with suppress(OSError):
        folder = Path(tempfile.mkdtemp(prefix="hydrodash-cache-"))
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder

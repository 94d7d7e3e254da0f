"""Compiling the inner loops with numba, also for an account that may not write where numba would."""

import os
import shutil
import stat
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

import numba

from hydrodash.version import VERSION


def compiled(function: Callable[..., Any] | None = None, **options: Any) -> Any:
    """Decorate like `numba.njit`, releasing the GIL and keeping the machine code on disk where possible."""
    if function is None:
        return partial(compiled, **options)
    return numba.njit(cache=_find_cache(), nogil=True, **options)(function)


@cache
def _find_cache() -> bool:
    """Say whether there is a place for machine code, and give numba one if its own are read-only.

    Numba does not read a cache that it cannot write, so a read-only NUMBA_CACHE_DIR is copied.
    """
    given = os.environ.get("NUMBA_CACHE_DIR", "")
    if (not given or _is_writable(given)) and _numba_has_a_place():
        return True
    for parent in _scratch_folders():
        with suppress(OSError):
            os.environ["NUMBA_CACHE_DIR"] = str(_private_folder(parent, given))
            numba.config.reload_config()
            break
    return _numba_has_a_place()


def _is_writable(folder: str) -> bool:
    with suppress(OSError):
        os.makedirs(folder, exist_ok=True)
    return os.access(folder, os.W_OK)


def _numba_has_a_place() -> bool:
    try:
        numba.njit(cache=True)(lambda: None)
    except RuntimeError:
        return False
    return True


def _scratch_folders() -> Iterator[Path]:
    with suppress(OSError):
        yield Path(tempfile.gettempdir())
    if home := os.environ.get("HYDRODASH_HOME"):
        yield Path(home)


def _private_folder(parent: Path, seed: str) -> Path:
    """A folder that only this account can write, because numba runs what it finds there."""
    account = os.getuid() if hasattr(os, "getuid") else None
    folder = parent / f"hydrodash-numba-{VERSION}-{account}"
    if not os.path.lexists(folder):
        # It is filled under another name, so that a process that starts meanwhile never sees half of it.
        draft = Path(tempfile.mkdtemp(dir=parent))
        with suppress(OSError):
            for file in Path(seed).glob("*/*.nb[ic]") if seed else ():
                (draft / file.parent.name).mkdir(exist_ok=True)
                shutil.copyfile(file, draft / file.parent.name / file.name)
            draft.rename(folder)
        shutil.rmtree(draft, ignore_errors=True)
    found = folder.lstat()
    if account is not None and (found.st_uid != account or found.st_mode & (stat.S_IWGRP | stat.S_IWOTH)):
        raise PermissionError(folder)
    return folder

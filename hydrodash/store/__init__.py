"""Projects, series, runs and users in SQL.

    store = open_store(config)                  # migrates; one per database and process; thread-safe

    store.projects.list() / .get(id)            # ProjectInfo: id, name, synthetic, revision
    store.projects.load(id)                     # a Project whose series load on use; cheap
    store.projects.create(project) / .rename(id, name) / .delete(id)
    store.projects.update(id, stations=, series=, layers=, remove_stations=, remove_layers=)
    store.projects.set_settings(id, settings, seen)         # read them as ProjectInfo.settings
    store.export_project(id) / .import_project(data)        # zip bytes

    store.runs.get(id) / .list(project_id, ...) / .count(project_id, ...)      # Run, without arrays
    store.runs.find(project_id, requests)       # the Run of each Request on today's data, or None
    store.runs.current(project_id)              # by pair: the adopted run, or that of the project's settings
    store.runs.outdated(runs) / .predecessors(ids)          # why, and the result before an update
    store.runs.result(id)                       # the full Result, with uncertainty and connectivity
    store.runs.results(runs)                    # the same for many, without arrays
    store.runs.project(id)                      # the records that the run used
    store.runs.follow_up(id, kind, options) / .follow_ups(ids) / .outcome(id)
    store.runs.activity(project_id)             # queued, running, and live workers
    store.runs.pulse(project_id)                # whether anything has changed

    store.curation.adopt(id) / .unadopt(id) / .label(id, name=, note=) / .delete(ids)
    store.curation.clearable(project_id) / .clear(project_id)       # runs that nobody has marked
    store.projects.usage(id)                    # bytes

    store.users                                 # accounts, sign-in attempts, the kept secret

Runs are started and cancelled through `hydrodash.jobs`. Every refusal is an InputError; a full disk
or a lost database is its subclass StoreUnavailable.
"""

import io
from functools import cache
from typing import IO

from hydrodash.config import MEGABYTE, Config
from hydrodash.store.curation import Curation
from hydrodash.store.current import Current, outdated_message
from hydrodash.store.database import Database, StoreUnavailable
from hydrodash.store.edits import EditConflict
from hydrodash.store.migrate import migrate
from hydrodash.store.projects import ProjectInfo, Projects
from hydrodash.store.run_reader import Activity, Pulse, Runs
from hydrodash.store.run_record import Run, Status
from hydrodash.store.users import ROLES, Role, User, Users

__all__ = [
    "ROLES",
    "Activity",
    "Current",
    "EditConflict",
    "ProjectInfo",
    "Pulse",
    "Role",
    "Run",
    "Status",
    "Store",
    "StoreUnavailable",
    "User",
    "open_store",
    "outdated_message",
]


class Store:
    def __init__(self, config: Config) -> None:
        self.config = config
        self.database = Database(config.store_url)
        migrate(self.database)
        self.projects = Projects(self.database)
        self.runs = Runs(self.database, self.projects, config.worker_timeout_seconds)
        self.curation = Curation(self.database, self.runs)
        self.users = Users(self.database)

    def export_project(self, project_id: str, *, current_only: bool = False) -> bytes:
        """Return a zip of the project folder, with its finished runs and the series that they used."""
        file = io.BytesIO()
        self.write_project(project_id, file, current_only=current_only)
        return file.getvalue()

    def write_project(self, project_id: str, file: IO[bytes], *, current_only: bool = False) -> None:
        """Write what `export_project` gives into an open file.

        `current_only` keeps just each pair's current run.
        """
        from hydrodash.store.archive import write_project

        current = self.runs.current(project_id).values() if current_only else None
        run_ids = None if current is None else {each.run.id for each in current if each.run}
        limit = self.config.max_unpacked_mb * MEGABYTE
        write_project(self.database, self.projects, project_id, file, run_ids, limit)

    def import_project(self, data: bytes | IO[bytes], name: str | None = None) -> str:
        """Add an exported zip, or any zipped project folder, as a new project. Returns its id."""
        from hydrodash.store.archive_import import import_project

        file = io.BytesIO(data) if isinstance(data, bytes) else data
        return import_project(self.database, file, name, self.config.max_unpacked_mb * MEGABYTE)


@cache
def open_store(config: Config) -> Store:
    return Store(config)

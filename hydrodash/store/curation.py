"""What editors say of runs: which one is adopted, their names and notes, and which are deleted."""

from collections.abc import Mapping, Sequence
from typing import Any

from sqlalchemy import Connection, Row, Select, delete, select, update

from hydrodash.analysis.tasks import CALIBRATION
from hydrodash.messages import InputError
from hydrodash.store.database import Database, in_chunks
from hydrodash.store.edits import changes
from hydrodash.store.projects import MAX_NAME_LENGTH, project_row, revise
from hydrodash.store.run_reader import Runs, is_run_id, run_row
from hydrodash.store.run_record import ACTIVE, pair_of, parse_request
from hydrodash.store.space import drop_unused_versions
from hydrodash.store.tables import runs

MAX_NOTE_LENGTH = 4000


class Curation:
    def __init__(self, database: Database, reader: Runs) -> None:
        self._database = database
        self._reader = reader

    def adopt(self, run_id: str) -> None:
        """Make a done calibration its pair's current run, in place of any that was adopted before."""
        with self._database.write() as connection:
            row = run_row(connection, run_id)
            if (row.kind, row.status) != (CALIBRATION, "done"):
                raise InputError("This needs a finished calibration.")
            pair = pair_of(parse_request(row.request))
            adopted = select(*runs.c["id", "request"]).filter_by(project_id=row.project_id, output=row.output)
            for rival in connection.execute(adopted.where(runs.c.adopted_at.is_not(None))).all():
                if pair_of(parse_request(rival.request)) == pair:
                    _set(connection, rival.id, adopted_at=None)
            _set(connection, run_id, adopted_at=self._database.now)
            revise(connection, row.project_id)

    def unadopt(self, run_id: str) -> None:
        """Let the project's settings choose the pair's run again."""
        with self._database.write() as connection:
            row = run_row(connection, run_id)
            if row.adopted_at is not None:
                _set(connection, run_id, adopted_at=None)
                revise(connection, row.project_id)

    def label(
        self,
        run_id: str,
        *,
        name: str | None = None,
        note: str | None = None,
        seen: Mapping[str, str] | None = None,
    ) -> None:
        """Set a run's name or note; None leaves one as it is, and empty text removes it.

        `seen` holds the name and note that the editor was shown, so that a colleague's change is not undone.
        """
        typed = {} if name is None else {"name": checked_name(name)}
        typed |= {} if note is None else {"note": checked_note(note)}
        with self._database.write() as connection:
            row = run_row(connection, run_id)
            if values := changes({"name": row.name, "note": row.note}, typed, seen):
                _set(connection, run_id, **values)
                revise(connection, row.project_id)

    def delete(self, run_ids: Sequence[str]) -> int:
        """Delete runs with their follow-ups, which stops any that is running. Returns how many there were."""
        with self._database.write() as connection:
            owners = _delete(connection, [run_id for run_id in run_ids if is_run_id(run_id)])
            for project_id in set(owners):
                _tidy(connection, project_id)
        self._database.reclaim()
        return len(owners)

    def clearable(self, project_id: str, *, keep_current: bool = True) -> list[str]:
        """Return the ended calibrations that are not adopted and have no name or note.

        With `keep_current`, those that pages show as a pair's current run are left out.
        """
        current = self._reader.current(project_id).values() if keep_current else ()
        shown = {each.run.id for each in current if each.run}
        with self._database.read() as connection:
            return [run_id for run_id in connection.scalars(_unmarked(project_id)) if run_id not in shown]

    def clear(self, project_id: str, *, keep_current: bool = True) -> int:
        """Delete the clearable runs, and replaced series that no run uses. Returns how many runs went."""
        wanted = set(self.clearable(project_id, keep_current=keep_current))
        with self._database.write() as connection:
            project_row(connection, project_id)
            # Asked again under the lock, as a colleague may just have named one.
            run_ids = [run_id for run_id in connection.scalars(_unmarked(project_id)) if run_id in wanted]
            _delete(connection, run_ids)
            _tidy(connection, project_id)
        self._database.reclaim()
        return len(run_ids)


def checked_name(name: str) -> str:
    name = " ".join(_storable(name).split())
    if len(name) > MAX_NAME_LENGTH:
        raise InputError("A run's name can have at most {most} characters.", most=MAX_NAME_LENGTH)
    return name


def checked_note(note: str) -> str:
    note = _storable(note).strip()
    if len(note) > MAX_NOTE_LENGTH:
        raise InputError("A note can have at most {most:,} characters.", most=MAX_NOTE_LENGTH)
    return note


def _unmarked(project_id: str) -> Select:
    unmarked = select(runs.c.id).filter_by(project_id=project_id, kind=CALIBRATION, name="", note="")
    return unmarked.where(runs.c.adopted_at.is_(None), runs.c.status.not_in(ACTIVE))


def _delete(connection: Connection, run_ids: Sequence[str]) -> list[str]:
    """Delete runs, and return the project of each that was there."""
    owners: list[str] = []
    for ids in in_chunks(run_ids):
        connection.execute(delete(runs).where(runs.c.parent_id.in_(ids)))
        connection.execute(update(runs).where(runs.c.successor_id.in_(ids)).values(successor_id=None))
        owners += connection.scalars(delete(runs).where(runs.c.id.in_(ids)).returning(runs.c.project_id))
    return owners


def _tidy(connection: Connection, project_id: str) -> None:
    drop_unused_versions(connection, project_id)
    revise(connection, project_id)


def succeed(connection: Connection, old_id: str, new_id: str) -> None:
    """Note that one run brings another up to date. If it is done already, it takes over at once."""
    if old_id != new_id:
        _set(connection, old_id, successor_id=new_id)
        _set(connection, new_id, successor_id=None)  # records that are put back lead to an earlier run
        if run_row(connection, new_id).status == "done":
            carry_over(connection, new_id)


def carry_over(connection: Connection, run_id: str) -> None:
    """Move to a done run the adoption, name and note of those that it brings up to date.

    A name or note that would replace the new run's own stays where it is.
    """
    marks = select(*runs.c["id", "project_id", "adopted_at", "name", "note"])
    earlier = marks.filter_by(successor_id=run_id).order_by(runs.c.position.desc())
    for old in connection.execute(earlier).all():
        new: Row = connection.execute(marks.filter_by(id=run_id)).one()
        blanks = {"adopted_at": None, "name": "", "note": ""}
        if moving := [key for key in blanks if getattr(old, key) and not getattr(new, key)]:
            _set(connection, run_id, **{key: getattr(old, key) for key in moving})
            _set(connection, old.id, **{key: blanks[key] for key in moving})
            revise(connection, old.project_id)


def _set(connection: Connection, run_id: str, **values: Any) -> None:
    connection.execute(update(runs).filter_by(id=run_id).values(**values))


def _storable(text: str) -> str:
    """Make a text storable. PostgreSQL takes no NUL, and neither database takes half of a surrogate pair."""
    return text.replace("\0", " ").encode(errors="replace").decode()

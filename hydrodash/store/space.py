"""What a project takes in the database, and which of its series nothing needs any more."""

from dataclasses import dataclass

from sqlalchemy import Connection, Text, cast, delete, func, select

from hydrodash.store.database import in_chunks
from hydrodash.store.tables import projects, run_arrays, runs, versions


@dataclass(frozen=True)
class Usage:
    """The bytes that a project takes as stored, without the database's own indexes."""

    records_bytes: int  # today's series and map layers
    runs_bytes: int  # runs, and the series that have been replaced

    @property
    def total_bytes(self) -> int:
        return self.records_bytes + self.runs_bytes


def usage(connection: Connection, project_id: str) -> Usage:
    sizes = select(versions.c.digest, func.length(versions.c.data)).filter_by(project_id=project_id)
    by_digest: dict[str, int] = dict(connection.execute(sizes).all())
    records = sum(by_digest.pop(digest, 0) for digest in _present(connection, project_id))
    columns = (runs.c.request, cast(runs.c.snapshot, Text), runs.c.summary, run_arrays.c.data)
    lengths = select(*(func.sum(func.length(column)) for column in columns)).outerjoin_from(runs, run_arrays)
    totals = connection.execute(lengths.where(runs.c.project_id == project_id)).one()
    return Usage(records, sum(by_digest.values()) + sum(total or 0 for total in totals))


def drop_unused_versions(connection: Connection, project_id: str) -> None:
    """Delete the series, layers and shared arrays that neither the project nor any of its runs names."""
    used = _present(connection, project_id)
    named = select(runs.c.snapshot, run_arrays.c.shared).outerjoin_from(runs, run_arrays)
    for snapshot, shared in connection.execute(named.where(runs.c.project_id == project_id)):
        used.update(snapshot["series"].values(), shared or ())
    stored = connection.scalars(select(versions.c.digest).filter_by(project_id=project_id))
    for digests in in_chunks([digest for digest in stored if digest not in used]):
        unused = delete(versions).filter_by(project_id=project_id).where(versions.c.digest.in_(digests))
        connection.execute(unused)


def _present(connection: Connection, project_id: str) -> set[str]:
    contents = connection.scalar(select(projects.c.contents).filter_by(id=project_id))
    return {*contents["series"].values(), *contents["layers"].values()} if contents else set()

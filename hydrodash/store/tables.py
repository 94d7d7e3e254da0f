"""The tables as they are now. A change here needs a migration. Times are seconds since 1970, UTC."""

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
)

metadata = MetaData()

projects = Table(
    "projects",
    metadata,
    Column("id", Text, primary_key=True),
    Column("name", Text, nullable=False),
    Column("synthetic", Boolean, nullable=False),
    Column("revision", BigInteger, nullable=False),
    Column("origin", Text, unique=True),  # the folder that it came from
    Column("origin_digest", Text),  # of what the folder held then
    Column("contents", JSON, nullable=False),
    Column("created_at", Double, nullable=False),
    Column("settings", Text),  # JSON of its model settings; null stands for the defaults
)

# Series, map layers and the arrays that runs share, named by a hash of their content and never changed.
versions = Table(
    "versions",
    metadata,
    Column("project_id", Text, ForeignKey("projects.id", ondelete="CASCADE"), primary_key=True),
    Column("digest", Text, primary_key=True),
    Column("data", LargeBinary, nullable=False),
)

runs = Table(
    "runs",
    metadata,
    Column("id", Text, primary_key=True),  # a hash of all that decides the outcome
    Column("position", BigInteger, nullable=False),  # the order of submission
    Column("project_id", Text, ForeignKey("projects.id", ondelete="CASCADE"), nullable=False),
    Column("parent_id", Text),
    Column("kind", Text, nullable=False),
    Column("input", Text, nullable=False),
    Column("output", Text, nullable=False),
    Column("request", Text, nullable=False),  # JSON, like `summary`; parsed only when it is read
    Column("snapshot", JSON, nullable=False),
    Column("version", Text, nullable=False),
    Column("user_name", Text),
    Column("status", Text, nullable=False),
    Column("priority", Integer, nullable=False),
    Column("follow_ups", JSON, nullable=False),  # kinds to queue when this run is done
    Column("progress", Double, nullable=False),
    Column("attempts", Integer, nullable=False),
    Column("worker_id", Text),
    Column("created_at", Double, nullable=False),
    Column("started_at", Double),
    Column("finished_at", Double),
    Column("error", JSON(none_as_null=True)),
    Column("summary", Text),
    Column("name", Text, nullable=False, server_default=""),
    Column("note", Text, nullable=False, server_default=""),
    Column("adopted_at", Double),  # set on at most one run of a pair
    Column("successor_id", Text),  # the run that brings this one up to date
    Index("runs_by_successor", "successor_id"),
    Index("runs_by_position", "position"),
    Index("runs_by_project", "project_id", "kind", "position"),
    Index("runs_by_parent", "parent_id"),
    Index("runs_by_status", "status", "project_id", "priority"),
)

# Apart from the runs, so that lists never read past them.
run_arrays = Table(
    "run_arrays",
    metadata,
    Column("run_id", Text, ForeignKey("runs.id", ondelete="CASCADE"), primary_key=True),
    Column("data", LargeBinary, nullable=False),
    Column("shared", JSON(none_as_null=True)),  # digests in `versions` of the arrays that runs have in common
)

workers = Table(
    "workers",
    metadata,
    Column("id", Text, primary_key=True),
    Column("seen_at", Double, nullable=False),
)

users = Table(
    "users",
    metadata,
    Column("name", Text, primary_key=True),
    Column("password_hash", Text, nullable=False),
    Column("role", Text, nullable=False),
    Column("session_token", Text, nullable=False, unique=True),
)

sign_in_attempts = Table(
    "sign_in_attempts",
    metadata,
    Column("key", Text, nullable=False, index=True),
    Column("expires_at", Double, nullable=False),
)

# Single values: the secret, and whether the examples have been added.
facts = Table(
    "facts",
    metadata,
    Column("name", Text, primary_key=True),
    Column("value", Text, nullable=False),
)

"""A project's own settings, what editors say of runs, and arrays that runs share."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("projects", sa.Column("settings", sa.Text))
    op.add_column("runs", sa.Column("name", sa.Text, nullable=False, server_default=""))
    op.add_column("runs", sa.Column("note", sa.Text, nullable=False, server_default=""))
    op.add_column("runs", sa.Column("adopted_at", sa.Double))
    op.add_column("runs", sa.Column("successor_id", sa.Text))
    op.create_index("runs_by_successor", "runs", ["successor_id"])
    op.add_column("run_arrays", sa.Column("shared", sa.JSON))

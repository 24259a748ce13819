"""Imports, their uploaded files, and saved matchings."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "imports",
        sa.Column("project", sa.Integer(), nullable=False),
        sa.Column("number", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("title", sa.Text(), nullable=False),
        sa.Column("choices", sa.Text(), nullable=False),
        sa.Column("report", sa.Text(), nullable=False),
        sa.Column("progress", sa.Float(), nullable=False),
        sa.Column("updated_at", sa.Text(), nullable=False),
        sa.Column("after", sa.BigInteger()),
        sa.Column("through", sa.BigInteger()),
        sa.Column("undone_after", sa.BigInteger()),
        sa.Column("undone_through", sa.BigInteger()),
        sa.CheckConstraint(
            "status IN ('checking', 'checked', 'saving', 'done', 'undone')",
            name=op.f("ck_imports_status"),
        ),
        sa.ForeignKeyConstraint(["project"], ["projects.number"], name="fk_imports_project"),
        sa.PrimaryKeyConstraint("project", "number", name="pk_imports"),
    )
    op.create_table(
        "uploads",
        sa.Column("project", sa.Integer(), nullable=False),
        sa.Column("import_number", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(["project"], ["projects.number"], name="fk_uploads_project"),
        sa.PrimaryKeyConstraint("project", "import_number", "name", name="pk_uploads"),
    )
    op.create_table(
        "matchings",
        sa.Column("project", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("matching", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["project"], ["projects.number"], name="fk_matchings_project"),
        sa.PrimaryKeyConstraint("project", "name", name="pk_matchings"),
    )

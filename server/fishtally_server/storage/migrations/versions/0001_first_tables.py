"""Projects, their logs and records, accounts, devices and imports."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "attempts",
        sa.Column("subject", sa.Text(), nullable=False),
        sa.Column("since", sa.Text(), nullable=False),
        sa.Column("tries", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("subject", name="pk_attempts"),
    )
    op.create_table(
        "projects",
        sa.Column("number", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("created_at", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("number", name="pk_projects"),
        sa.UniqueConstraint("id", name="uq_projects_id"),
        sa.UniqueConstraint("name", name="uq_projects_name"),
    )
    op.create_table(
        "users",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("login", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("password_hash", sa.Text(), nullable=True),
        sa.Column("admin", sa.Boolean(), nullable=False),
        sa.Column("disabled", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_users"),
        sa.UniqueConstraint("login", name="uq_users_login"),
    )
    op.create_table(
        "devices",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("project", sa.Integer(), nullable=False),
        sa.Column("person", sa.Text(), nullable=False),
        sa.Column("label", sa.Text(), nullable=True),
        sa.Column("token_hash", sa.Text(), nullable=False),
        sa.Column("enrolled_at", sa.Text(), nullable=False),
        sa.Column("last_contact", sa.Text(), nullable=True),
        sa.Column("clock_error_s", sa.Float(), nullable=True),
        sa.Column("revoked_at", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["project"], ["projects.number"], name="fk_devices_project"),
        sa.PrimaryKeyConstraint("id", name="pk_devices"),
        sa.UniqueConstraint("token_hash", name="uq_devices_token_hash"),
    )
    op.create_table(
        "held",
        sa.Column("project", sa.Integer(), nullable=False),
        sa.Column("position", sa.BigInteger(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.Column("waiting_record", sa.Text(), nullable=True),
        sa.Column("waiting_parent", sa.Text(), nullable=True),
        sa.Column("closed", sa.BigInteger(), nullable=True),
        sa.ForeignKeyConstraint(["project"], ["projects.number"], name="fk_held_project"),
        sa.PrimaryKeyConstraint("project", "position", name="pk_held"),
    )
    op.create_index("held_by_closing", "held", ["project", "closed"])
    op.create_table(
        "invitations",
        sa.Column("code_hash", sa.Text(), nullable=False),
        sa.Column("project", sa.Integer(), nullable=False),
        sa.Column("person", sa.Text(), nullable=False),
        sa.Column("expires_at", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["project"], ["projects.number"], name="fk_invitations_project"),
        sa.PrimaryKeyConstraint("code_hash", name="pk_invitations"),
    )
    op.create_table(
        "members",
        sa.Column("project", sa.Integer(), nullable=False),
        sa.Column("user_id", sa.Text(), nullable=False),
        sa.Column("role", sa.Text(), nullable=False),
        sa.CheckConstraint(
            "role IN ('crew', 'viewer', 'supervisor', 'admin')", name="ck_members_role"
        ),
        sa.ForeignKeyConstraint(["project"], ["projects.number"], name="fk_members_project"),
        sa.ForeignKeyConstraint(["user_id"], ["users.id"], name="fk_members_user_id"),
        sa.PrimaryKeyConstraint("project", "user_id", name="pk_members"),
    )
    op.create_table(
        "records",
        sa.Column("project", sa.Integer(), nullable=False),
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("type", sa.Text(), nullable=False),
        sa.Column("position", sa.BigInteger(), nullable=False),
        sa.Column("state", sa.Text(), nullable=False),
        sa.Column("deleted", sa.Boolean(), nullable=False),
        sa.Column("conflicted", sa.Boolean(), nullable=False),
        sa.Column("parent", sa.Text(), nullable=True),
        sa.Column("day", sa.Text(), nullable=True),
        sa.Column("touched_on", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["project"], ["projects.number"], name="fk_records_project"),
        sa.PrimaryKeyConstraint("project", "id", name="pk_records"),
    )
    op.create_index("records_by_day", "records", ["project", "type", "day"])
    op.create_index(
        "records_by_parent",
        "records",
        ["project", "parent"],
        sqlite_where=sa.text("parent IS NOT NULL"),
        postgresql_where=sa.text("parent IS NOT NULL"),
    )
    op.create_index("records_by_position", "records", ["project", "position"], unique=True)
    op.create_index(
        "records_in_conflict",
        "records",
        ["project"],
        sqlite_where=sa.text("conflicted = 1"),
        postgresql_where=sa.text("conflicted"),
    )
    op.create_table(
        "tickets",
        sa.Column("secret_hash", sa.Text(), nullable=False),
        sa.Column("purpose", sa.Text(), nullable=False),
        sa.Column("user_id", sa.Text(), nullable=False),
        sa.Column("expires_at", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["user_id"], ["users.id"], name="fk_tickets_user_id"),
        sa.PrimaryKeyConstraint("secret_hash", name="pk_tickets"),
    )
    op.create_table(
        "log",
        sa.Column("project", sa.Integer(), nullable=False),
        sa.Column("position", sa.BigInteger(), nullable=False),
        sa.Column("mark", sa.Text(), nullable=False),
        sa.Column("change_id", sa.Text(), nullable=False),
        sa.Column("change", sa.Text(), nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=True),
        sa.Column("record_id", sa.Text(), nullable=True),
        sa.Column("state", sa.Text(), nullable=True),
        sa.Column("source", sa.Text(), nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("device", sa.Text(), nullable=True),
        sa.Column("received_at", sa.Text(), nullable=False),
        sa.CheckConstraint(
            "status IN ('applied', 'conflict', 'held', 'dismissed')", name="ck_log_status"
        ),
        sa.ForeignKeyConstraint(["device"], ["devices.id"], name="fk_log_device"),
        sa.ForeignKeyConstraint(["project"], ["projects.number"], name="fk_log_project"),
        sa.PrimaryKeyConstraint("project", "position", name="pk_log"),
    )
    op.create_index("log_by_change", "log", ["project", "change_id"])
    op.create_index("log_by_record", "log", ["project", "record_id", "position"])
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

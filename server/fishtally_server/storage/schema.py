"""The tables as they are now. A change here needs a migration; a test checks that it has one."""

import datetime as dt
from typing import Any

from sqlalchemy import (
    BigInteger,
    Boolean,
    CheckConstraint,
    Column,
    Dialect,
    Float,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    TypeDecorator,
    text,
)

metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_name)s",
        "ck": "ck_%(table_name)s_%(constraint_name)s",
    }
)


class Moment(TypeDecorator[dt.datetime]):
    """An instant as UTC text, which sorts and reads alike in every database."""

    impl = Text
    cache_ok = True

    @staticmethod
    def as_text(value: dt.datetime) -> str:
        return value.astimezone(dt.UTC).isoformat(timespec="milliseconds")

    def process_bind_param(self, value: dt.datetime | None, dialect: Dialect) -> str | None:
        return self.as_text(value) if value else None

    def process_result_value(self, value: Any, dialect: Dialect) -> dt.datetime | None:
        return dt.datetime.fromisoformat(value) if value else None


def project_column(*, primary_key: bool = False) -> Column[int]:
    return Column(
        "project", Integer, ForeignKey("projects.number"), primary_key=primary_key, nullable=False
    )


projects = Table(
    "projects",
    metadata,
    Column("number", Integer, primary_key=True, autoincrement=False),
    Column("id", Text, nullable=False, unique=True),
    Column("name", Text, nullable=False, unique=True),
    Column("kind", Text, nullable=False),
    Column("created_at", Moment, nullable=False),
)

# Rows are only ever added. A change has a further row for each later step that it takes part in.
log = Table(
    "log",
    metadata,
    project_column(primary_key=True),
    Column("position", BigInteger, primary_key=True),
    Column("mark", Text, nullable=False),
    Column("change_id", Text, nullable=False),
    Column("change", Text, nullable=False),
    Column("status", Text, nullable=False),
    Column("reason", Text),
    Column("record_id", Text),
    Column("state", Text),  # the record afterwards, where this step altered it
    Column("source", Text, nullable=False),
    Column("author", Text, nullable=False),
    Column("device", Text, ForeignKey("devices.id")),
    Column("received_at", Moment, nullable=False),
    CheckConstraint("status IN ('applied', 'conflict', 'held', 'dismissed')", name="status"),
    Index("log_by_change", "project", "change_id"),
    Index("log_by_record", "project", "record_id", "position"),
)

records = Table(
    "records",
    metadata,
    project_column(primary_key=True),
    Column("id", Text, primary_key=True),
    Column("type", Text, nullable=False),
    Column("position", BigInteger, nullable=False),
    Column("state", Text, nullable=False),  # the JSON that phones pull
    Column("deleted", Boolean, nullable=False),
    Column("conflicted", Boolean, nullable=False),
    Column("parent", Text),
    Column("day", Text),  # the survey date; a line has its parent's
    Column("touched_on", Text),  # when a person last changed it, as opposed to an import
    Index("records_by_position", "project", "position", unique=True),
    Index("records_by_day", "project", "type", "day"),
    Index(
        "records_by_parent",
        "project",
        "parent",
        sqlite_where=text("parent IS NOT NULL"),
        postgresql_where=text("parent IS NOT NULL"),
    ),
    Index(
        "records_in_conflict",
        "project",
        sqlite_where=text("conflicted = 1"),
        postgresql_where=text("conflicted"),
    ),
)

# Each change that was ever held, by the log position where that happened.
held = Table(
    "held",
    metadata,
    project_column(primary_key=True),
    Column("position", BigInteger, primary_key=True),
    Column("reason", Text, nullable=False),
    Column("waiting_record", Text),
    Column("waiting_parent", Text),
    Column("closed", BigInteger),  # the log position where it was applied or dismissed
    Index("held_by_closing", "project", "closed"),
)

users = Table(
    "users",
    metadata,
    Column("id", Text, primary_key=True),
    Column("login", Text, nullable=False, unique=True),
    Column("name", Text, nullable=False),
    Column("password_hash", Text),
    Column("admin", Boolean, nullable=False),
    Column("disabled", Boolean, nullable=False),
)

members = Table(
    "members",
    metadata,
    project_column(primary_key=True),
    Column("user_id", Text, ForeignKey("users.id"), primary_key=True),
    Column("role", Text, nullable=False),
    CheckConstraint("role IN ('crew', 'viewer', 'supervisor', 'admin')", name="role"),
)

# A signed-in browser, or a link that sets a password.
tickets = Table(
    "tickets",
    metadata,
    Column("secret_hash", Text, primary_key=True),
    Column("purpose", Text, nullable=False),
    Column("user_id", Text, ForeignKey("users.id"), nullable=False),
    Column("expires_at", Moment, nullable=False),
)

invitations = Table(
    "invitations",
    metadata,
    Column("code_hash", Text, primary_key=True),
    project_column(),
    Column("person", Text, nullable=False),
    Column("expires_at", Moment, nullable=False),
)

devices = Table(
    "devices",
    metadata,
    Column("id", Text, primary_key=True),
    project_column(),
    Column("person", Text, nullable=False),
    Column("label", Text),
    Column("token_hash", Text, nullable=False, unique=True),
    Column("enrolled_at", Moment, nullable=False),
    Column("last_contact", Moment),
    Column("clock_error_s", Float),
    Column("revoked_at", Moment),
)

attempts = Table(
    "attempts",
    metadata,
    Column("subject", Text, primary_key=True),
    Column("since", Moment, nullable=False),
    Column("tries", Integer, nullable=False),
)

imports = Table(
    "imports",
    metadata,
    project_column(primary_key=True),
    Column("number", Integer, primary_key=True, autoincrement=False),
    Column("status", Text, nullable=False),
    Column("author", Text, nullable=False),
    Column("title", Text, nullable=False),
    Column("choices", Text, nullable=False),
    Column("report", Text, nullable=False),
    Column("progress", Float, nullable=False),
    Column("updated_at", Moment, nullable=False),
    # It wrote the log positions in (after, through], and its undoing those in the second pair.
    Column("after", BigInteger),
    Column("through", BigInteger),
    Column("undone_after", BigInteger),
    Column("undone_through", BigInteger),
    CheckConstraint("status IN ('checking', 'checked', 'saving', 'done', 'undone')", name="status"),
)

# The files of an import that is being made in the console.
uploads = Table(
    "uploads",
    metadata,
    project_column(primary_key=True),
    Column("import_number", Integer, primary_key=True, autoincrement=False),
    Column("name", Text, primary_key=True),
    Column("content", LargeBinary, nullable=False),
)

matchings = Table(
    "matchings",
    metadata,
    project_column(primary_key=True),
    Column("name", Text, primary_key=True),
    Column("matching", Text, nullable=False),
)

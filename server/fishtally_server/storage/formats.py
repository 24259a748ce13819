"""The formats that a database can be in, and the migrations from each to the next."""

import os
import sqlite3
from contextlib import closing
from pathlib import Path, PurePath
from urllib.parse import quote

from alembic import command
from alembic.config import Config as AlembicConfig
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection

from fishtally_server.errors import UnusableDatabase

MIGRATIONS = Path(__file__).parent / "migrations"


def known() -> list[str]:
    """The newest first."""
    return [script.revision for script in ScriptDirectory(str(MIGRATIONS)).walk_revisions()]


def of_connection(connection: Connection) -> str | None:
    """None for a database with none of Fishtally's tables."""
    return MigrationContext.configure(connection).get_current_revision()


def uri_of(file: PurePath) -> str:
    """SQLite takes no host in a URI, so a Windows network drive's server goes in the path."""
    path = file.as_posix()
    return f"file://{'' if path.startswith('/') else '/'}{quote(os.fsencode(path), safe='/:')}"


def read_only(file: Path) -> closing[sqlite3.Connection]:
    """An ordinary connection may write even if it only reads, by folding in the WAL at its end."""
    return closing(sqlite3.connect(f"{uri_of(file.resolve())}?mode=ro", uri=True))


def of_file(file: Path) -> str | None:
    if not file.exists():
        return None
    try:
        with read_only(file) as reader:
            if not reader.execute("PRAGMA table_info(alembic_version)").fetchall():
                return None
            return str(reader.execute("SELECT max(version_num) FROM alembic_version").fetchone()[0])
    except sqlite3.Error as error:
        raise UnusableDatabase(f"Cannot read {file}: {error}.") from error


def refuse_newer(found: str | None, place: object) -> None:
    if found and found not in (formats := known()):
        raise UnusableDatabase(
            f"{place} was written by a newer Fishtally (its format is {found}, and this program "
            f"knows up to {formats[0]}). It has not been touched. Update Fishtally."
        )


def migrate(connection: Connection, target: str = "head") -> None:
    alembic = AlembicConfig(attributes={"connection": connection})
    alembic.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    command.upgrade(alembic, target)

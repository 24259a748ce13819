"""Opens an installation's database, bringing its tables up to date first."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

from alembic import command
from alembic.config import Config as AlembicConfig
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, exc, text

from fishtally_server.config import Config
from fishtally_server.errors import UnusableDatabase
from fishtally_server.storage.database import Database, postgres_url, sqlite_url

MIGRATIONS = Path(__file__).parent / "migrations"
_MIGRATION_LOCK = 0xF157


def revision(connection: Connection) -> str | None:
    return MigrationContext.configure(connection).get_current_revision()


def migrate(connection: Connection, target: str = "head") -> None:
    if connection.dialect.name == "postgresql":
        # Several server processes may start at once.
        connection.execute(text(f"SELECT pg_advisory_xact_lock({_MIGRATION_LOCK})"))
    alembic = AlembicConfig(attributes={"connection": connection})
    alembic.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    command.upgrade(alembic, target)


async def _bring_up_to_date(database: Database) -> None:
    try:
        async with database.reading() as connection:
            found = await connection.run_sync(revision)
    except (exc.DBAPIError, OSError) as error:
        cause = getattr(error, "orig", error)
        raise UnusableDatabase(f"Cannot open the database {database}: {cause}") from error
    known = [script.revision for script in ScriptDirectory(str(MIGRATIONS)).walk_revisions()]
    if found and found not in known:
        raise UnusableDatabase(
            f"{database} was written by a newer Fishtally (its format is {found}, and this program "
            f"knows up to {known[0]}). It has not been touched. Update Fishtally."
        )
    if found != known[0]:
        async with database.writing() as connection:
            await connection.run_sync(migrate)


@asynccontextmanager
async def open_database(config: Config) -> AsyncIterator[Database]:
    if config.database_url:
        database = Database(postgres_url(config.database_url))
    else:
        config.data.mkdir(mode=0o700, parents=True, exist_ok=True)
        database = Database(sqlite_url(config.sqlite_file))
    try:
        await _bring_up_to_date(database)
        yield database
    finally:
        await database.close()

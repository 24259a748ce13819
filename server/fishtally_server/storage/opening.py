"""Opens an installation's database, bringing its tables up to date first."""

import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from sqlalchemy import exc

from fishtally_server.config import Config
from fishtally_server.errors import UnusableDatabase
from fishtally_server.storage import backups, formats
from fishtally_server.storage.database import Database, lock_installation, postgres_url, sqlite_url

logger = logging.getLogger(__name__)


def database_of(config: Config) -> Database:
    """The database as it is, whatever its format."""
    if config.database_url:
        return Database(postgres_url(config.database_url))
    make_private_file(config)
    return Database(sqlite_url(config.sqlite_file))


def make_private_file(config: Config) -> None:
    """It will hold password hashes, and SQLite would let every user of the machine read it."""
    config.data.mkdir(mode=0o700, parents=True, exist_ok=True)
    if not config.sqlite_file.exists():
        config.sqlite_file.touch(mode=0o600)


@asynccontextmanager
async def open_database(config: Config) -> AsyncIterator[Database]:
    async with database_of(config) as database:
        found = await backups.format_of(database)
        formats.refuse_newer(found, database)
        if found != formats.known()[0]:
            await _upgrade(database, config)
        yield database


async def _upgrade(database: Database, config: Config) -> None:
    async with database.writing() as connection:
        # Several server processes may start at once, and another may have done it by now.
        await lock_installation(connection)
        found = await connection.run_sync(formats.of_connection)
        if found == formats.known()[0]:
            return
        if found:
            copy = backups.new_name(config.backups, "before-upgrade")
            await backups.back_up(database, copy)
            logger.warning("Upgrading the database. It was first backed up to %s", copy)
        try:
            await connection.run_sync(formats.migrate)
        except exc.DBAPIError as error:
            raise UnusableDatabase(
                f"Cannot make Fishtally's tables in {database}: {error.orig}. It is as it was."
            ) from error

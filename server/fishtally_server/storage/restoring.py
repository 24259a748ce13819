"""Putting a backup in place of the data, in one step that a running server survives."""

import asyncio
import sqlite3
import tempfile
import time
from contextlib import closing
from pathlib import Path

from sqlalchemy import or_, select, text

from fishtally_server.config import Config
from fishtally_server.errors import AlreadyExists, BadRequest, CannotStore, NotFound
from fishtally_server.storage import backups, formats, schema
from fishtally_server.storage.database import WAIT_SECONDS, Database
from fishtally_server.storage.opening import database_of, make_private_file, open_database

DAMAGED = "damaged"
"""Starts the name of a database that was moved aside, since it could not even be copied."""


async def restore(config: Config, backup: Path) -> Path | None:
    """Gives the copy of what it replaced, if there was anything."""
    if not backup.is_file():
        raise NotFound(f"There is no file {backup}.")
    if not (found := formats.of_file(backup)):
        raise BadRequest(f"{backup} is not a Fishtally backup.")
    formats.refuse_newer(found, backup)
    backups.refuse_damaged(backup, backup)

    config.data.mkdir(mode=0o700, parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".restoring-", dir=config.data) as folder:
        staged = Config(Path(folder))
        try:
            await asyncio.to_thread(backups.copy_file, backup, staged.sqlite_file)
            async with database_of(staged) as source:
                async with source.writing() as connection:
                    await connection.run_sync(formats.migrate)
                if config.database_url:
                    return await _replace_rows(config, source)
            return await asyncio.to_thread(_replace_file, config, staged.sqlite_file)
        except sqlite3.Error as error:
            raise CannotStore(f"Nothing was restored: {error}.") from error


def _replace_file(config: Config, source: Path) -> Path | None:
    live, kept = config.sqlite_file, None
    if live.exists() and not _readable(live):
        kept = backups.new_name(config.backups, DAMAGED)
        kept.parent.mkdir(mode=0o700, exist_ok=True)
        for suffix in ("-shm", "-wal", ""):
            if (part := Path(f"{live}{suffix}")).exists():
                part.rename(f"{kept}{suffix}")
    to_keep = live.exists()
    make_private_file(config)
    deadline = time.monotonic() + WAIT_SECONDS

    def after_each_step(status: int, _left: int, _pages: int) -> None:
        # From its first step the restore has the write lock, so the copy misses nothing.
        nonlocal kept
        if status == sqlite3.SQLITE_BUSY and time.monotonic() > deadline:
            raise CannotStore("Nothing was restored: the database is busy. Try again.")
        if status == sqlite3.SQLITE_OK and to_keep and not kept:
            kept = backups.new_name(config.backups, "before-restore")
            with backups.whole_or_absent(kept) as partial:
                backups.copy_file(live, partial)

    with formats.read_only(source) as reader, closing(sqlite3.connect(live)) as writer:
        writer.execute("PRAGMA journal_mode=WAL")
        reader.backup(writer, pages=8, progress=after_each_step)
    return kept


def _readable(file: Path) -> bool:
    try:
        with formats.read_only(file) as reader:
            reader.execute("SELECT count(*) FROM sqlite_master")
    except sqlite3.OperationalError:
        raise  # busy or forbidden, which is not damage
    except sqlite3.DatabaseError:
        return False
    return True


async def _replace_rows(config: Config, source: Database, *, keep: bool = True) -> Path | None:
    tables, kept = schema.metadata.sorted_tables, None
    async with open_database(config) as database, database.writing() as target:
        # Readers carry on. `projects` comes first, as it does for every writer of a log.
        for table in sorted(tables, key=lambda each: each is not schema.projects):
            await target.execute(text(f'LOCK TABLE "{table.name}" IN EXCLUSIVE MODE'))
        in_use = [select(t).exists() for t in (schema.projects, schema.users)]
        if await target.scalar(select(or_(*in_use))):
            if not keep:
                raise AlreadyExists(f"{database} holds Fishtally data already. Use an empty one.")
            kept = backups.new_name(config.backups, "before-restore")
            await backups.back_up(database, kept)
        for table in reversed(tables):
            await target.execute(table.delete())
        async with source.reading() as connection:
            await backups.copy_rows(connection, target)
        for table in tables:
            await target.execute(text(f'ANALYZE "{table.name}"'))
    return kept


async def move_to_postgres(config: Config, url: str) -> None:
    """The log's marks move too, so phones carry on from where they were."""
    async with open_database(config) as source:
        await _replace_rows(Config(config.data, url), source, keep=False)

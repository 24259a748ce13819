"""A backup is a whole installation in one SQLite file, whichever database it came from."""

import asyncio
import os
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from itertools import count
from pathlib import Path

from sqlalchemy import MetaData, Table
from sqlalchemy.ext.asyncio import AsyncConnection

from fishtally_server import clock
from fishtally_server.errors import AlreadyExists, CannotStore, NotFound, UnusableDatabase
from fishtally_server.storage import formats
from fishtally_server.storage.database import Database, sqlite_url

_ROWS_AT_ONCE = 2_000


def new_name(folder: Path, occasion: str) -> Path:
    stem = f"{occasion}-{clock.now():%Y-%m-%d-%H%M%SZ}"
    names = (folder / f"{stem}{f'-{n}' if n > 1 else ''}.sqlite3" for n in count(1))
    return next(name for name in names if not name.exists())


async def format_of(database: Database) -> str | None:
    if database.is_sqlite:
        return formats.of_file(database.file)
    async with database.reading() as connection:
        return await connection.run_sync(formats.of_connection)


async def back_up(database: Database, file: Path) -> None:
    """Copies one moment of the database, and holds up no writer."""
    if not (found := await format_of(database)):
        raise NotFound(f"{database} holds no Fishtally data.")
    with whole_or_absent(file) as partial:
        if database.is_sqlite:
            await asyncio.to_thread(copy_file, database.file, partial)
        else:
            formats.refuse_newer(found, database)
            async with Database(sqlite_url(partial)) as copy, copy.writing() as target:
                await target.run_sync(formats.migrate, found)
                async with database.reading() as source:
                    await copy_rows(source, target)
            with closing(sqlite3.connect(partial)) as finished:
                finished.execute("PRAGMA journal_mode=DELETE")
        await asyncio.to_thread(refuse_damaged, partial, database)


@contextmanager
def whole_or_absent(file: Path) -> Iterator[Path]:
    """Gives a path to write, which becomes `file` only once it is complete and on disk."""
    if file.exists():
        raise AlreadyExists(f"{file} exists already, and a backup never replaces a file.")
    file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".unfinished-", dir=file.parent) as folder:
        partial = Path(folder) / file.name
        partial.touch(mode=0o600)  # it will hold password hashes
        try:
            yield partial
        except sqlite3.OperationalError as error:
            raise CannotStore(f"Cannot write {file}: {error}.") from error
        partial.rename(file)
    with suppress(OSError):  # Windows and some network drives cannot flush a folder
        descriptor = os.open(file.parent, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def copy_file(source: Path, target: Path) -> None:
    """Unlike a plain copy, this includes what is still in the WAL, and leaves a single file."""
    with formats.read_only(source) as reader, closing(sqlite3.connect(target)) as writer:
        reader.backup(writer)
        writer.execute("PRAGMA journal_mode=DELETE")


def refuse_damaged(file: Path, name: object) -> None:
    try:
        with formats.read_only(file) as reader:
            [verdict] = reader.execute("PRAGMA quick_check(1)").fetchone()
    except sqlite3.DatabaseError as error:
        verdict = str(error)
    if verdict != "ok":
        raise UnusableDatabase(f"{name} is damaged: {verdict.splitlines()[-1]}.")


async def tables_of(connection: AsyncConnection) -> list[Table]:
    """As they are there, since it may be in an older format. Each follows those it refers to."""
    found = MetaData()
    await connection.run_sync(found.reflect)
    return [table for table in found.sorted_tables if table.name != "alembic_version"]


async def copy_rows(source: AsyncConnection, target: AsyncConnection) -> None:
    """Both are in one format. Other programs' tables in a PostgreSQL database are left alone."""
    for table in await tables_of(source if source.dialect.name == "sqlite" else target):
        async with source.stream(table.select()) as rows:
            async for some in rows.mappings().partitions(_ROWS_AT_ONCE):
                await target.execute(table.insert(), [dict(row) for row in some])

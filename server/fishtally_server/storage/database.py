"""Connections to SQLite or PostgreSQL, set up so that a committed write is never lost."""

import asyncio
import logging
import sqlite3
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Any, Self

from sqlalchemy import URL, Connection, event, exc, func, make_url, select
from sqlalchemy.ext.asyncio import AsyncConnection, AsyncEngine, create_async_engine

from fishtally_server.errors import CannotStore, UnusableDatabase

logger = logging.getLogger(__name__)

WAIT_SECONDS = 90
"""How long a write waits for its turn, as behind a large import."""

_WRITER_PRAGMAS = [
    "journal_mode=WAL",
    "synchronous=FULL",
    "fullfsync=ON",  # on macOS a plain fsync stops at the drive's cache
    "foreign_keys=ON",
    "cache_size=-65536",
    "journal_size_limit=67108864",
]
_INSTALLATION_LOCK = 0xF157


def sqlite_url(file: Path) -> URL:
    return URL.create("sqlite+aiosqlite", database=str(file))


def postgres_url(text: str) -> URL:
    if not text.startswith(("postgresql://", "postgres://", "postgresql+asyncpg://")):
        raise UnusableDatabase("The database URL must start with postgresql://")
    try:
        url = make_url(text).set(drivername="postgresql+asyncpg")
    except (exc.ArgumentError, ValueError):
        raise UnusableDatabase(
            "The database URL must look like postgresql://user:password@host:5432/name"
        ) from None
    # Hosts hand out URLs in libpq's spelling, which asyncpg lacks.
    options = {"ssl" if name == "sslmode" else name: value for name, value in url.query.items()}
    if unknown := options.keys() - {"ssl", "host", "port"}:
        raise UnusableDatabase(
            f"The database URL can set sslmode, host and port, but not {min(unknown)}."
        )
    return url.set(query=options)


def _sqlite_engine(url: URL, *, writer: bool) -> AsyncEngine:
    engine = create_async_engine(
        url,
        pool_size=1 if writer else 4,
        max_overflow=0 if writer else 8,
        pool_timeout=WAIT_SECONDS,
        hide_parameters=True,
        connect_args={"timeout": WAIT_SECONDS, "isolation_level": None},
    )

    @event.listens_for(engine.sync_engine, "connect")
    def prepare(connection: Any, _record: object) -> None:
        cursor = connection.cursor()
        for pragma in _WRITER_PRAGMAS if writer else ["query_only=ON"]:
            cursor.execute(f"PRAGMA {pragma}")
        cursor.close()

    @event.listens_for(engine.sync_engine, "begin")
    def begin(connection: Connection) -> None:
        # A writer that took its lock only at its first write could act on a stale read.
        sql = "BEGIN IMMEDIATE" if writer else "BEGIN"
        connection.connection.run_async(lambda driver: driver.execute_fetchall(sql))

    return engine


def _postgres_engine(url: URL, *, writer: bool) -> AsyncEngine:
    try:
        return create_async_engine(
            url,
            pool_size=5,
            max_overflow=0,
            pool_timeout=WAIT_SECONDS,
            pool_pre_ping=True,
            hide_parameters=True,
            isolation_level="READ COMMITTED" if writer else "REPEATABLE READ",
            connect_args={"server_settings": {"synchronous_commit": "on"}},
        )
    except ModuleNotFoundError:
        raise UnusableDatabase(
            "PostgreSQL needs the postgres extra: install Fishtally with [postgres]."
        ) from None


async def lock_installation(connection: AsyncConnection) -> None:
    """Makes writers that belong to no one project take turns. SQLite has one writer as it is."""
    if connection.dialect.name != "sqlite":
        await connection.execute(select(func.pg_advisory_xact_lock(_INSTALLATION_LOCK)))


class Database:
    def __init__(self, url: URL) -> None:
        self.url = url
        self.is_sqlite = url.get_backend_name() == "sqlite"
        engine = _sqlite_engine if self.is_sqlite else _postgres_engine
        self._writer = engine(url, writer=True)
        self._reader = engine(url, writer=False)

    def __str__(self) -> str:
        if self.is_sqlite:
            return str(self.url.database)
        return self.url.set(drivername="postgresql").render_as_string(hide_password=True)

    @property
    def file(self) -> Path:
        """Of a SQLite database."""
        return Path(str(self))

    @asynccontextmanager
    async def reading(self) -> AsyncIterator[AsyncConnection]:
        """Every query in the block sees the same moment."""
        async with self._connection(self._reader) as connection:
            await connection.begin()
            yield connection

    @asynccontextmanager
    async def writing(self) -> AsyncIterator[AsyncConnection]:
        """All of the block's writes are on disk when it ends, or none are. Never nest two."""
        try:
            async with self._connection(self._writer) as connection, connection.begin():
                yield connection
        except (exc.IntegrityError, exc.ProgrammingError):
            raise
        except (exc.DBAPIError, sqlite3.OperationalError, ConnectionError) as error:
            cause = getattr(error, "orig", error)
            logger.error("A write to %s failed: %s", self, cause)
            raise CannotStore(f"The server could not store this ({cause}). Try again.") from error

    @asynccontextmanager
    async def _connection(self, engine: AsyncEngine) -> AsyncIterator[AsyncConnection]:
        try:
            connection = await engine.connect()
        except Exception as error:  # each driver has classes of its own for this
            cause = getattr(error, "orig", error)
            raise UnusableDatabase(f"Cannot open the database ({cause}).") from error
        try:
            yield connection
        finally:
            await asyncio.shield(connection.close())

    async def close(self) -> None:
        await self._reader.dispose()
        await self._writer.dispose()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

"""The options that say which installation a command works on."""

from __future__ import annotations

import functools
from collections.abc import Callable, Coroutine
from pathlib import Path
from typing import TYPE_CHECKING, Any, Concatenate

import click

from fishtally_server.config import Config
from fishtally_server.errors import NotFound

if TYPE_CHECKING:
    from fishtally_server.storage.database import Database

FOLDER = click.Path(file_okay=False, path_type=Path)

project_option = click.option(
    "--project", required=True, metavar="NAME", help="The project's name."
)


def with_config(command: Callable[Concatenate[Config, ...], None]) -> Callable[..., None]:
    """Adds --data and --database, and passes the Config first."""

    @click.option(
        "--data",
        type=FOLDER,
        default="fishtally-data",
        envvar="FISHTALLY_DATA",
        show_default=True,
        show_envvar=True,
        help="The installation's folder.",
    )
    @click.option(
        "--database",
        metavar="URL",
        envvar="FISHTALLY_DATABASE_URL",
        show_envvar=True,
        help="PostgreSQL, in place of the SQLite file in that folder.",
    )
    @functools.wraps(command)
    def run(data: Path, database: str | None, **options: Any) -> None:
        command(Config(data, database), **options)

    return run


def require_data(config: Config) -> None:
    if not (config.database_url or config.sqlite_file.exists()):
        raise NotFound(f"{config.data} holds no Fishtally data. Is --data right?")


def with_database(
    *, create: bool = False
) -> Callable[
    [Callable[Concatenate[Database, ...], Coroutine[Any, Any, None]]], Callable[..., None]
]:
    """Runs an async command, and passes it the open Database first."""

    def decorate(
        command: Callable[Concatenate[Database, ...], Coroutine[Any, Any, None]],
    ) -> Callable[..., None]:
        @with_config
        @functools.wraps(command)
        def run(config: Config, /, **options: Any) -> None:
            import asyncio

            from fishtally_server.storage.opening import open_database

            if not create:
                require_data(config)

            async def opened() -> None:
                async with open_database(config) as database:
                    await command(database, **options)

            asyncio.run(opened())

        return run

    return decorate

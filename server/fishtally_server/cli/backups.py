"""Commands that copy, restore, move and check an installation's data."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from fishtally_server.cli.installation import require_data, with_config, with_database
from fishtally_server.config import Config

if TYPE_CHECKING:
    from fishtally_server.storage.database import Database

AFTER_A_RESTORE = """\
Phones will send their work again by themselves when they next sync.
Console work and revocations made after the backup are on no phone, so do them again: edits,
settled conflicts, imports, settings, accounts and passwords. A phone revoked since the backup can
sync again until you revoke it again, and one enrolled since needs a new code."""


@click.command()
@click.argument("place", metavar="[FILE]", type=click.Path(path_type=Path), required=False)
@with_config
def backup(config: Config, /, place: Path | None) -> None:
    """Copy everything to one file. The server can keep running.

    Given a folder, or a name with no extension, it makes a file there that is named for the time.
    The default folder is backups, inside --data.
    """
    import asyncio

    from fishtally_server.storage import backups
    from fishtally_server.storage.opening import database_of

    require_data(config)
    if place and place.suffix and not place.is_dir():
        file = place
    else:
        file = backups.new_name(place or config.backups, "fishtally")

    async def copy() -> None:
        async with database_of(config) as database:
            await backups.back_up(database, file)

    asyncio.run(copy())
    click.echo(f"Backed up to {file} ({file.stat().st_size / 1e6:,.1f} MB)")


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@with_config
def restore(config: Config, /, file: Path) -> None:
    """Go back to a backup, keeping a copy of what it replaces. The server can keep running."""
    import asyncio

    from fishtally_server.storage import restoring

    kept = asyncio.run(restoring.restore(config, file))
    click.echo(f"Restored {file}")
    if kept:
        click.echo(f"What it replaced is kept in {kept}")
    if kept and kept.name.startswith(restoring.DAMAGED):
        click.echo("That database was damaged. If the server is running, restart it now.")
    click.echo(AFTER_A_RESTORE)


@click.command()
@click.argument("url")
@with_config
def move_to_postgres(config: Config, /, url: str) -> None:
    """Copy a SQLite installation into the empty PostgreSQL database at URL.

    Stop the server first. The SQLite file is left as it is.
    """
    import asyncio

    from fishtally_server.storage import restoring

    sqlite = Config(config.data)
    require_data(sqlite)
    asyncio.run(restoring.move_to_postgres(sqlite, url))
    click.echo(
        "Moved. Set FISHTALLY_DATABASE_URL to that URL, for the server and for every command.\n"
        f"Phones carry on as they are. {sqlite.sqlite_file} is no longer needed."
    )


@click.command()
@click.option("--rebuild", is_flag=True, help="Make any wrong records again from the log.")
@with_database()
async def check(database: Database, /, rebuild: bool) -> None:
    """Check that each project's log is whole, and gives its current records."""
    from fishtally_server.storage import backups, rebuilding
    from fishtally_server.storage.projects import list_projects

    if database.is_sqlite:
        backups.refuse_damaged(database.file, database)
    async with database.reading() as connection:
        projects = await list_projects(connection)
    faults = []
    for project in projects:
        async with database.reading() as connection:
            found = await rebuilding.check(connection, project)
        click.echo(f"{project.name}: log entries {found.entries:,}, records {found.records:,}")
        some = f"{len(found.wrong):,}, such as {found.wrong[0]}" if found.wrong else ""
        if found.lost_entries:
            faults.append(
                f"{project.name}: entries missing from the log: {found.lost_entries:,}. "
                "Restore a backup."
            )
        elif found.wrong and rebuild:
            async with database.writing() as connection:
                await rebuilding.rebuild(connection, project)
            click.echo(f"  Records rebuilt from the log: {some}")
        elif found.wrong:
            faults.append(
                f"{project.name}: records that differ from the log: {some}. "
                "Run this again with --rebuild."
            )
    if faults:
        raise click.ClickException("\n".join(faults))
    click.echo("Every record is as the log says.")


COMMANDS = [backup, restore, move_to_postgres, check]

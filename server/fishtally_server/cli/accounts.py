"""Commands that let people and phones in."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING

import click

from fishtally_server.cli.installation import project_option, with_database

if TYPE_CHECKING:
    from fishtally_server.storage.database import Database


@click.command()
@project_option
@click.option("--name", required=True, metavar="PERSON", help="Whose phone it is.")
@click.option("--json", "as_json", is_flag=True, help='Print {"code": ...}.')
@with_database()
async def invite(database: Database, /, project: str, name: str, as_json: bool) -> None:
    """Make a one-time code that enrols a phone."""
    from fishtally_server.accounts import devices
    from fishtally_server.storage.projects import require_project

    async with database.writing() as connection:
        code = await devices.invite(connection, await require_project(connection, project), name)
    days = devices.CODE_LIFETIME.days
    words = f"{code}\nType it into the phone app, at /app/. It works once, for {days} days."
    click.echo(json.dumps({"code": code}) if as_json else words)


@click.command()
@click.argument("login")
@click.option("--name", default="", help="The full name, for a new admin.")
@click.option(
    "--password",
    prompt=True,
    hide_input=True,
    confirmation_prompt=True,
    envvar="FISHTALLY_PASSWORD",
    show_envvar=True,
    help="Asked for when not given.",
)
@with_database(create=True)
async def admin(database: Database, /, login: str, name: str, password: str) -> None:
    """Make LOGIN an admin of the installation, or give them a new password."""
    from fishtally_server.accounts.signing_in import make_admin

    user = await make_admin(database, login, name, password)
    click.echo(f'{user.name} can now sign in as "{user.login}".')


COMMANDS = [invite, admin]

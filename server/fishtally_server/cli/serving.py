"""The commands that run the server."""

from dataclasses import replace
from pathlib import Path

import click

from fishtally_server.cli.installation import FOLDER, with_config
from fishtally_server.config import Config

host_option = click.option(
    "--host", default="127.0.0.1", envvar="FISHTALLY_HOST", show_default=True, show_envvar=True
)
port_option = click.option(
    "--port",
    type=click.IntRange(1, 65535),
    default=8000,
    envvar="FISHTALLY_PORT",
    show_default=True,
    show_envvar=True,
)


def _run(config: Config, host: str, port: int) -> None:
    import uvicorn

    from fishtally_server.app import create_app

    uvicorn.run(create_app(config), host=host, port=port, access_log=False, log_level="warning")


async def _has_users(config: Config) -> bool:
    from fishtally_server.accounts.users import list_users
    from fishtally_server.storage.opening import open_database

    async with open_database(config) as database, database.reading() as connection:
        return bool(await list_users(connection))


@click.command()
@host_option
@port_option
@click.option(
    "--syncs-per-minute",
    type=click.IntRange(1),
    default=Config.syncs_per_minute,
    envvar="FISHTALLY_SYNCS_PER_MINUTE",
    show_default=True,
    show_envvar=True,
    help="The most requests that one phone may make.",
)
@with_config
def serve(config: Config, /, host: str, port: int, syncs_per_minute: int) -> None:
    """Run the console, the phone app and sync."""
    import asyncio

    if not asyncio.run(_has_users(config)):
        click.echo("Nobody can sign in yet. Make the first admin with:")
        click.echo(f'  fishtally admin YOUR-NAME --data "{config.data}"')
    click.echo(f"Serving at http://{host}:{port}")
    _run(replace(config, syncs_per_minute=syncs_per_minute), host, port)


@click.command()
@click.option("--data", type=FOLDER, default="fishtally-demo", show_default=True)
@host_option
@port_option
def demo(data: Path, host: str, port: int) -> None:
    """Serve simulated sample projects."""
    import asyncio

    from fishtally_server.demo import CLERK, LOGIN, prepare_demo

    click.echo("Simulating the sample projects...")
    password, codes = asyncio.run(prepare_demo(Config(data)))
    address = f"http://{host}:{port}"
    click.echo(f"\nConsole:    {address}\n  Sign in as {LOGIN} with the password {password}")
    click.echo(f"Phone app:  {address}/app/\n  Enrol as {CLERK} with one of these codes:")
    for name, code in codes.items():
        click.echo(f"  {code}  {name}")
    click.echo("\nAll of the data is simulated. Press Ctrl+C to stop.")
    _run(Config(data), host, port)


COMMANDS = [serve, demo]

"""The commands that run the server."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from fishtally_server.cli.installation import FOLDER, with_config
from fishtally_server.config import Config

if TYPE_CHECKING:
    from fishtally_server.hosting.process import Listener


def _setting(name: str, **details: Any) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """An option that an environment variable can also give: --log-level is FISHTALLY_LOG_LEVEL."""
    variable = f"FISHTALLY_{name.removeprefix('--').replace('-', '_').upper()}"
    return click.option(name, envvar=variable, show_envvar=True, show_default=True, **details)


def _origin(_context: click.Context, _option: click.Parameter, url: str | None) -> str | None:
    if url and not re.fullmatch(r"https?://[\w.:\[\]-]+/?", url):
        raise click.BadParameter("must be like https://fish.example.org, with no path")
    return url.rstrip("/") if url else None


host_option = _setting("--host", help="The address to listen on.  [default: 127.0.0.1]")
port_option = _setting("--port", type=click.IntRange(1, 65534), default=8000)
local_https_option = _setting(
    "--local-https",
    is_flag=True,
    help="Serve HTTPS to phones on this network, with no internet. Also takes the next port.",
)
name_option = _setting(
    "--name",
    multiple=True,
    help="With --local-https: an address that phones use, where the one found is wrong.",
)


def _place(
    config: Config,
    host: str | None,
    port: int,
    local_https: bool,
    name: tuple[str, ...],
    **rest: Any,
) -> tuple[Config, Listener]:
    """Settles where the server listens and the address that people use."""
    from fishtally_server.hosting.process import Listener, require_free

    listener = Listener(host or ("0.0.0.0" if local_https else "127.0.0.1"), port, **rest)
    require_free(listener.host, port)
    if not local_https:
        return config, listener

    from fishtally_server.hosting import camp

    require_free(listener.host, port + 1)
    pitched = camp.pitch(config, listener, name, camp.own_addresses())
    camp.serve_trust_page(pitched)
    who = "This is a new certificate, so every phone" if pitched.is_new else "A new phone"
    click.echo(f"{who} must first visit {pitched.config.trust_url}")
    click.echo(f"  SHA-256 fingerprint: {pitched.authority.fingerprint}")
    return pitched.config, pitched.listener


async def _has_users(config: Config) -> bool:
    from fishtally_server.accounts.users import list_users
    from fishtally_server.storage.opening import open_database

    async with open_database(config) as database, database.reading() as connection:
        return bool(await list_users(connection))


@click.command()
@host_option
@port_option
@_setting("--public-url", callback=_origin, help="The address in links and QR codes.")
@_setting(
    "--trusted-proxies",
    default="127.0.0.1",
    help="Addresses or networks whose X-Forwarded headers are believed.",
)
@local_https_option
@name_option
@_setting("--workers", type=click.IntRange(1, 64), default=1, help="Processes, on PostgreSQL.")
@_setting(
    "--syncs-per-minute",
    type=click.IntRange(1),
    default=Config.syncs_per_minute,
    help="The most requests that one phone may make.",
)
@_setting("--log-level", type=click.Choice(["debug", "info", "warning"], False), default="info")
@with_config
def serve(config: Config, /, public_url: str | None, syncs_per_minute: int, **where: Any) -> None:
    """Run the console, the phone app and sync."""
    import asyncio

    from fishtally_server.hosting.process import run

    if where["workers"] > 1 and not config.database_url:
        raise click.UsageError("More than one worker needs PostgreSQL: give --database too.")
    config = replace(config, public_url=public_url, syncs_per_minute=syncs_per_minute)
    config, listener = _place(config, **where)
    if not asyncio.run(_has_users(config)):
        place = "--database URL" if config.database_url else f'--data "{config.data}"'
        click.echo("Nobody can sign in yet. Make the first admin with:")
        click.echo(f"  fishtally admin YOUR-NAME {place}")
    address = config.public_url or listener.url
    click.echo(f"Console:    {address}\nPhone app:  {address}/app/")
    run(config, listener)


@click.command()
@click.option("--data", type=FOLDER, default="fishtally-demo", show_default=True)
@host_option
@port_option
@local_https_option
@name_option
def demo(data: Path, **where: Any) -> None:
    """Serve simulated sample projects."""
    import asyncio

    from fishtally_server.demo import CLERK, LOGIN, prepare_demo
    from fishtally_server.hosting.process import run

    config, listener = _place(Config(data), log_level="warning", **where)
    click.echo("Simulating the sample projects...")
    password, codes = asyncio.run(prepare_demo(config))
    address = config.public_url or listener.url
    click.echo(f"\nConsole:    {address}\n  Sign in as {LOGIN} with the password {password}")
    click.echo(f'Phone app:  {address}/app/\n  Enrol as "{CLERK}" with these codes:')
    for name, code in codes.items():
        click.echo(f"  {code}  {name}")
    click.echo("\nAll of the data is simulated. Press Ctrl+C to stop.")
    run(config, listener)


COMMANDS = [serve, demo]

"""The `fishtally` command.

Modules here import what a command needs inside it, so that `--help` answers at once.
"""

import io
import sys
from importlib import import_module
from typing import Any

import click

from fishtally_server.cli import accounts, backups, reports, serving
from fishtally_server.errors import Refused
from fishtally_server.exchange import commands as files
from fishtally_server.kinds import KIND_NAMES


class _PlainErrors(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except Refused as refusal:
            raise click.ClickException(str(refusal)) from refusal
        except BrokenPipeError:
            raise
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            raise click.ClickException(f"{place}{error.strerror or error}") from error


@click.group(cls=_PlainErrors, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="fishtally", prog_name="fishtally")
def main() -> None:
    """Fisheries field surveys, from the randomized schedule to the signed-off number."""
    # On Windows, output sent to a file is in a code page that lacks many of the letters in names.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


@main.group()
def estimate() -> None:
    """Files in, results out: no server and no database."""


for _command in (
    *serving.COMMANDS,
    *accounts.COMMANDS,
    *backups.COMMANDS,
    *files.COMMANDS,
    *reports.COMMANDS,
):
    main.add_command(_command)

for _kind in KIND_NAMES:
    for _command in import_module(f"fishtally_server.{_kind}.commands").ESTIMATES:
        estimate.add_command(_command)

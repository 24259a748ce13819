"""The escapement index's `estimate` command."""

import click

ESTIMATES: list[click.Command] = []

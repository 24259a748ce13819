"""The weir's `estimate` commands."""

import click

ESTIMATES: list[click.Command] = []

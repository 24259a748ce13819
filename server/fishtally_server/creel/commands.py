"""The creel survey's `estimate` command."""

import click

ESTIMATES: list[click.Command] = []

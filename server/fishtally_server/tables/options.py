"""What settles an ambiguous file."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import click

DateOrder = Literal["month-first", "day-first"]
DecimalMark = Literal["point", "comma"]


@dataclass(frozen=True)
class Reading:
    date_order: DateOrder | None = None
    decimal: DecimalMark | None = None
    encoding: str | None = None
    sheet: str | None = None
    matching: Path | None = None


_OPTIONS = (
    click.option(
        "--date-order",
        type=click.Choice(["month-first", "day-first"]),
        help="How to read a date such as 03/04/2025, where the file does not show it.",
    ),
    click.option(
        "--decimal",
        type=click.Choice(["point", "comma"]),
        help="The decimal mark, where a number such as 1,234 could be read both ways.",
    ),
    click.option(
        "--encoding", metavar="NAME", help="The code page of files not in Unicode, such as cp1250."
    ),
    click.option("--sheet", metavar="NAME", help="The sheet to read, where several would fit."),
    click.option(
        "--matching",
        type=click.Path(exists=True, dir_okay=False, path_type=Path),
        help="A saved matching, for files in a layout of your own.",
    ),
)


def reading_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Adds the options of `Reading` to a command, which receives them as `reading`."""

    @functools.wraps(command)
    def with_reading(*arguments: Any, **options: Any) -> Any:
        reading = Reading(**{name: options.pop(name) for name in Reading.__dataclass_fields__})
        return command(*arguments, reading=reading, **options)

    for option in reversed(_OPTIONS):
        with_reading = option(with_reading)
    return with_reading

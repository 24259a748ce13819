"""`fishtally estimate recapture`, `ages` and `run`."""

import re
from pathlib import Path
from typing import Any

import click

from fishtally_server.tables import Reading, reading_options

_SHARE = click.FloatRange(0, 1, min_open=True, max_open=True)


def _numbers(pattern: str, example: str) -> Any:
    """An option's callback, which reads the whole numbers of text in this form."""

    def read(context: click.Context, option: click.Parameter, text: str | None) -> Any:
        if text is None:
            return None
        if not re.fullmatch(pattern, text.replace(" ", "")):
            raise click.BadParameter(f'"{text}" is not in the form {example}')
        return tuple(int(number) for number in re.findall(r"[0-9]+", text))

    return read


def _goal(context: click.Context, option: click.Parameter, text: str | None) -> Any:
    read = _numbers(r"[0-9]{1,12}([-–][0-9]{0,12})?", "8000-18000")
    ends = read(context, option, text and text.replace(",", ""))
    return ends and (*ends, None)[:2]


_groups = _numbers(r"[0-9]{1,3}(,[0-9]{1,3})*", "1,1,2")
goal_option = click.option(
    "--goal", metavar="8000-18000", callback=_goal, help="The escapement goal, or its lower end."
)
species_option = click.option("--species", help="Which to use, of a file that holds several.")
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option(
    "--pool-rows", metavar="1,1,2", callback=_groups, help="Each row's group. 0 drops the row."
)
@click.option("--pool-columns", metavar="1,2,2", callback=_groups, help="Each column's group.")
@click.option("--weir-count", type=click.IntRange(0, 10**12), help="The count to verify.")
@goal_option
@click.option("--level", type=_SHARE, default=0.95, show_default=True, help="Of the intervals.")
@click.option("--alpha", type=_SHARE, default=0.05, show_default=True, help="Of the tests.")
@click.option("--cv-objective", type=_SHARE, default=0.15, show_default=True)
@json_option
@reading_options
def recapture(file: Path, as_json: bool, reading: Reading, **options: Any) -> None:
    """A run's size, from a matrix of marks released and recovered."""
    from fishtally_server.weir import from_files

    from_files.recapture(file, reading, **options).show(as_json=as_json)


@click.command()
@click.argument("folder", type=click.Path(path_type=Path))
@species_option
@click.option("--smolt", is_flag=True, help="Estimate by age alone, without sex.")
@json_option
@reading_options
def ages(folder: Path, as_json: bool, reading: Reading, **options: Any) -> None:
    """Age, sex and length, from counts.csv and samples.csv."""
    from fishtally_server.weir import from_files

    from_files.ages(folder, reading, **options).show(as_json=as_json)


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--through", required=True, metavar="2019-07-20", help="The last day counted.")
@goal_option
@species_option
@click.option(
    "--timing",
    type=click.Path(path_type=Path),
    help="A table of date and needed, to use in place of earlier years.",
)
@click.option(
    "--decision-weeks",
    default="29-33",
    show_default=True,
    callback=_numbers(r"[0-9]{1,2}-[0-9]{1,2}", "29-33"),
    help="The statistical weeks in which to warn of a projection under the goal.",
)
@click.option(
    "--first-month",
    type=click.IntRange(1, 12),
    default=1,
    show_default=True,
    help="The month that a season starts in, for a run that spans New Year.",
)
@json_option
@reading_options
def run(file: Path, as_json: bool, reading: Reading, **options: Any) -> None:
    """A run's projected size, from daily counts over many years."""
    from fishtally_server.weir import from_files

    from_files.run(file, reading, **options).show(as_json=as_json)


ESTIMATES: list[click.Command] = [recapture, ages, run]

"""`fishtally estimate creel`."""

from pathlib import Path
from typing import Any

import click

from fishtally_server.tables import Reading, reading_options


@click.command()
@click.argument("folder", type=click.Path(path_type=Path))
@click.option(
    "--rate",
    type=click.Choice(["auto", "ratio-of-means"]),
    default="auto",
    show_default=True,
    help="ratio-of-means treats every trip as complete.",
)
@click.option(
    "--min-hours",
    type=click.FloatRange(0),
    default=0.5,
    show_default=True,
    help="Incomplete trips shorter than this are left out.",
)
@click.option(
    "--no-interviews",
    type=click.Choice(["borrow", "zero"]),
    default="borrow",
    show_default=True,
    help="The catch rate of a day with anglers but no usable interview.",
)
@click.option(
    "--interval",
    type=click.Choice(["log-t", "normal", "bootstrap"]),
    default="log-t",
    show_default=True,
)
@click.option(
    "--level",
    type=click.FloatRange(0, 1, min_open=True, max_open=True),
    default=0.90,
    show_default=True,
    help="The intervals' confidence level.",
)
@click.option("--seed", default="0", show_default=True, help="For the bootstrap.")
@click.option(
    "--hatchery-mark",
    "hatchery_marks",
    metavar="MARK",
    multiple=True,
    help="A mark that counts toward the hatchery-marked share. May be repeated.",
)
@click.option(
    "--single-count",
    is_flag=True,
    help="Use the older method, by effort_model.csv or a model built from the completed trips.",
)
@click.option("--json", "as_json", is_flag=True, help="Print every stratum and total as JSON.")
@reading_options
def creel(folder: Path, as_json: bool, reading: Reading, **options: Any) -> None:
    """Effort and catch, from calendar.csv, counts.csv, interviews.csv and catch.csv."""
    from fishtally_server.creel.from_files import estimate_folder

    estimated = estimate_folder(folder, reading, **options)
    if as_json:
        click.echo(estimated.as_json())
    else:
        from fishtally_server.documents.terminal import print_blocks

        print_blocks(estimated.blocks())


ESTIMATES: list[click.Command] = [creel]

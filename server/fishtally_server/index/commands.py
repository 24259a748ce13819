"""`fishtally estimate index`."""

from pathlib import Path

import click

from fishtally_server.tables import Reading, reading_options


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option(
    "--streams",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="The streams and their groupings. Without it, all streams are one group.",
)
@click.option(
    "--block-through",
    type=int,
    metavar="YEAR",
    help="The last year of history, which is imputed as one block. By default, all years are.",
)
@click.option(
    "--level",
    type=click.FloatRange(0, 1, min_open=True, max_open=True),
    default=0.90,
    show_default=True,
    help="The level of the intervals for imputation.",
)
@click.option("--json", "as_json", is_flag=True, help="Print every cell and total as JSON.")
@reading_options
def index(
    file: Path,
    streams: Path | None,
    block_through: int | None,
    level: float,
    as_json: bool,
    reading: Reading,
) -> None:
    """An escapement index, from peak counts by stream and year."""
    from fishtally_server.index import from_files

    result = from_files.estimate_file(file, streams, block_through, level, reading)
    if as_json:
        click.echo(from_files.as_json(result))
    else:
        from fishtally_server.documents.terminal import print_blocks

        print_blocks(from_files.as_blocks(result))


ESTIMATES: list[click.Command] = [index]

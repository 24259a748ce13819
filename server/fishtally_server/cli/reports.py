"""The command that writes a PDF."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from fishtally_server.cli.installation import project_option, with_database

if TYPE_CHECKING:
    from fishtally_server.storage.database import Database


@click.command()
@project_option
@click.option("--month", metavar="2016-07", help="The month's report.")
@click.option("--week", metavar="2019-07-20", help="The update for the week that holds this date.")
@click.option("--year", metavar="2016", help="The season's report.")
@click.option(
    "--number",
    type=click.IntRange(1),
    help="Which of the reports that were signed off. By default, the latest.",
)
@click.option("--draft", is_flag=True, help="From today's records, even if one was signed off.")
@click.option("--out", required=True, type=click.Path(dir_okay=False, path_type=Path))
@with_database()
async def report(
    database: Database,
    /,
    project: str,
    month: str | None,
    week: str | None,
    year: str | None,
    number: int | None,
    draft: bool,
    out: Path,
) -> None:
    """Write a project's report as a PDF."""
    from fishtally_server.documents.pdf import render_pdf
    from fishtally_server.kinds import kind_named
    from fishtally_server.spans import Span, parse_day
    from fishtally_server.storage.projects import require_project

    spans = [
        *([Span.month(month)] if month else []),
        *([Span.week_of(parse_day(week))] if week else []),
        *([Span.year(year)] if year else []),
    ]
    if len(spans) != 1:
        raise click.UsageError("Give one of --month, --week and --year.")
    async with database.reading() as connection:
        found = await require_project(connection, project)
    kind = kind_named(found.kind)
    if number and (draft or not kind.edition):
        raise click.UsageError("--number is only for a report that was signed off.")
    if kind.edition and (number or draft):
        document = await kind.edition(database, found, spans[0], number or 0)
    else:
        document = await kind.report(database, found, spans[0])
    out.parent.mkdir(parents=True, exist_ok=True)
    out.write_bytes(render_pdf(document))
    click.echo(f"Wrote {out}")


COMMANDS = [report]

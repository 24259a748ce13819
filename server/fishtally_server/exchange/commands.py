"""The commands that bring tables in and take them out."""

from __future__ import annotations

import json
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from fishtally_server.cli.installation import FOLDER, project_option, with_database
from fishtally_server.errors import AlreadyExists
from fishtally_server.kinds import KIND_NAMES, kind_named
from fishtally_server.tables import Reading, reading_options

if TYPE_CHECKING:
    from fishtally_server.exchange.exporting import Format
    from fishtally_server.storage.database import Database

paths_argument = click.argument(
    "paths", metavar="FOLDER|FILE...", nargs=-1, required=True, type=click.Path(path_type=Path)
)
KINDS = click.Choice(KIND_NAMES)


class _WithKindsOptions(click.Command):
    """Asks the kinds for their options only when it is used, since loading them is slow."""

    def _more(self) -> list[click.Parameter]:
        from fishtally_server.exchange.planning import TIME_ZONE

        helps = {TIME_ZONE.name: [TIME_ZONE.help]}
        for kind in KIND_NAMES:
            for option in kind_named(kind).exchange.options:
                choices = f" One of: {', '.join(option.choices)}." if option.choices else ""
                helps.setdefault(option.name, []).append(f"For {kind}: {option.help}{choices}")
        return [click.Option([f"--{name}"], help=" ".join(each)) for name, each in helps.items()]

    def get_params(self, ctx: click.Context) -> list[click.Parameter]:
        if __name__ not in ctx.meta:
            ctx.meta[__name__] = self._more()
        return [*ctx.meta[__name__], *super().get_params(ctx)]


@click.command("import", cls=_WithKindsOptions)
@paths_argument
@project_option
@click.option("--kind", type=KINDS, help="For a new project, where the tables do not show it.")
@click.option("--hold-bad-rows", is_flag=True, help="Import the rest, and hold those for review.")
@click.option("--replace", is_flag=True, help="Where a record differs, take the file's values.")
@click.option("--keep-repeats", is_flag=True, help="Add rows even if the project has ones alike.")
@click.option("--dry-run", is_flag=True, help="Say what would happen, and write nothing.")
@click.option("--json", "as_json", is_flag=True, help="Print the outcome as one JSON object.")
@reading_options
@with_database(create=True)
async def import_(
    database: Database,
    /,
    paths: list[Path],
    project: str,
    kind: str | None,
    reading: Reading,
    dry_run: bool,
    as_json: bool,
    **more: Any,
) -> None:
    """Import tables into a project, which is created if it is new.

    All of the rows go in, or none. Importing the same rows again adds nothing.
    """
    from fishtally_server.exchange.report import Choices
    from fishtally_server.exchange.terminal import open_paths, run_import

    delivery, matching = open_paths(paths, reading)
    flags = {name: more.pop(name) for name in ("hold_bad_rows", "replace", "keep_repeats")}
    choices = Choices(
        matching=matching,
        date_order=reading.date_order,
        decimal=reading.decimal,
        options={name.replace("_", "-"): text for name, text in more.items() if text is not None},
        **flags,
    )
    number, report = await run_import(database, delivery, project, kind, choices, dry_run=dry_run)
    if as_json:
        outcome = report.model_dump(include={"tallies", "warnings", "problems", "bad_rows"})
        click.echo(json.dumps({"import": number, **outcome}))
        return
    for warning in report.warnings:
        click.echo(f"Note: {warning}")
    for problem in report.problems:
        click.echo(f"Held: {problem}")
    for line in report.tally_lines():
        click.echo(line)
    if report.bad_rows:
        click.echo(f"Rows held for review: {report.bad_rows:,}")
    if number is None:
        click.echo("Nothing was written." if dry_run else "The project has all of this already.")
    else:
        click.echo(f'Imported into "{project}" as import {number}, which can be undone.')


@click.command()
@project_option
@click.option("--undo", type=int, metavar="NUMBER", help="Undo that import.")
@with_database()
async def imports(database: Database, /, project: str, undo: int | None) -> None:
    """List a project's imports, or undo one.

    Undoing keeps and names any record that someone has worked on since.
    """
    from fishtally_server.exchange.ledger import list_imports
    from fishtally_server.exchange.terminal import AUTHOR
    from fishtally_server.exchange.undoing import undo_import
    from fishtally_server.storage.projects import require_project

    async with database.reading() as connection:
        found = await require_project(connection, project)
        made = await list_imports(connection, found)
    if undo is not None:
        async with database.writing() as connection:
            lines = await undo_import(connection, found, undo, AUTHOR)
    else:
        lines = [
            f"{each.number:>3}  {each.updated_at:%Y-%m-%d %H:%M} UTC  {each.status:<6}  "
            f"{each.report.changes:>7,} records  {each.title} ({each.author})"
            for each in made
            if each.status in ("done", "undone")
        ]
    click.echo("\n".join(lines) or "Nothing has been imported.")


@click.command()
@click.argument("folder", type=FOLDER)
@project_option
@click.option("--format", "form", type=click.Choice(["csv", "xlsx", "json"]), default="csv")
@click.option("--estimates", is_flag=True, help="Write the estimates in place of the records.")
@with_database()
async def export(
    database: Database, /, folder: Path, project: str, form: Format, estimates: bool
) -> None:
    """Write a project's tables and project.json, which `import` reads back."""
    from fishtally_server.exchange import exporting, project_file
    from fishtally_server.storage import snapshot
    from fishtally_server.storage.projects import require_project

    async with database.reading() as connection:
        loaded = await snapshot.load(connection, await require_project(connection, project))
    make = exporting.estimate_files if estimates else exporting.record_files
    files = make(loaded, kind_named(loaded.project.kind).exchange, form)
    # An earlier export may be written over. Someone's own counts.csv may not.
    ours = estimates or form != "csv" or (folder / project_file.NAME).exists()
    _write(folder, files, over=ours)
    for note in exporting.left_behind(loaded):
        click.echo(f"Note: {note}")


@click.command()
@click.argument("folder", type=FOLDER)
@click.option("--kind", type=KINDS, required=True)
@click.option("--format", "form", type=click.Choice(["csv", "xlsx"]), default="xlsx")
def templates(folder: Path, kind: str, form: Format) -> None:
    """Write blank tables to type into, with what each column means."""
    from fishtally_server.exchange.exporting import template_files

    _write(folder, template_files(kind_named(kind).exchange, form), over=False)


def _write(folder: Path, files: Mapping[str, bytes], *, over: bool) -> None:
    if not over and (taken := [name for name in files if (folder / name).exists()]):
        raise AlreadyExists(f"{folder} already holds {', '.join(taken)}. Choose an empty folder.")
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        (folder / name).write_bytes(content)
    click.echo(f"Wrote {', '.join(files)} in {folder}")


@click.command()
@paths_argument
@click.option("--out", required=True, type=click.Path(dir_okay=False, path_type=Path))
@click.option("--kind", type=KINDS, help="Where the files do not show it.")
@reading_options
def matching(paths: list[Path], out: Path, kind: str | None, reading: Reading) -> None:
    """Propose how files in a layout of your own fill the tables.

    The matching is written to --out as JSON. Correct it there, or make one in the console, and
    give it to `import` or `estimate` with --matching.
    """
    from fishtally_server.exchange.delivery import check_opened, place_sheets
    from fishtally_server.exchange.terminal import kind_of, open_paths
    from fishtally_server.tables.matching import Matching

    delivery, given = open_paths(paths, reading)
    tables = kind_named(kind or kind_of(delivery, given)).exchange.tables
    placed = place_sheets(delivery, tables, given)
    lines = check_opened(delivery, placed, tables)
    layouts = []
    for each in placed:
        if layout := each.layout:
            layout.date_order = reading.date_order or layout.date_order
            layout.decimal = reading.decimal or layout.decimal
            layouts.append(layout)
            lines += [each.sheet.label, *(f"  {line}" for line in layout.in_words())]
    click.echo("\n".join(lines))
    _write(out.parent, {out.name: Matching(layouts=layouts).as_json().encode()}, over=False)


COMMANDS = [import_, imports, export, templates, matching]

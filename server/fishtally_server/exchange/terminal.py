"""An import from the command line, from its files to what it prints."""

import gc
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import click
from rich.console import Console
from rich.progress import Progress

from fishtally_server.errors import BadRequest
from fishtally_server.exchange.comparing import Standing
from fishtally_server.exchange.delivery import (
    Delivery,
    files_at,
    is_complete,
    open_delivery,
    tell_kind,
)
from fishtally_server.exchange.ledger import start_import
from fishtally_server.exchange.planning import make_plan
from fishtally_server.exchange.report import Choices, Meter, Report
from fishtally_server.exchange.saved_matchings import with_saved
from fishtally_server.exchange.saving import load_standing, save_plan
from fishtally_server.kinds import KIND_NAMES, kind_named
from fishtally_server.storage.database import Database
from fishtally_server.storage.projects import Project, create_project, project_named, tidy_name
from fishtally_server.storage.snapshot import Snapshot
from fishtally_server.tables import Reading, Table
from fishtally_server.tables.files import content_of
from fishtally_server.tables.matching import Matching, load_matching
from fishtally_server.tables.proposing import guesses
from fishtally_server.tables.spec import plain

AUTHOR = "Command line"


def open_paths(paths: Sequence[Path], reading: Reading) -> tuple[Delivery, Matching]:
    # Rows hold no cycles, and looking for them would take a seventh of a large import.
    gc.set_threshold(500_000)
    delivery = open_delivery(*files_at(paths), reading.encoding)
    if reading.sheet:
        delivery.sheets = [s for s in delivery.sheets if plain(s.name) == plain(reading.sheet)]
        if not delivery.sheets:
            raise BadRequest(f'There is no sheet named "{reading.sheet}" with anything in it.')
    if reading.matching is None:
        return delivery, Matching()
    return delivery, load_matching(reading.matching.name, content_of(reading.matching))


def kind_of(delivery: Delivery, matching: Matching) -> str:
    kinds = {name: kind_named(name).exchange.tables for name in KIND_NAMES}
    return tell_kind(delivery, kinds, matching)


@contextmanager
def _shown(stage: str) -> Iterator[Meter]:
    """A progress bar, where someone is watching."""
    with Progress(
        console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()
    ) as bar:
        task = bar.add_task(stage, total=1)
        yield lambda share: bar.update(task, completed=share)


async def run_import(
    database: Database,
    delivery: Delivery,
    name: str,
    kind: str | None,
    choices: Choices,
    *,
    dry_run: bool,
) -> tuple[int | None, Report]:
    """Gives the import's number, or None if nothing was written."""
    async with database.reading() as connection:
        project = await project_named(connection, name)
        if project:
            standing = await load_standing(connection, project)
            choices.matching = await with_saved(connection, project, choices.matching)
    if project is None:
        kind = kind or kind_of(delivery, choices.matching)
        standing = Standing(Snapshot.empty(Project(0, "", tidy_name(name, "project"), kind)))
    elif kind not in (None, project.kind):
        raise BadRequest(f"{project.name} is a {project.kind} project, and its kind cannot change.")
    kind = standing.snapshot.project.kind
    exchange = kind_named(kind).exchange

    with _shown("Checking") as meter:
        plan = make_plan(delivery, exchange, standing, choices, meter)
    _show_proposals(plan.report, exchange.tables, dry_run=dry_run)
    plan.check(choices)
    if project is None and not (delivery.project or "time-zone" in choices.options):
        plan.report.warnings.append("The project's time zone is UTC until you set it in Settings.")
    if dry_run or (project and not plan.steps and not plan.held):
        return None, plan.report

    files = list(dict.fromkeys(sheet.file for sheet in delivery.sheets))
    delivery.sheets.clear()  # to make room
    with _shown("Saving") as meter:
        async with database.writing() as connection:
            project = project or await create_project(connection, name, kind)
            number = await start_import(connection, project, AUTHOR, files, choices)
            await save_plan(connection, project, number, plan, AUTHOR, meter)
    return number, plan.report


def _show_proposals(report: Report, tables: Sequence[Table], *, dry_run: bool) -> None:
    """With nobody to confirm it, a proposal is used only if known headers bear it all out."""
    for sheet in report.sheets:
        if not (sheet.proposed and sheet.layout and is_complete(sheet.layout, tables)):
            continue
        lines = "\n  ".join([f"{sheet.label} is read", *sheet.layout.in_words()])
        click.echo(f"{lines}\nTo read it otherwise, see `fishtally matching --help`.\n", err=True)
        guessed = guesses(sheet.layout, tables) + [
            f"that it is more of {other.label}, and not a summary"
            for other in report.sheets
            if other.layout and not other.proposed and other.header != sheet.header
            if other.layout.tables.keys() & sheet.layout.tables.keys()
        ]
        if guessed and not dry_run:
            raise BadRequest(
                f"{sheet.label}: this is only a guess: {'; '.join(guessed)}. Write the matching "
                "with `fishtally matching FILE --out ours.json`, check it, and import with "
                "--matching ours.json."
            )

"""The console's Files tab: uploading, checking, confirming and undoing an import."""

import asyncio
from typing import Any

from litestar import get, post
from litestar.background_tasks import BackgroundTask
from litestar.datastructures import UploadFile
from litestar.params import FromPath
from sqlalchemy.ext.asyncio import AsyncConnection

from fishtally_server.accounts.roles import Role
from fishtally_server.console.access import needs
from fishtally_server.console.visit import InProject, Page, ProjectVisit
from fishtally_server.errors import BadRequest, NotFound
from fishtally_server.exchange import downloads, jobs, matching_form, saved_matchings
from fishtally_server.exchange.held_rows import HeldRow, to_correct
from fishtally_server.exchange.jobs import Job
from fishtally_server.exchange.ledger import (
    Import,
    find_import,
    list_imports,
    start_import,
    update_import,
)
from fishtally_server.exchange.planning import MOST_RECORDS
from fishtally_server.exchange.report import Choices
from fishtally_server.exchange.undoing import set_rows_aside, undo_import
from fishtally_server.storage import held, log
from fishtally_server.tables import limits
from fishtally_server.tables.matching import Filling, Matching, load_matching
from fishtally_server.web import download

SUPERVISOR = needs(Role.SUPERVISOR)
QUICK_SECONDS = 2


@get("/files")
async def files(visit: InProject) -> Page:
    async with visit.database.reading() as connection:
        made = await list_imports(connection, visit.project)
        matchings = await saved_matchings.saved_matchings(connection, visit.project)
    return visit.page(
        "exchange/files.html",
        imports=made,
        matchings=matchings,
        megabytes=limits.FILE_BYTES // 2**20,
        most_records=MOST_RECORDS,
    )


@post("/files", request_max_body_size=limits.FILE_BYTES + 2**20)
async def upload(visit: InProject) -> Page:
    given = Matching()
    contents: dict[str, bytes] = {}
    for file in visit.form.getall("files", []):
        if isinstance(file, UploadFile) and (name := log.storable(file.filename[-200:])):
            content = await file.read()
            if name.lower().endswith(".json") and b'"layouts"' in content[:200]:
                given = load_matching(name, content)
            elif contents.setdefault(name, content) != content:
                raise BadRequest(f"Two of the files are called {name}. Rename one.")
    if not contents:
        raise BadRequest("Choose the files to import: CSV, TSV or .xlsx.")
    async with visit.database.writing() as connection:
        choices = Choices(
            matching=await saved_matchings.with_saved(connection, visit.project, given)
        )
        number = await start_import(
            connection, visit.project, visit.user.name, [*contents], choices
        )
        await jobs.store_uploads(connection, visit.project, number, contents)
    return await _run(visit, number)


async def _run(visit: ProjectVisit, number: int) -> Page:
    """Starts the job, and waits a moment so that a short one needs no progress page."""
    task = asyncio.create_task(Job(visit.database, visit.project, number).run(visit.user.name))
    await asyncio.wait([task], timeout=QUICK_SECONDS)
    response = visit.redirect(_url(visit, number))
    response.background = BackgroundTask(asyncio.wait, [task])
    return response


def _url(visit: ProjectVisit, number: int) -> str:
    return f"{visit.project.url}/files/imports/{number}"


async def _held_rows(
    visit: ProjectVisit, connection: AsyncConnection, made: Import
) -> dict[str, list[HeldRow]]:
    by_file: dict[str, list[HeldRow]] = {}
    for change in await held.open_changes(connection, visit.project):
        if made.wrote(change.position) and (row := HeldRow.of(change)):
            by_file.setdefault(row.file, []).append(row)
    return by_file


@get("/files/imports/{number:int}", opt=SUPERVISOR)
async def show(visit: InProject, number: FromPath[int]) -> Page:
    async with visit.database.reading() as connection:
        made = await find_import(connection, visit.project, number)
        held_rows = await _held_rows(visit, connection, made)
    context: dict[str, Any] = {"made": made, "report": made.report, "url": _url(visit, number)}
    if made.busy:
        progress = Job(visit.database, visit.project, number).progress(made)
        return visit.page("exchange/progress.html", progress=progress, **context)
    if made.status == "checked":
        exchange = visit.kind.exchange
        return visit.page(
            "exchange/preview.html",
            exchange=exchange,
            form=matching_form,
            blank=Filling(),
            **context,
        )
    return visit.page("exchange/outcome.html", held_rows=held_rows, **context)


async def _waiting(visit: ProjectVisit, connection: AsyncConnection, number: int) -> Import | None:
    """The import, if it is neither made nor being worked on, as after a double click."""
    await log.lock(connection, visit.project)
    made = await find_import(connection, visit.project, number)
    stopped = made.busy and Job(visit.database, visit.project, number).progress(made) is None
    return made if made.status == "checked" or stopped else None


@post("/files/imports/{number:int}/check")
async def check(visit: InProject, number: FromPath[int]) -> Page:
    exchange = visit.kind.exchange
    async with visit.database.writing() as connection:
        if not (made := await _waiting(visit, connection, number)):
            return visit.redirect(_url(visit, number))
        choices = made.choices
        if made.status == "checked":
            choices = matching_form.read_choices(
                visit.posted, choices, made.report, exchange.tables, exchange.options
            )
        await update_import(
            connection, visit.project, number, status="checking", choices=choices, progress=0
        )
    return await _run(visit, number)


@post("/files/imports/{number:int}/confirm")
async def confirm(visit: InProject, number: FromPath[int]) -> Page:
    async with visit.database.writing() as connection:
        if not (made := await _waiting(visit, connection, number)):
            return visit.redirect(_url(visit, number))
        choices = made.choices.model_copy(update={"hold_bad_rows": bool(visit.posted("hold"))})
        if name := visit.posted("matching_name").strip():
            matching = made.report.matching(choices)
            await saved_matchings.save_matching(connection, visit.project, name, matching)
        await update_import(
            connection,
            visit.project,
            number,
            status="saving",
            choices=choices,
            author=visit.user.name,
            progress=0,
        )
    return await _run(visit, number)


@post("/files/imports/{number:int}/discard")
async def discard(visit: InProject, number: FromPath[int]) -> Page:
    async with visit.database.writing() as connection:
        if not await _waiting(visit, connection, number):
            return visit.redirect(_url(visit, number))
        await jobs.discard(connection, visit.project, number)
    return visit.redirect(f"{visit.project.url}/files", "Discarded. Nothing was imported.")


@post("/files/imports/{number:int}/undo")
async def undo(visit: InProject, number: FromPath[int]) -> Page:
    async with visit.database.writing() as connection:
        await undo_import(connection, visit.project, number, visit.user.name)
    return visit.redirect(_url(visit, number), "The import is undone.")


@get("/files/imports/{number:int}/held", opt=SUPERVISOR)
async def rows_to_correct(visit: InProject, number: FromPath[int]) -> Page:
    async with visit.database.reading() as connection:
        made = await find_import(connection, visit.project, number)
        rows = (await _held_rows(visit, connection, made)).get(visit.query("file"))
    if not rows:
        raise NotFound("No rows of that file are held now.")
    return download(
        to_correct(rows), f"held rows of {rows[0].file.removesuffix('.csv')}.csv", "text/csv"
    )


@post("/files/imports/{number:int}/set-aside")
async def set_aside(visit: InProject, number: FromPath[int]) -> Page:
    async with visit.database.writing() as connection:
        await log.lock(connection, visit.project)
        made = await find_import(connection, visit.project, number)
        reason = f"Set aside by {visit.user.name}"
        await set_rows_aside(connection, visit.project, made, visit.sender, reason)
    return visit.redirect(_url(visit, number), "Set aside. The rows stay in the log.")


@post("/files/matchings/forget")
async def forget_matching(visit: InProject) -> Page:
    async with visit.database.writing() as connection:
        name = log.storable(visit.posted("name"))
        await saved_matchings.forget_matching(connection, visit.project, name)
    return visit.redirect(f"{visit.project.url}/files", "The matching is forgotten.")


ROUTES = [
    *(files, upload, show, check, confirm, discard, undo),
    *(rows_to_correct, set_aside, forget_matching),
    *downloads.ROUTES,
]

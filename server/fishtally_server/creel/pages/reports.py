"""Downloading reports, and signing a month off."""

import asyncio
from functools import partial
from typing import Any

from litestar import get, post
from litestar.params import FromPath

from fishtally_server.console.visit import InProject, Page, ProjectVisit
from fishtally_server.creel import signing
from fishtally_server.creel.drawing import load_month
from fishtally_server.creel.pages.choosing import outline_of, parse_number, parse_span, record_url
from fishtally_server.creel.reports import cautions, monthly, results, since
from fishtally_server.creel.reports.view import View
from fishtally_server.creel.sample import Sample
from fishtally_server.creel.signing import Books, open_books
from fishtally_server.creel.standing import changed_months, latest_sign_offs
from fishtally_server.documents import Table
from fishtally_server.errors import AlreadyExists, BadRequest, NotFound
from fishtally_server.spans import Span
from fishtally_server.storage import current, log, writing
from fishtally_sync import changes
from fishtally_sync.creel.decisions import SignOff


@get("/reports")
async def reports(visit: InProject) -> Page:
    outline = await outline_of(visit, SignOff)
    signed = await asyncio.to_thread(latest_sign_offs, outline.snapshot)
    async with visit.database.reading() as connection:
        changed = await changed_months(connection, visit.project, signed)
    seasons: dict[Span, list[Span]] = {}
    for month in sorted({*outline.begun, *map(Span.month, signed)}, reverse=True):
        seasons.setdefault(outline.calendar.season_of(month), []).append(month)
    return visit.page(
        "creel/reports.html",
        seasons=seasons,
        season_name=monthly.season_name,
        signed=signed,
        changed=changed,
    )


@get("/reports/{span:str}/pdf")
async def download(visit: InProject, span: FromPath[str]) -> Page:
    wanted = parse_span(span), parse_number(visit.query("number"))
    return await visit.pdf(await signing.edition(visit.database, visit.project, *wanted))


def _standing(visit: ProjectVisit, books: Books, then: Sample | None) -> dict[str, Any]:
    month, sample = str(books.span), books.sample
    view, signed = View(books.analysis, month), signing.sign_offs(sample.snapshot, month)
    if not (signed or view.get("effort")):
        raise NotFound(f"There is nothing to report for {month}: no open day has been surveyed.")
    found: dict[str, Any] = {"signed": signed, "later": [], "effects": []}
    if signed:
        rows = since.arrivals(signed[-1], then, sample, partial(record_url, visit))
        moved = signing.moved(signed[-1], books.analysis)
        found["later"] = [Table(["Record", "Where", "What"], rows)] * bool(rows)
        found["effects"] = [since.effects(sample, moved)] * bool(rows or moved)
    return found | {
        "now": [
            cautions.warnings(view, f"{visit.kind_url}/estimates?of={month}"),
            results.headline(view),
        ],
        "is_over": view.is_over,
        "open_items": books.count_open_items(),
        "unsettled": bool({"open_conflict", "held_change"} & set(view.letters)),
        "seen": signing.digest(signing.totals(books.analysis, month)),
    }


@get("/reports/{span:str}")
async def month_report(visit: InProject, span: FromPath[str]) -> Page:
    month = Span.month(span)
    books, then = await open_books(visit.database, visit.project, month), None
    signed = signing.sign_offs(books.sample.snapshot, str(month))
    if signed and signed[-1].project == visit.project.id:
        async with visit.database.reading() as connection:
            then = await load_month(connection, visit.project, month, signed[-1].data_version)
    context = await asyncio.to_thread(_standing, visit, books, then)
    return visit.page("creel/sign_off.html", month=month, **context)


def _sign(visit: ProjectVisit, books: Books) -> SignOff:
    if signing.digest(signing.totals(books.analysis, str(books.span))) != visit.posted("seen"):
        raise BadRequest("The numbers changed while you had the page open. Reload it, and look.")
    if books.count_open_items() and not visit.posted("regardless"):
        raise BadRequest("The review queue has open items. Deal with them, or tick to sign anyway.")
    reason = visit.note("reason")
    return signing.sign(books, visit.user.name, reason or None)


@post("/reports/{span:str}")
async def sign_off(visit: InProject, span: FromPath[str]) -> Page:
    month = Span.month(span)
    await signing.fix_calendars(visit.database, visit.project, month, visit.sender)
    books = await open_books(visit.database, visit.project, month)
    already = AlreadyExists("This month has just been signed off. Reload its page.")
    if visit.posted("number") != str(len(signing.sign_offs(books.sample.snapshot, str(month))) + 1):
        raise already
    signed = await asyncio.to_thread(_sign, visit, books)
    change = changes.create(signed)
    async with visit.database.writing() as connection:
        await log.lock(connection, visit.project)
        if await current.states(connection, visit.project, [change.record]):
            raise already
        await writing.write(connection, visit.project, [change], visit.sender)
    notice = f"Signed off as report {signed.number}."
    return visit.redirect(f"{visit.kind_url}/reports/{month}", notice)


ROUTES = [reports, download, month_report, sign_off]

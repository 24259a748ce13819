"""Estimates with their charts and filters, and the working behind any one of them."""

import asyncio
from functools import partial
from typing import Any
from urllib.parse import urlencode

from litestar import get

from fishtally_estimators.creel import Estimate
from fishtally_server.console.visit import InProject, Page, ProjectVisit
from fishtally_server.creel import signing
from fishtally_server.creel.pages.choosing import latest_month, outline_of, parse_span, record_url
from fishtally_server.creel.reports import cautions, explaining, monthly, results
from fishtally_server.creel.reports.view import View
from fishtally_server.creel.signing import Books, open_books
from fishtally_server.documents import Block, Notice, Notices
from fishtally_server.errors import NotFound
from fishtally_sync.project import Species

_KEYS = ("section", "month", "day_type", "period", "species", "mark", "target", "intent")


def _explain_url(visit: ProjectVisit, books: Books, estimate: Estimate) -> str:
    keys = {key: value for key in _KEYS if (value := getattr(estimate, key))}
    of = books.span if books.span.unit == "month" else books.span.first.year
    query = {"of": of, "quantity": estimate.quantity, **keys}
    return f"{visit.kind_url}/estimates/explain?{urlencode(query)}"


def _signed_notice(visit: ProjectVisit, books: Books) -> list[Block]:
    signed = signing.sign_offs(books.sample.snapshot, str(books.span))
    if not signed:
        return []
    title = f"Signed off as report {signed[-1].number}"
    url = f"{visit.kind_url}/reports/{books.span}"
    if signing.moved(signed[-1], books.analysis):
        text = "These numbers include later changes, and differ from the signed ones."
        return [Notices([Notice(text, "warn", title, url)])]
    return [Notices([Notice("These are the signed numbers.", "good", title, url)])]


def _estimates(visit: ProjectVisit, books: Books) -> dict[str, Any]:
    month = str(books.span) if books.span.unit == "month" else None
    whole = View(books.analysis, month)
    sections, species = whole.sections, whole.species_seen()
    section, kind = visit.query("section"), visit.query("species")
    view = View(
        books.analysis,
        month,
        section if section in sections else None,
        kind if kind in species else None,
        partial(_explain_url, visit, books),
    )
    blocks: list[Block] = []
    if view.get("effort"):
        blocks += [*_signed_notice(visit, books), cautions.warnings(view), results.headline(view)]
        details = visit.query("show") == "details"
        blocks += [*monthly.detail(view), *monthly.flags(view)] if details else monthly.body(view)
    elif view.caveats:
        blocks += [cautions.flags(view)]
    return {
        "blocks": blocks,
        "sections": {code: books.sample.sections[code].name for code in sections},
        "species": {code: books.sample.name(Species, code) for code in species},
    }


@get("/estimates")
async def estimates(visit: InProject) -> Page:
    outline = await outline_of(visit)
    asked = parse_span(visit.query("of")) if visit.query("of") else latest_month(outline)
    books = await open_books(visit.database, visit.project, asked)
    return visit.page(
        "creel/estimates.html",
        span=books.span,
        of=str(asked),
        months=sorted({*outline.begun, *[asked] * (asked.unit == "month")}, reverse=True),
        seasons=outline.seasons[::-1],
        season_name=monthly.season_name,
        **await asyncio.to_thread(_estimates, visit, books),
    )


@get("/estimates/explain")
async def explain(visit: InProject) -> Page:
    books = await open_books(visit.database, visit.project, parse_span(visit.query("of")))

    def work_out() -> tuple[str, list[Block]]:
        keys = {key: visit.query(key) or None for key in _KEYS}
        if not (found := books.analysis.get(visit.query("quantity"), **keys)):
            raise NotFound("There is no such estimate. The records may have changed.")
        link = partial(_explain_url, visit, books)
        view = View(books.analysis, found.month, found.section, found.species, link)
        blocks = explaining.explain(view, found, partial(record_url, visit))
        return explaining.title_of(view, found), list(blocks)

    title, blocks = await asyncio.to_thread(work_out)
    return visit.page("creel/explain.html", heading=title, blocks=blocks)


ROUTES = [estimates, explain]

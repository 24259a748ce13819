"""The calibration diagnostic."""

import asyncio
import datetime as dt
from collections import Counter

from litestar import get

from fishtally_server.console.visit import InProject, Page
from fishtally_server.index import loading
from fishtally_server.index.pages.asking import asked_year, page
from fishtally_server.index.views.calibration import calibration_blocks, comparable
from fishtally_server.storage import snapshot
from fishtally_sync.index.fieldwork import IndexSurvey

USUAL_YEARS = 10


@get("/calibration")
async def calibration(visit: InProject) -> Page:
    async with visit.database.reading() as connection:
        rules = await loading.load_rules(connection, visit.project, visit.query("species"))
        years = await loading.years_with_work(connection, visit.project)
        last = asked_year(visit, years, "last")
        start = asked_year(visit, [y for y in years if y <= last][-USUAL_YEARS:][:1], "first")
        first, last = sorted((start, last))
        span = dt.date(first, 1, 1), dt.date(last, 12, 31)
        read = await snapshot.load(
            connection, visit.project, [IndexSurvey], first=span[0], last=span[1]
        )
    areas = sorted({stream.area or "" for stream in rules.streams.values()})
    area = visit.query("area") if visit.query("area") in areas else next(iter(areas), "")
    states = (await asyncio.to_thread(read.states, IndexSurvey)).values()
    surveys = [each.fields for each in states if comparable(rules, each.fields, area or None)]
    observers = [code for code, _ in Counter(s["observer"] for s in surveys).most_common()]
    asked = visit.query("principal")
    principal = asked if asked in observers else next(iter(observers), "")
    blocks = (
        await asyncio.to_thread(calibration_blocks, rules, surveys, principal) if surveys else []
    )
    return page(
        visit,
        "calibration",
        rules,
        years=sorted({*years, first, last}),
        first=first,
        last=last,
        areas=[(each, each or "No area") for each in areas],
        area=area,
        observers=[(code, rules.observer_name(code)) for code in observers],
        principal=principal,
        blocks=blocks,
    )


ROUTES = [calibration]

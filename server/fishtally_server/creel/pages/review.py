"""The review queue: each item is corrected, excluded with a reason, or accepted."""

import asyncio
from itertools import groupby

from litestar import get, post

from fishtally_server import clock
from fishtally_server.console.pages import lookup
from fishtally_server.console.visit import InProject, Page, ProjectVisit
from fishtally_server.creel.loading import load_phones, load_span
from fishtally_server.creel.pages.choosing import latest_month, outline_of
from fishtally_server.creel.review import TOPICS, Item, open_items
from fishtally_server.creel.sample import Sample, trip_hours
from fishtally_server.documents import formats
from fishtally_server.errors import BadRequest, NotFound
from fishtally_server.spans import Span
from fishtally_server.storage import log, writing
from fishtally_server.storage.snapshot import load
from fishtally_sync import changes
from fishtally_sync.creel.decisions import Decision
from fishtally_sync.creel.fieldwork import Arrival, Catch, Count
from fishtally_sync.merge import State
from fishtally_sync.project import Species


async def _queue(visit: ProjectVisit, month: Span) -> tuple[Sample, list[Item]]:
    async with visit.database.reading() as connection:
        snapshot = await load_span(connection, visit.project, month, [Arrival])
        phones = await load_phones(connection, visit.project)
    sample = await asyncio.to_thread(Sample, snapshot, month)
    return sample, await asyncio.to_thread(open_items, sample, str(month), phones)


def _describe(sample: Sample, record: State) -> str:
    fields = record.fields
    if record.type == Catch.record_type:
        length = formats.length(fields.get("length_mm"), sample.snapshot.general.units)
        return f"{sample.name(Species, fields['species'])}, {length}"
    anglers = formats.plural(fields["anglers"], "angler")
    if record.type == Count.record_type:
        parts = [f"Pass {fields['pass']}", sample.clock(fields, "started_at"), anglers]
    else:
        hours = trip_hours(fields)
        parts = ["Interview", sample.clock(fields, "ended_at"), anglers]
        parts.append(None if hours is None else f"{hours:.3g} h")
    return ", ".join(filter(None, parts))


@get("/review")
async def review(visit: InProject) -> Page:
    outline = await outline_of(visit)
    month = Span.month(visit.query("month") or str(latest_month(outline)))
    sample, items = await _queue(visit, month)
    decided = [each for each in sample.snapshot.all(Decision) if each.record.month == str(month)]
    return visit.page(
        "creel/review.html",
        month=month,
        months=sorted({month, *outline.begun, *outline.worked}),
        topics=[(key, TOPICS[key], list(own)) for key, own in groupby(items, lambda i: i.topic)],
        decided=decided[::-1],
        has_records=bool(sample.work),
        is_over=sample.is_over(str(month)),
        where=lambda item: item.where(sample),
        describe=lambda record: _describe(sample, record),
    )


@post("/review")
async def decide(visit: InProject) -> Page:
    month = Span.month(visit.query("month"))
    sample, items = await _queue(visit, month)
    chosen = [item for item in items if item.key in visit.form.getall("item", [])]
    back = f"{visit.kind_url}/review?month={month}"
    if not chosen:
        return visit.redirect(back, "That item has already been dealt with, or has changed.")
    reason, excluded = visit.note("reason"), []
    if visit.posted("verdict") == "exclude":
        (item,) = chosen = chosen[:1]
        ticked = visit.form.getall("record", [])
        excluded = [r.id for r in item.records if r.id in ticked and r.type != Catch.record_type]
        if not (excluded and reason):
            raise BadRequest("To exclude records, tick them and give a reason for the report.")
    decisions = [
        Decision(
            month=str(month),
            item=item.key,
            finding=item.finding(sample),
            excluded=excluded,
            reason=reason or None,
            by=visit.user.name,
            at=clock.now().replace(microsecond=0),
        )
        for item in chosen
    ]
    async with visit.database.writing() as connection:
        await log.lock(connection, visit.project)
        # A second click must not store a second decision, which Undo would leave standing.
        taken = {
            d.item for d in (await load(connection, visit.project, [Decision])).records(Decision)
        }
        fresh = [changes.create(each) for each in decisions if each.item not in taken]
        await writing.write(connection, visit.project, fresh, visit.sender)
    notice = f"{formats.plural(len(chosen), 'item')} accepted."
    if excluded:
        notice = f"{formats.plural(len(excluded), 'record')} excluded."
    return visit.redirect(f"{back}#{chosen[0].topic}", notice)


@post("/review/undo")
async def undo(visit: InProject) -> Page:
    state = await lookup.require_state(visit, visit.posted("decision"))
    if state.type != Decision.record_type:
        raise NotFound("This project has no such decision.")
    await visit.write([changes.new_change("delete", state.type, state.id, was=state.fields)])
    return visit.redirect(f"{visit.kind_url}/review?month={state.fields['month']}", "Undone.")


ROUTES = [review, decide, undo]

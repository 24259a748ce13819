"""What needs a supervisor today. The home page asks for every project, so it reads little."""

import asyncio
import datetime as dt
from collections.abc import Iterator, Sequence

from sqlalchemy import func, select
from sqlalchemy.ext.asyncio import AsyncConnection

from fishtally_server.accounts import devices
from fishtally_server.creel.loading import Outline, load_outline, load_phones, load_span
from fishtally_server.creel.progress import duties
from fishtally_server.creel.review import open_items
from fishtally_server.creel.sample import Sample
from fishtally_server.documents import formats
from fishtally_server.errors import Refused
from fishtally_server.kinds import Attention
from fishtally_server.spans import Span
from fishtally_server.storage.database import Database
from fishtally_server.storage.projects import Project
from fishtally_server.storage.schema import records
from fishtally_server.storage.snapshot import Snapshot
from fishtally_sync.creel.decisions import SignOff
from fishtally_sync.creel.fieldwork import Arrival, Catch, Count, Interview
from fishtally_sync.creel.registers import Section

DRAW_AHEAD = dt.timedelta(days=7)
MONTHS_REVIEWED = 2


def latest_sign_offs(snapshot: Snapshot) -> dict[str, SignOff]:
    """By month, without their totals and documents, which are slow to read."""
    states = sorted(snapshot.states(SignOff).values(), key=lambda state: state.fields["number"])
    bare: dict[str, object] = {"totals": [], "document": {}}
    return {state.fields["month"]: SignOff.read(state.fields | bare) for state in states}


async def changed_months(
    connection: AsyncConnection, project: Project, signed: dict[str, SignOff]
) -> set[str]:
    """Those with a record that arrived or changed after they were signed off."""
    versions = {month: s.data_version for month, s in signed.items() if s.project == project.id}
    if not versions:
        return set()
    rows = await connection.execute(
        select(records.c.day, func.max(records.c.position))
        .where(records.c.project == project.number, records.c.position > min(versions.values()))
        .where(records.c.type.in_([model.record_type for model in (Count, Interview, Catch)]))
        .group_by(records.c.day)
    )
    return {day[:7] for day, last in rows if day and last > versions.get(day[:7], last)}


async def attention(database: Database, project: Project) -> Sequence[Attention]:
    url = f"{project.url}/{project.kind}"
    async with database.reading() as connection:
        outline = await load_outline(connection, project, SignOff)
        signed = await asyncio.to_thread(latest_sign_offs, outline.snapshot)
        changed = await changed_months(connection, project, signed)
        recent = [m for m in outline.begun[-MONTHS_REVIEWED:] if str(m) not in signed]
        months = {month: await load_span(connection, project, month, [Arrival]) for month in recent}
        phones = await load_phones(connection, project)

    def gather() -> list[Attention]:
        found = list(_draws_due(outline, url))
        for month, snapshot in months.items():
            found += _of_month(Sample(snapshot, month), phones, url)
        due = [m for m in outline.worked if m < outline.this_month and str(m) not in signed]
        if len(due) == 1:
            text = f"{formats.month(due[0].first)} is ready to sign off"
            found.append(Attention(text, f"{url}/reports/{due[0]}"))
        elif due:
            found.append(Attention(f"{len(due)} months are not signed off", f"{url}/reports"))
        for each in sorted(changed):
            text = f"{formats.month(each)} has records that came after its sign-off"
            found.append(Attention(text, f"{url}/reports/{each}"))
        return found

    try:
        return await asyncio.to_thread(gather)
    except Refused as refusal:
        return [Attention(str(refusal), f"{project.url}/settings", urgent=True)]


def _draws_due(outline: Outline, url: str) -> Iterator[Attention]:
    if not (outline.drawn or outline.worked):
        yield Attention("Finish setting up, and draw the first schedule", f"{url}/schedule")
    today = outline.snapshot.today
    sections = [code for code, s in outline.snapshot.register(Section).items() if not s.retired]
    # A project that was last drawn long ago, and names no seasons, has probably ended.
    running = outline.calendar.settings.seasons or outline.this_month.months_on(-1) in outline.drawn
    for month in sorted({outline.this_month, Span.month_of(today + DRAW_AHEAD)}):
        if (
            outline.drawn
            and (running or outline.this_month in outline.drawn)
            and month not in outline.drawn
        ):
            days = (
                day for code in sections for day in outline.calendar.from_settings(code, str(month))
            )
            if any(day.date >= today for day in days):
                text = f"{formats.month(month.first)} has no schedule yet"
                yield Attention(text, f"{url}/schedule/draw?month={month}", urgent=today in month)


def _of_month(sample: Sample, phones: Sequence[devices.Device], url: str) -> Iterator[Attention]:
    month, name = sample.span, formats.month(sample.span.first)
    found = duties(sample)
    if overdue := sum(duty.status == "overdue" for duty in found):
        text = f"Nothing received for {formats.plural(overdue, 'scheduled day')} in {name}"
        yield Attention(text, f"{url}/schedule?month={month}&status=overdue#days")
    missed = sum(duty.status == "missed" and not duty.replacement for duty in found)
    if missed and sample.today < month.last:
        text = f"{formats.plural(missed, 'missed day')} not replaced"
        yield Attention(text, f"{url}/schedule?month={month}&status=missed#days")
    if items := len(open_items(sample, str(month), phones)):
        text = f"{formats.plural(items, 'item')} to review in {name}"
        yield Attention(text, f"{url}/review?month={month}")

"""Making reports, signing a month off, and what has changed since."""

import asyncio
import datetime as dt
import hashlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from fishtally_server import clock
from fishtally_server.accounts import devices
from fishtally_server.creel.analysis import Analysis
from fishtally_server.creel.drawing import load_month
from fishtally_server.creel.loading import load_outline, load_phones, load_span
from fishtally_server.creel.reports import monthly
from fishtally_server.creel.review import open_items
from fishtally_server.creel.sample import Sample
from fishtally_server.documents import (
    Block,
    Document,
    Heading,
    Notice,
    Notices,
    Paragraph,
    Table,
    formats,
)
from fishtally_server.documents.storing import from_stored, to_stored
from fishtally_server.errors import BadRequest, NotFound
from fishtally_server.spans import Span
from fishtally_server.storage import writing
from fishtally_server.storage.database import Database
from fishtally_server.storage.log import Sender
from fishtally_server.storage.projects import Project
from fishtally_server.storage.snapshot import Snapshot, load
from fishtally_sync.creel.calendar import MonthCalendar
from fishtally_sync.creel.decisions import Decision, SignOff, Total
from fishtally_sync.creel.fieldwork import Arrival


@dataclass(frozen=True)
class Books:
    """A month or season as it now stands."""

    span: Span
    analysis: Analysis
    phones: Sequence[devices.Device]

    @property
    def sample(self) -> Sample:
        return self.analysis.sample

    def count_open_items(self) -> int:
        return len(open_items(self.sample, str(self.span), self.phones))


async def open_books(database: Database, project: Project, span: Span) -> Books:
    """A year stands for the season that opens in it."""
    if span.unit == "week":
        raise BadRequest("A creel survey has reports for a month and for a season, not a week.")
    async with database.reading() as connection:
        outline = await load_outline(connection, project)
        if span.unit == "year":
            span = outline.calendar.season(span.first.year)
        covered = outline.to_date(span) if span.unit == "month" else span
        snapshot = await load_span(connection, project, covered, [Arrival, SignOff])
        phones = await load_phones(connection, project)
    return Books(span, await asyncio.to_thread(lambda: Analysis(Sample(snapshot, covered))), phones)


def sign_offs(snapshot: Snapshot, month: str) -> list[SignOff]:
    """Oldest first."""
    states = (s.fields for s in snapshot.states(SignOff).values() if s.fields["month"] == month)
    return sorted(map(SignOff.read, states), key=lambda signed: signed.number)


def totals(analysis: Analysis, month: str) -> list[Total]:
    rows = analysis.result.estimates.select(month=month, day_type=None) if analysis.result else []
    return [
        Total(**{name: getattr(row, name) for name in Total.model_fields})
        for row in rows
        # Species come from the whole season, so one that is absent here says nothing of the month.
        if row.quantity != "caught" and (row.estimate or not row.species)
    ]


def digest(found: Iterable[Total]) -> str:
    """Tells whether the numbers being signed are those that were looked at."""
    return hashlib.sha256(repr(list(found)).encode()).hexdigest()[:16]


def moved(signed: SignOff, analysis: Analysis) -> list[tuple[Total, Total]]:
    """Each total that would now be different, as it was signed and as it would be."""
    then, now = (
        {(each.section, each.quantity, each.species): each for each in found}
        for found in (signed.totals, totals(analysis, signed.month))
    )

    def numbers(total: Total) -> list[str]:
        values = (total.estimate, total.se, total.lower, total.upper)
        return ["" if value is None else f"{value:.8g}" for value in values]

    pairs = []
    for key in then | now:
        absent = Total(
            section=key[0], quantity=key[1], species=key[2], estimate=0 if key[2] else None
        )
        pairs.append((then.get(key, absent), now.get(key, absent)))
    return [(before, after) for before, after in pairs if numbers(before) != numbers(after)]


def _review_note(books: Books) -> Iterator[Block]:
    month = str(books.span)
    decided = [d for d in books.sample.snapshot.records(Decision) if d.month == month]
    excluding = sum(bool(decision.excluded) for decision in decided)
    yield Heading("Review")
    yield Paragraph(
        "The records were checked for gaps, duplicates, unlikely values and departures from the "
        f"schedule. Items accepted as they stand: {len(decided) - excluding:,}. Settled by "
        f"excluding records: {excluding:,}. Not yet looked at: {books.count_open_items():,}."
    )


def _standing(books: Books) -> Iterator[Block]:
    """Whether the months that a draft adds up are the ones that were signed."""
    rows = []
    for month in books.sample.last_days:
        if Span.month(month).first <= books.sample.today and month != str(books.span):
            *_, signed = None, *sign_offs(books.sample.snapshot, month)
            words = f"Signed off as report {signed.number}" if signed else "Not signed off"
            if signed and moved(signed, books.analysis):
                words += ", and changed since. The numbers here include the changes"
            rows.append([formats.month(month), words])
    if rows:
        yield Heading("Standing of the season’s months")
        yield Table(["Month", "Standing"], rows)


def draft(books: Books, preface: Sequence[Block] = ()) -> Document:
    review = _review_note(books) if books.span.unit == "month" else ()
    return monthly.report(books.analysis, books.span, preface, [*review, *_standing(books)])


async def fix_calendars(database: Database, project: Project, month: Span, sender: Sender) -> None:
    """So that a month that was never drawn stops following the settings when it is signed."""
    async with database.writing() as connection:
        sample = await load_month(connection, project, month)
        has_shifts = {shift.section: shift.period is not None for shift in sample.open_days}
        fixed = [
            MonthCalendar(
                month=str(month),
                section=section,
                days=sample.calendar.open_days(section, str(month), shifts=shifts),
            )
            for section, shifts in has_shifts.items()
            if sample.is_over(str(month)) and not sample.calendar.fixed(section, str(month))
        ]
        await writing.write(connection, project, [*map(sample.snapshot.change_to, fixed)], sender)


def sign(books: Books, by: str, reason: str | None, at: dt.datetime | None = None) -> SignOff:
    month, snapshot = str(books.span), books.sample.snapshot
    if not books.sample.is_over(month):
        raise BadRequest(f"{formats.month(month)} is not over, so it cannot be signed off yet.")
    number = len(sign_offs(snapshot, month)) + 1
    if number > 1 and not reason:
        raise BadRequest("Say why the report is being revised.")
    at = (at or clock.now()).astimezone(snapshot.general.zone).replace(microsecond=0)
    text = f"By {by} on {formats.day(at)}." + f" It replaces report {number - 1}." * (number > 1)
    signature = Notice(f"{text} {reason or ''}".strip(), "info", f"Signed off as report {number}")
    document = draft(books, [Notices([signature])])
    title = document.title + f", revised (report {number})" * (number > 1)
    return SignOff(
        month=month,
        number=number,
        by=by,
        at=at,
        project=snapshot.project.id,
        data_version=snapshot.version,
        reason=reason,
        settings=books.sample.settings,
        totals=totals(books.analysis, month),
        document=to_stored(replace(document, title=title, status="Signed off", made_at=at)),
    )


def signed_document(signed: SignOff, snapshot: Snapshot) -> Document:
    made_at = signed.at.astimezone(snapshot.general.zone)
    return replace(from_stored(signed.document), made_at=made_at)


async def edition(
    database: Database, project: Project, span: Span, number: int | None = None
) -> Document:
    """The signed report with this number, or with 0 a draft. By default, the latest there is."""
    if number != 0:
        async with database.reading() as connection:
            snapshot = await load(connection, project, [SignOff])
        signed = await asyncio.to_thread(sign_offs, snapshot, str(span))
        if number and number > len(signed):
            has = formats.plural(len(signed), "signed report")
            raise NotFound(f"There is no report {number} for {span}, which has {has}.")
        if signed:
            return signed_document(signed[(number or 0) - 1], snapshot)
    return await asyncio.to_thread(draft, await open_books(database, project, span))

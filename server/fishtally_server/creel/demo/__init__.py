"""The sample creel project: simulated, and brought up to today each time the demo starts."""

import datetime as dt
from zoneinfo import ZoneInfo

from sqlalchemy.ext.asyncio import AsyncConnection

from fishtally_estimators.creel import draw_schedule
from fishtally_server import clock
from fishtally_server.creel import drawing, signing
from fishtally_server.creel.calendar import as_columns
from fishtally_server.creel.demo import fieldwork, river
from fishtally_server.creel.loading import load_outline
from fishtally_server.creel.progress import duties
from fishtally_server.creel.review import open_items
from fishtally_server.creel.sample import Sample
from fishtally_server.demo import CLERK
from fishtally_server.spans import Span
from fishtally_server.storage import current, projects, snapshot, writing
from fishtally_server.storage.database import Database
from fishtally_server.storage.log import Sender
from fishtally_server.storage.projects import Project
from fishtally_sync import changes
from fishtally_sync.creel.calendar import CalendarSettings, Season
from fishtally_sync.creel.decisions import Decision, Draw
from fishtally_sync.creel.methods import SamplingSettings

NAME = "Alder River creel (simulated)"
SIMULATOR = Sender("console", "The simulator")
FINISHED_MONTHS = 2
OTHER_CLERKS = ("Lower river crew", "Middle river crew", "Upper river crew")


async def demo(database: Database) -> Project:
    async with database.writing() as connection:
        project = await projects.project_named(connection, NAME)
        is_new = project is None
        project = project or await _start(connection)
        outline = await load_outline(connection, project)
        months = [outline.this_month.months_on(-back) for back in range(FINISHED_MONTHS, -1, -1)]
        for month in sorted({*months, *outline.begun}):
            if month in months and month not in outline.drawn:
                await _draw(connection, project, month, is_current=month == months[-1])
            await _work(connection, project, month)
        await _assign(connection, project, months[-1])
    if is_new:
        await _sign_off(database, project, months[0])
    return project


def _season_from(month: Span) -> Season:
    return Season(first=month.first, last=month.months_on(11).last)


async def _start(connection: AsyncConnection) -> Project:
    project = await projects.create_project(connection, NAME, "creel")
    month = Span.month_of(clock.today(ZoneInfo(river.TIME_ZONE))).months_on(-FINISHED_MONTHS)
    made = [changes.create(record) for record in river.first_records(_season_from(month))]
    await writing.write(connection, project, made, SIMULATOR)
    return project


async def _draw(
    connection: AsyncConnection, project: Project, month: Span, *, is_current: bool
) -> None:
    before = await snapshot.load(connection, project, [CalendarSettings, SamplingSettings])
    calendar, sampling = before.settings(CalendarSettings), before.settings(SamplingSettings)
    if calendar.seasons and max(season.last for season in calendar.seasons) < month.first:
        calendar = calendar.model_copy(update={"seasons": [*calendar.seasons, _season_from(month)]})
    # This month's clerks keep to checkpoints, so that the phone can show that pass too.
    sampling = sampling.model_copy(update={"combined": is_current})
    await writing.write(
        connection, project, [*map(before.change_to, (calendar, sampling))], SIMULATOR
    )

    sample = await drawing.load_month(connection, project, month)
    sections = [code for code, section in sample.sections.items() if not section.retired]
    await drawing.draw_month(
        connection,
        project,
        SIMULATOR,
        number=len(sample.snapshot.states(Draw)) + 1,
        first_day=month.first,
        seed=_seed_with_work_every_day(sample, sections) if is_current else f"demo-{month}",
        sections=sections,
    )


def _seed_with_work_every_day(sample: Sample, sections: list[str]) -> str:
    """A real survey takes the first seed. The demo must have something to do on any date."""
    month, sampling = str(sample.span), sample.snapshot.settings(SamplingSettings)
    days = [(code, day) for code in sections for day in sample.calendar.open_days(code, month)]
    routes = {code: drawing.route_of(sample.sections[code], sampling) for code in sections}
    for attempt in range(30):
        drawn = draw_schedule(as_columns(days), routes, seed=f"demo-{attempt}")
        if {each.date for each in drawn} == {day.date for _, day in days}:
            break
    return f"demo-{attempt}"


async def _work(connection: AsyncConnection, project: Project, month: Span) -> None:
    """Fills in the past days that nobody has worked or reported."""
    sample = await drawing.load_month(connection, project, month)
    found = duties(sample)
    overdue = {duty.shift for duty in found if duty.status == "overdue"}
    draws = [draw for draw in sample.snapshot.records(Draw) if draw.month == str(month)]
    if not overdue or [draw.by for draw in draws] != [SIMULATOR.author]:
        return
    then = await drawing.load_month(connection, project, month, draws[0].data_version)
    fisheries = {code: river.fishery(code) for code in draws[0].sections}
    made = fieldwork.simulate(sample, drawing.drawn_days(then, draws[0]), fisheries)
    wanted = [
        fieldwork.with_slips(duty.shift, made[duty.shift], place)
        for place, duty in enumerate(found)
        if duty.shift in overdue and duty.shift in made
    ]
    deleted = await current.states(connection, project, [day[0].record for day in wanted])
    fresh = [change for day in wanted if day[0].record not in deleted for change in day]
    await writing.write(connection, project, fresh, SIMULATOR)


async def _assign(connection: AsyncConnection, project: Project, month: Span) -> None:
    """The demo's clerk has one assignment on each day to come, and the crews share the rest."""
    sample = await drawing.load_month(connection, project, month)
    found = duties(sample)
    busy = {duty.date for duty in found if duty.clerk == CLERK}
    order, edits = list(sample.sections), []
    for duty in found:
        clerk = duty.clerk or OTHER_CLERKS[order.index(duty.shift.section) * 3 // len(order)]
        if duty.status == "coming" and duty.date not in busy:
            clerk = CLERK
            busy.add(duty.date)
        edits.append(duty.assigned_to(clerk))
    await writing.write(connection, project, edits, SIMULATOR)


async def _sign_off(database: Database, project: Project, month: Span) -> None:
    """The first month shows a finished review, and a signed report."""
    at = dt.datetime.combine(month.months_on(1).first, dt.time(), ZoneInfo(river.TIME_ZONE))
    async with database.writing() as connection:
        # Duplicates go first, since an exclusion changes what the other items are about.
        for reason in ("Entered twice", None):
            sample = await drawing.load_month(connection, project, month)
            decisions = [
                Decision(
                    month=str(month),
                    item=item.key,
                    finding=item.finding(sample),
                    excluded=[item.records[-1].id] if reason else [],
                    reason=reason,
                    by=SIMULATOR.author,
                    at=at,
                )
                for item in open_items(sample, str(month))
                if item.topic == "duplicate" or not reason
            ]
            await writing.write(connection, project, [*map(changes.create, decisions)], SIMULATOR)
    books = await signing.open_books(database, project, month)
    signed = signing.sign(books, SIMULATOR.author, None, at)
    async with database.writing() as connection:
        await writing.write(connection, project, [changes.create(signed)], SIMULATOR)

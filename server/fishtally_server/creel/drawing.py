"""Drawing a month's schedule, and replacements for missed days."""

import asyncio
import datetime as dt
from collections import Counter
from collections.abc import Iterator, Sequence

from sqlalchemy.ext.asyncio import AsyncConnection

from fishtally_estimators import creel
from fishtally_estimators.creel import Route, ScheduledDay, Stratum
from fishtally_estimators.errors import BadInput
from fishtally_server import clock
from fishtally_server.creel.calendar import MINUTE, Shift, as_columns
from fishtally_server.creel.loading import load_span
from fishtally_server.creel.progress import Duty
from fishtally_server.creel.sample import Sample
from fishtally_server.documents import formats
from fishtally_server.errors import AlreadyExists, BadRequest
from fishtally_server.spans import Span
from fishtally_server.storage import log, writing
from fishtally_server.storage.log import Sender
from fishtally_server.storage.projects import Project
from fishtally_sync import changes
from fishtally_sync.changes import Change
from fishtally_sync.creel.calendar import MonthCalendar
from fishtally_sync.creel.decisions import Draw
from fishtally_sync.creel.fieldwork import Arrival
from fishtally_sync.creel.methods import SamplingSettings
from fishtally_sync.creel.registers import Section
from fishtally_sync.creel.schedule import Assignment, Pass, Stop, Stretch
from fishtally_sync.merge import State


def route_of(section: Section, sampling: SamplingSettings) -> Route:
    return Route(
        pass_minutes=section.pass_minutes,
        interview_minutes=section.interview_minutes,
        counts=sampling.counts,
        combined=sampling.combined,
        floated=section.travel == "float",
        length_km=section.length_km,
        checkpoints={each.name: each.km for each in section.checkpoints},
        access_sites={each.name: each.expected_effort for each in section.access_sites},
    )


def _is_spent(sample: Sample, shift: Shift, first_day: dt.date) -> bool:
    return shift.date < first_day.isoformat() or shift in sample.work


def drawn_days(sample: Sample, draw: Draw) -> tuple[ScheduledDay, ...]:
    """What a draw's seed gives, from the month's sample at the draw's data version.

    Days that are past or worked stand, and a redraw chooses only as many as are still wanted.
    """
    sampling = sample.snapshot.settings(SamplingSettings)
    open_days = {s: day for s, day in sample.open_days.items() if s.section in draw.sections}

    def stratum(shift: Shift) -> Stratum:
        return Stratum(shift.section, draw.month, open_days[shift].day_type, shift.period)

    standing = [
        shift
        for shift, state in sample.assignments.items()
        if shift in open_days and _is_spent(sample, shift, draw.first_day)
        if shift in sample.work or not state.fields.get("superseded")
    ]
    free = [s for s, day in open_days.items() if day.date >= draw.first_day and s not in standing]
    if not free:
        raise BadRequest(
            f"{formats.month(draw.month)} has no open day left to draw. Check the seasons and "
            "closures in Settings, under Calendar."
        )
    kept = Counter(map(stratum, standing))
    try:
        return creel.draw_schedule(
            as_columns((shift.section, open_days[shift]) for shift in free),
            {code: route_of(sample.sections[code], sampling) for code in draw.sections},
            seed=draw.seed,
            days={
                each: max(0, sampling.days_for(each.section, each.day_type) - kept[each])
                for each in map(stratum, free)
            },
            systematic=sampling.days_drawn == "systematic",
        )
    except BadInput as error:
        raise BadRequest(f"Nothing was drawn: {error.cause}.") from error


def assignment_for(sample: Sample, day: ScheduledDay, number: int) -> Assignment:
    section, month, _, period = day.stratum
    open_day = sample.open_days[Shift(section, day.date.isoformat(), period)]
    start = sample.calendar.start_of(open_day, sample.calendar.open_days(section, month))

    def at(minute: int) -> dt.datetime:
        return (start + minute * MINUTE).astimezone(sample.calendar.zone)

    return Assignment(
        draw=number,
        section=section,
        date=day.date,
        period=period,
        access_site=day.access_site,
        every_nth=sample.snapshot.settings(SamplingSettings).every_nth,
        passes=[
            Pass(
                task=each.task,
                number=each.number,
                direction=each.direction,
                stretches=[Stretch(start=at(s.start), end=at(s.end)) for s in each.stretches],
                stops=[Stop(name=stop.name, km=stop.km, due=at(stop.due)) for stop in each.stops],
            )
            for each in day.passes
        ],
    )


def supersede(state: State) -> Change:
    return changes.edit(state.type, state.id, state.fields, state.fields | {"superseded": True})


def _fix_calendars(sample: Sample, sections: Sequence[str], first_day: dt.date) -> Iterator[Change]:
    month = str(sample.span)
    even = sample.snapshot.settings(SamplingSettings).days_drawn == "systematic"
    for section in sections:
        days, fixed = (
            sample.calendar.open_days(section, month),
            sample.calendar.fixed(section, month),
        )
        calendar = MonthCalendar(
            month=month,
            section=section,
            days=days,
            imported=bool(fixed and fixed.imported),
            systematic=even and all(day.date >= first_day for day in days),
        )
        yield sample.snapshot.change_to(calendar)


def _draw_changes(sample: Sample, draw: Draw) -> list[Change]:
    dropped = [
        state
        for shift, state in sample.assignments.items()
        if shift.section in draw.sections and not _is_spent(sample, shift, draw.first_day)
        if not state.fields.get("superseded")
    ]
    made = [changes.create(draw), *map(supersede, dropped)]
    for day in drawn_days(sample, draw):
        # A section that was wholly one clerk's stays theirs.
        clerks = {s.fields.get("clerk") for s in dropped if s.fields["section"] == day.stratum[0]}
        clerk = clerks.pop() if len(clerks) == 1 else None
        assignment = assignment_for(sample, day, draw.number)
        made.append(changes.create(assignment.model_copy(update={"clerk": clerk})))
    return made


async def load_month(
    connection: AsyncConnection, project: Project, month: Span, version: int | None = None
) -> Sample:
    found = await load_span(connection, project, month, [SamplingSettings, Arrival], version)
    return await asyncio.to_thread(Sample, found, month)


async def draw_month(
    connection: AsyncConnection,
    project: Project,
    sender: Sender,
    *,
    number: int,
    first_day: dt.date,
    seed: str,
    sections: Sequence[str],
    reason: str | None = None,
) -> Draw:
    """Draws from `first_day` to the end of its month. `number` must be the next one."""
    month = Span.month_of(first_day)
    await log.lock(connection, project)
    sample = await load_month(connection, project, month)
    if number != len(sample.snapshot.states(Draw)) + 1:
        raise AlreadyExists(f"Draw {number} has just been made. Look at the schedule first.")
    if unknown := set(sections) - set(sample.sections):
        raise BadRequest(f'The project has no section "{min(unknown)}".')
    fixing = await asyncio.to_thread(list, _fix_calendars(sample, sections, first_day))
    await writing.write(connection, project, fixing, sender)
    sample = await load_month(connection, project, month)
    draw = Draw(
        number=number,
        month=str(month),
        project=project.id,
        data_version=sample.snapshot.version,
        reason=reason,
        by=sender.author,
        at=clock.now().replace(microsecond=0),
        seed=seed,
        first_day=first_day,
        sections=list(sections),
    )
    made = await asyncio.to_thread(_draw_changes, sample, draw)
    await writing.write(connection, project, made, sender)
    return draw


def replacement_for(sample: Sample, missed: Duty) -> Assignment | None:
    """A random later day of the same stratum, or None if none is left."""
    shift, fields = missed.shift, missed.state.fields
    day, draw = sample.open_day(shift), sample.snapshot.get(Draw, fields["draw"])
    if not day or shift.section not in sample.sections:
        return None
    same = {s: d for s, d in sample.open_days.items() if (s[0], s[2]) == (shift[0], shift[2])}
    live = {s for s, state in sample.assignments.items() if not state.fields.get("superseded")}
    try:
        found = creel.draw_replacement(
            as_columns((shift.section, each) for each in same.values()),
            route_of(sample.sections[shift.section], sample.snapshot.settings(SamplingSettings)),
            Stratum(shift.section, shift.month, day.day_type, shift.period),
            seed=draw.seed if draw else missed.state.id,
            taken={each.date for s, each in same.items() if s in live or s in sample.work},
            not_before=sample.today + dt.timedelta(1),
        )
    except BadInput as error:
        raise BadRequest(f"Nothing was drawn: {error.cause}.") from error
    if found is None:
        return None
    marked = {"replaces": missed.state.id, "clerk": fields.get("clerk")}
    return assignment_for(sample, found, fields["draw"]).model_copy(update=marked)


def audit(then: Sample, now: Sample, draw: Draw) -> bool:
    """Whether drawing again from the seed gives the days and times that are stored."""

    def essence(assignment: Assignment) -> str:
        return assignment.model_dump_json(exclude={"clerk", "superseded"})

    again = (assignment_for(then, day, draw.number) for day in drawn_days(then, draw))
    stored = now.snapshot.records(Assignment)
    own = (each for each in stored if each.draw == draw.number and not each.replaces)
    return sorted(map(essence, again)) == sorted(map(essence, own))

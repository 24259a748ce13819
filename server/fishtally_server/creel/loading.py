"""Reading one month, or one season, of a project."""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import select
from sqlalchemy.ext.asyncio import AsyncConnection

from fishtally_server.accounts.devices import Device, devices_of
from fishtally_server.creel.calendar import Calendar
from fishtally_server.creel.sample import MODELS
from fishtally_server.spans import Span
from fishtally_server.storage import current, snapshot
from fishtally_server.storage.projects import Project
from fishtally_server.storage.schema import records
from fishtally_server.storage.snapshot import Snapshot
from fishtally_sync.creel.calendar import CalendarSettings
from fishtally_sync.creel.decisions import Draw
from fishtally_sync.creel.fieldwork import Count, Interview
from fishtally_sync.creel.registers import Period, Section
from fishtally_sync.records import Record


@dataclass(frozen=True)
class Outline:
    """What a page needs in order to choose its month, which is quick to read."""

    snapshot: Snapshot
    calendar: Calendar
    worked: list[Span]
    drawn: list[Span]

    @property
    def this_month(self) -> Span:
        return Span.month_of(self.snapshot.today)

    @property
    def begun(self) -> list[Span]:
        """The months that have records or a schedule, up to this one."""
        return [month for month in sorted({*self.worked, *self.drawn}) if month <= self.this_month]

    @property
    def seasons(self) -> list[Span]:
        return sorted({self.calendar.season_of(month) for month in self.begun})

    def to_date(self, month: Span) -> Span:
        return Span(self.calendar.season_of(month).first, month.last, "year")


async def load_outline(
    connection: AsyncConnection, project: Project, *more: type[Record]
) -> Outline:
    found = await snapshot.load(
        connection, project, [CalendarSettings, Section, Period, Draw, *more]
    )
    days = await connection.scalars(
        select(records.c.day)
        .where(records.c.project == project.number, ~records.c.deleted)
        .where(records.c.type.in_([Count.record_type, Interview.record_type]))
        .group_by(records.c.day)
    )
    worked = sorted(Span.month(month) for month in {day[:7] for day in days if day < "2200"})
    drawn = sorted({Span.month(draw.month) for draw in found.records(Draw)})
    return Outline(found, Calendar(found), worked, drawn)


async def load_span(
    connection: AsyncConnection,
    project: Project,
    span: Span,
    more: Sequence[type[Record]] = (),
    version: int | None = None,
) -> Snapshot:
    """All that a `Sample` needs. Held changes to the records of other dates are left out."""
    found = await snapshot.load(
        connection, project, [*MODELS, *more], first=span.first, last=span.last, version=version
    )
    changes = {each.position: change for each in found.held if (change := each.envelope.change)}
    if not changes:
        return found
    ids = {position: str(c.set.get("interview", c.record)) for position, c in changes.items()}
    states = await current.states(connection, project, {i for i in ids.values() if i.isprintable()})

    def is_elsewhere(position: int) -> bool:
        state = states.get(ids.get(position, ""))
        state = state and states.get(state.fields.get("interview", ""), state)
        if not state or "date" not in state.fields or "date" in changes[position].set:
            return False
        return not str(span.first) <= state.fields["date"] <= str(span.last)

    found.held = [each for each in found.held if not is_elsewhere(each.position)]
    return found


async def load_phones(connection: AsyncConnection, project: Project) -> list[Device]:
    return [phone for phone in await devices_of(connection, project) if not phone.revoked_at]

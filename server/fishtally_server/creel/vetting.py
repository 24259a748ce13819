"""Checks of the settings that need more than their own fields."""

from collections.abc import Iterator

from fishtally_server.creel.calendar import public_holidays
from fishtally_server.errors import BadRequest
from fishtally_server.storage.database import Database
from fishtally_server.storage.projects import Project
from fishtally_server.storage.snapshot import Snapshot, load
from fishtally_sync.creel.calendar import CalendarSettings, MonthCalendar
from fishtally_sync.creel.methods import SamplingSettings
from fishtally_sync.problems import Problem
from fishtally_sync.records import Record


async def vet(database: Database, project: Project, record: Record) -> list[Problem]:
    if isinstance(record, CalendarSettings):
        return list(_unknown_holidays(record))
    if isinstance(record, SamplingSettings) and record.allocation:
        async with database.reading() as connection:
            snapshot = await load(connection, project, [MonthCalendar])
        return list(_unknown_day_types(record, snapshot))
    return []


def _unknown_holidays(settings: CalendarSettings) -> Iterator[Problem]:
    try:
        public_holidays(settings.public_holidays, 2000)
    except BadRequest:
        message = f'no public holidays are known for "{settings.public_holidays}"'
        yield Problem(("public_holidays",), message)


def _unknown_day_types(sampling: SamplingSettings, snapshot: Snapshot) -> Iterator[Problem]:
    """An imported calendar may have day types of its own."""
    known = {"weekday", "weekend"} | {
        day["day_type"].casefold()
        for state in snapshot.states(MonthCalendar).values()
        for day in state.fields["days"]
    }
    for each in sampling.allocation:
        if each.day_type.casefold() not in known:
            message = f'"{each.day_type}" is not a day type: use {" or ".join(sorted(known))}'
            yield Problem(("allocation",), message)

"""Reading a season from the database."""

import asyncio
import datetime as dt
from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import func, select
from sqlalchemy.ext.asyncio import AsyncConnection

from fishtally_server.spans import Span
from fishtally_server.storage import snapshot
from fishtally_server.storage.log import head
from fishtally_server.storage.projects import Project
from fishtally_server.storage.schema import records
from fishtally_server.weir.season import Entries, Season, add_up
from fishtally_sync.records import Record
from fishtally_sync.weir.fieldwork import Fish, Recovery, Tally, WeirDay
from fishtally_sync.weir.rules import WeirSettings

FIELD_WORK = (Tally, Fish, WeirDay, Recovery)


async def seasons_of(
    connection: AsyncConnection, project: Project, models: Sequence[type[Record]] = FIELD_WORK
) -> list[int]:
    """Those that have begun and have such records, newest first. With none, the present one."""
    found = await snapshot.load(connection, project, [WeirSettings])
    settings, years = found.settings(WeirSettings), set()
    for model in models:
        # One hop down the index for each season, however many taps it holds.
        day: str | None = str(found.today + dt.timedelta(2))
        while day := await connection.scalar(
            select(records.c.day)
            .where(records.c.project == project.number, records.c.type == model.record_type)
            .where(records.c.day < day, ~records.c.deleted)
            .order_by(records.c.day.desc())
            .limit(1)
        ):
            years.add(year := settings.season_of(dt.date.fromisoformat(day)))
            day = str(settings.bounds(year)[0])
    return sorted(years, reverse=True) or [settings.season_of(found.today)]


async def load_season(
    connection: AsyncConnection,
    project: Project,
    when: int | Span,
    models: Sequence[type[Record]] | None = None,
) -> Season:
    """A whole season by its year, or a season up to the end of a week or month."""
    found = await snapshot.load(connection, project, [WeirSettings])
    settings = found.settings(WeirSettings)
    year = when if isinstance(when, int) else settings.season_of(when.last)
    first, last = settings.bounds(year)
    last = last if isinstance(when, int) else when.last
    found = await snapshot.load(connection, project, models, first=first, last=last)
    return Season(found, year, min(last, found.today), await _history(connection, project, first))


class _Summed(NamedTuple):
    version: int
    records: int
    entries: Entries


_summed: dict[tuple[str, dt.date], _Summed] = {}
_MOST_KEPT = 16


async def _history(connection: AsyncConnection, project: Project, before: dt.date) -> Entries:
    """Earlier seasons seldom change and may hold a million taps, so their sums are remembered."""
    of_project = records.c.project == project.number
    counted = records.c.type.in_([Tally.record_type, Fish.record_type])
    count = await connection.scalar(
        select(func.count()).where(of_project, counted, records.c.day < str(before))
    )
    version = (await head(connection, project)).position
    known = _summed.pop((project.id, before), None)
    if known and known.records == count and known.version <= version:
        earliest_changed = await connection.scalar(
            select(func.min(records.c.day)).where(of_project, records.c.position > known.version)
        )
        known = None if earliest_changed and earliest_changed < str(before) else known
    else:
        known = None
    if known:
        entries = known.entries
    else:
        last = before - dt.timedelta(1)
        earlier = await snapshot.load(connection, project, [Tally, Fish], last=last)
        entries = await asyncio.to_thread(add_up, earlier)
    _summed[project.id, before] = _Summed(version, count or 0, entries)
    if len(_summed) > _MOST_KEPT:
        del _summed[next(iter(_summed))]
    return entries

"""Finding records, and reading their history."""

import datetime as dt
from dataclasses import dataclass
from typing import Literal

from pydantic_core import to_json
from sqlalchemy import ColumnElement, func, or_, select, true
from sqlalchemy.ext.asyncio import AsyncConnection

from fishtally_server.storage.current import decode, states
from fishtally_server.storage.projects import Project
from fishtally_server.storage.schema import devices, held, log, records
from fishtally_sync.envelopes import Envelope, from_log
from fishtally_sync.merge import State
from fishtally_sync.project import ProjectSettings

Standing = Literal["live", "conflict", "deleted"]

_parents = records.alias("parents")
_in_conflict = records.c.conflicted == true()  # spelt as the index's condition is
_hidden = or_(
    records.c.deleted,
    select(_parents.c.id)
    .where(_parents.c.project == records.c.project, _parents.c.id == records.c.parent)
    .where(_parents.c.deleted)
    .exists(),
)


@dataclass(frozen=True)
class Search:
    record_type: str | None = None
    standing: Standing = "live"
    first: dt.date | None = None
    last: dt.date | None = None
    text: str = ""
    having: tuple[str, str] | None = None
    """A field and the code that it must hold."""
    parent: str | None = None

    def conditions(self) -> list[ColumnElement[bool]]:
        state = records.c.state
        found = [_hidden if self.standing == "deleted" else ~_hidden]
        if self.standing == "conflict":
            found.append(_in_conflict)
        if self.record_type:
            # Given the plain column, SQLite would walk every line to find one parent's.
            of_type = records.c.type + "" if self.parent else records.c.type
            found.append(of_type == self.record_type)
        if self.first:
            found.append(records.c.day >= self.first.isoformat())
        if self.last:
            found.append(records.c.day <= self.last.isoformat())
        if self.text:
            found.append(state.icontains(to_json(self.text).decode()[1:-1], autoescape=True))
        if self.having:
            pair = to_json(dict([self.having])).decode()[1:-1]
            found.append(state.contains(pair, autoescape=True))
        if self.parent:
            found.append(records.c.parent == self.parent)
        return found


@dataclass(frozen=True, slots=True)
class Event:
    """One log entry about a record. `state` is None where it left the record alone."""

    record_id: str
    position: int
    envelope: Envelope
    status: str
    reason: str | None
    state: State | None
    source: str
    author: str
    device: str | None
    received_at: dt.datetime


async def find(
    connection: AsyncConnection, project: Project, search: Search, limit: int, skip: int = 0
) -> list[State]:
    """The newest surveys first."""
    texts = await connection.scalars(
        select(records.c.state)
        .where(records.c.project == project.number, *search.conditions())
        .order_by(records.c.day.desc(), records.c.position.desc())
        .limit(limit)
        .offset(skip)
    )
    return [decode(text) for text in texts]


async def count(connection: AsyncConnection, project: Project, search: Search) -> int:
    found = await connection.scalar(
        select(func.count()).where(records.c.project == project.number, *search.conditions())
    )
    return found or 0


async def count_unsettled(connection: AsyncConnection, project: Project) -> tuple[int, int]:
    """How many records are in conflict, and how many changes are held."""
    waiting = await connection.scalar(
        select(func.count()).where(held.c.project == project.number, held.c.closed.is_(None))
    )
    return await count(connection, project, Search(standing="conflict")), waiting or 0


async def general_settings(connection: AsyncConnection, project: Project) -> ProjectSettings:
    found = await states(connection, project, [ProjectSettings.id_for()])
    return ProjectSettings.read(next((state.fields for state in found.values()), {}))


async def history(connection: AsyncConnection, project: Project, record_id: str) -> list[Event]:
    """Oldest first."""
    rows = await connection.execute(
        select(log.c.position, log.c.change, log.c.status, log.c.reason, log.c.state)
        .add_columns(log.c.source, log.c.author, devices.c.label, log.c.received_at)
        .outerjoin_from(log, devices, log.c.device == devices.c.id)
        .where(log.c.project == project.number, log.c.record_id == record_id)
        .order_by(log.c.position)
    )
    return [
        Event(record_id, at, from_log(change), status, reason, state and decode(state), *rest)
        for at, change, status, reason, state, *rest in rows
    ]
